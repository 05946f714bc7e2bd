"""Merged ranges. A file stores the value of one in its first cell, but shows it in all."""

import bisect
from collections.abc import Collection, Sequence
from typing import NamedTuple

from colgen.files.cells.row import Row, is_blank


class Merge(NamedTuple):
    """Row numbers and column indices, with both ends included."""

    top: int
    left: int
    bottom: int
    right: int

    def __str__(self) -> str:
        return f"{letters(self.left)}{self.top}:{letters(self.right)}{self.bottom}"

    def among(self, rows: Sequence[Row]) -> Sequence[Row]:
        start = bisect.bisect_left(rows, self.top, key=lambda row: row.number)
        return rows[start : bisect.bisect(rows, self.bottom, key=lambda row: row.number)]


def letters(column: int) -> str:
    """A for column 0, and AA for column 26."""
    before, last = divmod(column, 26)
    return (letters(before - 1) if before else "") + chr(ord("A") + last)


def visible(rows: list[Row], merges: Sequence[Merge]) -> list[Row]:
    """Without empty rows, and without the old values that may lie under a merged range."""
    for merge in merges:
        for row in merge.among(rows):
            first = merge.left + (row.number == merge.top)
            for column in range(first, min(merge.right + 1, len(row.cells))):
                row.cells[column] = ""
    return [row for row in rows if not is_blank(row.cells)]


def spread(
    rows: Sequence[Row], merges: Sequence[Merge], across: Collection[int]
) -> dict[tuple[int, int], Merge]:
    """Copy each value that is merged within these rows downwards, and `across` these columns.

    Sideways, a range is more often a title than a value for each column. Return the copies' places.
    """
    copies = {}
    for merge in merges:
        covered = merge.among(rows)
        if not covered or covered[0].number != merge.top:
            continue
        columns = [merge.left]
        if merge.left in across:
            columns = [n for n in range(merge.left, merge.right + 1) if n in across]
        for row in covered:
            row.cells.extend([""] * (columns[-1] + 1 - len(row.cells)))
            for column in columns:
                row.cells[column] = covered[0].cells[merge.left]
                copies[row.number, column] = merge
        del copies[merge.top, merge.left]
    return copies
