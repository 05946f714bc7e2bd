"""Sharing jobs among Dask's workers. If one is lost, Dask gives its jobs to the others."""

import logging
import math
import time
import uuid
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

from colgen.batch.job import Job, Outcome
from colgen.model.validation import InputError
from colgen.system.extras import require_extra

_LOOPBACK = "127.0.0.1"
_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.02


def require_dask() -> None:
    require_extra("running a batch", "distributed", "batch")


class Cluster:
    def __init__(self, client: Any, must_stop: Callable[[], object]):
        self._client, self._must_stop = client, must_stop

    @property
    def n_workers(self) -> int:
        with _needing_scheduler():
            return len(self._client.nthreads())

    def run(self, jobs: Sequence[Job]) -> Iterator[tuple[int, Outcome]]:
        """Each job's number and outcome, as they arrive. After a stop, some may never arrive."""
        from distributed import as_completed

        from colgen.batch import process

        batch = uuid.uuid4().hex
        with _needing_scheduler(), warnings.catch_warnings():
            # An instance travels inside its task, which is what lets another worker take it over.
            warnings.filterwarnings("ignore", "Sending large graph")
            numbers = {
                self._client.submit(process.run_job, job, batch, pure=False, priority=-n): n
                for n, job in enumerate(jobs)
            }
        arrivals = as_completed(list(numbers), loop=self._client.loop)
        give_up = math.inf
        try:
            while numbers and time.monotonic() < give_up:
                if give_up == math.inf and self._must_stop():
                    with _needing_scheduler():
                        workers = self._client.run(process.stop_batch, batch, on_error="ignore")
                    give_up = time.monotonic() + (process.GRACE_SECONDS + 2) * bool(workers)
                for future in arrivals.next_batch(block=False):
                    yield numbers.pop(future), _outcome(future)
                time.sleep(_POLL_SECONDS)
        finally:
            process.stop_batch(batch)  # or else a local cluster would wait for its jobs


def _outcome(future: Any) -> Outcome:
    with _needing_scheduler():
        if future.status == "error":  # on a worker, and no reason to lose the rest
            error = future.exception()
            return Outcome(error=f"the cluster failed: {type(error).__name__}: {error}")
        outcome: Outcome = future.result()
    return outcome


@contextmanager
def _needing_scheduler() -> Iterator[None]:
    try:
        yield
    except Exception as error:  # its kind depends on what Dask was doing at that moment
        raise InputError(
            f"the connection to the Dask scheduler was lost ({type(error).__name__}); "
            "finished results are kept, and the same command goes on from them"
        ) from error


@contextmanager
def connect(
    scheduler: str | None, n_local_workers: int, must_stop: Callable[[], object] = lambda: False
) -> Iterator[Cluster]:
    """Join the cluster at `scheduler`, or else start one that only this machine can reach."""
    require_dask()
    from distributed import Client, LocalCluster

    with ExitStack() as stack:
        # Dask, tornado and asyncio would each log, with tracebacks, what we report in a line.
        stack.callback(logging.disable, logging.root.manager.disable)
        logging.disable()
        address = scheduler or stack.enter_context(
            LocalCluster(
                # A job is a process anyway. A worker's own would die of a signal to the whole
                # group, and take the job's plan with it.
                processes=False,
                n_workers=1,
                threads_per_worker=n_local_workers,
                protocol="tcp://",
                host=_LOOPBACK,
                # Without this, its status pages would listen on every interface.
                dashboard_address=f"{_LOOPBACK}:0",
                scheduler_kwargs={"dashboard": False},
                memory_limit=None,
                silence_logs=logging.CRITICAL,
            )
        )
        try:
            client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach the scheduler at {scheduler}: {error}") from None
        yield Cluster(stack.enter_context(client), must_stop)
