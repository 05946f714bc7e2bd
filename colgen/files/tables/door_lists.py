"""A cell that lists doors, as in `3; 5, 21-24`."""

import re
from collections.abc import Sequence

from colgen.files.cells.names import Names, name_key
from colgen.files.cells.row import NOTHING

_DASH = re.compile(r" ?(?:[-–—]|\.\.+|…) ?| to ", re.IGNORECASE)
_NUMBERED = re.compile(r"(.*?)([0-9]{1,15})(\D*)")


class DoorLists:
    def __init__(self, doors: Sequence[str]):
        self._doors = doors
        self._names = Names(doors)

    def __call__(self, cell: str, marks: Sequence[str] = ("[,;|]", "/", " ")) -> list[str]:
        """Split at punctuation and then at spaces, but never within a name or a range."""
        if cell in NOTHING:
            return []
        if self._names.find(cell):
            return [cell]
        if (doors := self._range(cell)) or not marks:
            return doors or [cell]
        if marks[0] == " ":
            cell = _DASH.sub("-", cell)
        parts = re.split(marks[0], cell)
        return [name for part in parts for name in self(part.strip(), marks[1:])]

    def _range(self, text: str) -> list[str]:
        """The doors from one to another whose name differs only in its number."""
        for dash in _DASH.finditer(text):
            first, last = self._names.find(text[: dash.start()]), text[dash.end() :]
            if first is None or (start := _numbered(first)) is None:
                continue
            form, number = start
            numbers = {
                door: own[1] for door in self._doors if (own := _numbered(door)) and own[0] == form
            }
            end = _numbered(last)
            # D21-24 is short for D21-D24.
            if end and end[0] in (form, ("", "")) and end[1] in numbers.values():
                low, high = sorted((number, end[1]))
                return [door for door, own in numbers.items() if low <= own <= high]
        return []


def _numbered(name: str) -> tuple[tuple[str, str], int] | None:
    """What stands round a name's last number, and that number."""
    found = _NUMBERED.fullmatch(name_key(name))
    return found and ((found[1], found[3]), int(found[2]))
