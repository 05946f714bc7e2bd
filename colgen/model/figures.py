"""What a plan comes to, by each objective."""

import attrs

from colgen.model.plan import Times
from colgen.model.timetable import Timetable


@attrs.frozen(kw_only=True)
class Figures:
    """What a verdict and a result share. Without a plan that has a cost, its figures are `None`.

    Attributes:
        times: The parts of the plan's total time.
        timetable: When each truck is at its door.
        minimised: The name of the objective: "total", "finish" or "delay", or a result's "own".
    """

    times: Times | None = None
    timetable: Timetable | None = attrs.field(default=None, repr=False)
    minimised: str = "total"

    @property
    def total(self) -> float | None:
        return None if self.times is None else self.times.total

    @property
    def finish(self) -> float | None:
        """When the last truck is done."""
        return None if self.timetable is None else self.timetable.finish

    @property
    def delay(self) -> float | None:
        """The most by which any truck passes its due time."""
        return None if self.timetable is None else self.timetable.delay

    @property
    def objective(self) -> float | None:
        """The figure that is minimised."""
        value: float | None = getattr(self, self.minimised)
        return value
