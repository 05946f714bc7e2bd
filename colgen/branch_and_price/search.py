"""Assembling the master and its plugins."""

from colgen.branch_and_price.branching import DockBranching
from colgen.branch_and_price.cuts import DockCuts
from colgen.branch_and_price.layout import Layout, strongest_layout
from colgen.branch_and_price.master import Master
from colgen.branch_and_price.pricing.plugin import MasterPricer
from colgen.branch_and_price.root import begin, configure
from colgen.branch_and_price.user_plugins import OwnBranching, OwnCuts
from colgen.run.ending import Ending
from colgen.run.state import Run
from colgen.scip.session import Session

SOURCE = "branch-and-price"

# Idle columns slow every pivot, and come back cheaply.
_AGEING = {"lp/colagelimit": 0, "lp/cleanupcols": True, "lp/cleanupcolsroot": True}
_EVERYWHERE = {"maxdepth": -1, "maxbounddist": 1}


def branch_and_price(run: Run) -> Ending:
    """Settle the run, or stop at a limit."""
    while True:
        begin(run)
        layout = strongest_layout(run)
        with Session(run, SOURCE, reference=run.best.objective) as session:
            ending = _solve(session, layout)
        # SCIP's tolerances were set by the first plan. A very different one needs others.
        if run.bound.is_settled or ending is not Ending.FINISHED or not session.is_out_of_scale():
            return ending


def _solve(session: Session, layout: Layout) -> Ending:
    run, model, options = session.run, session.model, session.run.options
    run.clock.checkpoint()
    shows_lp = options.on_round or options.branching or options.cuts
    master = Master(session, layout, reports_duals=bool(shows_lp))
    MasterPricer(master).include()
    model.includeBranchrule(DockBranching(master), "dock", "", priority=10**6, **_EVERYWHERE)
    if options.branching:
        own = OwnBranching(master, options.branching)
        model.includeBranchrule(own, "own", "", priority=10**7, **_EVERYWHERE)
    configure(model)
    model.setParams(_AGEING)
    if layout.by_lane and master.shipments and "cuts" not in options.without:
        # Below the root, these save fewer nodes than they cost.
        model.includeSepa(DockCuts(master), "dock", "capacity cuts", freq=0)
    if options.cuts:
        model.includeSepa(OwnCuts(master), "own", "the caller's cuts", freq=1)
    session.watch(lambda values: run.best.offer(master.solution(values)))
    session.cut_off_at_incumbent()
    return session.solve()
