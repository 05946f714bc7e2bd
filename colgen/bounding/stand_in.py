"""Transfer times made of door terms and sections, which nowhere exceed a dock's true ones."""

from typing import NamedTuple

import numpy as np

from colgen.arrays import Floats, Floats2D
from colgen.problem.dock import Dock
from colgen.problem.line import door_orders, section_lengths


class StandIn(NamedTuple):
    door_terms: tuple[Floats, Floats]
    lengths: Floats2D  # [inbound level − 1, outbound level − 1]; none is negative


def stand_ins(dock: Dock) -> tuple[Dock, list[StandIn]]:
    """The dock with its doors in a suitable order, and the stand-ins worth trying on it."""
    if not _has_no_negative_section(dock.transfer):
        dock = dock.reordered(*door_orders(dock.transfer))
    t = dock.transfer
    if _has_no_negative_section(t):
        return dock, [_below(t, section_lengths(t).clip(min=0))]
    # Place the doors on a line by their times to the two ends, and try it at several scales.
    inbound, outbound = np.sort(t[:, 0] - t[:, -1]) / 2, np.sort(t[0] - t[-1]) / 2
    apart = abs((inbound - inbound.mean())[:, None] - (outbound - outbound.mean()))
    lengths = section_lengths(apart).clip(min=0)
    return dock, [_below(t, scale * lengths) for scale in (0, 0.25, 0.5, 0.75, 1)]


def _has_no_negative_section(t: Floats2D) -> bool:
    return bool((section_lengths(t) >= -1e-12 * t.max()).all())


def _below(t: Floats2D, lengths: Floats2D) -> StandIn:
    # passed[i, j] sums the sections that both doors are right of.
    passed = np.pad(lengths, ((1, 0), (1, 0))).cumsum(axis=0).cumsum(axis=1)
    rest = t - (passed[:, -1:] + passed[-1:] - 2 * passed)
    inbound = rest.min(axis=1)
    return StandIn((inbound, (rest - inbound[:, None]).min(axis=0)), lengths)
