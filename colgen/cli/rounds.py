"""A line for each round of pricing, read from the run's record while it grows."""

import textwrap
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from colgen.model.result import Round
from colgen.report.terminal import Terminal
from colgen.report.wording import printable

_INTERVAL = 0.25  # seconds
_WIDTH = 80
_LINE = "{:>7} {:>7} {:>14} {:>14} {:>8}  {}"
_TITLES = _LINE.format("Round", "Node", "LP value", "Lagrangian", "Seconds", "New columns")


class RoundLog:
    def __init__(self, terminal: Terminal):
        self._terminal = terminal
        self._lock = threading.Lock()
        self._rounds: Sequence[Round] = ()
        self._n_shown = 0
        self._master = ""
        self._pricers: list[str] = []

    def follow(self, rounds: Sequence[Round]) -> None:
        self._show_new()
        with self._lock:
            self._rounds, self._n_shown, self._master = rounds, 0, ""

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
            new = self._rounds[self._n_shown :]
            self._n_shown += len(new)
            if lines := [line for this in new for line in self._lines(this)]:
                self._terminal.console.out("\n".join(lines))

    def _lines(self, this: Round) -> Iterator[str]:
        known = self._pricers if this.master == self._master else []
        if further := [name for name in this.columns if name not in known]:
            self._master, self._pricers = this.master, known + further
            heading = f"Master with {this.master}; columns by {' + '.join(self._pricers)}"
            yield from textwrap.wrap(printable(heading), _WIDTH, subsequent_indent="  ")
            yield _TITLES
        value = "infeasible" if this.value is None else f"{this.value:.8g}"
        bound = "-" if this.bound is None else f"{this.bound:.8g}"
        added = " + ".join(str(this.columns.get(name, "-")) for name in self._pricers)
        line = _LINE.format(this.number, this.node, value, bound, f"{this.seconds:.2f}", added)
        indent = " " * _TITLES.index("New")
        yield from (
            textwrap.wrap(line, _WIDTH, subsequent_indent=indent) if line[_WIDTH:] else [line]
        )
