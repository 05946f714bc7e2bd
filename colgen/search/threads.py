"""Threads that really run side by side."""

import os
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress


def spread_threads(count: int) -> ThreadPoolExecutor:
    """If there is one thread for every core, each keeps to its own.

    Linux tends to wake a thread on the core of the one that handed it the interpreter's lock. With
    tasks of a few milliseconds, all of them then share one core.
    """
    cores = list(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else []

    def keep_to_a_core() -> None:
        with suppress(OSError):
            os.sched_setaffinity(0, {cores.pop()})  # 0 is the calling thread

    return ThreadPoolExecutor(count, initializer=keep_to_a_core if count == len(cores) else None)
