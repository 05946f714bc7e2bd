"""A table of trucks and the doors that they may use."""

from collections.abc import Iterator
from typing import NamedTuple

import attrs

from colgen.files.cells import dates
from colgen.files.cells.names import Names
from colgen.files.cells.row import NOTHING, Row, column_texts, is_remark, width
from colgen.files.cells.sheet import Sheet, some
from colgen.files.tables import vocabulary
from colgen.files.tables.door_lists import DoorLists
from colgen.files.tables.doors import read_side
from colgen.files.tables.header import Table, find_roles, missing_columns
from colgen.files.tables.matrix import find_matrix, is_name
from colgen.files.tables.truck_names import names_of
from colgen.files.tables.unused_times import warn_of_unused_times
from colgen.model.instance import Instance, Side, Truck
from colgen.model.trailers import whole_name
from colgen.model.validation import InputError, quoted

_HOW_TO_FORBID = "give such doors rows of their own, with no in a column called Allowed"


class _Entry(NamedTuple):
    row: Row
    side: int | None  # if the row says
    truck: str
    doors: str
    is_allowed: bool


class _SideRules:
    def __init__(self, side: Side):
        self.side = side
        self.doors = Names([door.name for door in side.doors])
        self.trucks = names_of(side)
        self.answers: dict[str, dict[str, bool]] = {}  # by truck and door

    def restricted(self) -> Side:
        return attrs.evolve(self.side, trucks=[self._restricted(t) for t in self.side.trucks])

    def _restricted(self, truck: Truck) -> Truck:
        answers = self.answers.get(truck.name) or self.answers.get(whole_name(truck.name))
        if not answers:
            return truck
        others = truck.doors or [door.name for door in self.side.doors]
        doors = [d for d in answers if answers[d]] or [d for d in others if d not in answers]
        if not doors:
            raise InputError(f"it says no to every door for truck {quoted(truck.name)}")
        return attrs.evolve(truck, doors=doors)


def restrict_doors(instance: Instance, sheet: Sheet) -> Instance:
    """A truck's rows add up. One that is only told no may use the other doors."""
    sides = [_SideRules(instance.inbound), _SideRules(instance.outbound)]
    listed = DoorLists([*{door.name: None for rules in sides for door in rules.side.doors}])
    absent: dict[str, None] = {}
    table = find_roles(sheet, "truck", "door")
    for entry in _listed(table) if table else _in_matrix(sheet):
        possible = sides if entry.side is None else [sides[entry.side]]
        present = [rules for rules in possible if rules.trucks.find(entry.truck)]
        for door in listed(entry.doors):
            matching = [rules for rules in present or possible if rules.doors.find(door)]
            # A matrix says no to the other side's doors as well.
            if not matching and (entry.is_allowed or not any(s.doors.find(door) for s in sides)):
                raise sheet.error(entry.row, _no_such_door(entry.truck, door))
            if not present:
                absent[quoted(entry.truck)] = None
            elif matching:
                _record(sheet, entry, door, matching)

    if sheet.name and vocabulary.phrase(sheet.name) not in vocabulary.SHEETS["allowed"]:
        sheet.note("taken by its header for the only doors that these trucks may use")
    count = sum(len(rules.answers) for rules in sides)
    sheet.note(f"allowed doors for {count} of the trucks")
    if absent:
        sheet.note(f"no freight today for {some(absent, most=20)}")
    return attrs.evolve(instance, inbound=sides[0].restricted(), outbound=sides[1].restricted())


def _record(sheet: Sheet, entry: _Entry, door: str, sides: list[_SideRules]) -> None:
    if len(sides) > 1:
        raise sheet.error(entry.row, "both sides have this truck and this door; add a Side column")
    (rules,) = sides
    answers = rules.answers.setdefault(rules.trucks.find(entry.truck) or entry.truck, {})
    if answers.setdefault(rules.doors.find(door) or door, entry.is_allowed) != entry.is_allowed:
        raise sheet.error(
            entry.row, f"truck {quoted(entry.truck)} has both yes and no for door {quoted(door)}"
        )


def _no_such_door(truck: str, door: str) -> str:
    hint = "; a spreadsheet turns 1-4 into a date, so write 1 to 4" * dates.is_date(door)
    return f"the side of truck {quoted(truck)} has no door {quoted(door)}{hint}"


