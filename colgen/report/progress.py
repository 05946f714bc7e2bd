"""A live line of progress, in a terminal only."""

from collections.abc import Iterator
from contextlib import contextmanager

from rich.live import Live
from rich.text import Text

from colgen.report.terminal import Terminal
from colgen.report.wording import number, percent
from colgen.run.journal import Progress
from colgen.run.state import Run


@contextmanager
def live_progress(terminal: Terminal, run: Run) -> Iterator[None]:
    """The display has its own thread and only reads the run, so it never slows a solver's loop."""
    if not terminal.is_interactive:
        yield
        return
    with Live(
        console=terminal.console,
        get_renderable=lambda: _status(run.progress()),
        refresh_per_second=8,
        transient=True,
        redirect_stdout=False,
    ):
        yield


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
