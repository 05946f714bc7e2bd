"""Solving a compact model: with SCIP at its default settings, or else with a peer."""

import importlib
import math
from types import ModuleType
from typing import Any

from pyscipopt import SCIP_PARAMSETTING

from colgen import InputError, Result
from colgen.bounding.counting import prove_by_counting
from colgen.dock.numbered import Solution
from colgen.exact.scip.session import Session
from colgen.run.state import Run, Stopped
from formulations.engine import peers
from formulations.engine.compact import CompactModel


def solve(run: Run, name: str, solver: str) -> Result:
    formulation = formulation_for(run, name)
    title = f"the {getattr(formulation, 'TITLE', name)} model"
    if solver != "scip":
        peers.load(solver)  # before the clock starts
    with run.catching_interrupts():
        run.start_clock()
        prove_by_counting(run)
        run.offer_starts()
        run.enter(title)
        try:
            if solver == "scip":
                _search_until_sound(run, formulation, title)
            elif not run.is_settled:
                peers.search(run, formulation, title, solver)
        except Stopped as stop:
            run.stopped_by = str(stop)
        return run.result()


def _search_until_sound(run: Run, formulation: ModuleType, title: str) -> None:
    """Once is nearly always enough.

    But SCIP's tolerances can pass a door that is overfull by a millionth, or cost a plan slightly
    low. Such a plan is excluded, to try again.
    """
    misjudged: list[Solution] = []
    while not run.is_settled and _search(run, formulation, title, misjudged):
        pass


def _search(run: Run, formulation: ModuleType, title: str, misjudged: list[Solution]) -> bool:
    """Return whether SCIP finished on a plan, which is then added to `misjudged`."""
    reference = run.objective if run.incumbent else run.bound or math.inf
    with Session(run, title, reference) as session:
        model = CompactModel(session)
        formulation.build(model)
        for solution in misjudged:
            model.exclude(solution)
        found: list[Solution] = []

        def keep(values: Any) -> None:
            found.append(model.solution(values.__getitem__))
            run.offer(found[-1])

        session.watch(keep)
        session.cut_off_at_incumbent()
        finished = session.search()
    misjudged += found[-1:]
    return finished and bool(found)


def lp_bound(run: Run, name: str) -> float | None:
    formulation = formulation_for(run, name)
    with run.catching_interrupts():
        run.start_clock()
        prove_by_counting(run)
        if run.bound == math.inf:
            return None
        with Session(run, name, reference=run.bound or math.inf) as session:
            try:
                formulation.build(CompactModel(session, relaxed=True))
            except Stopped:
                return None
            session.model.setHeuristics(SCIP_PARAMSETTING.OFF)
            if session.optimize() and session.model.getStatus() == "optimal":
                return max(0.0, float(session.model.getObjVal()) / session.scale)
    return None


def formulation_for(run: Run, name: str) -> ModuleType:
    if run.options.rules or run.options.pricers:
        raise InputError(
            f"the compact model {name} has no patterns, so it takes no rules or pricers"
        )
    module = importlib.import_module(f"formulations.{name}")
    if hasattr(module, "require_applicable"):
        module.require_applicable(run.dock)
    return module
