"""Where each door is drawn, in units of the distance between neighbouring doors."""

import attrs
import numpy as np

from colgen.arrays import Floats, Floats2D
from colgen.problem.instance import Door, Instance

# Doors are drawn no smaller than this share of the dock, even if two stand very close.
_LEAST_PITCH = 1 / 120


@attrs.frozen(eq=False)
class Floor:
    spots: Floats2D  # by door, inbound first
    outwards: Floats2D  # by door: the axis direction in which its trucks stand

    @property
    def size(self) -> Floats:
        return np.asarray(np.ptp(self.spots, axis=0))


def lay_out(instance: Instance) -> Floor:
    """At the doors' own x and y if those tell them apart; otherwise in two facing rows."""
    doors = instance.inbound.doors + instance.outbound.doors
    placed = [(door.x, door.y) for door in doors]
    in_use = [spot for spot, door in zip(placed, doors, strict=True) if not door.closed]
    if in_use and all(None not in spot for spot in in_use) and len(set(in_use)) == len(in_use):
        spots = np.array(placed, dtype=np.float64)
        known = ~np.isnan(spots).any(axis=1)
        spots /= _pitch(spots[known])
        if np.ptp(spots[known], axis=0).min() > 0:
            # Closed doors with no place of their own wait beside the dock.
            corner = spots[known].max(axis=0)
            spots[~known] = corner + np.outer(np.arange(2, 2 + (~known).sum()), (1, 0))
            return Floor(spots, _outwards(spots))
    return _two_rows(instance)


def _two_rows(instance: Instance) -> Floor:
    sides = (instance.inbound.doors, instance.outbound.doors)
    rows = [_along(doors) for doors in sides]
    if any(row is None for row in rows):
        rows = [np.arange(len(doors), dtype=np.float64) for doors in sides]
    inbound, outbound = (np.asarray(row) for row in rows)
    along = np.concatenate([inbound, outbound])
    along /= (
        min(_pitch(inbound[:, None]), _pitch(outbound[:, None]))
        if len(along) > 2
        else max(np.ptp(along), 1)
    )
    depth = float(np.clip(0.3 * np.ptp(along), 2.4, 9))
    is_inbound = np.arange(len(along)) < len(inbound)
    return Floor(
        np.column_stack([along, depth * is_inbound]),
        np.column_stack([0 * along, np.where(is_inbound, 1, -1)]),
    )


def _along(doors: tuple[Door, ...]) -> Floats | None:
    places = [door.x for door in doors]
    return None if None in places or len(set(places)) < len(places) else np.array(places)


def _pitch(spots: Floats2D) -> float:
    apart = abs(spots[:, None] - spots).max(axis=2)
    if not apart.any():
        return np.inf
    return float(max(apart[apart > 0].min(), _LEAST_PITCH * apart.max()))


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
