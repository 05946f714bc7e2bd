"""A sheet of flows, in any of its shapes."""

from colgen.files.cells.numbers import is_number
from colgen.files.cells.sheet import Sheet
from colgen.files.tables.flow_matrix import holds_flows, read_matrix
from colgen.files.tables.freight import Flows
from colgen.files.tables.header import find_header
from colgen.files.tables.lane_columns import find_list, unknown_columns
from colgen.files.tables.lanes import read_list
from colgen.files.tables.matrix import find_matrix
from colgen.files.tables.options import TableOptions
from colgen.files.tables.time_columns import LaneTimes
from colgen.model.validation import InputError


def read_flows(sheet: Sheet, options: TableOptions) -> tuple[Flows, LaneTimes | None]:
    if table := find_list(sheet, options):
        options.refuse(
            ["transpose"], "is for a matrix; for a list use --from-column and --to-column"
        )
        return read_list(table, options)
    matrix = find_matrix(sheet)
    if matrix is not None and holds_flows(matrix):
        options.refuse(["where", "average_over"], "is for a list of lanes, but this is a matrix")
        return read_matrix(sheet, matrix, bool(options.transpose)), None
    table = find_header(sheet, lambda titles: sum(map(bool, titles)) > 1)
    if table is None:
        raise InputError("it has only one column; if it has more, name the --separator")
    if any(map(is_number, table.titles)):
        raise sheet.error(table.header, "expected a header such as from, to, quantity, or labels")
    raise unknown_columns(table)
