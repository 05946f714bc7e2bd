"""Shaving: suppose that a truck ends at one edge of its window, and cut that off if it cannot."""

import math

from colgen.run.clock import Clock
from colgen.scheduling.propagation.node import Node
from colgen.scheduling.propagation.propagator import SLACK, Propagator

_FIRST_CUT = 1 / 32  # of the window, or of a truck's time at its door if that is shorter
_LEAST_CUT = 1e-5  # of the time itself


def shave(propagator: Propagator, node: Node, most: float, clock: Clock) -> bool:
    """Like `narrow`, but stronger, and slower by about the number of trucks."""
    if not propagator.propagate(node, most):
        return False
    duration, has_gained = float(propagator.summary.duration.mean()), True
    while has_gained:
        has_gained = False
        for truck in (node.latest_end - node.earliest_end).argsort(kind="stable").tolist():
            for cut_off in (_cut_off_early, _cut_off_late):
                width = _FIRST_CUT * min(duration, _window(node, truck))
                while _LEAST_CUT * node.latest_end[truck] < width < _window(node, truck):
                    clock.checkpoint()
                    if not cut_off(propagator, node, most, truck, width):
                        break
                    if not propagator.propagate(node, most):
                        return False
                    width, has_gained = 2 * width, True
    return True


def _window(node: Node, truck: int) -> float:
    return float(node.latest_end[truck] - node.earliest_end[truck])


def _cut_off_early(
    propagator: Propagator, node: Node, most: float, truck: int, width: float
) -> bool:
    trial, cut = node.copy(), node.earliest_end[truck] + width
    trial.latest_end[truck] = cut * SLACK
    if propagator.propagate(trial, most):
        return False
    node.earliest_end[truck] = math.floor(cut) + 1 if propagator.has_whole_times else cut
    return True


def _cut_off_late(
    propagator: Propagator, node: Node, most: float, truck: int, width: float
) -> bool:
    trial, cut = node.copy(), node.latest_end[truck] - width
    trial.earliest_end[truck] = cut
    if propagator.propagate(trial, most):
        return False
    node.latest_end[truck] = SLACK * (math.ceil(cut) - 1 if propagator.has_whole_times else cut)
    return True
