"""The one protocol of every search, bound and heuristic."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from enum import Enum

import attrs

from colgen.native.marking import Kernel
from colgen.run.ending import Ending
from colgen.run.state import Run


@attrs.frozen(kw_only=True)
class Estimate:
    """What an engine expects of itself on one dock. Seconds need only be right to a factor of 3.

    None of this can cause a wrong result. It decides only when the engine gets time.

    Attributes:
        opens: Whether it is brief, and the other engines build on what it finds.
        first_gain: The seconds until it may improve the plan or the bound.
        promise: The share of the gap that its first gains are likely to close.
        proof: The seconds until it settles the run.
        gigabytes: The memory that the proof needs, where that may be too much.
    """

    opens: bool = False
    first_gain: float = math.inf
    promise: float = 0.0
    proof: float = math.inf
    gigabytes: float = 0.0


USELESS = Estimate()


class Role(Enum):
    PLANS = "plans"
    BOUNDS = "bounds"  # and proofs
    POSTPROCESSING = "post-processing"  # once the others have ended


class Engine(ABC):
    """It offers plans to `run.best`, and proves bounds to `run.bound`."""

    name: str  # for `method` and `without`
    handles: frozenset[str]  # it abstains from every other feature
    role = Role.BOUNDS
    kernels: Sequence[Kernel] = ()  # compiled off the clock, before it first works
    counts_iterations = False  # or else, under `iterations`, the scheduler ends it

    def __init__(self, run: Run):
        self.run, self.dock = run, run.dock

    @property
    def seconds_per_step(self) -> float:
        """The usual time between two checkpoints. It stands for the clock in a run that repeats."""
        return 1e-3

    def objection(self) -> str | None:
        """What it needs and the dock lacks, though it handles all the dock's features."""
        return None

    @abstractmethod
    def estimate(self) -> Estimate:
        """It is asked before each slice, and may depend on what the run has found."""

    @abstractmethod
    def work(self, run: Run) -> Ending | None:
        """Do all that it can, on `self.run` with a clock of its own.

        It must call `run.clock.checkpoint()` often. That is where it is paused for the other
        engines, which may change the best plan and bound meanwhile, and where `Stopped` ends it.
        """

    def seconds_to_report(self) -> float:
        """The time that it may take once the run is settled, for a figure that results show."""
        return 0.0

    def hand_over(self) -> None:  # noqa: B027
        """Called after each slice, for an engine whose own run is on a relaxation."""
