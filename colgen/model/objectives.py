"""What can be minimised. Solvers and reports ask these objects, and users give their names."""

import math
from collections.abc import Callable

import attrs

from colgen.model.figures import Figures
from colgen.model.instance import SIDE_NAMES, Instance
from colgen.model.timetable import delay_of


@attrs.frozen(kw_only=True)
class Words:
    """How the reports speak of an objective."""

    title: str
    beats: str  # completes "no plan ..."
    could_gain: str  # completes "a better plan could ...", with {} for the amount
    no_gain: str  # completes "more workers ..."
    within: str  # the footnote that explains "within" in a table


@attrs.frozen(kw_only=True, eq=False)
class Objective:
    """It is either the working time, or the sum or the maximum of the trucks' ends.

    Attributes:
        measure: Its value for a checked plan.
        needs_timetable: Whether it counts the trucks' ends, and not the working time.
        is_maximum: Whether only the worst truck counts.
        allows_lateness: Whether an end counts from its due time. If not, due times must be kept.
        tie_breakers: What chooses among equal plans of a day, in order.
        words: An objective that only breaks ties has none.
    """

    name: str
    measure: Callable[[Instance, Figures], float | None] = attrs.field(repr=False)
    needs_timetable: bool = False
    is_maximum: bool = False
    allows_lateness: bool = False
    tie_breakers: tuple[str, ...] = ()
    words: Words = attrs.field(default=None, repr=False)

    def value(self, instance: Instance, figures: Figures) -> float:
        """Infinite if the plan has no cost."""
        value = self.measure(instance, figures)
        return math.inf if value is None else value

    @property
    def is_moment(self) -> bool:
        """Whether it is a time of day, and not a length of time."""
        return self.is_maximum and not self.allows_lateness

    @property
    def stages(self) -> tuple["Objective", ...]:
        """Itself and its tie-breakers: the order in which plans are compared."""
        return self, *(_ALL[name] for name in self.tie_breakers)


def _total_tardiness(instance: Instance, figures: Figures) -> float | None:
    if figures.timetable is None:
        return None
    delays = []
    for label in SIDE_NAMES:
        due = {truck.name: instance.due(truck) for truck in getattr(instance, label).trucks}
        delays += [delay_of(v.end, due[v.truck]) for v in getattr(figures.timetable, label)]
    return math.fsum(delays)


TOTAL = Objective(
    name="total",
    measure=lambda _, figures: figures.total,
    tie_breakers=("finish",),
    words=Words(
        title="Total time",
        beats="takes less total time",
        could_gain="save at most {} of the total time",
        no_gain="save no time",
        within='"within 2%" means that a better plan could save at most 2% of that total time.',
    ),
)
FINISH = Objective(  # the makespan
    name="finish",
    measure=lambda _, figures: figures.finish,
    needs_timetable=True,
    is_maximum=True,
    tie_breakers=("total",),
    words=Words(
        title="Finish",
        beats="finishes earlier",
        could_gain="finish at most {} earlier",
        no_gain="finish no earlier",
        within='"within" says how much earlier a better plan could finish, at most.',
    ),
)
DELAY = Objective(  # the maximum tardiness
    name="delay",
    measure=lambda _, figures: figures.delay,
    needs_timetable=True,
    is_maximum=True,
    allows_lateness=True,
    tie_breakers=("tardiness", "total"),  # or one truck that must be late would excuse all others
    words=Words(
        title="Delay",
        beats="has a shorter delay",
        could_gain="save at most {} of the delay",
        no_gain="save no delay",
        within='"within" says how much of that delay a better plan could save, at most.',
    ),
)
TARDINESS = Objective(  # summed over all trucks
    name="tardiness", measure=_total_tardiness, needs_timetable=True, allows_lateness=True
)
# That of a formulation which states another problem. Only its solver can measure a plan.
OWN = Objective(
    name="own",
    measure=lambda *_: None,
    words=Words(
        title="Own objective",
        beats="is better by the model's own objective",
        could_gain="save at most {} of the model's own objective",
        no_gain="save nothing",
        within='"within 2%" means that a better plan could save at most 2% of that objective.',
    ),
)

OBJECTIVES = {each.name: each for each in (TOTAL, FINISH, DELAY)}  # those that a user can ask for
REPORTED = OBJECTIVES | {OWN.name: OWN}  # those that a result can speak of
_ALL = REPORTED | {TARDINESS.name: TARDINESS}


def is_timed(instance: Instance, objective: str) -> bool:
    """Whether order and times matter. Otherwise no solver or report heeds them."""
    return _ALL[objective].needs_timetable or instance.has_clock
