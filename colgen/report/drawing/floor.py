"""Where each door is drawn, in units of the distance between neighbouring doors."""

import attrs
import numpy as np

from colgen.arrays import Floats, Floats2D
from colgen.model.instance import Instance

# Empty floor is drawn no wider than this, which leaves the paper to the doors.
_WIDEST_GAP = 4
# Doors that stand closer than this share of the usual distance cannot be drawn to scale.
_LEAST_PITCH = 1 / 3


@attrs.frozen(eq=False)
class Floor:
    spots: Floats2D  # by door, inbound first
    outwards: Floats2D  # by door: the axis direction in which its trucks stand


def lay_out(instance: Instance) -> Floor:
    """At the doors' own x and y if those tell them apart; otherwise in two facing rows."""
    doors = instance.inbound.doors + instance.outbound.doors
    spots = np.array([(door.x, door.y) for door in doors], dtype=np.float64)
    known = ~np.isnan(spots).any(axis=1)
    is_placed = np.logical_or(known, [door.closed for door in doors]).all()
    if not (is_placed and known.any() and np.ptp(spots[known], axis=0).all()):
        return _two_rows(instance)
    if not (pitch := _pitch(spots[known])):
        return _two_rows(instance)
    spots /= pitch
    # Closed doors with no place of their own wait beside the dock.
    corner = spots[known].max(axis=0)
    spots[~known] = corner + np.outer(np.arange(2, 2 + (~known).sum()), (1, 0))
    return Floor(np.column_stack([_closed_up(along) for along in spots.T]), _outwards(spots))


def _two_rows(instance: Instance) -> Floor:
    rows = [
        np.array([door.x for door in side.doors], dtype=np.float64)
        for side in (instance.inbound, instance.outbound)
    ]
    if pitch := min(_pitch(row[:, None]) for row in rows):
        along = _closed_up(np.concatenate(rows) / pitch)
    else:  # evenly, in the order of whatever places they have
        along = np.concatenate([row.argsort(kind="stable").argsort() for row in rows]) * 1.0
    depth = np.clip(0.3 * np.ptp(along), 2.4, _WIDEST_GAP)
    is_inbound = np.arange(len(along)) < len(rows[0])
    return Floor(
        np.column_stack([along, depth * is_inbound]),
        np.column_stack([0 * along, np.where(is_inbound, 1, -1)]),
    )


def _pitch(spots: Floats2D) -> float:
    """The least distance between two doors, or 0 if their places are of no use."""
    if np.isnan(spots).any():
        return 0
    apart = abs(spots[:, None] - spots).max(axis=2)
    np.fill_diagonal(apart, np.inf)
    nearest = apart.min(axis=1)
    return float(nearest.min()) if nearest.min() >= _LEAST_PITCH * np.median(nearest) else 0


def _closed_up(along: Floats) -> Floats:
    places, place_of = np.unique(along, return_inverse=True)
    gaps = np.minimum(np.diff(places, prepend=places[0]), _WIDEST_GAP)
    return np.asarray(gaps.cumsum()[place_of])


def _outwards(spots: Floats2D) -> Floats2D:
    """The direction with no other door in the way, and with the most doors behind."""
    directions = np.array([(0, 1), (0, -1), (1, 0), (-1, 0)], dtype=np.float64)
    offsets = spots - spots[:, None]
    scores = []
    for direction in directions:
        ahead, aside = offsets @ direction, abs(offsets @ direction[::-1])
        blocked = ((ahead > 0) & (aside < 0.9)).any(axis=1)
        beside = ((abs(ahead) < 0.5) & (aside > 0) & (aside < 2.5)).any(axis=1)
        scores.append(-4.0 * blocked + 2 * beside + (ahead < 0).mean(axis=1))
    return np.asarray(directions[np.argmax(scores, axis=0)])
