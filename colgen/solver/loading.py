"""Getting kernels ready for a run. Loading them counts as time used, but compiling does not."""

import time
from collections.abc import Iterable
from contextlib import suppress

import attrs

from colgen.dock.numbered import Dock
from colgen.native.compiling import compile_kernels
from colgen.native.marking import Kernel
from colgen.run.display import Display
from colgen.run.ending import Stopped
from colgen.run.request import Request
from colgen.run.state import Run

_MOST_START_UP = 0.1  # of the time limit


class Loader:
    def __init__(self, request: Request, display: Display):
        self._request, self._display = request, display

    def new_run(self, dock: Dock) -> Run:
        request = self._request
        run = Run.start(dock, request.options, request.stop, request.seconds_spent)
        return attrs.evolve(run, starts=request.starts)

    def start(self, run: Run, kernels: Iterable[Kernel], began: float) -> Run:
        """`began` is when the caller started to wait, by `time.perf_counter`.

        That wait comes off the time limit, as far as that leaves most of it.
        """
        with run.clock.stopwatch.uncounted():
            missing = _not_cached(kernels)
            self._compile(missing)
        waited = 0.0 if missing else time.perf_counter() - began
        self._display.follow(run.progress, run.counters.log)
        seconds = run.clock.seconds_left
        return run.allotted(max(seconds - waited, (1 - _MOST_START_UP) * seconds))

    def ready(self, run: Run, kernels: Iterable[Kernel]) -> bool:
        """Return whether they are. A run that is told to stop does not wait for the compiler."""
        if missing := _not_cached(kernels):
            with run.clock.stopwatch.uncounted():
                self._compile(missing)
        return not (missing and self._request.stop.cause)

    def _compile(self, kernels: list[Kernel]) -> None:
        stop = self._request.stop
        if not kernels or stop.cause:
            return
        with self._display.compiling() as show, suppress(Stopped):

            def report(share: float) -> None:
                show(share)
                if stop.cause:
                    raise Stopped(stop.cause)

            compile_kernels(kernels, self._request.options.threads, report)


def _not_cached(kernels: Iterable[Kernel]) -> list[Kernel]:
    return [kernel for kernel in dict.fromkeys(kernels) if not kernel.load()]
