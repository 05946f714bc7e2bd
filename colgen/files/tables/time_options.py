"""The values that the options about time accept."""

from datetime import date, time, timedelta

from colgen.files.cells.frames import cell_of
from colgen.files.cells.times import spelling
from colgen.model import validation as valid
from colgen.model.validation import InputError

TIME_MODES = ("yes", "no", "clock", "numbers")
TIMES_HELP = (
    "whether to use the times in a table of flows; or that 6.30 and 630 are clock times, or numbers"
)


def moment(value: object) -> float | str:
    """A number, or else text that is read along with the other times."""
    if isinstance(value, str | date | time | timedelta):
        return valid.name(spelling(cell_of(value)))
    return valid.amount(value)


def shift(value: object) -> float | str:
    return f"{value.total_seconds():f} s" if isinstance(value, timedelta) else moment(value)


def setups(value: object) -> tuple[float | str, ...]:
    times = tuple(map(moment, value if isinstance(value, tuple | list) else [value]))
    if len(times) not in (1, 2):
        raise InputError("expected one time, or one for inbound and one for outbound trucks")
    return times[0], times[-1]


def time_mode(value: object) -> str:
    return valid.one_of(TIME_MODES)(("no", "yes")[value] if isinstance(value, bool) else value)
