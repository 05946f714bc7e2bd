"""A live line of progress, in a terminal only."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from colgen.problem.progress import Progress
from colgen.report.terminal import Terminal
from colgen.report.wording import number, percent
from colgen.run.display import COMPILE_NOTICE, Display


@contextmanager
def live_display(terminal: Terminal) -> Iterator[Display]:
    """It draws on its own thread and only reads the run, so it never slows a solver's loop."""
    display = _LiveDisplay(terminal)
    if not terminal.is_interactive:
        yield display
        return
    with Live(
        console=terminal.console,
        get_renderable=display.picture,
        refresh_per_second=8,
        transient=True,
        redirect_stdout=False,
    ):
        yield display


class _LiveDisplay(Display):
    def __init__(self, terminal: Terminal):
        self._terminal = terminal
        self._draw: Callable[[], RenderableType] = lambda: Text("loading", "dim")
        self._has_told = False

    def picture(self) -> RenderableType:
        return self._draw()

    def follow(self, look: Callable[[], Progress]) -> None:
        self._draw = lambda: _status(look())

    @contextmanager
    def compiling(self) -> Iterator[Callable[[float], None]]:
        if not self._has_told:
            self._terminal.line(COMPILE_NOTICE)
            self._has_told = True
        began, before = time.perf_counter(), self._draw

        def show(share: float) -> None:
            self._draw = lambda: _bar(share, time.perf_counter() - began)

        try:
            yield show
        finally:
            self._draw = before


def _bar(share: float, seconds: float) -> Table:
    line = Table.grid(padding=(0, 2))
    bar = ProgressBar(total=1, completed=share, width=30)
    line.add_row(
        Text(f"{seconds:.1f} s", "dim"), Text("compiling", "bold cyan"), bar, f"{share:.0%}"
    )
    return line


def _status(now: Progress) -> Text:
    line = Text.assemble((f"{now.seconds:.1f} s  ", "dim"), (now.phase, "bold cyan"))
    for label, value in (
        ("incumbent", number(now.objective)),
        ("bound", number(now.bound)),
        ("gap", percent(now.gap)),
        ("columns", str(now.columns)),
        ("nodes", str(now.nodes)),
    ):
        line.append(f"  {label} ", "dim").append(value)
    return line
