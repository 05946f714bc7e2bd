"""Recognising a dock whose doors lie along a line, from its transfer times alone."""

from typing import NamedTuple

import attrs
import numpy as np

from colgen.arrays import Floats, Floats2D, Ints
from colgen.dock.numbered import Dock
from colgen.dock.outliers import largest_usual


class Section(NamedTuple):
    """A stretch of the dock. Freight between its left and its right pays its length."""

    doors_left: tuple[int, int]  # inbound and outbound
    length: float


@attrs.frozen(eq=False)
class Line:
    """Transfer time = a term for each of the two doors + the sections between them."""

    dock: Dock  # with its doors numbered from left to right
    door_terms: tuple[Floats, Floats]
    sections: tuple[Section, ...]  # from left to right
    error: float  # the most by which that sum misses a transfer time


def find_line(dock: Dock) -> Line | None:
    """The dock as a line, in whatever order its doors are listed; `None` if it is no line."""
    return _line_as_listed(dock) or _line_as_listed(dock.reordered(*door_orders(dock.transfer)))


def along_line(dock: Dock) -> Dock:
    """The same dock. If it is a line, its doors are numbered from left to right."""
    line = find_line(dock)
    return dock if line is None else line.dock


def section_lengths(t: Floats2D) -> Floats2D:
    """[k, l]: what freight pays for having just one end within doors 0…k inbound, 0…l outbound.

    Any matrix is the sum of these and a term per door, but some lengths may be negative.
    """
    return (t[:-1, 1:] + t[1:, :-1] - t[:-1, :-1] - t[1:, 1:]) / 2


def capped_line(line: Line, dock: Dock) -> Line:
    """For the line's dock with its times capped. If that is no line, the old one serves."""
    if dock is line.dock:
        return line
    rounding = 1e-14 * line.dock.transfer.max()
    return _line_as_listed(dock) or attrs.evolve(line, error=line.error + rounding)


def _line_as_listed(dock: Dock) -> Line | None:
    t = dock.transfer
    noise = 1e-12 * largest_usual(t)
    lengths = section_lengths(t)
    rows, columns = np.nonzero(lengths > noise)
    if (lengths < -noise).any() or (np.diff(columns) < 0).any():  # not a staircase
        return None
    sections = tuple(
        Section((row + 1, column + 1), float(lengths[row, column]))
        for row, column in zip(rows.tolist(), columns.tolist(), strict=True)
    )

    positions = [np.zeros(count) for count in t.shape]
    for section in sections:
        for position, doors_left in zip(positions, section.doors_left, strict=True):
            position[doors_left:] += section.length
    rest = t - abs(positions[0][:, None] - positions[1])
    door_terms = (rest[:, 0].copy(), rest[0] - rest[0, 0])
    error = float(abs(rest - door_terms[0][:, None] - door_terms[1]).max())
    return Line(dock, door_terms, sections, error)


def door_orders(t: Floats2D) -> tuple[Ints, Ints]:
    """The only orders, up to reversal and ties, in which `t` could be a line."""

    # On a line, two rows differ by a monotone function whose range grows with their distance.
    def farthest_from(row: int) -> int:
        return int(np.ptp(t - t[row], axis=1).argmax())

    right = farthest_from(0)
    left = farthest_from(right)
    columns = np.argsort(t[left] - t[right], kind="stable")
    rows = np.argsort(t[:, columns[0]] - t[:, columns[-1]], kind="stable")
    return rows, columns
