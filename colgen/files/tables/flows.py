"""A sheet of flows, in any of its shapes."""

import numpy as np

from colgen.files.cells.numbers import Numbers, is_number
from colgen.files.cells.row import NOTHING, Row, is_remark, tidy
from colgen.files.cells.sheet import Sheet
from colgen.files.tables import vocabulary
from colgen.files.tables.freight import Flows, require_within_limit, shared_quantity
from colgen.files.tables.header import find_header
from colgen.files.tables.lane_columns import find_list, unknown_columns
from colgen.files.tables.lanes import read_list
from colgen.files.tables.margins import agrees, find_margins, groups_around
from colgen.files.tables.matrix import Matrix, find_matrix, is_name, require_distinct
from colgen.files.tables.options import TableOptions
from colgen.problem.validation import InputError, quoted


def read_flows(sheet: Sheet, options: TableOptions) -> Flows:
    if table := find_list(sheet, options):
        options.refuse(
            ["transpose"], "is for a matrix; for a list use --from-column and --to-column"
        )
        return read_list(table, options)
    matrix = find_matrix(sheet)
    if matrix is not None and _holds_flows(matrix):
        options.refuse(["where", "average_over"], "is for a list of lanes, but this is a matrix")
        require_distinct(sheet, matrix)
        return _oriented(sheet, _read_matrix(sheet, matrix), matrix, bool(options.transpose))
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


def _read_matrix(sheet: Sheet, matrix: Matrix) -> Flows:
    rows = {label: row for label, row in matrix.rows if is_name(label)}
    # A line of prose under the matrix is a remark, not a truck with no freight.
    while rows and is_remark(next(reversed(rows.values()))):
        rows.popitem()
    columns = {label: column for label, column in matrix.columns if is_name(label)}
    require_within_limit(([*rows], [*columns]))
    if not rows or not columns:
        raise InputError("the matrix has no labelled rows or columns")
    sheet.require_values([*rows.values()], columns.values())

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
    n_totals = _check_totals(numbers, matrix, flows) + len(down) + len(across)
    if n_totals:
        sheet.note("without its totals")
    sheet.use([*rows.values()], [matrix.label_column, *columns.values()])
    return flows


def _check_totals(numbers: Numbers, matrix: Matrix, flows: Flows) -> int:
    """Rows and columns that are called Total, or nothing, must be sums. Count their cells."""
    row_of, column_of = dict(matrix.rows), dict(matrix.columns)
    rows, columns = [row_of[n] for n in flows.trucks[0]], [column_of[n] for n in flows.trucks[1]]
    lines = (
        [(label, [(row, n) for n in columns]) for label, row in matrix.rows],
        [(label, [(row, n) for row in rows]) for label, n in matrix.columns],
    )
    count = 0
    for own, trucks, freight in zip(
        lines, flows.trucks, (flows.freight, flows.freight.T), strict=True
    ):
        names = set(trucks)
        is_truck = np.array([label in names for label, _ in own])
        values = np.zeros((len(own), freight.shape[1]))
        values[is_truck] = freight
        for n, (label, cells) in enumerate(own):
            for place, (row, column) in enumerate(() if is_name(label) else cells):
                stated = numbers.find(row.cell(column))
                count += stated is not None
                groups = groups_around(is_truck, n)
                if stated is not None and not any(agrees(stated, values[g, place]) for g in groups):
                    cause = "a total" if label else "it has no label, and as a total"
                    raise numbers.sheet.error(
                        row,
                        f"column {column + 1}: {cause} of {stated:.12g} is not the sum, "
                        f"{freight[:, place].sum():.12g}",
                    )
    return count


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
