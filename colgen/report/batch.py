"""A batch's progress and its summary."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby

from colgen.model.objectives import OWN
from colgen.report import objectives
from colgen.report.entry import Entry
from colgen.report.experiment import Experiment
from colgen.report.table import show_table
from colgen.report.terminal import Terminal
from colgen.report.wording import counted

# The statistics that a comparison shows.
WORK = {"nodes": "Nodes", "pricing_rounds": "Rounds", "columns": "Columns"}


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


def _figures(entries: Sequence[Entry], objective: str) -> tuple[list[str], list[str]]:
    """What to ask of `Entry.cells`, and the titles. The gap follows the objective that it is of."""
    others = ("total", "finish") if any(entry.is_timed for entry in entries) else ()
    names = [*(name for name in others if name != objective), objective]
    names += [OWN.name] * any(entry.has_own_problem for entry in entries)
    return names, [*(objectives.title(name) for name in names), "Gap", "Seconds"]


def show_summary(terminal: Terminal, entries: Sequence[Entry], objective: str) -> None:
    names, titles = _figures(entries, objective)

    def row(entry: Entry) -> tuple[str, ...]:
        place = f"{entry.file} (unchanged)" if entry.is_unchanged else str(entry.file)
        return entry.source, entry.status, *entry.cells(names), entry.error or place

    columns = ("Input", "Status", *titles, "Result")
    terminal.table(columns, map(row, entries), "ll" + "r" * len(titles) + "l")
    counts = Counter(entry.status for entry in entries)
    tally = ", ".join(f"{count} {status}" for status, count in counts.items())
    terminal.line()
    terminal.line(f"{counted(len(entries), 'file')}: {tally}", "bold")


def show_comparison(terminal: Terminal, experiment: Experiment, objective: str) -> None:
    """A table for each input, with a row for each run, and then each method's means."""
    names, titles = _figures(experiment.entries, objective)
    has_seeds = len({entry.seed for entry in experiment.entries}) > 1
    labels = ["Method", *["Seed"] * has_seeds, "Status"]
    align = "l" * len(labels) + "r" * (len(titles) + len(WORK))

    def row(entry: Entry) -> list[str]:
        run = [str(entry.method), *[str(entry.seed)] * has_seeds, entry.status]
        return [*run, *entry.cells(names), *(str(entry.work.get(key, "-")) for key in WORK)]

    for source, rivals in by_source(experiment.entries):
        terminal.line(source, "bold")
        if rivals[0].error and all(entry.error == rivals[0].error for entry in rivals):
            terminal.message(f"failed: {rivals[0].error}", "red")
        else:
            terminal.table([*labels, *titles, *WORK.values()], map(row, rivals), align)
            for failure in dict.fromkeys(
                f"{e.method} failed: {e.error}" for e in rivals if e.error
            ):
                terminal.message(failure, "red")
        terminal.line()
    show_table(terminal, experiment.by_method())


def by_source(entries: Sequence[Entry]) -> list[tuple[str, list[Entry]]]:
    return [(source, list(group)) for source, group in groupby(entries, lambda entry: entry.source)]
