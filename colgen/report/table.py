"""A table for a paper, before it is set as Markdown or LaTeX, or shown in a terminal."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from colgen.report.terminal import Terminal
from colgen.report.wording import number, percent, printable

Row = Sequence[object]


class Table(NamedTuple):
    caption: str
    columns: Sequence[str]
    rows: Sequence[Row]
    groups: Sequence[tuple[str, int]] = ()  # titles over the last columns, each with its width
    footer: Sequence[Row] = ()

    @property
    def n_ungrouped(self) -> int:
        return len(self.columns) - sum(width for _, width in self.groups)

    def with_columns(self, places: Sequence[int]) -> "Table":
        def cut(rows: Iterable[Row]) -> list[Row]:
            return [[row[place] for place in places] for row in rows]

        columns = [self.columns[place] for place in places]
        return Table(self.caption, columns, cut(self.rows), footer=cut(self.footer))


def show_table(terminal: Terminal, table: Table) -> None:
    """Without its groups' titles."""
    rows = [*table.rows, *table.footer]
    cells = (["-" if cell is None else text_of(cell) for cell in row] for row in rows)
    terminal.table(table.columns, cells, "l" + "r" * (len(table.columns) - 1))
    terminal.line()
    terminal.paragraph(table.caption, "dim")


def text_of(cell: object) -> str:
    if cell is None or cell == math.inf:
        return "–"
    if isinstance(cell, float):
        return f"{cell:.2f}".rstrip("0").rstrip(".")
    return printable(str(cell))


def share_cell(share: float | None) -> str | None:
    return None if share is None else percent(share)


def number_cells(values: Sequence[float | None]) -> list[str | None]:
    """With as many decimals each, so that they line up in a column."""
    shown = [number(value) for value in values]
    decimals = max((len(text.partition(".")[2]) for text in shown), default=0)
    return [
        None if value is None else text if "e" in text else f"{value:.{decimals}f}"
        for value, text in zip(values, shown, strict=True)
    ]


def short_names(sources: Iterable[str]) -> dict[str, str]:
    """Each file's stem, or its path where another has that stem too."""
    stems = {source: Path(source).stem for source in sources}
    counts = Counter(stems.values())
    return {source: stem if counts[stem] == 1 else source for source, stem in stems.items()}
