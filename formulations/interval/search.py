"""Running CP-SAT on the interval model. Its plans are checked, and its bounds taken on trust."""

import itertools
import math
from collections.abc import Callable

import numpy as np
from ortools.sat.python import cp_model

from colgen import DoorPlan, Plan, check
from colgen.dock.numbered import Dock
from colgen.model.instance import SIDE_NAMES
from colgen.model.timetable import timetable_of
from colgen.run.budget import Budget
from colgen.run.ending import Ending, Stopped
from colgen.run.state import Run
from colgen.system.watching import run_watched
from formulations.framework.cpsat import new_solver, require_no_overflow
from formulations.interval.dispatch import Schedule, dispatched
from formulations.interval.model import DayModel
from formulations.interval.ticks import WholeDay

_SOURCE = "the interval model on CP-SAT"
_TIE_SECONDS = 1  # after a proof, for the best among equal plans

# Proofs need several of CP-SAT's searches side by side, even if they must share the cores.
_PORTFOLIO = 8
# With more pairs of a truck and a door to choose from, a search proves little beyond its first
# bound, and presolving takes longer than it saves. Neighbourhoods then get most of the time.
_MOST_CHOICES_TO_PROVE = 500
_FIRST_BOUND_SHARE, _FIRST_BOUND_SECONDS = 0.3, 15
# The presolve of CP-SAT 9.15 can cut off the optimum where numbers are far larger.
_MOST_TO_PRESOLVE = 2**31


def solve(run: Run) -> Ending:
    dock, day = run.dock, WholeDay.of(run.dock)
    with Budget(run.clock, run.options) as budget:
        hint = _schedules(dock, day, _first_plan(run, day))
        built = DayModel(dock, day, hint, run.best.objective, lambda: budget.reserve(2**20))
        scale = day.scale_of(dock.objective.name)
        built.model.minimize(objective := built.objective(dock.objective.name))
        require_no_overflow(built.model)

        def prove(bound: float) -> None:
            run.bound.prove(bound / scale, _SOURCE, by_search=True)

        if built.n_choices > _MOST_CHOICES_TO_PROVE:
            seconds = min(_FIRST_BOUND_SHARE * run.options.time_limit, _FIRST_BOUND_SECONDS)
            _search(run, budget, built, prove, seconds)
        if not run.bound.is_settled:
            is_polish = built.n_choices > _MOST_CHOICES_TO_PROVE and bool(run.best.incumbent)
            _search(run, budget, built, prove, only_neighbourhoods=is_polish)
        for settled, stage in itertools.pairwise((dock.objective, *dock.tie_breakers)):
            if run.bound.is_settled and (best := run.best.incumbent):
                most = settled.value(dock.instance, best.verdict) * day.scale_of(settled.name)
                built.model.add(objective <= round(most))
                built.model.minimize(objective := built.objective(stage.name))
                _search(run, budget, built, None, _TIE_SECONDS)
        return Ending.TIME  # CP-SAT may give up a little before the limit


def _first_plan(run: Run, day: WholeDay) -> Plan:
    """The best so far, or else the one that comes nearest to keeping the limits."""
    plans = []
    for schedules in dispatched(day, run.dock.workers):
        run.clock.checkpoint()
        plans.append(_plan(run.dock, schedules))
        run.best.offer_plans(plans[-1:])
    if run.best.incumbent:
        return run.best.incumbent.plan
    verdicts = {plan: check(run.dock.instance, plan, objective="delay") for plan in plans}
    return min(plans, key=lambda plan: (len(verdicts[plan].violations), verdicts[plan].delay))


def _search(
    run: Run,
    budget: Budget,
    built: DayModel,
    prove: Callable[[float], None] | None,
    most_seconds: float = math.inf,
    only_neighbourhoods: bool = False,
) -> None:
    """It leaves its best solution as the model's hint.

    The callbacks look at the limits too, so that a run which ends by its gap repeats exactly.
    """

    class Offering(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            inbound, outbound = (side.schedule(self.value) for side in built.sides)
            run.best.offer_plans([_plan(run.dock, (inbound, outbound))])
            stop_if_done()

    def on_bound(bound: float) -> None:
        if prove:
            prove(bound)
        stop_if_done()

    def stop_if_done() -> None:
        if run.clock.limit_reached or (prove and run.bound.is_settled):
            solver.stop_search()

    def watch() -> None:
        if budget.free_memory() < 0:
            raise Stopped(Ending.MEMORY)
        stop_if_done()

    budget.checkpoint()
    solver = _solver(run, built, most_seconds)
    solver.parameters.use_lns_only = only_neighbourhoods
    solver.best_bound_callback = on_bound
    status = run_watched(
        lambda: solver.solve(built.model, Offering()), watch, lambda _: solver.stop_search()
    )
    run.counters.nodes += solver.num_branches
    if prove:
        prove(math.inf if status == cp_model.INFEASIBLE else solver.best_objective_bound)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        built.model.hint_at(solver.response_proto.solution)


def _solver(run: Run, built: DayModel, most_seconds: float) -> cp_model.CpSolver:
    solver, is_large = new_solver(run.options), built.n_choices > _MOST_CHOICES_TO_PROVE
    parameters = solver.parameters
    if not is_large and 1 < run.options.threads < _PORTFOLIO:
        parameters.num_workers = _PORTFOLIO
    if run.options.must_repeat:
        parameters.max_deterministic_time, most_seconds = most_seconds, math.inf
    parameters.max_time_in_seconds = min(most_seconds, run.clock.seconds_left)
    parameters.cp_model_presolve = not is_large and built.largest_number <= _MOST_TO_PRESOLVE
    if is_large:
        parameters.cp_model_probing_level = parameters.symmetry_level = 0
        parameters.max_size_to_create_precedence_literals_in_disjunctive = 0
        parameters.subsolvers.append("quick_restart_no_lp")
    return solver


def _plan(dock: Dock, schedules: tuple[Schedule, Schedule]) -> Plan:
    sides = []
    for label, side, schedule in zip(SIDE_NAMES, dock.sides, schedules, strict=True):
        named, entries = getattr(dock.instance, label), []
        order = np.lexsort((schedule.ends, schedule.starts))
        for door in np.unique(schedule.doors):
            trucks = order[schedule.doors[order] == door]
            names = [named.trucks[truck].name for truck in trucks]
            crew = int(schedule.crews[trucks[0]])
            entries.append(DoorPlan(named.doors[side.doors[door]].name, crew, names))
        sides.append(entries)
    return Plan(*sides)


def _schedules(dock: Dock, day: WholeDay, plan: Plan) -> tuple[Schedule, Schedule]:
    """A crew that the model lacks gives way to one that is at least as good."""
    timetable, solution = timetable_of(dock.instance, plan), dock.solution(plan)
    assert solution is not None
    sides = []
    for label, side, (doors, crews) in zip(SIDE_NAMES, day.sides, solution, strict=True):
        visits = {visit.truck: (visit.start, visit.end) for visit in getattr(timetable, label)}
        times = np.array([visits[truck.name] for truck in getattr(dock.instance, label).trucks])
        kept = [
            max((size for size in door.rates if size <= crew), default=min(door.rates))
            for door, crew in zip(side.doors, crews, strict=True)
        ]
        starts, ends = np.rint(times.T * day.ticks).astype(np.int64)
        sides.append(Schedule(doors, np.array(kept)[doors], starts, ends))
    return sides[0], sides[1]
