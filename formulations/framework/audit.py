"""Trying a model's claims against colgen's own solver.

A wrong row in an outside formulation could make any plan look optimal. So could numbers that are
beyond a solver's tolerances, in any formulation.
"""

import logging
import math
from collections.abc import Callable
from typing import Any

from colgen import InputError, Progress, Result, check
from colgen.dock.numbered import Dock, Solution
from colgen.model.result import OPTIMALITY_TOLERANCE
from colgen.model.validation import plain
from colgen.run.display import Display
from colgen.run.options import Options
from colgen.run.request import Request, StopSwitch
from colgen.scip.scaling import WIDEST_SPREAD
from colgen.solver.solve import execute
from formulations.framework.compact import CompactModel
from formulations.framework.formulation import Formulation

# Of all freight, or of the highest cost. A solver's tolerances do not explain an error this large.
_ROUNDING = 1e-4
_AUDIT_SHARE = 0.1  # of the time limit
_AUDIT_SECONDS = (1, 10)
_IF_MEANT = "; if it states another problem on purpose, mark it with formulations.own_problem"


def require_true_plan(
    formulation: Formulation, model: CompactModel, solution: Solution, objective: float
) -> None:
    """`objective` is the model's own. It may be too high, where a variable has slack."""
    if not formulation.is_outside:
        return
    dock, scaling = model.dock, model.session.scaling
    verdict = check(dock.instance, dock.plan(solution))
    wrong = f"the formulation {formulation.name} is wrong"
    if not verdict.feasible and not 0 < _overload(dock, solution) <= _ROUNDING * dock.freight:
        raise InputError(f"{wrong}: it allows a plan in which {verdict.violations[0]}")
    if formulation.has_own_problem:
        return
    claimed, true = objective / scaling.factor, verdict.objective or 0
    has_capped_costs = dock.cost_ceiling > scaling.largest_cost
    if not has_capped_costs and claimed < true - _ROUNDING * dock.cost_ceiling:
        raise InputError(
            f"{wrong}: it costs a plan at {_shown(claimed)} that takes {_shown(true)}{_IF_MEANT}"
        )


def _overload(dock: Dock, solution: Solution) -> float:
    return max(
        float(side.door_loads(door_of)[door] - side.crew_limit[door, crews[door]])
        for side, (door_of, crews) in zip(dock.sides, solution, strict=True)
        for door in set(door_of.tolist())
    )


def require_true_bound(
    formulation: Formulation,
    request: Request,
    display: Display,
    bound: float,
    own_best: float = math.inf,
    rounding: float = 0.0,
) -> None:
    """Set it against the model's own best plan, and then against one from colgen's solver."""
    if not formulation.is_outside or formulation.has_own_problem:
        return
    best, at_least = own_best, bound - rounding
    if not _refutes(best, at_least):

        def has_decided(now: Progress) -> bool:
            is_confirmed = now.bound is None or not _refutes(now.bound, at_least)
            return is_confirmed or (now.objective is not None and _refutes(now.objective, at_least))

        objective = _short_run(request, display, has_decided).objective
        best = math.inf if objective is None else objective
    if _refutes(best, at_least):
        claim = "allows no plan" if bound == math.inf else f"gives the bound {_shown(bound)}"
        raise InputError(
            f"the formulation {formulation.name} is wrong: it {claim}, "
            f"but a checked plan takes {_shown(best)}{_IF_MEANT}"
        )


def most_provable(formulation: Formulation, request: Request, display: Display) -> float:
    """The highest bound that the model may claim, which is any while its numbers are in range."""
    flows = request.instance.flows
    lane = flows[flows > 0].min(initial=math.inf)
    load = max(flows.sum(axis=axis).max() for axis in (0, 1))
    if load <= WIDEST_SPREAD * lane:
        return math.inf
    logging.getLogger("colgen").warning(
        f"{formulation.title} has a lane of {_shown(lane)} and a truck with {_shown(load)}. "
        "That range is beyond its solver's tolerances, so it claims only what a short run of "
        "colgen's own solver confirms."
    )
    result = _short_run(request, display, lambda _: False)
    if result.status == "infeasible":
        return math.inf
    return 0.0 if formulation.has_own_problem else result.bound or 0.0


def _short_run(
    request: Request, display: Display, has_decided: Callable[[Progress], bool]
) -> Result:
    given, (least, most) = request.options, _AUDIT_SECONDS
    options = Options(
        time_limit=min(max(_AUDIT_SHARE * given.time_limit, least), most),
        threads=given.threads,
        seed=given.seed,
        memory_limit=given.memory_limit,
        progress=lambda now: has_decided(now) or request.stop.cause is not None,
    )
    own = Request(
        request.instance,
        options,
        StopSwitch(),
        fixings=request.fixings,
        seeks_diagnosis=False,
        constraints=request.constraints,
    )
    return execute(own, "auto", _Aside(display))


class _Aside(Display):
    """It tells of compiling, but leaves the caller's own run on show."""

    def __init__(self, display: Display):
        self._display = display

    def compiling(self) -> Any:
        return self._display.compiling()


def _refutes(cost: float, bound: float) -> bool:
    return bound > cost * (1 + OPTIMALITY_TOLERANCE)


def _shown(time: float) -> float:
    return plain(float(f"{time:.10g}"))
