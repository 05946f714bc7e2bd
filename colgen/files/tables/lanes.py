"""Flows as a list: a lane per row, or a move per row."""

from typing import NamedTuple

from colgen.files.cells.numbers import Numbers, agrees, is_number
from colgen.files.cells.sheet import Row, Sheet, is_remark, name_key, tidy
from colgen.files.tables import vocabulary
from colgen.files.tables.header import Table, find_header, find_roles
from colgen.files.tables.options import TableOptions
from colgen.problem.validation import InputError, quoted

# What may stand between a lane's two ends, the least likely to be part of a name first.
_ARROWS = ("-->", "->", "=>", "→", ">", " - ", "–", "—", " to ", " TO ", "|", "-", "/", "_", ":")


class Lane(NamedTuple):
    origin: str
    destination: str
    quantity: float


def find_list(sheet: Sheet, options: TableOptions) -> Table | None:
    """The table, if its header or the options show that it is a list."""
    named = [options.from_column, options.to_column, options.lane_column, options.quantity_column]
    if keys := {name_key(title) for title in named if title}:
        return (
            find_header(sheet, lambda titles: keys <= set(map(name_key, titles)))
            or find_header(sheet, lambda titles: not keys.isdisjoint(map(name_key, titles)))
            or _widest(sheet)
        )
    return (
        find_roles(sheet, "from", "to")
        or find_header(sheet, _has_lane_beside_others)
        or (_widest(sheet) if options.count_rows else None)
    )


def _has_lane_beside_others(titles: list[str]) -> bool:
    return sum(map(bool, titles)) > 1 and bool(vocabulary.columns_for("lane", titles))


def _widest(sheet: Sheet) -> Table | None:
    width = max(sum(map(bool, row.texts())) for row in sheet.rows[:20])
    return find_header(sheet, lambda titles: sum(map(bool, titles)) == width)


def read_lanes(table: Table, options: TableOptions) -> list[Lane]:
    sheet = table.sheet
    if options.transpose:
        raise InputError(
            "--transpose is for a matrix; for a list use --from-column and --to-column"
        )
    ends = _end_columns(table, options)
    quantity = None if options.count_rows else _quantity_column(table, options, ends)
    if len({*ends, quantity}) <= len(ends):
        raise sheet.error(table.header, "one column cannot serve for two things")
    titles = [quoted(table.titles[column]) for column in ends]
    sheet.notes += [
        f"from {titles[0]} to {titles[1]}" if len(ends) == 2 else f"lanes in {titles[0]}",
        "each row as 1 unit"
        if quantity is None
        else f"quantity in {quoted(table.titles[quantity])}",
    ]

    rows = list(table.rows())
    numbers = Numbers(sheet, [(row, row.cell(quantity)) for row in rows])
    if len(ends) == 2:
        pairs = [(row.text(ends[0]), row.text(ends[1])) for row in rows]
    else:
        pairs = _split_lanes([row.text(ends[0]) for row in rows])
    suspects = {
        name for name in {name for pair in pairs for name in pair} if vocabulary.is_total(name)
    }

    lanes: list[Lane] = []
    others: list[tuple[Row, tuple[str, str]]] = []
    for row, pair in zip(rows, pairs, strict=True):
        if all(pair) and suspects.isdisjoint(pair):
            amount = 1.0 if quantity is None else numbers.read(row, row.cell(quantity), "quantity")
            lanes.append(Lane(*pair, amount))
        else:
            others.append((row, pair))
    return lanes + _read_odd_rows(table, others, lanes, numbers, quantity)


