"""Plans as CSV and XLSX: written to be handed out, and read back after editing."""

from collections.abc import Sequence

from colgen.files.cells import workbook
from colgen.files.cells.delimited import csv_bytes, unguarded
from colgen.files.cells.numbers import Numbers
from colgen.files.cells.sheet import Names, Row, Sheet, tidy
from colgen.files.tables.doors import read_side
from colgen.files.tables.header import Table, find_roles
from colgen.files.tables.options import TableOptions
from colgen.files.tables.sources import Source, open_sheets
from colgen.problem import validation as valid
from colgen.problem.instance import SIDE_NAMES, Instance
from colgen.problem.plan import DoorPlan, Plan
from colgen.problem.validation import InputError, located, quoted
from colgen.problem.workload import door_work


def dump_csv(instance: Instance, plan: Plan) -> bytes:
    header = ("Side", "Truck", "Door", "Crew", "Truck load", "Door load", _time_title(instance))
    rows = [
        (work.side, truck, work.door.name, work.workers, load, work.load, work.time)
        for work in door_work(instance, plan)
        for truck, load in work.trucks.items()
    ]
    return csv_bytes([header, *rows])


def dump_xlsx(instance: Instance, plan: Plan, summary: Sequence[Sequence[object]]) -> bytes:
    doors = door_work(instance, plan)
    trucks = [(w.side, truck, w.door.name, load) for w in doors for truck, load in w.trucks.items()]
    crews = [(w.side, w.door.name, w.workers, w.load, w.door.capacity, w.time) for w in doors]
    return workbook.dump(
        {
            "Trucks": [("Side", "Truck", "Door", "Load"), *trucks],
            "Doors": [("Side", "Door", "Crew", "Load", "Capacity", _time_title(instance)), *crews],
            "Summary": [("Figure", "Value"), *summary],
        }
    )


def _time_title(instance: Instance) -> str:
    return "Working time" + (f" ({instance.time_unit})" if instance.time_unit else "")


def parse(
    path: str, data: bytes, instance: Instance | None, options: TableOptions, partial: bool
) -> Plan:
    """Only sides, trucks, doors and crews are read. Loads and times are worked out again."""
    with located(path):
        sheets = open_sheets(data, options, is_main=False)
    reader = _PlanReader(instance)
    for sheet in sheets:
        with Source(path, sheet).reading():
            if table := find_roles(sheet, "truck", "door") or find_roles(sheet, "door", "crew"):
                reader.read(table)
    with located(path):
        return reader.plan(partial)


class _PlanReader:
    def __init__(self, instance: Instance | None):
        self.sides = (instance.inbound, instance.outbound) if instance else ()
        self.truck_names = [Names([truck.name for truck in side.trucks]) for side in self.sides]
        self.door_names = [Names([door.name for door in side.doors]) for side in self.sides]
        self.trucks: dict[tuple[int, str], list[str]] = {}
        self.crews: dict[tuple[int, str], tuple[int, str]] = {}  # and where each was given

    def read(self, table: Table) -> None:
        sheet = table.sheet
        columns = {role: table.column(role) for role in ("side", "truck", "door", "crew")}
        rows = [row for row in table.rows() if row.text(columns["door"])]
        numbers = Numbers(sheet, [(row, row.cell(columns["crew"])) for row in rows])
        for row in rows:
            truck, door = (_name(sheet, row, columns[role]) for role in ("truck", "door"))
            side = self._side(sheet, row, columns["side"], truck, door)
            if self.sides:
                truck = self.truck_names[side].find(truck) or truck
                door = self.door_names[side].find(door) or door
            if truck.strip():
                self.trucks.setdefault((side, door), []).append(truck)
            if row.text(columns["crew"]):
                crew = int(numbers.read(row, row.cell(columns["crew"]), "crew", valid.count()))
                known, place = self.crews.setdefault((side, door), (crew, sheet.place(row)))
                if known != crew:
                    raise sheet.error(
                        row,
                        f"door {quoted(door)} has a crew of {crew} here, but {known} in {place}; "
                        "make them agree, or empty one of the cells",
                    )

    def plan(self, partial: bool) -> Plan:
        if not self.trucks:
            raise InputError("a plan needs rows under the columns Truck and Door")
        sides: list[list[DoorPlan]] = [[], []]
        for (side, door), trucks in self.trucks.items():
            if (side, door) in self.crews:
                crew = self.crews[side, door][0]
            else:
                crew = 0 if partial else self._only_crew(side, door)
            sides[side].append(DoorPlan(door, crew, trucks))
        return Plan(*sides)

    def _side(self, sheet: Sheet, row: Row, column: int | None, truck: str, door: str) -> int:
        if row.text(column):
            return read_side(sheet, row, column)
        sides = [side for side, names in enumerate(self.door_names) if names.find(door)]
        if len(sides) != 1:
            sides = [side for side, names in enumerate(self.truck_names) if names.find(truck)]
        if len(sides) != 1:
            raise sheet.error(
                row, f"cannot tell the side of door {quoted(door)}; add a Side column"
            )
        return sides[0]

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


def _name(sheet: Sheet, row: Row, column: int | None) -> str:
    """Exactly as it was written, since names may differ in nothing but spaces."""
    cell = row.cell(column)
    if not isinstance(cell, str):
        return tidy(cell)
    return unguarded(cell) if sheet.name is None else cell
