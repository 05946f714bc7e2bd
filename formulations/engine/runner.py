"""Solving a compact model: with SCIP at its default settings, or else with a peer."""

import importlib
import math
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType
from typing import Any

from pyscipopt import SCIP_PARAMSETTING

from colgen import InputError, Result
from colgen.bounding.counting import prove_by_counting
from colgen.dock.numbered import Dock, Solution
from colgen.exact.scip.session import Session
from colgen.run.conclusion import conclude
from colgen.run.display import Display
from colgen.run.ending import Ending, Stopped, part
from colgen.run.options import Options
from colgen.run.request import Request
from colgen.run.state import Run
from formulations.engine import peers
from formulations.engine.compact import CompactModel


def solve(request: Request, name: str, solver: str, display: Display) -> Result:
    dock = Dock.of(request.instance, ties=request.ties)
    formulation = formulation_for(dock, request.options, name)
    title = f"the {getattr(formulation, 'TITLE', name)} model"
    if solver != "scip":
        peers.load(solver)  # before the clock starts
    with _running(request, dock, display) as run:
        if request.known_bound is not None:
            run.bound.prove(*request.known_bound, by_search=True)
        obstacle = prove_by_counting(dock, run.bound)
        run.best.offer_plans(request.starts)
        run.journal.enter(title)
        if run.bound.is_settled:
            return conclude(run, Ending.FINISHED, obstacle)
        if solver == "scip":
            return conclude(run, _solve_until_sound(run, formulation, title))
        return conclude(run, peers.solve(run, formulation, title, solver))


@contextmanager
def _running(request: Request, dock: Dock, display: Display) -> Iterator[Run]:
    with request.stop.on_ctrl_c():
        run = Run.start(dock, request.options, request.stop, seconds_spent=request.seconds_spent)
        display.follow(run.progress)
        yield run


@part
def _solve_until_sound(run: Run, formulation: ModuleType, title: str) -> Ending:
    """Once is nearly always enough.

    But SCIP's tolerances can pass a door that is overfull by a millionth, or cost a plan slightly
    low. Such a plan is excluded, to try again.
    """
    misjudged: list[Solution] = []
    while True:
        ending, found = _solve(run, formulation, title, misjudged)
        if run.bound.is_settled or ending is not Ending.FINISHED or not found:
            return ending
        misjudged.append(found[-1])


def _solve(
    run: Run, formulation: ModuleType, title: str, misjudged: list[Solution]
) -> tuple[Ending, list[Solution]]:
    """Return why SCIP ended, and its plans with the best last."""
    reference = run.best.objective if run.best.incumbent else run.bound.value or math.inf
    with Session(run, title, reference) as session:
        model = CompactModel(session)
        formulation.build(model)
        for solution in misjudged:
            model.exclude(solution)
        found: list[Solution] = []

        def keep(values: Any) -> None:
            found.append(model.solution(values.__getitem__))
            run.best.offer(found[-1])

        session.watch(keep)
        session.cut_off_at_incumbent()
        return session.solve(), found


def lp_bound(request: Request, name: str, display: Display) -> float | None:
    dock = Dock.of(request.instance)
    formulation = formulation_for(dock, request.options, name)
    with _running(request, dock, display) as run:
        if prove_by_counting(dock, run.bound):
            return None
        with Session(run, name, reference=run.bound.value or math.inf) as session:
            try:
                formulation.build(CompactModel(session, relaxed=True))
            except Stopped:
                return None
            session.model.setHeuristics(SCIP_PARAMSETTING.OFF)
            if session.optimize() is Ending.FINISHED and session.model.getStatus() == "optimal":
                return max(0.0, float(session.model.getObjVal()) / session.scale)
    return None


def formulation_for(dock: Dock, options: Options, name: str) -> ModuleType:
    if options.rules or options.pricers:
        raise InputError(
            f"the compact model {name} has no patterns, so it takes no rules or pricers"
        )
    module = importlib.import_module(f"formulations.{name}")
    if hasattr(module, "require_applicable"):
        module.require_applicable(dock)
    return module
