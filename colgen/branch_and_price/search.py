"""Assembling the master and its plugins."""

import logging
from collections.abc import Sequence

from colgen.branch_and_price.branching import DockBranching
from colgen.branch_and_price.cuts import DockCuts
from colgen.branch_and_price.layout import Layout, master_budget, section_layout, side_layout
from colgen.branch_and_price.master import Master
from colgen.branch_and_price.pricing.plugin import MasterPricer
from colgen.branch_and_price.root import PRESOLVING, begin, configure
from colgen.branch_and_price.user_plugins import UserBranching, UserCuts
from colgen.run.ending import Ending
from colgen.run.state import Run
from colgen.scip.refinement import solve_and_refine
from colgen.scip.session import Session
from colgen.scip.side_constraints import NoGood, exclude

SOURCE = "branch-and-price"

# Idle columns slow every pivot, and come back cheaply.
_AGEING = {"lp/colagelimit": 0, "lp/cleanupcols": True, "lp/cleanupcolsroot": True}
_EVERYWHERE = {"maxdepth": -1, "maxbounddist": 1}


def branch_and_price(run: Run) -> Ending:
    """Settle the run, or stop at a limit."""
    if run.options.scip.get(PRESOLVING):
        logging.getLogger("colgen").warning(
            f"scip: branch-and-price keeps {PRESOLVING} at 0, as its pricer needs every row"
        )
    return solve_and_refine(run, SOURCE, _solve)


def _solve(session: Session, no_goods: Sequence[NoGood]) -> Ending:
    run = session.run
    begin(run)
    session.cut_off_at_incumbent()
    with master_budget(run) as budget:
        layout = side_layout(session, budget, has_tree=True) or section_layout(run, budget)
        _assemble(session, layout, no_goods)
        return session.solve()


def _assemble(session: Session, layout: Layout, no_goods: Sequence[NoGood]) -> None:
    run, model, options = session.run, session.model, session.run.options
    run.clock.checkpoint()
    shows_lp = options.on_round or options.branching or options.cuts
    master = Master(session, layout, reports_duals=bool(shows_lp))
    exclude(model, no_goods, master.truck_at, master.crew_at)
    MasterPricer(master).include()
    model.includeBranchrule(DockBranching(master), "dock", "", priority=10**6, **_EVERYWHERE)
    if options.branching:
        own = UserBranching(master, options.branching)
        model.includeBranchrule(own, "own", "", priority=10**7, **_EVERYWHERE)
        model.includeEventhdlr(master.pairings, "pairings", "keeps trucks together or apart")
    configure(master)
    model.setParams(_AGEING)
    if layout.by_lane and master.commodities and "cuts" not in options.without:
        # Below the root, these save fewer nodes than they cost.
        model.includeSepa(DockCuts(master), "dock", "capacity cuts", freq=0)
    if options.cuts:
        model.includeSepa(UserCuts(master), "own", "the caller's cuts", freq=1)
    session.watch(master.solution)
