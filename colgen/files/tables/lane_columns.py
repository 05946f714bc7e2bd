"""Which columns of a list hold a lane's ends and its quantity."""

from collections.abc import Iterable

from colgen.files.cells.names import name_key
from colgen.files.cells.numbers import is_number
from colgen.files.cells.row import column_texts, tidy
from colgen.files.cells.sheet import Sheet
from colgen.files.tables import vocabulary
from colgen.files.tables.header import Table, find_header, find_roles, widest
from colgen.files.tables.options import TableOptions
from colgen.model.validation import InputError, quoted

_ITEMS = frozenset(("unit", "hu", "case", "carton", "box", "parcel", "package", "piece"))
# What may stand between a lane's two ends, the least likely to be part of a name first.
_ARROWS = ("-->", "->", "=>", "→", ">")
_MARKS = (*_ARROWS, " - ", "–", "—", " to ", " TO ", "|", "-", "/", "_", ":")
_ROUTES = frozenset(("route", "rota", "hat", "guzergah"))


def find_list(sheet: Sheet, options: TableOptions) -> Table | None:
    """The table, if its header or the options show that it is a list."""
    named = [options.from_column, options.to_column, options.lane_column, options.quantity_column]
    if keys := {name_key(title) for title in named if title}:
        return (
            find_header(sheet, lambda titles: keys <= set(map(name_key, titles)))
            or find_header(sheet, lambda titles: not keys.isdisjoint(map(name_key, titles)))
            or widest(sheet)
        )
    return (
        find_roles(sheet, "from", "to")
        or find_header(sheet, _has_lane_beside_others)
        or (widest(sheet) if options.count_rows else None)
    )


def _has_lane_beside_others(titles: list[str]) -> bool:
    return sum(map(bool, titles)) > 1 and bool(vocabulary.columns_for("lane", titles))


def choose_columns(table: Table, options: TableOptions) -> tuple[list[int], int | None]:
    """The one or two columns of the ends, and that of the quantity unless rows are counted."""
    ends = _end_columns(table, options)
    quantity = None if options.count_rows else _quantity_column(table, options, ends)
    if len({*ends, quantity}) <= len(ends):
        raise table.sheet.error(table.header, "one column cannot serve for two things")
    titles = [quoted(table.titles[column]) for column in ends]
    table.sheet.notes += [
        f"from {titles[0]} to {titles[1]}" if len(ends) == 2 else f"lanes in {titles[0]}",
        "each row as 1 unit"
        if quantity is None
        else f"quantity in {quoted(table.titles[quantity])}",
    ]
    return ends, quantity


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
    if lane is None:
        raise unknown_columns(table)
    # A route may be the outbound truck, as in Trailer, Route, Pallets.
    trucks = [n for n in vocabulary.columns_for("truck", table.titles) if n not in ends]
    others = [n for n in (*ends, *trucks) if n not in (None, lane)]
    is_chosen = options.from_column or options.to_column
    if not is_chosen and _holds_both_ends(table, lane, has_other_end=bool(others)):
        return [lane]
    if ends[0] is not None and ends[0] != lane:
        return [ends[0], lane]
    if len(trucks) != 1 or ends[0] is not None or ends[1] not in (None, lane):
        raise unknown_columns(table)
    return [trucks[0], lane]


def _holds_both_ends(table: Table, lane: int, has_other_end: bool) -> bool:
    """As ALD -> KST surely does, and CHI-01 hardly. Of ALD-KST, only the title can tell."""
    mark, halves = split_lanes(filter(None, column_texts(table.sample, lane)))
    title = table.titles[lane]
    is_route = not _ROUTES.isdisjoint(vocabulary.words(title))
    cut = [text for text, ends in halves.items() if all(ends)]
    if mark in _ARROWS:
        return not has_other_end or 2 * len(cut) > len(halves)
    if has_other_end:
        odd = [text for text in cut if not any(map(str.isdigit, halves[text]))]
    else:  # yet the other end may stand under a title that we do not know
        has_spare = sum(map(bool, table.titles)) > 2
        odd = [text for text in cut if has_spare and any(e[0].isdigit() for e in halves[text])]
    if 2 * len(odd) <= len(halves):
        return not has_other_end

    doubt = f"{quoted(odd[0])} under {quoted(title)}"
    advice = "if it is one, give --from-column and --to-column"
    if not is_route:
        table.sheet.warn(f"{doubt} is taken for two trucks; {advice}")
    elif has_other_end:
        table.sheet.warn(
            f"{doubt} is taken for one truck; if it names both ends, give --lane-column"
        )
    else:
        cause = f"{doubt} could be one truck or two; {advice}, or else --lane-column"
        raise table.sheet.error(table.header, cause)
    return not is_route


def split_lanes(texts: Iterable[str]) -> tuple[str, dict[str, tuple[str, str]]]:
    """The mark that cuts the most lanes in two, and their ends. What it does not cut has none."""
    distinct = dict.fromkeys(texts)
    mark = max(_MARKS, key=lambda mark: sum(text.count(mark) == 1 for text in distinct))
    parts = {text: [*map(tidy, text.split(mark))] for text in distinct}
    return mark, {text: (p[0], p[1]) if len(p) == 2 else ("", "") for text, p in parts.items()}


def unknown_columns(table: Table) -> InputError:
    return table.sheet.error(
        table.header,
        f"cannot tell which of {table.listing()} hold the trucks; "
        "name them with --from-column and --to-column, or --lane-column",
    )


def _quantity_column(table: Table, options: TableOptions, ends: list[int]) -> int:
    if options.quantity_column:
        return table.named(options.quantity_column, "--quantity-column")
    column = table.column("quantity", "--quantity-column")
    if column is not None and not _holds_serial_numbers(table, column):
        return column
    # A column of numbers may be a driver or a duration, so it is never taken on its looks.
    sample = table.first_row
    numeric = [n for n in range(len(table.titles)) if n not in ends and is_number(sample.cell(n))]
    choice = f", or pick one of {table.listing(numeric)} with --quantity-column" if numeric else ""
    raise table.sheet.error(
        table.header, f"no column is a quantity; use --count-rows if each row is one unit{choice}"
    )


def _holds_serial_numbers(table: Table, column: int) -> bool:
    """A handling unit or a case may be a count, or the number on one label."""
    texts = column_texts(table.sample, column)
    is_item = not _ITEMS.isdisjoint(vocabulary.words(table.titles[column]))
    return is_item and all(text.isdigit() and len(text) > 5 for text in texts[:-1] or texts or [""])
