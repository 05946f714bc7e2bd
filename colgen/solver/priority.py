"""Which engine gets the next slice: the one that promises to close the most gap per second.

The time limit enters only in that a proof which cannot be in time promises nothing. So the engines
take the same turns under any limit that is long enough, and a proof takes as long.
"""

import math

import attrs

from colgen.run.engine import Engine, Estimate, Role
from colgen.run.turns import Coroutine

# What a proof is worth, in gaps. It also ends the run.
_PROOF_WORTH = 3
# Estimates are rough. A proof is tried though it seems to need this many times the time there is...
_OPTIMISM = 1.5
# ...and is doubted only when it has taken this many times its estimate.
_PATIENCE = 8
# A search forecasts from the best plan's cost. While that plan is poor, the forecast can be a
# thousand times too long. So in its first seconds, a search keeps the benefit of the doubt.
_GRACE_SECONDS = 3
# A better plan saves real time, where a better bound only tells. So it counts for this much more.
_PLAN_WORTH = 4
# Gains come in leaps. Even without one lately, doubling an engine's time may close so much gap.
_HOPE = 0.025
_FIRST_PLAN_HOPE = 0.5
# A proof makes other bounds needless. While one is expected, they keep this share of their worth.
_INSURANCE = 0.1


@attrs.define(eq=False)
class Account:
    """The time that an engine has had, and what it has gained with that."""

    engine: Engine
    turns: Coroutine
    estimate: Estimate
    phase: str | None = None  # in which it was paused
    memory: float = 0.0  # that it holds while paused, in bytes
    # Its seconds at each gain, and the gain in units of the objective.
    _gains: list[tuple[float, float]] = attrs.field(factory=list)

    @property
    def has_work(self) -> bool:
        return self.turns.ending is None and not self.engine.run.bound.is_settled

    def credit(self, plan_gain: float, bound_gain: float) -> None:
        if plan_gain or bound_gain:
            self._gains.append((self.turns.seconds, _PLAN_WORTH * plan_gain + bound_gain))

    def expects_proof(self, seconds_left: float) -> bool:
        remaining = self._seconds_to_prove / _OPTIMISM - self.turns.seconds
        fits_memory = self.estimate.gigabytes <= self.engine.run.options.memory_limit
        return fits_memory and remaining < seconds_left

    def faith(self, seconds_left: float) -> float:
        """The chance that it settles the run in time."""
        if not self.expects_proof(seconds_left):
            return 0.0
        expected = self._seconds_to_prove
        return min(1.0, _PATIENCE * expected / max(expected, self.turns.seconds))

    def priority(self, gap: float, seconds_left: float, best_faith: float) -> float:
        """In gaps per second. The gap is infinite until there is a plan."""
        faith = self.faith(seconds_left)
        if faith and gap == math.inf:
            faith = 1.0
        # Once a proof is overdue, it is taken to need as long again as it has had.
        by_proof = _PROOF_WORTH * faith / max(self._seconds_to_prove, self.turns.seconds)
        worth = 1.0 if self.engine.role is Role.PLANS else max(_INSURANCE, 1 - best_faith)
        return max(by_proof, worth * self._gain_rate(gap))

    @property
    def _seconds_to_prove(self) -> float:
        """A search's own forecast replaces the estimate, unless the engine aims at no proof."""
        forecast, estimate = self.turns.forecast, self.estimate.proof
        if forecast is None or estimate == math.inf:
            return estimate
        return min(forecast, estimate) if self.turns.seconds < _GRACE_SECONDS else forecast

    def _gain_rate(self, gap: float) -> float:
        """Doubling its time should gain about as much as the last doubling did.

        To that come its promise and some hope, which both fade while no gain comes.
        """
        if (first_gain := self.estimate.first_gain) == math.inf:
            return 0.0
        seconds = max(self.turns.seconds, first_gain)
        finds_plans = self.engine.role is Role.PLANS
        if gap == math.inf:
            return (_FIRST_PLAN_HOPE if finds_plans else _HOPE) / seconds
        hope = _HOPE * (_PLAN_WORTH if finds_plans else 1)
        last_gain = max(first_gain, self._gains[-1][0] if self._gains else 0.0)
        lately = sum(gain for when, gain in self._gains if when > self.turns.seconds / 2)
        foreseen = hope * last_gain + self.estimate.promise * first_gain
        return (min(lately / gap, 1.0) + foreseen / seconds) / seconds
