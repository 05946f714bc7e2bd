"""Running native code that Ctrl-C cannot reach, so that it can still be stopped."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import TypeVar

R = TypeVar("R")

_POLL_SECONDS = 0.02


def run_watched(
    work: Callable[[], R], watch: Callable[[], object], stop: Callable[[BaseException], object]
) -> R:
    """Do `work` on a second thread, and call `watch` often on this one.

    Any exception on this thread goes to `stop`, and is raised only when the work has ended.
    """
    with ThreadPoolExecutor(1, "colgen") as thread:
        working = thread.submit(work)
        try:
            while not wait([working], _POLL_SECONDS).done:
                watch()
        except BaseException as error:
            # Again and again, since a solver forgets a request that comes before it has started.
            while not working.done():
                with suppress(KeyboardInterrupt):
                    stop(error)
                    wait([working], _POLL_SECONDS)
            raise
        return working.result()
