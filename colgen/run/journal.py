"""A run's story: the work done, its phases and improvements, and telling the callback of them."""

import threading
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import NamedTuple

import attrs

from colgen.model.progress import Progress
from colgen.model.result import Round
from colgen.run.ending import Ending
from colgen.run.request import StopSwitch

_INTERVAL = 0.1  # seconds


class NodeEvent(NamedTuple):
    """What became of a node of branch-and-price, such as its branching."""

    node: int
    text: str


LogEntry = Round | NodeEvent


@attrs.define
class Counters:
    """See `Statistics` for their meaning."""

    columns: int = 0
    nodes: int = 0
    labels: int = 0
    pricing_rounds: int = 0
    root_node_bound: float | None = None
    log: list[LogEntry] = attrs.field(factory=list)
    cuts: Counter[str] = attrs.field(factory=Counter)
    called: set[int] = attrs.field(factory=set)  # the ids of the caller's plugins
    pricer_seconds: defaultdict[str, float] = attrs.field(factory=lambda: defaultdict(float))
    engine_seconds: defaultdict[str, float] = attrs.field(factory=lambda: defaultdict(float))
    engine_notes: dict[str, str] = attrs.field(factory=dict)

    @contextmanager
    def timing(self, engine: str) -> Iterator[None]:
        began = time.perf_counter()
        try:
            yield
        finally:
            self.engine_seconds[engine] += time.perf_counter() - began


class Journal:
    def __init__(
        self,
        look: Callable[[], Progress],
        callback: Callable[[Progress], object] | None,
        stop: StopSwitch,
    ):
        self.phase = "starting"
        self.history: list[tuple[float, float | None, float | None]] = []
        self._look, self._callback, self._stop = look, callback, stop
        self._entered: list[tuple[str, float]] = []
        self._lock = threading.Lock()
        self._next_call = 0.0
        self._has_said_stop = False

    def enter(self, phase: str) -> None:
        if phase != self.phase:
            self.phase = phase
            self._entered.append((phase, self._look().seconds))
            self._call()

    def improved(self) -> None:
        now = self._look()
        # A bound that creeps up at every node leaves only one point for each interval.
        if len(self.history) > 1:
            (earlier, objective, _), (_, latest, _) = self.history[-2:]
            if now.seconds - earlier < _INTERVAL and objective == latest == now.objective:
                self.history.pop()
        self.history.append((now.seconds, now.objective, now.bound))
        self._call()

    def call_if_due(self) -> None:
        if self._callback and time.perf_counter() >= self._next_call and not self._lock.locked():
            self._call()

    def phase_seconds(self) -> dict[str, float]:
        seconds: dict[str, float] = {}
        for (phase, began), (_, ended) in pairwise([*self._entered, ("", self._look().seconds)]):
            seconds[phase] = seconds.get(phase, 0.0) + ended - began
        return seconds

    def _call(self) -> None:
        if self._callback is None:
            return
        with self._lock:
            if self._has_said_stop:
                return
            says_stop = True  # after an exception too, so that the other threads stop
            try:
                says_stop = bool(self._callback(self._look()))
            finally:
                if says_stop:
                    self._has_said_stop = True
                    self._stop.throw(Ending.CALLBACK)
            self._next_call = time.perf_counter() + _INTERVAL
