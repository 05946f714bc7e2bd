"""Sharing jobs among Dask's workers. If one is lost, Dask gives its jobs to the others."""

import logging
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

from colgen.batch.job import Job, Outcome
from colgen.model.validation import InputError
from colgen.system.extras import require_extra

_LOOPBACK = "127.0.0.1"
_CONNECT_SECONDS = 10


def require_dask() -> None:
    require_extra("running a batch", "distributed", "batch")


class Cluster:
    def __init__(self, client: Any):
        self._client = client

    @property
    def n_workers(self) -> int:
        with _needing_scheduler():
            return len(self._client.nthreads())

    def run(self, jobs: Sequence[Job]) -> Iterator[tuple[int, Outcome]]:
        """Each job's number and outcome, as they arrive."""
        from distributed import as_completed

        from colgen.batch.process import run_job

        with _needing_scheduler(), warnings.catch_warnings():
            # An instance travels inside its task, which is what lets another worker take it over.
            warnings.filterwarnings("ignore", "Sending large graph")
            numbers = {
                self._client.submit(run_job, job, pure=False, priority=-number): number
                for number, job in enumerate(jobs)
            }
        for future in as_completed(list(numbers), loop=self._client.loop):
            with _needing_scheduler():
                if future.status == "error":  # on a worker, and no reason to lose the rest
                    error = future.exception()
                    outcome = Outcome(error=f"the cluster failed: {type(error).__name__}: {error}")
                else:
                    outcome = future.result()
            yield numbers.pop(future), outcome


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
def connect(scheduler: str | None, n_local_workers: int) -> Iterator[Cluster]:
    """Join the cluster at `scheduler`, or else start one that only this machine can reach."""
    require_dask()
    from distributed import Client, LocalCluster

    with ExitStack() as stack:
        # Dask, tornado and asyncio would each log, with tracebacks, what we report in a line.
        stack.callback(logging.disable, logging.root.manager.disable)
        logging.disable()
        address = scheduler or stack.enter_context(
            LocalCluster(
                n_workers=n_local_workers,
                threads_per_worker=1,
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
        yield Cluster(stack.enter_context(client))
