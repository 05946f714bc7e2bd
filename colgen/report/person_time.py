"""A door's time multiplied by its crew: what is paid for, though not what is minimised."""

import attrs

from colgen.model.instance import Instance
from colgen.report.wording import number

# "m" is left out, as it may be metres.
_PER_HOUR = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 3600),
    **dict.fromkeys(("min", "mins", "minute", "minutes"), 60),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 1),
}


@attrs.frozen
class PersonTime:
    """In hours where the instance's unit is known, and otherwise in that unit."""

    title: str
    per_hour: int | None = None

    @classmethod
    def of(cls, instance: Instance) -> "PersonTime":
        unit = (instance.time_unit or "").strip()
        if per_hour := _PER_HOUR.get(unit.lower().removesuffix(".")):
            return cls("Person-hours", per_hour)
        return cls(f"Person-{unit or 'time'}")

    def shown(self, time: float) -> str:
        if self.per_hour is None:
            return number(time)
        hours = time / self.per_hour
        return f"{hours:.2f}" if hours >= 0.1 else number(hours)
