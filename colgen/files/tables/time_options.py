"""The values that the options about time accept."""

from datetime import date, time, timedelta

from colgen.files.cells.frames import cell_of
from colgen.files.cells.times import spelling
from colgen.model import validation as valid

TIME_MODES = ("yes", "no", "clock", "numbers")


def moment(value: object) -> float | str:
    """A number, or else text that is read along with the other times."""
    if isinstance(value, str | date | time | timedelta):
        return valid.name(spelling(cell_of(value)))
    return valid.amount(value)


def shift(value: object) -> float | str:
    return f"{value.total_seconds():f} s" if isinstance(value, timedelta) else moment(value)


def time_mode(value: object) -> str:
    return valid.one_of(TIME_MODES)(("no", "yes")[value] if isinstance(value, bool) else value)
