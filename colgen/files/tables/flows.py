"""A sheet of flows, in any of its shapes."""

from typing import NamedTuple

import numpy as np

from colgen.arrays import Floats2D
from colgen.files.cells.numbers import Numbers, agrees, is_number
from colgen.files.cells.sheet import Row, Sheet, is_remark, name_key, tidy
from colgen.files.tables import vocabulary
from colgen.files.tables.header import find_header
from colgen.files.tables.lanes import Lane, find_list, read_lanes, unknown_columns
from colgen.files.tables.matrix import NOTHING, Matrix, find_matrix, require_distinct
from colgen.files.tables.options import TableOptions
from colgen.problem.instance import SIDE_NAMES
from colgen.problem.limits import MOST_TRUCKS
from colgen.problem.validation import InputError, quoted


class Flows(NamedTuple):
    trucks: tuple[list[str], list[str]]
    freight: Floats2D


def read_flows(sheet: Sheet, options: TableOptions) -> Flows:
    if table := find_list(sheet, options):
        return _add_up(sheet, read_lanes(table, options))
    matrix = find_matrix(sheet)
    if matrix is not None and _holds_flows(matrix):
        require_distinct(sheet, matrix)
        return _read_matrix(sheet, matrix, bool(options.transpose))
    table = find_header(sheet, lambda titles: sum(map(bool, titles)) > 1)
    if table is None:
        raise InputError("it has only one column; if it has more, name the --separator")
    if any(map(is_number, table.titles)):
        raise sheet.error(table.header, "expected a header such as from, to, quantity, or labels")
    raise unknown_columns(table)


def _holds_flows(matrix: Matrix) -> bool:
    """A list under unknown titles is no matrix, even if its trucks are named by number."""
    if any(
        vocabulary.has_role(role, label) and not vocabulary.is_total(label)
        for label, _ in matrix.columns
        for role in ("to", "quantity")
    ):
        return False
    # Numbers under a title like the others are a column of data, not the rows' labels.
    is_corner = (
        not matrix.corner or matrix.row_side is not None or vocabulary.recognised([matrix.corner])
    )
    has_numbered_columns = any(is_number(label) for label, _ in matrix.columns)
    if (
        not is_corner
        and not has_numbered_columns
        and all(is_number(label) for label, _ in matrix.rows)
    ):
        return False
    return all(
        any(row.text(column) in NOTHING or is_number(row.cell(column)) for _, row in matrix.rows)
        for label, column in matrix.columns
        if not vocabulary.is_total(label)
    )


def _add_up(sheet: Sheet, lanes: list[Lane]) -> Flows:
    if not lanes:
        raise InputError("there are no rows under the header")
    origins, destinations, quantities = zip(*lanes, strict=True)
    trucks, numbers = zip(*(_number(sheet, ends) for ends in (origins, destinations)), strict=True)
    _require_within_limit(trucks)
    freight = np.zeros((len(trucks[0]), len(trucks[1])))
    np.add.at(freight, numbers, quantities)
    # Sums such as 13.45 + 6.01 + 27.54 come out as the 47 that was meant.
    used = freight > 0
    freight[used] = [float(f"{total:.13g}") for total in freight[used].tolist()]
    return Flows((trucks[0], trucks[1]), freight)


def _number(sheet: Sheet, names: tuple[str, ...]) -> tuple[list[str], list[int]]:
    """The distinct trucks, each as first spelt, and every row's truck by number."""
    trucks: list[str] = []
    by_key: dict[str, int] = {}
    by_spelling = {}
    merged = None
    for name in dict.fromkeys(names):
        by_spelling[name] = number = by_key.setdefault(name_key(name), len(trucks))
        if number == len(trucks):
            trucks.append(name)
        else:
            merged = f"names spelt alike as one truck ({quoted(trucks[number])}, {quoted(name)})"
    if merged:
        sheet.notes.append(merged)
    return trucks, [by_spelling[name] for name in names]


def _require_within_limit(trucks: tuple[list[str], ...]) -> None:
    for label, names in zip(SIDE_NAMES, trucks, strict=True):
        if len(names) > MOST_TRUCKS:
            raise InputError(
                f"it names {len(names):,} {label} trucks; the limit is {MOST_TRUCKS:,}"
            )


def _read_matrix(sheet: Sheet, matrix: Matrix, transpose: bool) -> Flows:
    def is_truck(label: str) -> bool:
        return bool(label) and not vocabulary.is_total(label)

    rows = [(label, row) for label, row in matrix.rows if is_truck(label)]
    # A line of prose under the matrix is a remark, not a truck with no freight.
    while rows and is_remark(rows[-1][1]):
        sheet.notes.append(f"without the remark in {sheet.place(rows.pop()[1])}")
    columns = [(label, column) for label, column in matrix.columns if is_truck(label)]
    trucks = [label for label, _ in rows], [label for label, _ in columns]
    _require_within_limit(trucks)
    if not rows or not columns:
        raise InputError("the matrix has no labelled rows or columns")

    numbers = Numbers(
        sheet, [(row, row.cell(n)) for _, row in matrix.rows for _, n in matrix.columns]
    )

    def amount(row: Row, column: int, label: str) -> float:
        cell = row.cell(column)
        return 0.0 if tidy(cell) in NOTHING else numbers.read(row, cell, f"under {quoted(label)}")

    def require_total(row: Row, column: int, label: str, parts: list[float]) -> None:
        stated = numbers.find(row.cell(column))
        if stated is not None and not agrees(stated, parts):
            cause = "a total" if label else "it has no label, and as a total"
            raise sheet.error(
                row,
                f"column {column + 1}: {cause} of {stated:.12g} is not the sum, {sum(parts):.12g}",
            )

    freight = np.array([[amount(row, n, label) for label, n in columns] for _, row in rows])
    total_rows = [entry for entry in matrix.rows if not is_truck(entry[0])]
    total_columns = [entry for entry in matrix.columns if not is_truck(entry[0])]
    for label, row in total_rows:
        for (_, column), parts in zip(columns, freight.T.tolist(), strict=True):
            require_total(row, column, label, parts)
    for label, column in total_columns:
        for (_, row), parts in zip(rows, freight.tolist(), strict=True):
            require_total(row, column, label, parts)

    if transpose:
        reason = "columns inbound, by --transpose"
    elif matrix.row_side is None:
        reason = "rows assumed inbound (else --transpose)"
    else:
        reason = f"{('rows', 'columns')[matrix.row_side]} inbound, as the labels say"
    sheet.notes.append(f"a matrix with {reason}")
    if total_rows or total_columns:
        sheet.notes.append("without its totals")
    if transpose or matrix.row_side == 1:
        return Flows((trucks[1], trucks[0]), freight.T)
    return Flows(trucks, freight)
