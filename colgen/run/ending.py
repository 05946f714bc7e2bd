"""Why a part of the solver ended."""

import functools
from collections.abc import Callable
from enum import Enum
from typing import ParamSpec

P = ParamSpec("P")


class Ending(Enum):
    """The values are what `Statistics.stopped_by` shows."""

    FINISHED = "finished"  # it did all that it can, which may be less than a proof
    TIME = "time limit"
    MEMORY = "memory limit"
    GAP = "gap"
    ITERATIONS = "iterations"
    INTERRUPT = "interrupt"
    CALLBACK = "callback"
    RAN_DRY = "pricers ran dry"
    SCIP = "a limit given to SCIP"
    NUMERICS = "numerical trouble"


class Stopped(Exception):
    """Carries an ending from deep inside a part to its top."""

    def __init__(self, ending: Ending):
        super().__init__(ending.value)
        self.ending = ending


def part(work: Callable[P, Ending | None]) -> Callable[P, Ending]:
    """Mark the top of a part. It returns why it ended, and `Stopped` goes no further."""

    @functools.wraps(work)
    def until_it_ends(*arguments: P.args, **keywords: P.kwargs) -> Ending:
        try:
            return work(*arguments, **keywords) or Ending.FINISHED
        except Stopped as stop:
            return stop.ending

    return until_it_ends