def _read_odd_rows(
    table: Table,
    rows: list[tuple[Row, tuple[str, str]]],
    lanes: list[Lane],
    numbers: Numbers,
    quantity: int | None,
) -> list[Lane]:
    """Rows that lack an end, or name a total. Return the lanes of trucks called Total."""
    sheet, everything = table.sheet, [lane.quantity for lane in lanes]
    by_truck: dict[tuple[int, str], list[float]] = {}
    for lane in lanes if rows else ():
        for side in (0, 1):
            by_truck.setdefault((side, lane[side]), []).append(lane.quantity)  # type: ignore[arg-type]

    real, totals, skipped = [], [], []
    for row, pair in rows:
        texts = [text for text in row.texts() if text]
        stated = numbers.find(row.cell(quantity))
        sums = [everything, *(by_truck.get(end, []) for end in enumerate(pair))]
        is_sum = stated is not None and any(parts and agrees(stated, parts) for parts in sums)
        if all(pair) and not is_sum and not all(map(vocabulary.is_total, pair)):
            amount = 1.0 if quantity is None else numbers.read(row, row.cell(quantity), "quantity")
            real.append(Lane(*pair, amount))
            sheet.notes.append(f"{sheet.place(row)} as a lane, not a total")
            continue
        # Such as a row of units under the header.
        is_aside = is_remark(row) or (
            row is table.first_row
            and not any(pair)
            and not any(map(is_number, texts))
            and quantity is not None
        )
        if any(map(vocabulary.mentions_total, texts)):
            totals.append((row, stated))
        elif not (is_sum and len(texts) == 1) and not is_aside:
            column = "both ends of a lane" if not any(pair) else "one end of its lane"
            raise sheet.error(
                row, f"{quoted(', '.join(texts))} lacks {column}; a lane is two cells, or FROM-TO"
            )
        skipped.append(row)

    # Several totals are subtotals, whose groups are not known. A lone one must be the whole sum.
    if len(totals) == 1 and (stated := totals[0][1]) is not None:
        parts = everything + [lane.quantity for lane in real]
        if not any(agrees(stated, some) for some in (parts, *by_truck.values())):
            raise sheet.error(
                totals[0][0],
                f"the total is {stated:.12g}, but the rows add up to {sum(parts):.12g}",
            )
    if skipped:
        more = f" and {len(skipped) - 1} more" if len(skipped) > 1 else ""
        sheet.notes.append(f"without totals or remarks ({sheet.place(skipped[0])}{more})")
    return real


def _end_columns(table: Table, options: TableOptions) -> list[int]:
    if options.lane_column:
        return [table.named(options.lane_column, "--lane-column")]
    ends = [
        table.named(title, option) if title else table.column(role, option)
        for role, title, option in (
            ("from", options.from_column, "--from-column"),
            ("to", options.to_column, "--to-column"),
        )
    ]
    if ends[0] is not None and ends[1] is not None:
        return [ends[0], ends[1]]
    lane = table.column("lane", "--lane-column")
    if lane is None or options.from_column or options.to_column:
        raise unknown_columns(table)
    return [lane]


def unknown_columns(table: Table) -> InputError:
    return table.sheet.error(
        table.header,
        f"cannot tell which of {table.listing()} hold the trucks; "
        "name them with --from-column and --to-column, or --lane-column",
    )


def _quantity_column(table: Table, options: TableOptions, ends: list[int]) -> int:
    if options.quantity_column:
        return table.named(options.quantity_column, "--quantity-column")
    if (column := table.column("quantity", "--quantity-column")) is not None:
        return column
    # A column of numbers may be a driver or a duration, so it is never taken on its looks.
    sample = table.first_row
    numeric = [n for n in range(len(table.titles)) if n not in ends and is_number(sample.cell(n))]
    choice = f", or pick one of {table.listing(numeric)} with --quantity-column" if numeric else ""
    raise table.sheet.error(
        table.header, f"no column is a quantity; use --count-rows if each row is one unit{choice}"
    )


def _split_lanes(texts: list[str]) -> list[tuple[str, str]]:
    """Split at the mark that cuts the most lanes in two. What it does not cut has no ends."""
    distinct = set(texts)
    arrow = max(_ARROWS, key=lambda mark: sum(text.count(mark) == 1 for text in distinct))
    ends = {}
    for text in distinct:
        parts = [tidy(part) for part in text.split(arrow)]
        ends[text] = (parts[0], parts[1]) if len(parts) == 2 else ("", "")
    return [ends[text] for text in texts]
