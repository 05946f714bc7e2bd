"""Trying an outside formulation's claims, since a wrong row could make any plan look optimal."""

import math
from typing import Any

from colgen import InputError, Progress, check
from colgen.dock.numbered import Dock, Solution
from colgen.model.result import OPTIMALITY_TOLERANCE
from colgen.model.validation import plain
from colgen.run.display import Display
from colgen.run.options import Options
from colgen.run.request import Request, StopSwitch
from colgen.solver.solve import execute
from formulations.framework.compact import CompactModel
from formulations.framework.formulation import Formulation

# Of all freight, or of the highest cost. A solver's tolerances do not explain an error this large.
_ROUNDING = 1e-4
_WITNESS_SHARE = 0.1  # of the time limit
_WITNESS_SECONDS = (1, 10)


def require_true_plan(
    formulation: Formulation, model: CompactModel, solution: Solution, objective: float
) -> None:
    """`objective` is the model's own. It may be too high, where a variable has slack."""
    if not formulation.is_outside:
        return
    dock, session = model.dock, model.session
    verdict = check(dock.instance, dock.plan(solution))
    wrong = f"the formulation {formulation.name} is wrong"
    if not verdict.feasible and not 0 < _overload(dock, solution) <= _ROUNDING * dock.freight:
        raise InputError(f"{wrong}: it allows a plan in which {verdict.violations[0]}")
    claimed, true = objective / session.scale, verdict.objective or 0
    has_capped_costs = dock.cost_ceiling > session.largest_cost
    if not has_capped_costs and claimed < true - _ROUNDING * dock.cost_ceiling:
        raise InputError(f"{wrong}: it costs a plan at {_shown(claimed)} that takes {_shown(true)}")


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
    if not formulation.is_outside:
        return
    best, at_least = own_best, bound - rounding
    if not _refutes(best, at_least):
        best = _witness(request, display, at_least)
    if _refutes(best, at_least):
        claim = "allows no plan" if bound == math.inf else f"gives the bound {_shown(bound)}"
        raise InputError(
            f"the formulation {formulation.name} is wrong: it {claim}, "
            f"but a checked plan takes {_shown(best)}"
        )


def _witness(request: Request, display: Display, bound: float) -> float:
    """The cost of the best plan of a short run, which ends once the bound is settled either way."""

    def has_decided(now: Progress) -> bool:
        is_confirmed = now.bound is None or not _refutes(now.bound, bound)
        is_refuted = now.objective is not None and _refutes(now.objective, bound)
        return is_confirmed or is_refuted or request.stop.cause is not None

    given, (least, most) = request.options, _WITNESS_SECONDS
    options = Options(
        time_limit=min(max(_WITNESS_SHARE * given.time_limit, least), most),
        threads=given.threads,
        seed=given.seed,
        memory_limit=given.memory_limit,
        progress=has_decided,
    )
    own = Request(
        request.instance, options, StopSwitch(), fixings=request.fixings, seeks_diagnosis=False
    )
    objective = execute(own, "auto", _Aside(display)).objective
    return math.inf if objective is None else objective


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
