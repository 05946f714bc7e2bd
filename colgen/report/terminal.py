"""Text for a terminal or a pipe. Users' names are never taken for markup or control codes."""

import sys
from collections.abc import Iterable, Sequence
from typing import TextIO

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from colgen.report.wording import printable


class Terminal:
    def __init__(self, stream: TextIO | None = None):
        stream = stream or sys.stdout
        self.is_interactive = stream.isatty()
        self.console = Console(
            file=stream,
            force_terminal=self.is_interactive,
            # In a pipe, nothing is wrapped or cut.
            width=None if self.is_interactive else 1_000_000,
            markup=False,
            emoji=False,
            highlight=False,
        )

    def line(self, text: str = "", style: str = "") -> None:
        self.console.print(Text(printable(text), style), soft_wrap=True)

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
