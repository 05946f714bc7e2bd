"""The door rules that the studies time."""

import math

from colgen import Pattern


def keep_pairs_apart(pattern: Pattern) -> float:
    trucks = set(pattern.trucks)
    clash = any(pair <= trucks for pair in ({"1", "2"}, {"3", "4"}, {"5", "6"}))
    return math.inf if clash and pattern.side == "inbound" else 0.0


def congestion(pattern: Pattern) -> float:
    return 0.02 * pattern.load**2


def three_trucks(pattern: Pattern) -> float:
    return math.inf if len(pattern.trucks) > 3 else 0.0


def light_doors(pattern: Pattern) -> float:
    return math.inf if pattern.load > 1400 else 0.0
