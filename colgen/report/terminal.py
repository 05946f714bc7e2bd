"""Text for a terminal or a pipe. Users' names are never taken for markup or control codes."""

import sys
from collections.abc import Iterable, Sequence
from typing import TextIO

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from colgen.report.wording import printable

_USUAL_WIDTH = 80


class Terminal:
    def __init__(self, stream: TextIO | None = None):
        stream = stream or sys.stdout
        self.is_interactive = stream.isatty()
        self.console = Console(
            file=stream,
            force_terminal=self.is_interactive,
            # In a pipe, no line or cell is broken, so that it can be searched for.
            width=None if self.is_interactive else 1_000_000,
            markup=False,
            emoji=False,
            highlight=False,
        )
        self.width = self.console.width if self.is_interactive else _USUAL_WIDTH

    def line(self, text: str = "", style: str = "") -> None:
        self.console.print(Text(printable(text), style), soft_wrap=True)

    def paragraph(self, text: str, style: str = "") -> None:
        """Broken between words, in a pipe too."""
        for line in Text(printable(text), style).wrap(self.console, self.width):
            line.rstrip()
            self.console.print(line, soft_wrap=True)

    def message(self, text: str, style: str = "") -> None:
        """A paragraph for a reader, and one line for a program."""
        (self.paragraph if self.is_interactive else self.line)(text, style)

    def room_beside(self, columns: Sequence[str], rows: Iterable[Sequence[str]]) -> int:
        """The width that such a table leaves for one more column."""
        between = 3 if self.is_interactive else 2
        widths = (
            max(cell_len(printable(cell)) for cell in cells)
            for cells in zip(columns, *rows, strict=True)
        )
        return self.width - sum(width + between for width in widths)

    def table(self, columns: Sequence[str], rows: Iterable[Sequence[str]], align: str) -> None:
        """`align` has an "l" or an "r" for each column. Blank column titles show no header."""
        table = Table(
            box=box.SIMPLE_HEAD if self.is_interactive and any(columns) else None,
            show_header=any(columns),
            show_edge=False,
            pad_edge=False,
        )
        for title, side in zip(columns, align, strict=True):
            table.add_column(title, justify="left" if side == "l" else "right", overflow="fold")
        for row in rows:
            table.add_row(*(Text(printable(cell)) for cell in row))
        for segments in self.console.render_lines(table, pad=False):
            line = Text.assemble(*((segment.text, segment.style or "") for segment in segments))
            line.rstrip()
            self.console.print(line, soft_wrap=True)
