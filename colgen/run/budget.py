"""The time, memory and threads that a sweep may take."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import psutil

from colgen.run.state import Run, Stopped

P = TypeVar("P")
R = TypeVar("R")

_PARTS_PER_WAVE = 2048


class Budget:
    def __init__(self, run: Run, share_of_time: float = 1.0):
        self._run = run
        self._deadline = run.seconds + run.seconds_left * share_of_time
        self._threads = ThreadPoolExecutor(run.options.threads, "sweep")
        self._process = psutil.Process()
        allowed = min(run.options.memory_limit * 2**30, 0.9 * psutil.virtual_memory().available)
        self._most_memory = self._process.memory_info().rss + allowed
        # Asking the system is slow, so small requests draw on what was free the last time.
        self._unchecked_room = -math.inf

    def __enter__(self) -> "Budget":
        return self

    def __exit__(self, *_: object) -> None:
        self._threads.shutdown(cancel_futures=True)

    def checkpoint(self) -> None:
        self._run.checkpoint()
        if self._run.seconds > self._deadline:
            raise Stopped("time limit")

    def free_memory(self) -> float:
        return self._most_memory - self._process.memory_info().rss

    def reserve(self, n_bytes: float) -> None:
        """Raise `Stopped` unless so many more bytes may be allocated."""
        self.checkpoint()
        if n_bytes > self._unchecked_room:
            self._unchecked_room = self.free_memory() / 4
            if n_bytes > 4 * self._unchecked_room:
                raise Stopped("memory limit")
        self._unchecked_room -= n_bytes

    def slices(self, count: int, size: int) -> Iterator[slice]:
        """Cover `range(count)` in pieces, with a checkpoint before each."""
        for start in range(0, count, size):
            self.checkpoint()
            yield slice(start, min(start + size, count))

    def share(self, work: Callable[[P], R], parts: Iterable[P]) -> list[R]:
        """Do each part on some thread. The results keep their order, so a sweep repeats exactly."""

        def checked(part: P) -> R:
            self.checkpoint()
            return work(part)

        results: list[R] = []
        remaining = iter(parts)
        # In waves, since the pool would otherwise queue them all before it could be stopped.
        while wave := list(itertools.islice(remaining, _PARTS_PER_WAVE)):
            results += (self._threads.map if len(wave) > 1 else map)(checked, wave)
        return results
