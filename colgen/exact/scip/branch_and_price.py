"""Assembling the master and its plugins."""

import math

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, Model

from colgen.dock.numbered import Dock
from colgen.exact.scip.branching import DockBranching
from colgen.exact.scip.cuts import DockCuts
from colgen.exact.scip.master import Master
from colgen.exact.scip.pricer import PatternPricer
from colgen.exact.scip.relaxator import Search, SearchRelaxator
from colgen.exact.scip.session import Session, allowed_memory
from colgen.run.ending import Ending, part
from colgen.run.state import Run

SOURCE = "branch-and-price"

# With more routes than this, an LP with a shipment per lane takes seconds at every node.
_MOST_ROUTES_BY_LANE = 6000
# A lane this much smaller than its truck's load would vanish in the LP's tolerance.
_WIDEST_SPREAD = 1e4
# With many trucks to a door, column generation converges slowly. It must not starve the sweep.
_ROOT_SHARE = 0.2
_ROOT_SECONDS = 10
_BYTES_PER_ROUTE = 3000  # in Python, SCIP and the LP solver together


@part
def branch_and_price(run: Run, search: Search | None = None) -> Ending:
    """Settle the run, or stop at a limit. Any `search` runs after the root."""
    if not master_fits(run):
        return Ending.MEMORY
    while True:
        with Session(run, SOURCE, reference=run.best.objective) as session:
            ending = _solve(session, search)
        # SCIP's tolerances were set by the first plan. A very different one needs others.
        if run.bound.is_settled or ending is not Ending.FINISHED or not session.is_out_of_scale():
            return ending


def master_fits(run: Run) -> bool:
    """Whether even the smaller master fits the memory limit."""
    return run.dock.n_routes * _BYTES_PER_ROUTE <= allowed_memory(run.options)


def _solve(session: Session, search: Search | None) -> Ending:
    run, model = session.run, session.model
    run.clock.checkpoint()
    run.journal.enter("column generation")
    master = Master(session, _suits_lanes(run.dock, will_search=search is not None))
    patience = min(_ROOT_SHARE * run.clock.seconds_left, _ROOT_SECONDS) if search else math.inf
    pricer = PatternPricer(master, root_deadline=run.clock.seconds + patience)
    model.includePricer(pricer, "patterns", "a knapsack per door and crew")
    model.includeBranchrule(
        DockBranching(master), "dock", "crews, then trucks", 10**6, maxdepth=-1, maxbounddist=1
    )
    configure(model)
    # Below the root, the cuts save fewer nodes than they cost.
    model.includeSepa(DockCuts(master), "dock", "mirror and capacity cuts", freq=0)
    if search is not None:
        # A negative priority puts it after the LP, and frequency 0 at the root alone.
        model.includeRelax(SearchRelaxator(session, search), "search", "", priority=-1, freq=0)
    session.watch(lambda values: run.best.offer(master.solution(values)))
    session.cut_off_at_incumbent()
    return session.solve()


def _suits_lanes(dock: Dock, will_search: bool) -> bool:
    lanes = dock.flows > 0
    if np.count_nonzero(lanes) * dock.transfer.size > _MOST_ROUTES_BY_LANE:
        return False
    tiny_lanes = lanes & (dock.flows * _WIDEST_SPREAD < dock.sides[0].loads[:, None])
    return not will_search or bool(tiny_lanes.any())


def configure(model: Model) -> None:
    # These see too little of a model whose columns are still to come, and only cost time.
    model.setPresolve(SCIP_PARAMSETTING.OFF)
    model.setHeuristics(SCIP_PARAMSETTING.OFF)
    model.setSeparating(SCIP_PARAMSETTING.OFF)
    model.setParam("conflict/enable", False)
    # It would fix variables by the incumbent, and so change the pattern bound that is reported.
    model.setParam("propagating/pseudoobj/freq", -1)
    # Strong branching does not price, so it could prune nothing.
    model.setParam("branching/pscost/priority", 100_000)
