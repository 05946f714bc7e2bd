"""Flows as a list: a lane per row, or a move per row."""

from collections.abc import Iterator
from itertools import groupby

from colgen.files.cells.merges import Merge
from colgen.files.cells.names import name_key
from colgen.files.cells.numbers import Numbers
from colgen.files.cells.row import Row, column_cells, column_texts
from colgen.files.cells.sheet import Sheet, some
from colgen.files.tables import vocabulary
from colgen.files.tables.freight import Flows, Lane, add_up, shared_quantity
from colgen.files.tables.header import Table
from colgen.files.tables.lane_columns import choose_columns, split_lanes
from colgen.files.tables.margins import find_margins
from colgen.files.tables.odd_rows import OddRow, OddRows
from colgen.files.tables.options import TableOptions
from colgen.files.tables.selection import Selection
from colgen.files.tables.time_columns import LaneTimes, in_list
from colgen.files.tables.truck_names import name_columns
from colgen.files.tables.unused_times import warn_of_unused_times
from colgen.model.validation import InputError, quoted


def read_list(table: Table, options: TableOptions) -> tuple[Flows, LaneTimes | None]:
    sheet = table.sheet
    ends, quantity = choose_columns(table, options)
    selection = Selection(table, options)
    rows = selection.kept(table.body())
    sheet.require_values(rows, ends)
    pairs = _pairs(rows, ends)
    distinct = set(pairs)
    if header := _second_header(table, ends, distinct):
        cause = "it looks like a second header; put all the rows under the first"
        raise sheet.error(rows[pairs.index(header)], cause)
    is_odd = _odd_pairs(distinct)
    plain, plain_pairs, odd = rows, pairs, []
    if is_odd:
        plain = [row for row, pair in zip(rows, pairs, strict=True) if pair not in is_odd]
        plain_pairs = [pair for pair in pairs if pair not in is_odd]
        odd = [OddRow(row, pair) for row, pair in zip(rows, pairs, strict=True) if pair in is_odd]
    if quantity is None:
        numbers, amounts = Numbers(sheet, []), [1.0] * len(plain)
    else:
        sheet.require_values(plain, [quantity])
        numbers = Numbers(sheet, list(zip(rows, column_cells(rows, quantity), strict=True)))
        amounts = numbers.read_column(plain, quantity, "quantity")
    lanes = [
        Lane(row, origin, destination, amount)
        for row, (origin, destination), amount in zip(plain, plain_pairs, amounts, strict=True)
    ]
    if quantity is not None and sheet.copies:
        lanes = _counted_once(sheet, lanes, quantity)

    flows = add_up(sheet, lanes)
    real = _without_margins(sheet, lanes, flows)
    real = OddRows(table, numbers, quantity, real).settle(odd, bool(options.skip_incomplete))
    if not real:
        raise InputError("there are no rows under the header" + " that hold a lane" * bool(rows))
    if real != lanes:
        flows = add_up(sheet, real)

    used = [lane.row for lane in real]
    _warn_of_measures(table, used, [*ends, quantity])
    times = in_list(table, used, [*ends, quantity, *_second_table(table, ends)], options)
    # The `DayReader` says what became of the times.
    timed = [n for column in times for n in (column.number, column.dates) if n is not None]
    sheet.use(used, [*ends, quantity, *selection.columns], ignoring=timed)
    if options.times != "no":
        advice = "see --arrival-column and --departure-column"
        if not times:
            advice += ", or give --times no"
        warn_of_unused_times(table, used, [*ends, quantity, *selection.columns, *timed], advice)
    titles = [table.titles[column] for column in ends]
    flows = flows._replace(titles=(titles[0], titles[1]) if len(ends) == 2 else ("", ""))
    if selection.averaged is None:
        selection.warn_of_days(used, ends, timed)
    else:
        days = selection.by_day(real, selection.averaged)
        flows = flows._replace(freight=flows.freight / len(days), days=days)
    return flows, LaneTimes(table, times, real, selection.warning_if_untimed) if times else None


