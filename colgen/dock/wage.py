"""Pricing workers in place of counting them. Any price gives a valid bound; this finds the best."""

import math
from collections.abc import Callable


def best_wage(bound_at: Callable[[float], float], ceiling: float, precision: float = 0.01) -> float:
    """Golden-section search on a log scale, since a useful wage may have any magnitude."""
    if ceiling == 0:
        return 0.0
    ratio = (math.sqrt(5) - 1) / 2
    low, high = math.log(ceiling) - math.log(1e9), math.log(ceiling)
    left, right = high - ratio * (high - low), low + ratio * (high - low)
    at_left, at_right = bound_at(math.exp(left)), bound_at(math.exp(right))
    while high - low > precision:
        if at_left >= at_right:
            high, right, at_right = right, left, at_left
            left = high - ratio * (high - low)
            at_left = bound_at(math.exp(left))
        else:
            low, left, at_left = left, right, at_right
            right = low + ratio * (high - low)
            at_right = bound_at(math.exp(right))
    return math.exp(left)
