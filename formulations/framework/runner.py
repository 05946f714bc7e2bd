"""Solving a model: with SCIP at its default settings, or else with a peer."""

import functools
import math
from collections.abc import Sequence
from typing import Any

import attrs
from pyscipopt import SCIP_PARAMSETTING

from colgen import InputError, Result
from colgen.assignment.bounds.counting import prove_by_counting
from colgen.dock.infeasibility import obvious_obstacle
from colgen.dock.numbered import Dock, Solution
from colgen.model.objectives import OWN
from colgen.model.result import OPTIMALITY_TOLERANCE
from colgen.run.conclusion import conclude
from colgen.run.display import Display
from colgen.run.ending import Ending, Stopped, until_stopped
from colgen.run.features import CLOCK, CONSTRAINED, features_of
from colgen.run.request import Request
from colgen.run.state import Run, finite
from colgen.scip.refinement import solve_and_refine
from colgen.scip.scaling import Scaling, likely_optimum
from colgen.scip.session import Session
from colgen.scip.side_constraints import NoGood
from colgen.system.extras import require_extra
from formulations import INTERVAL
from formulations.framework import peers
from formulations.framework.audit import most_provable, require_true_bound, require_true_plan
from formulations.framework.formulation import Formulation, refuse_patterns
from formulations.framework.own_problem import Build

_MOST_SCALINGS = 12  # of an LP; each brings a capped cost at least 32 times nearer its own
# Like the engines, the models abstain from a new field or objective until they have been taught.
_FEATURES = CONSTRAINED | CLOCK | {"objective.finish", "objective.delay", "objective.own"}


def solve(request: Request, given: str | Build, solver: str, display: Display) -> Result:
    with request.stop.on_signals():
        dock = request.dock()
        if given == INTERVAL:
            return _solve_intervals(request, dock, solver, display)
        formulation = Formulation.of(given, dock, request.options)
        dock = attrs.evolve(dock, objective=OWN) if formulation.has_own_problem else dock
        return _solve_compact(request, dock, formulation, solver, display)


def _solve_compact(
    request: Request, dock: Dock, formulation: Formulation, solver: str, display: Display
) -> Result:
    if solver != "scip":
        if request.options.scip:
            raise InputError(f"the solver {solver} takes none of SCIP's parameters")
        peers.load(solver)  # before the clock starts
    run = _start_run(request, dock, display)
    obstacle = prove_by_counting(dock, run.bound)
    if not formulation.has_own_problem:
        if request.known_bound is not None:
            run.bound.prove(*request.known_bound, by_search=True)
        run.best.offer_plans(request.starts)
    run.journal.enter(formulation.title)
    if run.bound.is_settled:
        return conclude(run, Ending.FINISHED, obstacle)
    with run.clock.stopwatch.uncounted():
        provable = most_provable(formulation, request, display)
    on_solver = _solve_on_scip if solver == "scip" else functools.partial(peers.solve, solver)
    solve_once = functools.partial(on_solver, formulation)
    ending = until_stopped(lambda: solve_and_refine(run, formulation.title, solve_once, provable))
    with run.clock.stopwatch.uncounted():
        require_true_bound(formulation, request, display, run.bound.value, run.best.objective)
    return conclude(run, ending)


def _solve_intervals(request: Request, dock: Dock, solver: str, display: Display) -> Result:
    refuse_patterns(request.options, "the interval model")
    if dock.constraints:
        raise InputError("the interval model takes no constraints; use a compact model, or auto")
    if solver == "highs" or request.options.scip:  # "scip" is only the default
        raise InputError("the interval model runs on CP-SAT, and takes no other solver's options")
    require_extra("CP-SAT", "ortools", "cpsat")
    from formulations.interval import search  # before the clock starts

    run = _start_run(request, dock, display)
    if obstacle := obvious_obstacle(dock):
        run.bound.prove(math.inf, "counting")
        return conclude(run, Ending.FINISHED, obstacle)
    run.best.offer_plans(request.starts)
    run.journal.enter("the interval model")
    return conclude(run, until_stopped(lambda: search.solve(run)))


def _start_run(request: Request, dock: Dock, display: Display) -> Run:
    if unhandled := features_of(dock, request.options) - _FEATURES:
        raise InputError(f"no formulation can take {', '.join(sorted(unhandled))}")
    run = Run.start(dock, request.options, request.stop, seconds_spent=request.seconds_spent)
    display.follow(run.progress)
    return run


def _solve_on_scip(
    formulation: Formulation, session: Session, no_goods: Sequence[NoGood]
) -> Ending:
    model = formulation.scaled_model(session)
    model.exclude(no_goods)

    def plan_in(values: Any) -> Solution:
        solution = model.solution(values.__getitem__)
        require_true_plan(formulation, model, solution, session.model.getSolObjVal(values))
        return solution

    session.watch(plan_in)
    session.cut_off_at_incumbent()
    return session.solve()


def lp_bound(request: Request, given: str | Build, display: Display) -> float | None:
    dock = request.dock()
    formulation = Formulation.of(given, dock, request.options)
    with request.stop.on_signals():
        run = _start_run(request, dock, display)
        if prove_by_counting(dock, run.bound) or (value := _relaxed(run, formulation)) is None:
            return None
        if value > most_provable(formulation, request, display) * (1 + OPTIMALITY_TOLERANCE):
            return None
        rounding = OPTIMALITY_TOLERANCE * dock.cost_ceiling
        require_true_bound(formulation, request, display, value, rounding=rounding)
    return finite(value)


def _relaxed(run: Run, formulation: Formulation) -> float | None:
    """The LP's value, which is infinite if it has no solution."""
    scaling = Scaling.around(likely_optimum(run))
    for _ in range(_MOST_SCALINGS):
        value = _scaled_lp(run, formulation, scaling)
        if value is None or formulation.has_own_problem or scaling.suits(value):
            return value
        scaling = Scaling.around(value)
    return None


def _scaled_lp(run: Run, formulation: Formulation, scaling: Scaling) -> float | None:
    with Session(run, formulation.name, scaling) as session:
        try:
            formulation.scaled_model(session, relaxed=True)
        except Stopped:
            return None
        session.model.setHeuristics(SCIP_PARAMSETTING.OFF)
        if session.optimize() is not Ending.FINISHED:
            return None
        if session.model.getStatus() != "optimal":
            return math.inf
        return max(0.0, float(session.model.getObjVal()) / session.scaling.factor)
