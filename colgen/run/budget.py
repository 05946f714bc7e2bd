"""The time, memory and threads that an engine may take."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from colgen.run.clock import Clock
from colgen.run.ending import Ending, Stopped
from colgen.run.options import Options
from colgen.system.resources import available_memory, resident_memory

P = TypeVar("P")
R = TypeVar("R")

_PARTS_PER_WAVE = 2048


class Budget:
    def __init__(self, clock: Clock, options: Options):
        self.clock, self.n_threads = clock, options.threads
        self._threads = ThreadPoolExecutor(options.threads, "colgen")
        self._is_closed = False
        unused = options.memory_limit * 2**30 - clock.turns.memory_of_others
        allowed = min(unused, 0.9 * available_memory())
        self._most_memory = resident_memory() + allowed
        # Asking the system is slow, so small requests draw on what was free the last time.
        self._unchecked_room = -math.inf

    def __enter__(self) -> "Budget":
        return self

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        self._is_closed = True  # after an exception, some threads may still be at work
        self._threads.shutdown(cancel_futures=True)
        if isinstance(error, MemoryError):
            raise Stopped(Ending.MEMORY) from error

    def checkpoint(self) -> None:
        if self._is_closed:
            raise Stopped(Ending.INTERRUPT)
        self.clock.checkpoint()

    def free_memory(self) -> float:
        return self._most_memory - resident_memory()

    def reserve(self, n_bytes: float) -> None:
        """Raise `Stopped` unless so many more bytes may be allocated."""
        self.checkpoint()
        if n_bytes > self._unchecked_room:
            self._unchecked_room = self.free_memory() / 4
            if n_bytes > 4 * self._unchecked_room:
                raise Stopped(Ending.MEMORY)
        self._unchecked_room -= n_bytes

    def slices(self, count: int, size: int) -> Iterator[slice]:
        """Cover `range(count)` in pieces, with a checkpoint before each."""
        for start in range(0, count, size):
            self.checkpoint()
            yield slice(start, min(start + size, count))

    def share(self, work: Callable[[P], R], parts: Iterable[P]) -> list[R]:
        """Do each part on some thread. The results keep their order, so a run repeats exactly."""

        def checked(part: P) -> R:
            self.checkpoint()
            return work(part)

        results: list[R] = []
        remaining = iter(parts)
        # In waves, since the pool would otherwise queue them all before it could be stopped.
        while wave := list(itertools.islice(remaining, _PARTS_PER_WAVE)):
            results += (self._threads.map if len(wave) > 1 else map)(checked, wave)
            self.checkpoint()  # only this thread pauses
        return results
