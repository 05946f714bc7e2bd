"""How long a run has taken, and when an engine must pause or end."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import attrs

from colgen.run.ending import Ending, Stopped
from colgen.run.turns import Turns


class Stopwatch:
    def __init__(self, seconds: float = 0.0) -> None:
        self._started = time.perf_counter() - seconds

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @contextmanager
    def uncounted(self) -> Iterator[None]:
        began = time.perf_counter()
        try:
            yield
        finally:
            self._started += time.perf_counter() - began


@attrs.frozen
class Clock:
    """Each engine gets its own, with the run's stopwatch and a deadline no later than the run's."""

    stopwatch: Stopwatch
    deadline: float
    other_limit: Callable[[], Ending | None]  # what else ends the whole run
    turns: Turns = attrs.field(factory=Turns)

    @property
    def seconds(self) -> float:
        return self.stopwatch.seconds

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.deadline - self.seconds)

    @property
    def limit_reached(self) -> Ending | None:
        other = self.other_limit()
        if self.turns.is_over:
            return other or Ending.INTERRUPT
        return Ending.TIME if other in (None, Ending.GAP) and self.seconds_left == 0 else other

    def checkpoint(self) -> None:
        """Pause here if it is another engine's turn. Raise `Stopped` if the work must end."""
        self.turns.step(1)
        if limit := self.limit_reached:
            raise Stopped(limit)

    def expect(self, seconds: float) -> None:
        """Forecast that the proof takes so many more of the engine's own `turns.seconds`."""
        self.turns.expect(seconds)

    def heeding_no_gap(self) -> "Clock":
        """For work that is still wanted once the gap is small enough."""

        def other_limit() -> Ending | None:
            return None if (limit := self.other_limit()) is Ending.GAP else limit

        return attrs.evolve(self, other_limit=other_limit)

    def allotted(self, seconds: float) -> "Clock":
        """One that runs out so many seconds from now, if this one has not by then."""
        return attrs.evolve(self, deadline=min(self.deadline, self.seconds + seconds))
