"""Plans as CSV and XLSX: written to be handed out, and read back after editing."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from colgen.files.cells import workbook
from colgen.files.cells.delimited import unguarded
from colgen.files.cells.names import Names
from colgen.files.cells.numbers import Numbers
from colgen.files.cells.row import Row, tidy
from colgen.files.cells.sheet import Sheet
from colgen.files.tables import vocabulary
from colgen.files.tables.book import Book
from colgen.files.tables.doors import read_side
from colgen.files.tables.header import Table, find_roles, missing_columns
from colgen.files.tables.plan_order import Order
from colgen.model import validation as valid
from colgen.model.instance import SIDE_NAMES, Instance
from colgen.model.objectives import is_timed
from colgen.model.plan import DoorPlan, Plan
from colgen.model.timetable import time_of_day, timetable_of
from colgen.model.trailers import cargo_of_trailers
from colgen.model.validation import InputError, located, quoted
from colgen.model.workload import door_work

_SUMMARY_TITLES = ("Figure", "Value")
# With no column of doors, which would make the sheet a part of the plan.
_CARGO_TITLES = ("Side", "Trailer", "From or to", "Quantity")
_WORKED_OUT = {"load", "truck load", "door load", "capacity", "working time", "carries"}


def as_one_table(instance: Instance, plan: Plan, minimised: str) -> list[Sequence[object]]:
    doors = door_work(instance, plan)
    titles, turns = _turns(instance, plan, minimised)
    header = ["Side", "Truck", "Door", "Crew", *titles, "Truck load", "Door load"]
    header.append(_with_unit("Working time", instance))
    rows: list[list[object]] = [
        [w.side, truck, w.door.name, w.workers, *turns[w.side, truck], load, w.load, w.time]
        for w in doors
        for truck, load in w.trucks.items()
    ]
    carried: dict[object, list[str]] = {}
    for side, trailer, partner, quantity in cargo_of_trailers(instance):
        carried.setdefault((side, trailer), []).append(f"{partner}: {quantity:.12g}")
    if carried:
        header.append("Carries")
        for row in rows:
            row.append("; ".join(carried.get((row[0], row[1]), ())))
    return [header, *rows]


def dump_xlsx(
    instance: Instance, plan: Plan, summary: Sequence[Sequence[object]], minimised: str
) -> bytes:
    doors = door_work(instance, plan)
    titles, turns = _turns(instance, plan, minimised)
    trucks = [
        (w.side, truck, w.door.name, *turns[w.side, truck], load)
        for w in doors
        for truck, load in w.trucks.items()
    ]
    crews = [(w.side, w.door.name, w.workers, w.load, w.door.capacity, w.time) for w in doors]
    sheets: dict[str, list[Sequence[object]]] = {
        "Trucks": [("Side", "Truck", "Door", *titles, "Load"), *trucks],
        "Doors": [
            ("Side", "Door", "Crew", "Load", "Capacity", _with_unit("Working time", instance)),
            *crews,
        ],
    }
    if cargo := cargo_of_trailers(instance):
        sheets["Trailers"] = [_CARGO_TITLES, *cargo]
    return workbook.dump(sheets | {"Summary": [_SUMMARY_TITLES, *summary]})


def _turns(
    instance: Instance, plan: Plan, minimised: str
) -> tuple[list[str], dict[tuple[str, str], list[object]]]:
    """The titles of order, start and end, and their cells by side and truck, if they matter."""
    turns: dict[tuple[str, str], list[object]] = defaultdict(list)
    if not is_timed(instance, minimised):
        return [], turns
    timetable = timetable_of(instance, plan)
    for side in SIDE_NAMES:
        served: Counter[str] = Counter()
        for visit in getattr(timetable, side):
            served[visit.door] += 1
            times = [visit.start, visit.end]
            shown = [time_of_day(instance, t) for t in times] if instance.time_zero else times
            turns[side, visit.truck] = [served[visit.door], *shown]
    titles = [t if instance.time_zero else _with_unit(t, instance) for t in ("Start", "End")]
    return ["Order", *titles], turns


def _with_unit(title: str, instance: Instance) -> str:
    return title + (f" ({instance.time_unit})" if instance.time_unit else "")


def parse(book: Book, instance: Instance | None, partial: bool) -> Plan:
    """Sides, trucks, doors, crews and the order are read. Loads and times are worked out again."""
    reader = _PlanReader(instance, partial)
    for sheet in book.visible:
        if table := find_roles(sheet, "truck", "door") or find_roles(sheet, "door", "crew"):
            with book.reading(sheet, "Plan"):
                reader.read(table)
        elif tuple(sheet.rows[0].texts()) in (_SUMMARY_TITLES, _CARGO_TITLES):
            book.dismiss(sheet)
    if not any(find_roles(sheet, "truck", "door") for sheet in book.visible):
        with book.reading(book.visible[0], "Plan") as sheet:
            raise missing_columns(sheet, "truck", "door")
    with located(book.label):
        return reader.plan()


class _PlanReader:
    def __init__(self, instance: Instance | None, partial: bool):
        self.partial, self.has_clock = partial, bool(instance and instance.has_clock)
        self.sides = (instance.inbound, instance.outbound) if instance else ()
        self.truck_names = [Names([truck.name for truck in side.trucks]) for side in self.sides]
        self.door_names = [Names([door.name for door in side.doors]) for side in self.sides]
        self.trucks: dict[tuple[int, str], list[str]] = {}
        self.crews: dict[tuple[int, str], tuple[int, str]] = {}  # and where each was given

    def read(self, table: Table) -> None:
        sheet = table.sheet
        columns = {role: table.column(role) for role in ("side", "truck", "door", "crew")}
        order = Order(table, self.has_clock)
        rows = self._rows(table, columns | {"order": order.column}, order.times)
        queues: dict[tuple[int, str], list[Row]] = {}
        names: dict[int, str] = {}  # by the number of the row
        numbers = Numbers(sheet, [(row, row.cell(columns["crew"])) for row in rows])
        for row in rows:
            truck, door = (_name(sheet, row, columns[role]) for role in ("truck", "door"))
            side = self._side(sheet, row, columns["side"], truck, door)
            if side is None:
                raise sheet.error(
                    row, f"cannot tell the side of door {quoted(door)}; add a Side column"
                )
            if self.sides:
                truck = self.truck_names[side].find(truck) or truck
                door = self.door_names[side].find(door) or door
            if truck.strip():
                queues.setdefault((side, door), []).append(row)
                names[row.number] = truck
            if row.text(columns["crew"]):
                crew = int(numbers.read(row, row.cell(columns["crew"]), "crew", valid.count()))
                known, place = self.crews.setdefault((side, door), (crew, sheet.place(row)))
                if known != crew:
                    raise sheet.error(
                        row,
                        f"door {quoted(door)} has a crew of {crew} here, but {known} in {place}; "
                        "make them agree, or empty one of the cells",
                    )
        for (side, door), queue in queues.items():
            trucks = [names[row.number] for row in order.sorted(door, queue)]
            self.trucks.setdefault((side, door), []).extend(trucks)

    def _rows(self, table: Table, columns: dict[str, int | None], times: list[int]) -> list[Row]:
        sheet, rows = table.sheet, []
        for row in table.body():
            truck, door = (_name(sheet, row, columns[role]) for role in ("truck", "door"))
            if not door.strip():
                continue
            is_absent = self.sides and truck.strip() and not _sides_with(self.truck_names, truck)
            if is_absent and columns["truck"] is not None:
                sheet.require_values([row], [columns["truck"]])
            if (
                self.partial
                and is_absent
                and self._side(sheet, row, columns["side"], truck, door) is None
            ):
                sheet.leave_out([row], f"no freight today for {quoted(truck)}")
            else:
                rows.append(row)
        figures = [
            n for n, title in enumerate(table.titles) if vocabulary.phrase(title) in _WORKED_OUT
        ]
        sheet.use(rows, columns.values(), verbatim=True, ignoring=figures + times)
        return rows

    def plan(self) -> Plan:
        if not self.trucks:
            raise InputError("a plan needs rows under the columns Truck and Door")
        sides: list[list[DoorPlan]] = [[], []]
        for (side, door), trucks in self.trucks.items():
            if (side, door) in self.crews:
                crew = self.crews[side, door][0]
            else:
                crew = 0 if self.partial else self._only_crew(side, door)
            sides[side].append(DoorPlan(door, crew, trucks))
        return Plan(*sides)

    def _side(
        self, sheet: Sheet, row: Row, column: int | None, truck: str, door: str
    ) -> int | None:
        if row.text(column):
            return read_side(sheet, row, column)
        for sides in (_sides_with(self.door_names, door), _sides_with(self.truck_names, truck)):
            if len(sides) == 1:
                return sides[0]
        return None

    def _only_crew(self, side: int, name: str) -> int:
        """The crew of a door that has no choice. An unknown door is left to the check."""
        doors = (
            [door for door in self.sides[side].doors if door.name == name] if self.sides else None
        )
        if doors == []:
            return 0
        if doors and (doors[0].workers or len(self.sides[side].rates_at(doors[0])) == 1):
            return doors[0].workers or 1
        raise InputError(
            f"{SIDE_NAMES[side]} door {quoted(name)} has trucks, but nothing under Crew"
        )


def _sides_with(names: list[Names], name: str) -> list[int]:
    return [side for side, own in enumerate(names) if own.find(name)]


def _name(sheet: Sheet, row: Row, column: int | None) -> str:
    """Exactly as it was written, since names may differ in nothing but spaces."""
    cell = row.cell(column)
    if not isinstance(cell, str):
        return tidy(cell)
    return unguarded(cell) if sheet.separator else cell
