"""Handing a formulation to another solver. Its plans are checked, and its bounds taken on trust."""

import importlib
import math
from collections.abc import Sequence
from types import ModuleType

from colgen.model.result import OPTIMALITY_TOLERANCE
from colgen.run.ending import Ending
from colgen.scip.scaling import Scaling
from colgen.scip.session import Session
from colgen.scip.side_constraints import NoGood
from colgen.system.extras import require_extra
from colgen.system.watching import run_watched
from formulations.framework.audit import require_true_plan
from formulations.framework.formulation import Formulation
from formulations.framework.matrix import Matrix

# Each has a module of this name, with a class `Solver`.
_PEERS = {"highs": ("HiGHS", "highspy"), "cpsat": ("CP-SAT", "ortools")}


def load(solver: str) -> ModuleType:
    title, package = _PEERS[solver]
    require_extra(title, package, solver)
    return importlib.import_module(f"formulations.framework.{solver}")


def solve(
    solver: str, formulation: Formulation, session: Session, no_goods: Sequence[NoGood]
) -> Ending:
    run, is_whole = session.run, solver == "cpsat"
    if is_whole:
        session.scaling = Scaling(1.0, math.ceil(session.scaling.largest_cost))
    model = formulation.scaled_model(session, as_given=is_whole, whole_loads=is_whole)
    if is_whole:
        load(solver).require_whole_flows(model)
        load(solver).require_whole_rows(run.dock)
    model.exclude(no_goods)
    matrix = Matrix.of(session.model, run.clock.checkpoint)

    # They measure a gap against the plan, and colgen against the bound.
    gap = max(run.options.gap / (100 + run.options.gap), OPTIMALITY_TOLERANCE / 10)
    peer = load(solver).Solver(matrix, run.options, gap)
    run.clock.checkpoint()
    answer = run_watched(
        lambda: peer.solve(run.clock.seconds_left),
        watch=lambda: run.clock.limit_reached and peer.stop(),
        stop=lambda _: peer.stop(),
    )

    run.counters.nodes += answer.nodes
    # Only a plan that has been excluded can beat the solver's bound, and the run has those.
    cutoff = run.best.objective if no_goods else math.inf
    if answer.values is not None:
        values = dict(zip((c.name for c in matrix.columns), answer.values, strict=True))
        solution = model.solution(lambda variable: values[variable.name])
        objective = sum(column.cost * values[column.name] for column in matrix.columns)
        require_true_plan(formulation, model, solution, objective)
        session.offer(solution, objective)
    bound = session.scaling.bound(answer.bound * (1 - OPTIMALITY_TOLERANCE / 10), cutoff)
    source = f"{session.source} on {_PEERS[solver][0]}"
    run.bound.prove(min(bound, session.most_provable), source, by_search=True)
    return run.clock.limit_reached or Ending.FINISHED
