"""The whole dock in one picture, or shared among as few pages as keep it readable."""

import itertools

import attrs
import numpy as np

from colgen.arrays import Floats, Floats2D, Ints
from colgen.report.drawing.layout import Layout, Subject

_KEY_SIZE = (500, 36)  # points, below the doors
# What A4 leaves for doors, after the margins, a heading and the key.
_PAGES = np.array([(770, 462), (524, 708)], dtype=np.float64)
_LARGEST_PITCH = 110
_USUAL_PITCH = 80


@attrs.frozen(eq=False)
class View:
    layout: Layout
    doors: Ints  # those that it shows

    @property
    def corners(self) -> Floats2D:
        """With room for the key."""
        corners = self.layout.corners(self.doors)
        margin = max(1, (_KEY_SIZE[0] - np.ptp(corners[:, 0])) / 2)
        return np.asarray(corners + np.array([(-margin, -_KEY_SIZE[1]), (margin, 1)]))

    @property
    def size(self) -> Floats:
        return np.asarray(np.ptp(self.corners, axis=0))

    @property
    def inches(self) -> tuple[float, float]:
        width, height = self.size / 72
        return float(width), float(height)


def whole(subject: Subject) -> View:
    across = np.ptp(subject.floor.spots, axis=0).max() + 1
    pitch = max(subject.least_pitch, min(_PAGES.max() / across, _USUAL_PITCH))
    return View(subject.at(pitch), np.arange(len(subject.doors)))


def pages(subject: Subject) -> list[View]:
    """The smallest readable size settles the pages. The doors then grow to fill them."""
    layout, doors = subject.at(subject.least_pitch), np.arange(len(subject.doors))
    page, parts = min(
        ((page, _parts(layout, doors, page)) for page in _PAGES),
        key=lambda choice: (len(choice[1]), (layout.size(doors) / choice[0]).max()),
    )
    while layout.pitch < _LARGEST_PITCH:
        larger = subject.at(layout.pitch * 1.04)
        if any((larger.size(part) > page).any() for part in parts):
            break
        layout = larger
    return [View(_stretched(layout, part, page), part) for part in parts]


def _parts(layout: Layout, doors: Ints, page: Floats) -> list[Ints]:
    """Cut into equal strips across the direction that is most too long, and those likewise."""
    excess = layout.size(doors) / page
    if excess.max() <= 1:
        return [doors]
    axis = excess.argmax()
    along = layout.centres[doors, axis] - layout.centres[doors, axis].min()
    for count in itertools.count(int(np.ceil(excess[axis]))):
        strip_of = along * count // (along.max() + 1)
        strips = [doors[strip_of == strip] for strip in np.unique(strip_of)]
        if all(layout.size(strip)[axis] <= page[axis] for strip in strips):
            break
    in_reading_order = strips[::-1] if axis else strips
    return [part for strip in in_reading_order for part in _parts(layout, strip, page)]


def _stretched(layout: Layout, doors: Ints, page: Floats) -> Layout:
    span = np.maximum(np.ptp(layout.centres[doors], axis=0), layout.pitch)
    return attrs.evolve(layout, centres=layout.centres * (1 + (page - layout.size(doors)) / span))
