"""What a run looks like from outside while it lasts."""

import threading
import time
from collections.abc import Callable
from itertools import pairwise

import attrs

from colgen.problem.result import relative_gap

_INTERVAL = 0.1  # seconds


@attrs.frozen(kw_only=True)
class Progress:
    """A run at one moment.

    Attributes:
        phase: The part of the solver that is running.
        objective: The best plan's total time; `None` until there is one.
        bound: No plan takes less time; `None` once it is proven that there is no plan.
    """

    seconds: float
    phase: str
    objective: float | None
    bound: float | None
    columns: int
    nodes: int

    @property
    def gap(self) -> float | None:
        """(objective − bound) / bound, as a fraction."""
        return relative_gap(self.objective, self.bound)


class Journal:
    """Records a run's phases and improvements, and keeps the user's callback informed."""

    def __init__(self, callback: Callable[[Progress], object] | None, look: Callable[[], Progress]):
        self.phase = "starting"
        self.history: list[tuple[float, float | None, float | None]] = []
        self._callback = callback
        self._look = look
        self._entered: list[tuple[str, float]] = []
        self._lock = threading.Lock()
        self._next_call = 0.0
        self._stop = False

    def enter(self, phase: str) -> None:
        if phase != self.phase:
            self.phase = phase
            self._entered.append((phase, time.perf_counter()))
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

    def wants_stop(self) -> bool:
        if self._callback and time.perf_counter() >= self._next_call and not self._lock.locked():
            self._call()
        return self._stop

    def phase_seconds(self) -> dict[str, float]:
        seconds: dict[str, float] = {}
        for (phase, began), (_, ended) in pairwise([*self._entered, ("", time.perf_counter())]):
            seconds[phase] = seconds.get(phase, 0.0) + ended - began
        return seconds

    def _call(self) -> None:
        if self._callback is None:
            return
        with self._lock:
            if not self._stop:
                try:
                    self._stop = bool(self._callback(self._look()))
                except BaseException:
                    self._stop = True  # so that the other threads stop too
                    raise
                self._next_call = time.perf_counter() + _INTERVAL
