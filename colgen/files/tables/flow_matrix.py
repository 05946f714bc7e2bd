"""Flows as a labelled matrix."""

from collections.abc import Iterator

import numpy as np

from colgen.arrays import Floats, Ints
from colgen.files.cells.numbers import Numbers, is_number
from colgen.files.cells.row import ERRORS, NOTHING, UNCALCULATED, Row, is_remark, tidy
from colgen.files.cells.sheet import Sheet
from colgen.files.tables import vocabulary
from colgen.files.tables.freight import Flows, require_within_limit, shared_quantity
from colgen.files.tables.margins import agrees, find_margins, groups_around
from colgen.files.tables.matrix import Matrix, is_name, require_distinct
from colgen.files.tables.time_words import is_time_title
from colgen.model.validation import InputError, quoted


def holds_flows(matrix: Matrix) -> bool:
    """A list under unknown titles is no matrix, even if its trucks are named by number."""
    if any(
        vocabulary.has_role(role, label) and not vocabulary.is_total(label)
        for label, _ in matrix.columns
        for role in ("from", "to", "quantity")
    ):
        return False
    # Numbers under a title like the others are a column of data, not the rows' labels.
    is_corner = (
        not matrix.corner
        or matrix.row_side is not None
        or (len(matrix.corner) > 1 and vocabulary.recognised([matrix.corner]))
    )
    has_numbered_columns = any(is_number(label) for label, _ in matrix.columns)
    if (
        not is_corner
        and not has_numbered_columns
        and all(is_number(label) for label, _ in matrix.rows)
    ):
        return False
    return all(
        any(_may_be_freight(row.text(column)) for _, row in matrix.rows)
        for label, column in matrix.columns
        if not vocabulary.is_total(label)
    )


def _may_be_freight(text: str) -> bool:
    return text in NOTHING or text in ERRORS or text == UNCALCULATED or is_number(text)


def read_matrix(sheet: Sheet, matrix: Matrix, transpose: bool) -> Flows:
    require_distinct(sheet, matrix)
    rows = {label: row for label, row in matrix.rows if is_name(label)}
    # A line of prose under the matrix is a remark, not a truck with no freight.
    while rows and is_remark(next(reversed(rows.values()))):
        rows.popitem()
    columns = {label: column for label, column in matrix.columns if is_name(label)}
    require_within_limit(([*rows], [*columns]))
    if not rows or not columns:
        raise InputError("the matrix has no labelled rows or columns")
    sheet.require_values([*rows.values()], columns.values())
    _require_one_header(sheet, matrix, rows, columns)

    numbers = Numbers(
        sheet, [(row, row.cell(n)) for _, row in matrix.rows for _, n in matrix.columns]
    )

    def amount(row: Row, column: int, label: str) -> float:
        cell = row.cell(column)
        value = 0.0 if tidy(cell) in NOTHING else numbers.read(row, cell, f"under {quoted(label)}")
        if value and (merge := sheet.copies.get((row.number, column))):
            raise shared_quantity(sheet, row, merge)
        return value

    freight = np.array(
        [[amount(row, n, key) for key, n in columns.items()] for row in rows.values()]
    )
    down, across = find_margins(sheet, Flows(([*rows], [*columns]), freight))
    freight = freight[
        np.ix_([key not in down for key in rows], [key not in across for key in columns])
    ]
    rows = {label: row for label, row in rows.items() if label not in down}
    columns = {label: column for label, column in columns.items() if label not in across}

    flows = Flows(([*rows], [*columns]), freight)
    if _check_totals(numbers, matrix, flows) or down or across:
        sheet.note("without its totals")
    for label in {**rows, **columns}:
        if vocabulary.is_figure(label):
            sheet.warn(f"{quoted(label)} is read as a truck; if it is none, remove it")
        elif is_time_title(label):
            sheet.warn(f"{quoted(label)} is read as a truck; times belong in a table of trucks")
    sheet.use([*rows.values()], [matrix.label_column, *columns.values()])
    return _oriented(sheet, flows, matrix, transpose)


def _require_one_header(
    sheet: Sheet, matrix: Matrix, rows: dict[str, Row], columns: dict[str, int]
) -> None:
    """Rows under a second header would go to the trucks of the first."""
    numbers = [row.number for row in rows.values()]
    for label, row in matrix.rows:
        if not label and numbers[0] < row.number < numbers[-1]:
            texts = [row.text(column) for column in columns.values()]
            if sum(not _may_be_freight(text) for text in texts) > min(1, len(texts) - 1):
                cause = "it looks like the header of a second matrix; join the two under one"
                raise sheet.error(row, cause)


def _check_totals(numbers: Numbers, matrix: Matrix, flows: Flows) -> bool:
    """Rows and columns that are called Total, or nothing, must be sums. Return if there are any."""
    row_of, column_of = dict(matrix.rows), dict(matrix.columns)
    checked = False
    for n, groups in _total_lines([label for label, _ in matrix.rows], flows.trucks[0]):
        label, row = matrix.rows[n]
        for name, values in zip(flows.trucks[1], flows.freight.T, strict=True):
            checked |= _check_cell(numbers, label, row, column_of[name], values, groups)
    for n, groups in _total_lines([label for label, _ in matrix.columns], flows.trucks[1]):
        label, column = matrix.columns[n]
        for name, values in zip(flows.trucks[0], flows.freight, strict=True):
            checked |= _check_cell(numbers, label, row_of[name], column, values, groups)
    return checked


def _total_lines(labels: list[str], trucks: list[str]) -> Iterator[tuple[int, list[Ints]]]:
    """The place of each, and the groups of trucks that it could be the sum of."""
    is_truck = np.isin(labels, trucks)
    number = is_truck.cumsum() - 1
    for n, label in enumerate(labels):
        if not is_name(label):
            yield n, [number[group] for group in groups_around(is_truck, n) if group]


def _check_cell(
    numbers: Numbers, label: str, row: Row, column: int, values: Floats, groups: list[Ints]
) -> bool:
    stated = numbers.find(row.cell(column))
    if stated is not None and not any(agrees(stated, values[group]) for group in groups):
        cause = "a total" if label else "it has no label, and as a total"
        raise numbers.sheet.error(
            row,
            f"column {column + 1}: {cause} of {stated:.12g} is not the sum, {values.sum():.12g}",
        )
    return stated is not None


def _oriented(sheet: Sheet, flows: Flows, matrix: Matrix, transpose: bool) -> Flows:
    if transpose:
        reason = "columns inbound, by --transpose"
    elif matrix.row_side is None:
        reason = "rows assumed inbound (else --transpose)"
    else:
        reason = f"{('rows', 'columns')[matrix.row_side]} inbound, as the labels say"
    sheet.notes.insert(0, f"a matrix with {reason}")
    is_turned = transpose or matrix.row_side == 1
    return Flows((flows.trucks[1], flows.trucks[0]), flows.freight.T) if is_turned else flows
