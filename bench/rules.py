"""The door rules that the study `frontier` times."""

import math

from colgen import Pattern


def keep_pairs_apart(pattern: Pattern) -> float:
    trucks = set(pattern.trucks)
    clash = any(pair <= trucks for pair in ({"1", "2"}, {"3", "4"}, {"5", "6"}))
    return math.inf if clash and pattern.side == "inbound" else 0.0


def congestion(pattern: Pattern) -> float:
    return 0.02 * pattern.load**2
