"""Door rules: a user's extra cost for a pattern."""

import math
from collections.abc import Callable, Sequence
from numbers import Real
from typing import TypeAlias

import attrs

from colgen.model.validation import InputError, quoted


@attrs.frozen(kw_only=True)
class Pattern:
    """What one door does in a plan.

    Attributes:
        side: "inbound" or "outbound".
        door: The door's name.
        workers: Its crew.
        trucks: The names of its trucks, in the instance's order. There is at least one.
        load: Their freight in all.
    """

    side: str
    door: str
    workers: int
    trucks: tuple[str, ...]
    load: float

    def __str__(self) -> str:
        trucks = ", ".join(map(quoted, self.trucks))
        return f"{self.side} door {quoted(self.door)} with a crew of {self.workers} and {trucks}"


Rule: TypeAlias = Callable[[Pattern], float]
"""Returns a pattern's extra cost: never negative, always the same, and `math.inf` to forbid it."""


def extra_cost(rules: Sequence[Rule], pattern: Pattern) -> float:
    total = 0.0
    for rule in rules:
        total += cost_by(rule, pattern)
        if total == math.inf:
            break
    return total


def cost_by(rule: Rule, pattern: Pattern) -> float:
    cost: object = rule(pattern)
    # True and False are refused, since either could be meant as "allowed".
    is_number = type(cost) is float or (isinstance(cost, Real) and not isinstance(cost, bool))
    if not (is_number and cost >= 0):  # type: ignore[operator]
        raise InputError(
            f"the rule {name_of(rule)} returned {quoted(cost)} for {pattern}; "
            "a cost must be a number, neither negative nor NaN, or math.inf to forbid"
        )
    return float(cost)  # type: ignore[arg-type]


def name_of(function: object) -> str:
    inner = getattr(function, "func", function)  # of a functools.partial
    return str(getattr(inner, "__name__", type(inner).__name__))
