"""A live line of progress, in a terminal only."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from rich.live import Live
from rich.text import Text

from colgen.problem.result import relative_gap
from colgen.report.terminal import Terminal
from colgen.report.wording import number, percent
from colgen.run import Run


@contextmanager
def live_progress(terminal: Terminal, run: Run) -> Iterator[None]:
    """The display has its own thread and only reads the run, so it never slows a solver's loop."""
    if not terminal.is_interactive:
        yield
        return
    with Live(
        console=terminal.console,
        get_renderable=lambda: _status(run),
        refresh_per_second=8,
        transient=True,
        redirect_stdout=False,
    ):
        yield


def _status(run: Run) -> Text:
    incumbent, bound = (value if value < math.inf else None for value in (run.objective, run.bound))
    if incumbent is not None and bound is not None:
        bound = min(bound, incumbent)
    line = Text.assemble((f"{run.seconds:.1f} s  ", "dim"), (run.phase, "bold cyan"))
    for label, value in (
        ("incumbent", number(incumbent)),
        ("bound", number(bound)),
        ("gap", percent(relative_gap(incumbent, bound))),
        ("columns", str(run.columns)),
        ("nodes", str(run.nodes)),
    ):
        line.append(f"  {label} ", "dim").append(value)
    return line
