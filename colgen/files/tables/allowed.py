"""A table of trucks and the doors that they may use."""

from collections.abc import Iterator

import attrs

from colgen.files.cells.sheet import Names, Row, Sheet
from colgen.files.tables import vocabulary
from colgen.files.tables.door_lists import DoorLists
from colgen.files.tables.doors import read_side
from colgen.files.tables.header import find_roles
from colgen.files.tables.matrix import find_matrix
from colgen.problem.instance import Instance, Side
from colgen.problem.validation import InputError, quoted


def restrict_doors(instance: Instance, sheet: Sheet) -> Instance:
    """A truck's rows add up. One that is not listed, or is given no door, is unchanged."""
    sides = (instance.inbound, instance.outbound)
    trucks = [Names([truck.name for truck in side.trucks]) for side in sides]
    doors = [Names([door.name for door in side.doors]) for side in sides]
    listed = DoorLists([*{door.name: None for side in sides for door in side.doors}])
    allowed: list[dict[str, dict[str, None]]] = [{}, {}]

    for row, stated_side, truck, cell in _entries(sheet):
        candidates = [n for n in (0, 1) if stated_side in (None, n) and trucks[n].find(truck)]
        if not candidates:
            sheet.notes.append(f"no freight today for {quoted(truck)}")
            continue
        for door in listed(cell):
            matching = [side for side in candidates if doors[side].find(door)]
            if not matching:
                raise sheet.error(
                    row, f"the side of truck {quoted(truck)} has no door {quoted(door)}"
                )
            if len(matching) > 1:
                raise sheet.error(
                    row, "both sides have this truck and this door; add a Side column"
                )
            side = matching[0]
            own = allowed[side].setdefault(trucks[side].find(truck) or truck, {})
            own[doors[side].find(door) or door] = None

    sheet.notes.append(f"allowed doors for {len(allowed[0]) + len(allowed[1])} of the trucks")
    inbound, outbound = map(_restricted, sides, allowed)
    return attrs.evolve(instance, inbound=inbound, outbound=outbound)


def _restricted(side: Side, allowed: dict[str, dict[str, None]]) -> Side:
    trucks = [
        attrs.evolve(truck, doors=list(allowed[truck.name])) if truck.name in allowed else truck
        for truck in side.trucks
    ]
    return attrs.evolve(side, trucks=trucks)


def _entries(sheet: Sheet) -> Iterator[tuple[Row, int | None, str, str]]:
    """Each row's side if it gives one, its truck, and a cell of doors."""
    if table := find_roles(sheet, "truck", "door"):
        truck, side = table.column("truck"), table.column("side")
        columns = vocabulary.columns_for("door", table.titles)
        # A list of doors may run on into further cells.
        last = len(table.titles) - 1
        for row in sheet.rows[sheet.rows.index(table.header) + 1 :]:
            stated = read_side(sheet, row, side) if row.text(side) else None
            further = range(last + 1, len(row.cells)) if last in columns else ()
            for column in (*columns, *further):
                yield row, stated, row.text(truck), row.text(column)
        return

    matrix = find_matrix(sheet)
    if matrix is None:
        raise InputError("expected the columns Truck and Doors, or a matrix of trucks and doors")
    for name, row in matrix.rows:
        for door, column in matrix.columns:
            mark = vocabulary.phrase(row.text(column))
            if mark in vocabulary.YES or row.text(column) in ("✓", "✔"):
                yield row, None, name, door
            elif mark not in vocabulary.NO:
                raise sheet.error(
                    row,
                    f"expected yes or no under {quoted(door)}, found {quoted(row.text(column))}; "
                    "a list needs the columns Truck and Doors",
                )
