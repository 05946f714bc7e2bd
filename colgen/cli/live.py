"""A live line of progress, in a terminal only."""

import argparse
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial

from rich.console import RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from colgen.cli.rounds import RoundLog
from colgen.model.objectives import OBJECTIVES
from colgen.model.progress import Progress
from colgen.report import objectives
from colgen.report.status import most_to_save
from colgen.report.terminal import Terminal
from colgen.report.wording import number, percent, printable
from colgen.run.display import COMPILE_NOTICE, Display
from colgen.run.journal import LogEntry
from colgen.run.request import Request


def add_verbose(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--verbose", action="store_true", help="also show the solver's own terms and figures"
    )


@contextmanager
def live_display(
    terminal: Terminal,
    request: Request | None = None,
    title: str = "",
    verbose: bool = False,
    lists_rounds: bool = False,
    is_live: bool = True,
) -> Iterator[Display]:
    """It draws on its own thread and only reads the run, so it never slows a solver's loop.

    `title` tells one solve of a series from the others. A log gets that alone.
    """
    describe = partial(_in_plain_words, request) if request and not verbose else _in_solver_terms
    display = _LiveDisplay(terminal, title, describe)
    with ExitStack() as stack:
        if is_live and terminal.is_interactive:
            live = Live(
                console=terminal.console,
                get_renderable=display.picture,
                refresh_per_second=8,
                transient=True,
                redirect_stdout=False,
            )
            stack.enter_context(live)
        elif title:
            terminal.line(title)
        if lists_rounds:
            display.log = RoundLog(terminal)
            stack.enter_context(display.log.printing())
        yield display


class _LiveDisplay(Display):
    def __init__(self, terminal: Terminal, title: str, describe: Callable[[Progress], Text]):
        self._terminal, self._describe = terminal, describe
        self._title = Text(f"{printable(title)}  " if title else "", "bold")
        self._draw: Callable[[], RenderableType] = lambda: self._title + Text("loading", "dim")
        self._has_told = False
        self.log: RoundLog | None = None

    def picture(self) -> RenderableType:
        return self._draw()

    def follow(self, look: Callable[[], Progress], log: Sequence[LogEntry] = ()) -> None:
        def status() -> Text:
            now = look()
            return Text.assemble(
                self._title, (f"{now.seconds:.1f} s  ", "dim"), self._describe(now)
            )

        self._draw = status
        if self.log:
            self.log.follow(log)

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


def _in_plain_words(request: Request, now: Progress) -> Text:
    if now.objective is None:
        return Text("no plan yet")
    instance, name = request.instance, request.options.objective
    if OBJECTIVES[name].allows_lateness and not now.objective:
        return Text("every truck is on time", "bold cyan")
    label, value = "best so far ", number(now.objective)
    if OBJECTIVES[name].needs_timetable:
        label, value = f"best {name} so far ", objectives.shown(instance, name, now.objective)
    margin = printable(most_to_save(instance, name, now.objective, now.bound))
    return Text.assemble(label, (printable(value), "bold cyan"), f", at most {margin} to save")


def _in_solver_terms(now: Progress) -> Text:
    line = Text.assemble((now.phase, "bold cyan"))
    for label, value in (
        ("incumbent", number(now.objective)),
        ("bound", number(now.bound)),
        ("gap", percent(now.gap)),
        ("columns", str(now.columns)),
        ("nodes", str(now.nodes)),
    ):
        line.append(f"  {label} ", "dim").append(value)
    return line
