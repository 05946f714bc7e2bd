"""Doors and their trucks' names at one size, with nothing overlapping. Lengths are in points."""

import functools

import attrs
import numpy as np

from colgen.arrays import Floats, Floats2D, Ints
from colgen.model.instance import Instance
from colgen.model.plan import Plan
from colgen.model.workload import door_work
from colgen.report.drawing import lettering
from colgen.report.drawing.floor import lay_out
from colgen.report.drawing.lettering import LINE_HEIGHT
from colgen.report.lanes import door_flows
from colgen.report.wording import printable

SMALLEST_TYPE, _LARGEST_TYPE = 8, 14
DOOR_WIDTH = 0.9  # of the pitch, which is the distance between two doors
NAME_WIDTH = 0.84  # of the pitch
_LEAST_PITCH = 36  # for "unused" in the smallest type
_PITCH_FOR_LONG_NAMES = 72
_TYPE_GROWTH = 0.85  # against the doors', so that a larger door holds more lines of names
_LONGEST_LABEL, _BETWEEN_LABELS = 18, 0.4  # ems


@attrs.frozen
class Label:
    """The trucks outside a door."""

    lines: list[str]
    is_on_end: bool
    reach: float  # ems, away from the door


@attrs.frozen(eq=False)
class Layout:
    """All is by door, inbound first."""

    pitch: float
    type_size: float
    labels: list[Label]
    centres: Floats2D
    extents: Floats  # [door, low or high, axis]: of the door with its label, from its centre

    def corners(self, doors: Ints) -> Floats2D:
        """The lowest and the highest, around these doors."""
        boxes = self.centres[doors, None] + self.extents[doors]
        return np.array([boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)])

    def size(self, doors: Ints) -> Floats:
        return np.asarray(np.ptp(self.corners(doors), axis=0))


class Subject:
    """What is drawn, at whatever size."""

    def __init__(self, instance: Instance, plan: Plan, is_timed: bool = False):
        self.instance = instance
        self.doors = door_work(instance, plan)
        self.flows = door_flows(instance, self.doors)
        self.floor = lay_out(instance)
        self._trucks = [lettering.short_names(work.trucks, is_timed) for work in self.doors]

    @functools.cached_property
    def least_pitch(self) -> float:
        """At which the doors' names can be read."""
        widest = max(lettering.width(printable(work.door.name), "bold") for work in self.doors)
        needed = 1.01 * widest * SMALLEST_TYPE / NAME_WIDTH
        return float(np.clip(needed, _LEAST_PITCH, _PITCH_FOR_LONG_NAMES))

    def at(self, pitch: float) -> Layout:
        growth = max(1, _TYPE_GROWTH * pitch / self.least_pitch)
        type_size = min(growth * SMALLEST_TYPE, _LARGEST_TYPE)
        labels, outwards = self._labels(pitch / type_size), self.floor.outwards
        reaches = outwards * np.array([[label.reach * type_size] for label in labels])
        half = pitch / 2
        extents = np.stack([np.minimum(reaches, 0) - half, np.maximum(reaches, 0) + half], axis=1)
        centres = _spread(self.floor.spots * pitch, extents, pitch)
        return Layout(pitch, type_size, labels, centres, extents)

    def _labels(self, pitch: float) -> list[Label]:
        """Names stand upright, one to a line, if all can. Otherwise they run away from the door."""
        can_stand = all(
            len(names) * LINE_HEIGHT <= _LONGEST_LABEL
            and all(lettering.width(name) < DOOR_WIDTH * pitch for name in names)
            for names in self._trucks
        )
        labels = []
        for names, (_, upwards) in zip(self._trucks, self.floor.outwards, strict=True):
            if upwards and can_stand:
                labels.append(Label(names, False, (len(names) + 0.2) * LINE_HEIGHT))
            else:
                most_lines = int((pitch - _BETWEEN_LABELS) / LINE_HEIGHT)
                lines = lettering.block(names, most_lines, _LONGEST_LABEL)
                reach = max(map(lettering.width, lines), default=0) + 0.4
                labels.append(Label(lines, bool(upwards), reach))
        return labels


def _spread(centres: Floats2D, extents: Floats, pitch: float) -> Floats2D:
    """Open up the floor wherever names would run into something, as in the corners of a T."""
    # Sideways only for doors that face each other. What then still overlaps moves up.
    widths = np.broadcast_to((-pitch / 2, pitch / 2), (len(centres), 2)), extents[:, :, 0]
    for axis, width in enumerate(widths):
        along, (back, ahead) = centres[:, axis], extents[:, :, axis].T
        left, right = (centres[:, [1 - axis]] + 0.98 * width).T
        for door in along.argsort():
            in_the_way = (along < along[door]) & (left < right[door]) & (left[door] < right)
            overlap = (along + ahead)[in_the_way].max(initial=-np.inf) - along[door] - back[door]
            along[along >= along[door]] += max(overlap, 0)
    return centres
