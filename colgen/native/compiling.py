"""Compiling several kernels at once. That takes processes, since numba compiles under one lock.

They only fill the cache. Whatever they fail to put there is then compiled in this process.
"""

import os
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager, suppress

import numba

from colgen.native.fingerprint import ingredients
from colgen.native.marking import Kernel
from colgen.system.resources import available_memory

_MOST_PROCESSES = 4  # with more, all wait for the largest kernel
_BYTES_PER_PROCESS = 2**29
_POLL_SECONDS = 0.1

_one_at_a_time = threading.Lock()  # two threads would compile the very same kernels


def compile_kernels(kernels: Sequence[Kernel], cores: int, report: Callable[[float], None]) -> None:
    """Make them ready. `report` often hears what share is done, and may raise to end the work."""
    # The time that a kernel takes goes roughly by the length of its code.
    sizes = {kernel: sum(map(len, ingredients(kernel.function))) for kernel in kernels}
    done: list[Kernel] = []

    def tick() -> None:
        report(sum(sizes[kernel] for kernel in set(done)) / sum(sizes.values()))

    tick()
    while not _one_at_a_time.acquire(timeout=_POLL_SECONDS):
        tick()
    try:
        done += [kernel for kernel in kernels if kernel.load()]
        missing = sorted(set(kernels) - set(done), key=sizes.__getitem__, reverse=True)
        room = int(available_memory() / _BYTES_PER_PROCESS)
        n_processes = min(cores, len(missing), room, _MOST_PROCESSES)
        if n_processes > 1 and _can_start_python():
            _share_out(deque(missing), n_processes, done.append, tick)
        for kernel in missing:
            tick()  # a signal that ended the processes must not leave their work to this one
            kernel.compile()
            done.append(kernel)
    finally:
        _one_at_a_time.release()


def _can_start_python() -> bool:
    """In a program that embeds Python, `sys.executable` may be that program."""
    return os.path.basename(sys.executable or "").lower().startswith("python")  # noqa: PTH119


def _share_out(
    waiting: deque[Kernel],
    n_processes: int,
    finished: Callable[[Kernel], None],
    tick: Callable[[], None],
) -> None:
    def feed(process: subprocess.Popen[bytes]) -> None:
        assert process.stdin
        assert process.stdout
        with suppress(IndexError, OSError, ValueError):  # no kernel is left, or no process
            while kernel := waiting.popleft():
                function = kernel.function
                process.stdin.write(f"{function.__module__} {function.__name__}\n".encode())
                if not process.stdout.readline():
                    return
                finished(kernel)

    with ThreadPoolExecutor(n_processes) as threads, ExitStack() as processes, suppress(OSError):
        feeders = [
            threads.submit(feed, processes.enter_context(_process())) for _ in range(n_processes)
        ]
        while wait(feeders, _POLL_SECONDS).not_done:
            tick()


@contextmanager
def _process() -> Iterator[subprocess.Popen[bytes]]:
    """multiprocessing would run the caller's main module again."""
    same_places = {
        "PYTHONPATH": os.pathsep.join(map(str, sys.path)),
        "NUMBA_CACHE_DIR": numba.config.CACHE_DIR,
    }
    with subprocess.Popen(
        [sys.executable, "-P", "-m", "colgen.native.child"],
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | same_places,
    ) as process:
        try:
            yield process
        finally:
            process.kill()
