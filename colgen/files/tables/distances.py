"""Distances between doors: from a table of them, or from where the doors are."""

import numpy as np

from colgen.arrays import Floats2D
from colgen.files.cells.names import name_key
from colgen.files.cells.numbers import Numbers
from colgen.files.cells.row import NOTHING, Cell, Row, tidy
from colgen.files.cells.sheet import Sheet, some
from colgen.files.tables import vocabulary
from colgen.files.tables.doors import PlacedDoor
from colgen.files.tables.header import Table, find_roles, missing_columns
from colgen.files.tables.matrix import find_matrix, is_name
from colgen.files.tables.unused_times import warn_of_unused_times
from colgen.model.instance import SIDE_NAMES
from colgen.model.validation import InputError, quoted

_Entry = tuple[str, str, Row, Cell]  # from, to, and where the distance stands


def read_distances(sheet: Sheet, sides: list[list[PlacedDoor]]) -> Floats2D:
    """A distance from an outbound to an inbound door serves where the other way is missing."""
    table = find_roles(sheet, "from", "to") or find_roles(sheet, "distance")
    is_list = table is not None and (find_roles(sheet, "from", "to") or _is_plain_list(table))
    entries = _listed(table) if table and is_list else _in_matrix(sheet)
    numbers = Numbers(sheet, [(row, cell) for *_, row, cell in entries])
    known: dict[tuple[str, str], float] = {}
    for start, end, row, cell in entries:
        if tidy(cell) not in NOTHING:
            distance = numbers.read(row, cell, "distance")
            if known.setdefault((name_key(start), name_key(end)), distance) != distance:
                raise sheet.error(row, f"{quoted(start)} to {quoted(end)} has two distances")

    mentioned = {key for pair in known for key in pair}
    in_use = [
        [(n, door.name, name_key(door.name)) for n, (door, _) in enumerate(side) if not door.closed]
        for side in sides
    ]
    for label, doors in zip(SIDE_NAMES, in_use, strict=True):
        for _, name, key in doors:
            if key not in mentioned:
                raise InputError(f"it has no distance for the {label} door {quoted(name)}")
    distances = np.zeros((len(sides[0]), len(sides[1])))
    for i, start, start_key in in_use[0]:
        for j, end, end_key in in_use[1]:
            found = known.get((start_key, end_key), known.get((end_key, start_key)))
            if found is None:
                raise InputError(f"it has no distance between {quoted(start)} and {quoted(end)}")
            distances[i, j] = found

    own = {name_key(door.name) for side in sides for door, _ in side}
    others = {name: None for entry in entries for name in entry[:2] if name_key(name) not in own}
    if others:
        sheet.note(f"without doors that the dock lacks: {some(map(quoted, others))}")
    backward = (
        known.get((end, start), distances[i, j]) != distances[i, j]
        for i, _, start in in_use[0]
        for j, _, end in in_use[1]
    )
    if any(backward):
        sheet.note("inbound to outbound, where the two ways differ")
    return distances


def _is_plain_list(table: Table) -> bool:
    """Such as Door A, Door B, Distance."""
    return len(table.titles) == 3 and vocabulary.columns_for("distance", table.titles) == [2]


def _listed(table: Table) -> list[_Entry]:
    start, end = table.column("from"), table.column("to")
    if start is None or end is None:
        start, end = 0, 1
    others = [n for n, title in enumerate(table.titles) if title and n not in (start, end)]
    distance = others[0] if len(others) == 1 else table.column("distance")
    if distance is None:
        raise table.sheet.error(table.header, f"none of {table.listing()} is called Distance")
    rows = [row for row in table.body() if row.text(start) and row.text(end)]
    table.sheet.use(rows, (start, end, distance))
    warn_of_unused_times(table, rows, (start, end, distance), "a distance holds all day")
    table.sheet.note(f"distance in {quoted(table.titles[distance])}")
    return [(row.text(start), row.text(end), row, row.cell(distance)) for row in rows]


def _in_matrix(sheet: Sheet) -> list[_Entry]:
    matrix = find_matrix(sheet)
    if matrix is None:
        raise missing_columns(sheet, "from", "to", otherwise="; a labelled matrix would do too")
    rows = [(label, row) for label, row in matrix.rows if is_name(label)]
    columns = [(label, column) for label, column in matrix.columns if is_name(label)]
    sheet.use([row for _, row in rows], [matrix.label_column, *(n for _, n in columns)])
    return [
        (*((across, down) if matrix.row_side == 1 else (down, across)), row, row.cell(column))
        for down, row in rows
        for across, column in columns
    ]


def distances_by_place(sides: list[list[PlacedDoor]], spacing: float) -> tuple[Floats2D, str]:
    """The distances, and what they were taken from."""
    in_use = [placed for side in sides for placed in side if not placed.door.closed]
    has_positions = any(placed.position is not None for placed in in_use)
    has_y = any(placed.door.y is not None for placed in in_use)
    if not has_positions and not has_y and all(placed.door.x is None for placed in in_use):
        inbound, outbound = (spacing * np.arange(len(side)) for side in sides)
        return abs(inbound[:, None] - outbound), f"the doors' order, {spacing:g} apart"

    def place(placed: PlacedDoor) -> list[float]:
        door = placed.door
        values = [placed.position] if has_positions else [door.x, door.y] if has_y else [door.x]
        if None in values and not door.closed:
            lacking = "position" if has_positions else "x or y"
            raise InputError(f"door {quoted(door.name)} lacks its {lacking}, which others have")
        return [value or 0.0 for value in values]

    inbound, outbound = (np.array([place(placed) for placed in side]) for side in sides)
    return abs(inbound[:, None] - outbound).sum(axis=2), "positions" if has_positions else "x and y"
