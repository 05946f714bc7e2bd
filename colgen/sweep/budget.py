"""The time and memory that a sweep may take."""

import math
from collections.abc import Iterator

import psutil

from colgen.run import Run, Stopped


class Budget:
    def __init__(self, run: Run, share_of_time: float = 1.0):
        self.work = 0  # counted, not timed, so that a sweep repeats exactly
        self._run = run
        self._deadline = run.seconds + run.seconds_left * share_of_time
        self._process = psutil.Process()
        allowed = min(run.options.memory_limit * 2**30, 0.9 * psutil.virtual_memory().available)
        self._most_memory = self._process.memory_info().rss + allowed
        # Asking the system is slow, so small requests draw on what was free the last time.
        self._unchecked_room = -math.inf

    def checkpoint(self) -> None:
        self._run.checkpoint()
        if self._run.seconds > self._deadline:
            raise Stopped("time limit")

    def reserve(self, n_bytes: float) -> None:
        """Raise `Stopped` unless so many more bytes may be allocated."""
        self.checkpoint()
        if n_bytes > self._unchecked_room:
            self._unchecked_room = (self._most_memory - self._process.memory_info().rss) / 4
            if n_bytes > 4 * self._unchecked_room:
                raise Stopped("memory limit")
        self._unchecked_room -= n_bytes

    def slices(self, count: int, size: int) -> Iterator[slice]:
        """Cover `range(count)` in pieces, with a checkpoint before each."""
        for start in range(0, count, size):
            self.checkpoint()
            yield slice(start, min(start + size, count))
