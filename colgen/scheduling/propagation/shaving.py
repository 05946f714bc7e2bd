"""Shaving: suppose that a job ends at one edge of its window, and cut that off if it cannot."""

import math

from colgen.model.timetable import ROUND_UP
from colgen.run.clock import Clock
from colgen.scheduling.propagation.node import Node
from colgen.scheduling.propagation.propagator import Propagator

_FIRST_CUT = 1 / 32  # of the window, or of a job's time at its door if that is shorter
_LEAST_CUT = 1e-5  # of the time itself


def shave(propagator: Propagator, node: Node, most: float, clock: Clock) -> bool:
    """Like `propagate`, but stronger, and slower by about the number of jobs."""
    if not propagator.propagate(node, most):
        return False
    duration, has_gained = float(propagator.summary.duration.mean()), True
    while has_gained:
        has_gained = False
        for job in (node.latest_end - node.earliest_end).argsort(kind="stable").tolist():
            for cut_off in (_cut_off_early, _cut_off_late):
                width = _FIRST_CUT * min(duration, _window(node, job))
                while _LEAST_CUT * node.latest_end[job] < width < _window(node, job):
                    clock.checkpoint()
                    if not cut_off(propagator, node, most, job, width):
                        break
                    if not propagator.propagate(node, most):
                        return False
                    width, has_gained = 2 * width, True
    return True


def _window(node: Node, job: int) -> float:
    return float(node.latest_end[job] - node.earliest_end[job])


def _cut_off_early(propagator: Propagator, node: Node, most: float, job: int, width: float) -> bool:
    trial, cut = node.copy(), node.earliest_end[job] + width
    trial.latest_end[job] = cut * ROUND_UP
    if propagator.propagate(trial, most):
        return False
    node.earliest_end[job] = math.floor(cut) + 1 if propagator.has_whole_times else cut
    return True


def _cut_off_late(propagator: Propagator, node: Node, most: float, job: int, width: float) -> bool:
    trial, cut = node.copy(), node.latest_end[job] - width
    trial.earliest_end[job] = cut
    if propagator.propagate(trial, most):
        return False
    node.latest_end[job] = ROUND_UP * (math.ceil(cut) - 1 if propagator.has_whole_times else cut)
    return True
