"""Between an instance's times, which count from 0, and what a clock on the wall shows."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta

from colgen.model.validation import InputError, quoted, text

_SECONDS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds", "sn", "saniye"), 1),
    **dict.fromkeys(("min", "mins", "minute", "minutes", "dk", "dakika"), 60),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "saat"), 3600),
}
_MOMENT = re.compile(r"(\d{4}-\d\d-\d\d )?\d\d:\d\d(:\d\d)?", re.ASCII)
_UNDATED = date(2000, 1, 1)


def seconds_per(unit: str | None) -> int | None:
    """`None` for a label that is no unit of a clock."""
    return _SECONDS.get((unit or "").strip().rstrip(".").lower())


def require_clock_unit(unit: str | None) -> None:
    if seconds_per(unit) is None:
        raise InputError(f"time_unit: clock times need s, min or h, found {quoted(unit)}")


def moment(value: object) -> str:
    """Check a `time_zero`."""
    if _MOMENT.fullmatch(spelt := text(value).replace("T", " ")):
        with suppress(ValueError):
            parsed(spelt)
            return spelt
    raise InputError(f"expected a time such as 06:00 or 2026-03-02 06:00, found {quoted(value)}")


def parsed(time_zero: str) -> datetime:
    """One with no date gets an arbitrary day."""
    if " " in time_zero:
        return datetime.fromisoformat(time_zero)
    return datetime.combine(_UNDATED, time.fromisoformat(time_zero))


def hours_and_minutes(seconds: int) -> str:
    """What a clock shows that long after a midnight."""
    minutes, second = divmod(seconds % 86_400, 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + f":{second:02}" * bool(second)


def shown(when: float, time_zero: str | None, unit: str | None) -> str:
    """`06:30`, `06:30:15`, `01:10 +1d` after midnight, or the plain number without a clock."""
    seconds = seconds_per(unit)
    if time_zero is not None and seconds is not None:
        with suppress(OverflowError):
            zero = parsed(time_zero)
            then = zero + timedelta(seconds=round(when * seconds))
            days = (then.date() - zero.date()).days
            return then.strftime("%H:%M:%S" if then.second else "%H:%M") + f" +{days}d" * bool(days)
    return f"{when:.12g}"
