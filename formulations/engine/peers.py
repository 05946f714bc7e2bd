"""Handing a formulation to another solver. Its plans are checked, and its bounds taken on trust."""

import importlib
import math
from concurrent.futures import ThreadPoolExecutor, wait
from types import ModuleType

from colgen import InputError
from colgen.exact.scip.session import Session
from colgen.problem.result import OPTIMALITY_TOLERANCE
from colgen.run.state import Run
from colgen.system.extras import require_extra
from formulations.engine.compact import CompactModel
from formulations.engine.matrix import Matrix

# Each has a module of this name, with a class `Solver`.
_PEERS = {"highs": ("HiGHS", "highspy"), "cpsat": ("CP-SAT", "ortools")}
_POLL_SECONDS = 0.05
_MOST_FREIGHT_FOR_CPSAT = 2**31


def load(solver: str) -> ModuleType:
    title, package = _PEERS[solver]
    require_extra(title, package, solver)
    return importlib.import_module(f"formulations.engine.{solver}")


def search(run: Run, formulation: ModuleType, title: str, solver: str) -> None:
    is_whole = solver == "cpsat"
    with Session(run, title, reference=run.bound or math.inf) as session:
        model = CompactModel(session, as_given=is_whole, whole_loads=is_whole)
        formulation.build(model)
        if is_whole and not _flows_are_whole(model):
            raise InputError("CP-SAT needs whole flows, and no other continuous variable")
        matrix = Matrix.of(session.model, run.checkpoint)

        # They measure a gap against the plan, and colgen against the bound.
        gap = max(run.options.gap / (100 + run.options.gap), OPTIMALITY_TOLERANCE / 10)
        peer = load(solver).Solver(matrix, run.options, gap)
        run.checkpoint()
        with ThreadPoolExecutor(1) as thread:
            solving = thread.submit(peer.solve, run.seconds_left)
            while not wait([solving], _POLL_SECONDS).done:
                if run.limit_reached:
                    peer.stop()
        answer = solving.result()

        run.nodes = answer.nodes
        if answer.values is not None:
            values = dict(zip((c.name for c in matrix.columns), answer.values, strict=True))
            run.offer(model.solution(lambda variable: values[variable.name]))
        bound = answer.bound / session.scale * (1 - OPTIMALITY_TOLERANCE / 10)
        run.prove(bound, f"{title} on {_PEERS[solver][0]}", by_search=True)
        run.stopped_by = "numerical trouble"  # unless it is settled, or a limit explains it


def _flows_are_whole(model: CompactModel) -> bool:
    """Then so is f, in every plan, and nothing is lost by requiring it."""
    dock = model.dock
    is_whole = bool((dock.flows == dock.flows.round()).all())
    return is_whole and dock.freight <= _MOST_FREIGHT_FOR_CPSAT and not model.has_own_continuous
