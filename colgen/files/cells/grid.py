"""Collects a workbook's rows into sheets, within the limit on cells, whatever its format."""

from colgen.files.cells import merges
from colgen.files.cells.merges import Merge
from colgen.files.cells.names import name_key
from colgen.files.cells.row import Cell, Row
from colgen.files.cells.sheet import Sheet, require_room


class Grid:
    def __init__(self, also_hidden: str | None):
        self._also_hidden = also_hidden
        self._n_cells = 0
        self._rows: list[Row] = []
        self._hidden_rows: set[int] = set()
        self._merged: list[Merge] = []

    def wants(self, name: str, is_hidden: bool) -> bool:
        return not is_hidden or name_key(name) == name_key(self._also_hidden or "")

    def add(self, number: int, cells: list[Cell], is_hidden: bool) -> None:
        self._n_cells += len(cells)
        self.require_room(0)
        self._rows.append(Row(number, cells))
        if is_hidden:
            self._hidden_rows.add(number)

    def merge(self, merge: Merge) -> None:
        self._merged.append(merge)

    def require_room(self, n_cells: int) -> None:
        require_room(self._n_cells + n_cells)

    def sheet(self, name: str, is_hidden: bool) -> Sheet:
        """All that was added since the last sheet."""
        self._rows.sort(key=lambda row: row.number)
        sheet = Sheet(
            name,
            merges.visible(self._rows, self._merged),
            is_hidden=not self.wants(name, is_hidden),
            hidden_rows=self._hidden_rows,
            merged=self._merged,
        )
        self._rows, self._hidden_rows, self._merged = [], set(), []
        return sheet
