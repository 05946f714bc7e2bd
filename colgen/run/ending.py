"""Why an engine, or a whole run, ended."""

from collections.abc import Callable
from enum import Enum


class Ending(Enum):
    """The values are what `Statistics.stopped_by` shows."""

    FINISHED = "finished"  # it did all that it can, which may be less than a proof
    TIME = "time limit"
    MEMORY = "memory limit"
    STALLED = "no further gain"
    GAP = "gap"
    ITERATIONS = "iterations"
    INTERRUPT = "interrupt"
    CALLBACK = "callback"
    RAN_DRY = "pricers ran dry"
    SCIP = "a limit given to SCIP"
    NUMERICS = "numerical trouble"


class Stopped(Exception):
    """Carries an ending from deep inside an engine to its top."""

    def __init__(self, ending: Ending):
        super().__init__(ending.value)
        self.ending = ending


def until_stopped(work: Callable[[], Ending | None]) -> Ending:
    """Do the work, and return why it ended. `Stopped` goes no further."""
    try:
        return work() or Ending.FINISHED
    except Stopped as stop:
        return stop.ending
