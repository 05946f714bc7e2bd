"""What a run found, and what it proved."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Literal

import attrs

from colgen.model.figures import Figures
from colgen.model.plan import Plan

# A plan is optimal when no plan can be better by more than this share of its objective.
OPTIMALITY_TOLERANCE = 1e-6

# A master of branch-and-price, by its strongest kind of column.
MasterKind = Literal["patterns", "sections", "sides"]


class Status(StrEnum):
    """How far a run got."""

    OPTIMAL = "optimal"  # a plan, proven best
    FEASIBLE = "feasible"  # stopped with a plan
    INFEASIBLE = "infeasible"  # proven to have no plan
    UNKNOWN = "unknown"  # stopped without a plan


@attrs.frozen(kw_only=True)
class Round:
    """One round of pricing.

    Attributes:
        number, node: Both count from 1. Each master has a root of its own.
        master: "patterns", "sections" if it has section columns too, or "sides".
        value: The LP's, before this round's columns; `None` while it is infeasible.
        bound: The Lagrangian bound on the node; `None` unless all pricing was exact.
        columns: How many each pricer that ran has added, by its name.
        seconds: Since the run began.
        incumbent, global_bound: The run's best objective and best bound, after this round.
    """

    number: int
    master: str
    node: int
    value: float | None
    bound: float | None
    columns: Mapping[str, int] = attrs.field(hash=False)
    seconds: float
    incumbent: float | None = None
    global_bound: float | None = None


@attrs.frozen(kw_only=True)
class Statistics:
    """The work that a run did.

    Attributes:
        columns: Columns of doors, sections and sides that entered the master.
        cuts: How many cuts each separator added, by its name.
        nodes: Nodes of SCIP's search tree, the knapsack search and the truck search.
        labels: Labels that the sweep kept in all passes, and branch-and-price in closing nodes.
        bound_before_search: The best bound known before any branching or labelling.
        bound_before_search_by: What gave that bound, such as "the sweep".
        root_node_bound: Branch-and-price's own bound at its root, before it branched or enumerated.
        phases: The parts of the solver that ran, in order.
        stopped_by: Why the run ended without a proof: "time limit", "memory limit", "gap",
            "no further gain", "iterations", "interrupt", "callback", "pricers ran dry",
            "numerical trouble" or "a limit given to SCIP".
        pricing_rounds: How often the doors were priced.
        phase_seconds: The time spent in each phase.
        pricer_seconds: The time spent in each stage of pricing, by the pricer's name.
        history: Seconds, objective and bound, at the moments when one of the two improved.
        rounds: Every round of pricing.
        never_called: The caller's pricers, branching rule and cuts that the run did not reach.
        engine_notes: For every engine, why it applied to the run or not.
        engine_seconds: The time that each engine got.
    """

    columns: int = 0
    cuts: Mapping[str, int] = attrs.field(factory=dict, hash=False)
    nodes: int = 0
    labels: int = 0
    bound_before_search: float | None = None
    bound_before_search_by: str | None = None
    root_node_bound: float | None = None
    phases: tuple[str, ...] = ()
    stopped_by: str | None = None
    pricing_rounds: int = 0
    phase_seconds: Mapping[str, float] = attrs.field(factory=dict, hash=False)
    pricer_seconds: Mapping[str, float] = attrs.field(factory=dict, hash=False)
    history: tuple[tuple[float, float | None, float | None], ...] = ()
    rounds: tuple[Round, ...] = attrs.field(default=(), repr=False)
    never_called: tuple[str, ...] = ()
    engine_notes: Mapping[str, str] = attrs.field(factory=dict, hash=False, repr=False)
    engine_seconds: Mapping[str, float] = attrs.field(factory=dict, hash=False)


@attrs.frozen(kw_only=True)
class Result(Figures):
    """The answer of every method. What is absent is `None`.

    It has a plan's `times`, `timetable`, `total`, `finish` and `delay`. The status, `objective`,
    `bound` and `gap` speak of the one that `minimised` names.

    Attributes:
        own: The objective of a formulation that states another problem.
        bound: No plan has a lower objective than this.
        root_bound: The value of the pattern LP, before any cut.
        proved_by: What proved an `optimal` or `infeasible` status.
        reason: Why there is no plan.
        within: If only some plans were searched, what they do, such as "move at most 5 trucks".
            The status and the bounds then speak of those plans alone.
    """

    status: Status = attrs.field(converter=Status)
    plan: Plan | None = None
    own: float | None = None
    bound: float | None = None
    seconds: float = 0.0
    root_bound: float | None = None
    proved_by: str | None = None
    reason: str | None = None
    within: str | None = None
    statistics: Statistics = attrs.field(factory=Statistics)

    def __attrs_post_init__(self) -> None:
        has_plan = self.status in (Status.OPTIMAL, Status.FEASIBLE)
        if has_plan != (self.plan is not None) or has_plan != (self.times is not None):
            needs = "needs a plan and its times" if has_plan else "cannot have a plan or times"
            raise ValueError(f"a result with status {self.status} {needs}")
        if self.status is Status.INFEASIBLE and not self.reason:
            raise ValueError("an infeasible result needs a reason")
        if self.objective is not None and (self.bound or 0) > self.objective:
            raise ValueError(f"the bound {self.bound} is above the objective {self.objective}")
        if self.status is Status.OPTIMAL and self.bound != self.objective:
            raise ValueError("the bound of an optimal result must equal its objective")

    @property
    def gap(self) -> float | None:
        """(objective − bound) / bound, as a fraction."""
        return relative_gap(self.objective, self.bound)


def relative_gap(objective: float | None, bound: float | None) -> float | None:
    if objective is None or bound is None:
        return None
    if objective == bound:
        return 0.0
    return (objective - bound) / bound if bound > 0 else None
