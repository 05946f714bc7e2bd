"""A line for each round of pricing and each branching, read from the run's growing log."""

import textwrap
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from colgen.model.result import Round
from colgen.report.terminal import Terminal
from colgen.report.wording import printable
from colgen.run.journal import LogEntry, NodeEvent

_INTERVAL = 0.25  # seconds
_WIDTH = 80
_LINE = "{:>5} {:>5} {:>10} {:>10} {:>10} {:>10} {:>7}  {}"
_TITLES = _LINE.format(
    "Round", "Node", "LP value", "Lagrangian", "Incumbent", "Bound", "Seconds", "New columns"
)


class RoundLog:
    def __init__(self, terminal: Terminal):
        self._terminal = terminal
        self._lock = threading.Lock()
        self._log: Sequence[LogEntry] = ()
        self._n_shown = 0
        self._master = ""
        self._pricers: list[str] = []

    def follow(self, log: Sequence[LogEntry]) -> None:
        self._show_new()
        with self._lock:
            self._log, self._n_shown, self._master = log, 0, ""

    @contextmanager
    def printing(self) -> Iterator[None]:
        """On a thread of its own, so that a slow terminal does not hold up the solver."""
        has_ended = threading.Event()

        def keep_up() -> None:
            while not has_ended.wait(_INTERVAL):
                self._show_new()

        thread = threading.Thread(target=keep_up)
        thread.start()
        try:
            yield
        finally:
            has_ended.set()
            thread.join()
            self._show_new()

    def _show_new(self) -> None:
        with self._lock:
            new = self._log[self._n_shown :]
            self._n_shown += len(new)
            if lines := [line for this in new for line in self._lines(this)]:
                self._terminal.console.out("\n".join(lines))

    def _lines(self, entry: LogEntry) -> Iterable[str]:
        if isinstance(entry, NodeEvent):
            text = printable(f"Node {entry.node} {entry.text}")
            return textwrap.wrap(text, _WIDTH, initial_indent=" " * 6, subsequent_indent=" " * 8)
        return self._lines_of_round(entry)

    def _lines_of_round(self, this: Round) -> Iterator[str]:
        known = self._pricers if this.master == self._master else []
        if further := [name for name in this.columns if name not in known]:
            self._master, self._pricers = this.master, known + further
            heading = f"Master with {this.master}; columns by {' + '.join(self._pricers)}"
            yield from textwrap.wrap(printable(heading), _WIDTH, subsequent_indent="  ")
            yield _TITLES
        value = "infeasible" if this.value is None else f"{this.value:.8g}"
        figures = this.bound, this.incumbent, this.global_bound
        others = ("-" if figure is None else f"{figure:.8g}" for figure in figures)
        added = " + ".join(str(this.columns.get(name, "-")) for name in self._pricers)
        line = _LINE.format(this.number, this.node, value, *others, f"{this.seconds:.2f}", added)
        indent = " " * _TITLES.index("New")
        yield from (
            textwrap.wrap(line, _WIDTH, subsequent_indent=indent) if line[_WIDTH:] else [line]
        )
