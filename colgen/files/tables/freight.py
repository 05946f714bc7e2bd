"""Freight between named trucks, and how a list's lanes add up to it."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from colgen.arrays import Floats2D
from colgen.files.cells.merges import Merge
from colgen.files.cells.names import first_spellings
from colgen.files.cells.row import Row
from colgen.files.cells.sheet import Sheet
from colgen.model.instance import SIDE_NAMES
from colgen.model.limits import MOST_TRUCKS
from colgen.model.validation import InputError, quoted

_ROUNDED = re.compile(r"[0-9][.,][0-9]+E\+[0-9]+")


class Lane(NamedTuple):
    row: Row
    origin: str
    destination: str
    quantity: float

    @property
    def ends(self) -> tuple[str, str]:
        return self.origin, self.destination


class Flows(NamedTuple):
    trucks: tuple[list[str], list[str]]
    freight: Floats2D
    titles: tuple[str, str] = ("", "")  # of a list's columns of inbound and outbound trucks
    days: dict[str, list[Lane]] | None = None  # if the freight is their mean


def add_up(sheet: Sheet, lanes: Sequence[Lane]) -> Flows:
    inbound, rows = _number(sheet, [lane.origin for lane in lanes])
    outbound, columns = _number(sheet, [lane.destination for lane in lanes])
    require_within_limit((inbound, outbound))
    freight = np.zeros((len(inbound), len(outbound)))
    np.add.at(freight, (rows, columns), [lane.quantity for lane in lanes])
    # Sums such as 13.45 + 6.01 + 27.54 come out as the 47 that was meant.
    used = freight > 0
    freight[used] = [float(f"{total:.13g}") for total in freight[used].tolist()]
    return Flows((inbound, outbound), freight)


def _number(sheet: Sheet, names: list[str]) -> tuple[list[str], list[int]]:
    """The distinct trucks, each as first spelt, and every row's truck by number."""
    spelt = first_spellings(dict.fromkeys(names))
    trucks = {name: number for number, name in enumerate(dict.fromkeys(spelt.values()))}
    if others := [name for name in spelt if name not in trucks]:
        pair = f"{quoted(spelt[others[-1]])}, {quoted(others[-1])}"
        sheet.note(f"names spelt alike as one truck ({pair})")
    if rounded := next(filter(_ROUNDED.fullmatch, trucks), None):
        sheet.warn(
            f"{quoted(rounded)} looks like a long number that a spreadsheet cut short, so several "
            "trucks may count as one; export the names as text"
        )
    return [*trucks], [trucks[spelt[name]] for name in names]


def require_within_limit(trucks: tuple[list[str], list[str]]) -> None:
    for label, names in zip(SIDE_NAMES, trucks, strict=True):
        if len(names) > MOST_TRUCKS:
            raise InputError(
                f"it names {len(names):,} {label} trucks; the limit is {MOST_TRUCKS:,}"
            )


def shared_quantity(sheet: Sheet, row: Row, merge: Merge) -> InputError:
    return sheet.error(
        row, f"one quantity is merged over several lanes ({merge}); give each lane its own"
    )