def _pairs(rows: list[Row], ends: list[int]) -> list[tuple[str, str]]:
    """Each row's two ends. One that is missing is empty."""
    columns = [column_texts(rows, column) for column in ends]
    if len(ends) == 1:
        _, halves = split_lanes(columns[0])
        pairs = {text: (_name(start), _name(stop)) for text, (start, stop) in halves.items()}
        return [pairs[text] for text in columns[0]]
    starts, stops = (
        texts if vocabulary.NO_NAME.isdisjoint(texts) else map(_name, texts) for texts in columns
    )
    return list(zip(starts, stops, strict=True))


def _name(text: str) -> str:
    return "" if text in vocabulary.NO_NAME else text


def _second_header(
    table: Table, ends: list[int], pairs: set[tuple[str, str]]
) -> tuple[str, str] | None:
    """The titles again, but spelt or ordered otherwise."""
    titles = {name_key(table.titles[column]) for column in ends}
    alike = {name for name in {start for start, _ in pairs} if name_key(name) in titles}
    found = (pair for pair in pairs if pair[0] in alike and set(map(name_key, pair)) == titles)
    return next(found, None) if alike and len(titles) == 2 else None


def _second_table(table: Table, ends: list[int]) -> Iterator[int]:
    """The columns beyond an untitled one that have trucks of their own. Their rows are no lanes."""
    for _, group in groupby(range(len(table.titles)), lambda n: bool(table.titles[n])):
        columns = list(group)
        titles = [table.titles[n] for n in columns]
        if set(ends).isdisjoint(columns) and name_columns(titles, (), None):
            yield from columns


def _warn_of_measures(table: Table, rows: list[Row], used: list[int | None]) -> None:
    for column in set(vocabulary.columns_for("measure", table.titles)).difference(used):
        texts = set(column_texts(rows, column)) - {""}
        if len(set(map(name_key, texts))) > 1 and all(map(str.isalpha, texts)):
            table.sheet.warn(
                f"quantities in {some(map(quoted, sorted(texts)))} were added up "
                f"({quoted(table.titles[column])}); give all in one unit, or use --where"
            )


def _odd_pairs(pairs: set[tuple[str, str]]) -> set[tuple[str, str]]:
    """Those that lack an end, or may be a total."""
    names = {name for pair in pairs for name in pair}
    odd = {name for name in names if not name or vocabulary.is_total(name)}
    suspects = set(filter(vocabulary.may_be_total, names))
    return {pair for pair in pairs if not odd.isdisjoint(pair) or suspects.issuperset(pair)}


def _counted_once(sheet: Sheet, lanes: list[Lane], quantity: int) -> list[Lane]:
    """A quantity that is merged over several rows is one figure for them all."""
    merges = {merge.top: merge for (_, n), merge in sheet.copies.items() if n == quantity}
    first: dict[Merge, Lane] = {}
    counted = []
    for lane in lanes:
        merge = sheet.copies.get((lane.row.number, quantity)) or merges.get(lane.row.number)
        owner = lane if merge is None else first.setdefault(merge, lane)
        if merge and owner.ends != lane.ends and lane.quantity:
            raise shared_quantity(sheet, lane.row, merge)
        counted.append(lane if owner is lane else lane._replace(quantity=0.0))
    return counted


def _without_margins(sheet: Sheet, lanes: list[Lane], flows: Flows) -> list[Lane]:
    """A matrix that was turned into a list keeps its totals, as lanes from and to All."""
    origins, destinations = (set(map(name_key, side)) for side in find_margins(sheet, flows))
    if not origins and not destinations:
        return lanes
    real = []
    for lane in lanes:
        if name_key(lane.origin) in origins or name_key(lane.destination) in destinations:
            sheet.leave_out([lane.row], "totals")
        else:
            real.append(lane)
    return real
