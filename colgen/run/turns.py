"""An engine as a coroutine: it works for a slice of time, and later goes on where it paused.

Its state lies deep in Python's stack, or even in SCIP's, so it gets a thread of its own. The
scheduler waits while it works, so only one engine runs at a time.
"""

import contextvars
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from colgen.run.ending import Ending, until_stopped

_POLL_SECONDS = 0.1  # on Windows, Ctrl-C does not end a wait


class Turns:
    """Work that shares the time with nothing. It never pauses."""

    is_over = False  # whether the work has been called off
    memory_of_others = 0.0  # in bytes, held by the engines that are paused

    @property
    def seconds(self) -> float:
        """That it has had, if they are counted."""
        return 0.0

    def step(self, count: float) -> None:
        """Count so many steps of work, and wait here if the slice is used up."""

    def expect(self, seconds: float) -> None:
        """Forecast that the proof takes so many seconds more."""

    @contextmanager
    def led_by_this_thread(self, on_resume: Callable[[], None]) -> Iterator[None]:
        """Only the leading thread pauses. Any others do parts of its work, while it waits."""
        yield


class Coroutine(Turns):
    def __init__(self, work: Callable[[], Ending | None], seconds_per_step: float | None):
        """With `seconds_per_step`, time is counted in steps of work, which repeat exactly."""
        self.ending: Ending | None = None
        self.forecast: float | None = None  # of its seconds until the proof, those so far included
        self._work, self._seconds_per_step = work, seconds_per_step
        self._steps = self._earlier_slices = self._end_of_slice = 0.0
        self._slice_began: float | None = None
        self._error: BaseException | None = None
        self._on_resume: Callable[[], None] | None = None
        self._counting = threading.Lock()
        self._resumed, self._paused = threading.Semaphore(0), threading.Semaphore(0)
        context = contextvars.copy_context()
        self._leader = self._thread = threading.Thread(None, context.run, "colgen", [self._main])

    @property
    def seconds(self) -> float:
        if self._seconds_per_step is not None:
            return self._steps * self._seconds_per_step
        began = self._slice_began
        return self._earlier_slices + (0.0 if began is None else time.perf_counter() - began)

    def advance(self, seconds: float) -> None:
        """Return once it has worked for about so long, or has ended. Its exception is raised."""
        self._end_of_slice, self._slice_began = self.seconds + seconds, time.perf_counter()
        if self._thread.ident is None:
            self._thread.start()
        else:
            self._resumed.release()
        while not self._paused.acquire(timeout=_POLL_SECONDS):
            pass
        self._earlier_slices += time.perf_counter() - self._slice_began
        self._slice_began = None
        if self._error is not None:
            raise self._error

    def close(self) -> None:
        """Call the work off, and wait until it has freed what it holds."""
        self.is_over = True
        self._resumed.release()
        while self._thread.is_alive():
            with suppress(KeyboardInterrupt):
                self._thread.join(_POLL_SECONDS)

    def step(self, count: float) -> None:
        with self._counting:
            self._steps += count
        is_leader = threading.current_thread() is self._leader
        if is_leader and self.seconds >= self._end_of_slice and not self.is_over:
            self._paused.release()
            self._resumed.acquire()
            if self._on_resume:
                self._on_resume()

    def expect(self, seconds: float) -> None:
        self.forecast = self.seconds + seconds

    @contextmanager
    def led_by_this_thread(self, on_resume: Callable[[], None]) -> Iterator[None]:
        self._leader, self._on_resume = threading.current_thread(), on_resume
        try:
            yield
        finally:
            self._leader, self._on_resume = self._thread, None

    def _main(self) -> None:
        try:
            self.ending = until_stopped(self._work)
        except BaseException as error:
            self.ending, self._error = Ending.INTERRUPT, error
        finally:
            self._paused.release()
