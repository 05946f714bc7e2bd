"""A batch's progress and its summary."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from colgen.report.terminal import Terminal
from colgen.report.wording import counted, number, percent


class Entry(NamedTuple):
    source: str
    document: dict[str, Any] | None = None
    file: str | None = None
    is_unchanged: bool = False
    error: str | None = None

    @property
    def status(self) -> str:
        return "failed" if self.document is None else str(self.document["status"])

    @property
    def has_plan(self) -> bool:
        return self.status in ("optimal", "feasible")


@contextmanager
def counting(terminal: Terminal, total: int) -> Iterator[Callable[[str], None]]:
    """Yields a function to call with a line for each finished job. A terminal also gets a bar."""
    from rich import progress

    columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn()
    with progress.Progress(
        *columns,
        console=terminal.console,
        transient=True,
        redirect_stdout=False,
        disable=not terminal.is_interactive,
    ) as bar:
        task = bar.add_task("", total=total)

        def advance(line: str) -> None:
            bar.advance(task)
            terminal.line(f"[{bar.tasks[0].completed:.0f}/{total}] {line}")

        yield advance


def show_summary(terminal: Terminal, entries: Sequence[Entry]) -> None:
    def row(entry: Entry) -> tuple[str, ...]:
        result = entry.document or {}
        seconds = f"{result['seconds']:.1f}" if result else "-"
        figures = number(result.get("objective")), percent(result.get("gap")), seconds
        place = f"{entry.file} (unchanged)" if entry.is_unchanged else str(entry.file)
        return entry.source, entry.status, *figures, entry.error or place

    columns = ("Input", "Status", "Total time", "Gap", "Seconds", "Result")
    terminal.table(columns, map(row, entries), "llrrrl")
    counts = Counter(entry.status for entry in entries)
    tally = ", ".join(f"{count} {status}" for status, count in counts.items())
    terminal.line()
    terminal.line(f"{counted(len(entries), 'file')}: {tally}", "bold")