def _listed(table: Table) -> Iterator[_Entry]:
    sheet, truck, side = table.sheet, table.column("truck"), table.column("side")
    columns = vocabulary.columns_for("door", table.titles)
    # A list of doors may run on into further cells.
    runs_on = columns[-1] == len(table.titles) - 1
    rows = [
        row
        for row in table.body(may_run_on=runs_on)
        if any(map(str.isalnum, row.text(truck))) or not is_remark(row)
    ]
    if runs_on:
        columns += range(len(table.titles), width(rows))
    verdict, allows = _answer_column(table, rows, {truck, side, *columns})
    if verdict is None:
        _require_allowing(sheet, table.header)
    sheet.use(rows, used := [truck, side, verdict, *columns])
    advice = "this table gives allowed doors, so put the times in one without doors"
    warn_of_unused_times(table, rows, used, advice)

    answers = [True] * len(rows) if verdict is None else _answers(table, rows, verdict)
    for row, answer in zip(rows, answers, strict=True):
        if not row.text(truck) and any(map(row.text, columns)):
            raise sheet.error(row, "it names doors, but no truck")
        stated = read_side(sheet, row, side) if row.text(side) else None
        # That a door is not forbidden says nothing of the others.
        for column in columns if allows or answer else ():
            yield _Entry(row, stated, row.text(truck), row.text(column), answer and allows)


def _answer_column(table: Table, rows: list[Row], used: set[int | None]) -> tuple[int | None, bool]:
    """The column of yes and no, if any, and whether its yes allows the door."""
    verdict, allows, empty = None, True, ""
    for role in ("forbidden", "allowed"):
        column = table.column(role)
        if column is not None and any(column_texts(rows, column)):
            verdict, allows = column, role == "allowed"
        elif column is not None and rows:
            empty = quoted(table.titles[column])
    for column, title in enumerate(table.titles):
        texts = set(column_texts(rows, column)) - {""}
        if not texts or column in (verdict, *used) or vocabulary.has_role("remark", title):
            continue
        answers, name = set(map(vocabulary.answer, texts)), quoted(title or column + 1)
        if verdict is None and False in answers and None not in answers:
            cause = "says yes or no; call it Allowed or Forbidden, or Notes if it is no rule"
            raise table.sheet.error(table.header, f"column {name} {cause}")
        # A longer text is a reason, not a verdict.
        if any(map(vocabulary.negates, (title, *(text for text in texts if text.count(" ") < 2)))):
            cause = f"may forbid doors; {_HOW_TO_FORBID}, or call it Notes if it is no rule"
            raise table.sheet.error(table.header, f"column {name} {cause}")
    if empty and verdict is None:
        table.sheet.warn(f"nothing is under {empty}, so each row is read as allowing its doors")
    return verdict, allows


def _require_allowing(sheet: Sheet, header: Row) -> None:
    """The sheet's name, or a title above the header, may say that these are the wrong doors."""
    above = (text for row in sheet.rows if row.number < header.number for text in row.texts())
    for text in (sheet.name or "", *above):
        if vocabulary.negates(text):
            raise InputError(f"{quoted(text)} may mean doors to avoid; {_HOW_TO_FORBID}")


def _answers(table: Table, rows: list[Row], column: int) -> list[bool]:
    """An empty cell means no, unless other cells spell their no out."""
    texts = column_texts(rows, column)
    answers = list(map(vocabulary.answer, texts))
    for row, text, answer in zip(rows, texts, answers, strict=True):
        if answer is None and (text not in NOTHING or False in answers):
            title = quoted(table.titles[column])
            raise table.sheet.error(row, f"expected yes or no under {title}, found {quoted(text)}")
    return list(map(bool, answers))


def _in_matrix(sheet: Sheet) -> Iterator[_Entry]:
    matrix = find_matrix(sheet)
    mistake = missing_columns(sheet, "truck", "door", otherwise="; a matrix of x would do too")
    if matrix is None:
        raise mistake
    rows = [(label, row) for label, row in matrix.rows if is_name(label)]
    columns = [(label, column) for label, column in matrix.columns if is_name(label)]
    cells = [(name, row, door, row.text(n)) for name, row in rows for door, n in columns]
    marks = [(*cell, vocabulary.answer(cell[3])) for cell in cells if cell[3] not in NOTHING]
    if marks and all(answer is None for *_, answer in marks):
        raise mistake
    _require_allowing(sheet, matrix.header)
    sheet.use([row for _, row in rows], [matrix.label_column, *(n for _, n in columns)])
    for name, row, door, text, answer in marks:
        if answer is None:
            raise sheet.error(row, f"expected yes or no under {quoted(door)}, found {quoted(text)}")
        yield _Entry(row, None, name, door, answer)
