"""What a pricer is given, what it answers, and the check of that answer."""

import math
import operator
from collections.abc import Callable, Iterable, Sequence
from numbers import Real
from typing import NamedTuple, Protocol

import attrs
import numpy as np

from colgen.arrays import Bools, Floats, Floats2D
from colgen.model.checking import CAPACITY_MARGIN
from colgen.model.rules import name_of
from colgen.model.validation import quoted


class PricerError(Exception):
    """A pricer gave a wrong answer. `problem` is the `DoorProblem` that it was asked."""

    def __init__(self, message: str, problem: "DoorProblem | None" = None):
        super().__init__(message)
        self.problem = problem


class Choice(NamedTuple):
    """A pattern for the door in question: a crew size, and trucks by their index in the problem."""

    workers: int
    trucks: Sequence[int]


@attrs.frozen(kw_only=True, eq=False)
class DoorProblem:
    """Find patterns for one door whose `gain` is positive. The arrays are read-only.

    Attributes:
        side, door: Which door it is.
        trucks: The names of the trucks that could ever stand there. Arrays follow this order.
        loads: By truck.
        capacity, max_trucks: The door's limits. `allows` applies them exactly. Where a door's
            `max_time` lets larger crews take more, each capacity is a problem of its own.
        crews: The crew sizes on offer.
        profits: A row for each of `crews`: each truck's dual less its handling time.
        to_beat: For each of `crews`, the profit that a pattern must exceed.
        forced, forbidden: By truck: whether it must be in the pattern, and whether it must not.
        deadline: When to answer by, on the clock of `time.monotonic`.
        must_stop: Says whether the run is ending, also for Ctrl-C.
        together, apart: Pairs of trucks that this node keeps at one door, or at different ones.
        extra_cost: The door rules' cost for a crew size and trucks, which is infinite if they break
            such a pair; `None` if there are no rules and no pairs.
        round, node: The number of this round in the run, and of its node. Both count from 1.
    """

    side: str = "inbound"
    door: str = ""
    trucks: tuple[str, ...]
    loads: Floats
    capacity: float
    max_trucks: int
    crews: tuple[int, ...]
    profits: Floats2D
    to_beat: Floats
    forced: Bools
    forbidden: Bools
    together: tuple[tuple[int, int], ...] = ()
    apart: tuple[tuple[int, int], ...] = ()
    deadline: float = math.inf
    must_stop: Callable[[], bool] = attrs.field(default=lambda: False, repr=False)
    extra_cost: Callable[[int, Sequence[int]], float] | None = attrs.field(default=None, repr=False)
    round: int = 1
    node: int = 1

    @property
    def limit(self) -> float:
        """The largest load that fits: the capacity, and a margin for rounding."""
        return self.capacity * CAPACITY_MARGIN

    def allows(self, trucks: Sequence[int]) -> bool:
        """Whether these trucks make a pattern here, the door rules and the pairs aside."""
        return self._fault(trucks) is None

    def gain(self, workers: int, trucks: Sequence[int]) -> float:
        """Profit, less the door rules' cost, less the value to beat. It may be −infinity."""
        extra = self.extra_cost(workers, trucks) if self.extra_cost else 0.0
        return self._gain_before_rules(workers, trucks) - extra

    def _gain_before_rules(self, workers: int, trucks: Sequence[int]) -> float:
        row = self.crews.index(workers)
        return float(self.profits[row].take(trucks).sum() - self.to_beat[row])

    def _fault(self, trucks: Sequence[int]) -> str | None:
        chosen = set(trucks)
        if not chosen or len(chosen) < len(trucks):
            return "is empty or repeats a truck"
        if min(chosen) < 0 or max(chosen) >= len(self.loads):
            return f"has an index outside 0 to {len(self.loads) - 1}"
        if len(chosen) > self.max_trucks:
            return f"has more trucks than the door's limit of {self.max_trucks}"
        if (load := math.fsum(self.loads.take(trucks))) > self.limit * (1 + 1e-14):
            return f"carries {load:.12g}, over the capacity of {self.capacity:.12g}"
        if self.forbidden.take(trucks).any():
            return "has a forbidden truck"
        if np.count_nonzero(self.forced.take(trucks)) < np.count_nonzero(self.forced):
            return "lacks a forced truck"
        return None


@attrs.frozen
class Priced:
    """A pricer's answer.

    Attributes:
        patterns: Each a `Choice`, or a plain pair. Those that do not gain are passed over.
        exact: No pattern gains more than the best of these; if there are none, no pattern gains.
        bound: Or else, if known: no pattern gains more than this.
    """

    patterns: Iterable[tuple[int, Sequence[int]]] = ()
    exact: bool = attrs.field(default=False, kw_only=True)
    bound: float | None = attrs.field(default=None, kw_only=True)


class Pricer(Protocol):
    """Any function or object that can be called like this."""

    def __call__(self, problem: DoorProblem, /) -> Priced: ...


class Findings(NamedTuple):
    """An answer that has been checked and costed again."""

    gainers: list[tuple[float, Choice]]  # the best first
    most_gain: float  # by any pattern, as far as the answer proves; never negative


def ask(pricer: Pricer, problem: DoorProblem) -> Findings:
    answer = pricer(problem)

    def wrong(cause: str) -> PricerError:
        place = f"{problem.side} door {quoted(problem.door)}"
        return PricerError(f"the pricer {name_of(pricer)} {cause}, at {place}", problem)

    if not isinstance(answer, Priced):
        raise wrong(f"returned {quoted(answer)}, which is no Priced")
    gainers, most_before_rules = [], 0.0
    for pattern in answer.patterns:
        try:
            workers, trucks = pattern
            choice = Choice(operator.index(workers), sorted(map(operator.index, trucks)))
        except (TypeError, ValueError):
            raise wrong(f"returned {quoted(pattern)}, not a crew size and truck indices") from None
        fault = problem._fault(choice.trucks)
        if fault or choice.workers not in problem.crews:
            fault = fault or f"has a crew that is not one of {problem.crews}"
            raise wrong(f"returned the pattern {quoted(tuple(choice))}, which {fault}")
        gain = problem._gain_before_rules(*choice)
        most_before_rules = max(most_before_rules, gain)
        if problem.extra_cost:
            gain -= problem.extra_cost(*choice)
        if gain > 0:
            gainers.append((gain, choice))
    gainers.sort(key=lambda gainer: -gainer[0])

    # An exact pricer may know nothing of the door rules, so its claim is taken without their cost.
    most_gain = most_before_rules if answer.exact else math.inf
    if answer.bound is not None:
        if not isinstance(answer.bound, Real) or math.isnan(answer.bound):
            raise wrong(f"gave the bound {quoted(answer.bound)}, which is no number")
        if gainers and gainers[0][0] > answer.bound + tolerance(problem):
            raise wrong(f"gave the bound {answer.bound:g}, but a pattern gains {gainers[0][0]:g}")
        most_gain = min(most_gain, max(0.0, answer.bound))
    return Findings(gainers, most_gain)


def tolerance(problem: DoorProblem) -> float:
    """How far two ways of summing a gain may differ."""
    return 1e-12 * float(abs(problem.profits).sum() + abs(problem.to_beat).sum())
