"""The master with only its pricer, stopped when the root's LP is solved."""

import math
from collections.abc import Callable

import attrs
import numpy as np
from pyscipopt import SCIP_PARAMSETTING

from colgen.branch_and_price.layout import Layout, master_budget, section_layout, side_layout
from colgen.branch_and_price.master import Master, read
from colgen.branch_and_price.pricing.plugin import MasterPricer
from colgen.branch_and_price.section_duals import Prices
from colgen.model.node_lp import NodeLP
from colgen.model.result import MasterKind
from colgen.model.root_solution import RootSolution
from colgen.run.budget import Budget
from colgen.run.ending import Ending, Stopped
from colgen.run.state import Run
from colgen.scip.session import Session, allowed_memory

PRESOLVING = "presolving/maxrounds"
_REDUCED_COST_FIXING = ("redcost", "rootredcost")
_BYTES_PER_ROUTE = 3000  # in Python, SCIP and the LP solver together


def solve_root_lp(
    run: Run,
    *,
    master: MasterKind = "patterns",
    keep: Callable[[RootSolution], object] | None = None,
    keep_prices: Callable[[Prices], object] | None = None,
) -> Ending:
    """Prove the bound of the pattern LP, or that of another master's on a dock that has one.

    `keep` gets the last restricted master, even of a run that stops. `keep_prices` gets the section
    LP's optimal duals. They are of use only if the sections fit the dock exactly, so on any other
    dock nothing is solved.
    """
    begin(run)
    with Session(run, "the pattern bound") as session, master_budget(run) as budget:
        layout = _layout_of(master, session, budget)
        if layout is None or (keep_prices and layout.rest is not None):
            return Ending.FINISHED
        run.clock.checkpoint()
        reports_duals = bool(keep or keep_prices or run.options.on_round)
        pricer = _RootPricer(Master(session, layout, reports_duals), keep is not None, keep_prices)
        pricer.include()
        configure(pricer.master)
        ending = session.solve()  # SCIP finishes by itself only if the LP is infeasible
        if keep:
            keep(attrs.evolve(pricer.latest(), is_exact=ending is Ending.FINISHED))
        return ending


def _layout_of(master: MasterKind, session: Session, budget: Budget) -> Layout | None:
    if master == "sides":
        return side_layout(session, budget, has_tree=False)
    if master == "sections":
        layout = section_layout(session.run, budget)
        return layout if layout.sections or layout.rest is None else None
    return Layout.of_flows(session.run.dock)


def begin(run: Run) -> None:
    if run.dock.n_routes * _BYTES_PER_ROUTE > allowed_memory(run.options):
        raise Stopped(Ending.MEMORY)
    run.journal.enter("column generation")


def configure(master: Master) -> None:
    session = master.session
    # Presolving would fix and aggregate the variables and rows that the plugins are stated on.
    session.fixed_parameters[PRESOLVING] = 0
    if master.layout.sides:
        # Side columns are priced at other duals than SCIP's, whose reduced costs so prove nothing.
        session.fixed_parameters |= {
            f"propagating/{name}/freq": -1 for name in _REDUCED_COST_FIXING
        }
    model = session.model
    # These see too little of a model whose columns are still to come, and only cost time.
    model.setPresolve(SCIP_PARAMSETTING.OFF)
    model.setHeuristics(SCIP_PARAMSETTING.OFF)
    model.setSeparating(SCIP_PARAMSETTING.OFF)
    model.setParam("conflict/enable", False)
    # It would fix variables by the incumbent, and so change the pattern bound that is reported.
    model.setParam("propagating/pseudoobj/freq", -1)
    # Strong branching does not price, so it could prune nothing.
    model.setParam("branching/pscost/priority", 100_000)


class _RootPricer(MasterPricer):
    has_tree, needs_root_value = False, True

    def __init__(
        self, master: Master, keeps_lp: bool, keep_prices: Callable[[Prices], object] | None
    ):
        super().__init__(master)
        self._keeps_lp, self._keep_prices = keeps_lp, keep_prices
        self._lp: NodeLP | None = None
        self._values: dict[tuple[int, int, int, int], float] = {}  # of all patterns

    def before_pricing(self) -> None:
        if self._keeps_lp:
            self._lp, self._values = self._terms.lp(), self._terms.patterns(least=-math.inf)

    def root_is_solved(self, value: float) -> None:
        super().root_is_solved(value)
        if self._keep_prices:
            self._keep_prices(self._prices())
        raise Stopped(Ending.FINISHED)

    def _prices(self) -> Prices:
        master = self.master
        return Prices(
            door_terms=np.concatenate(master.layout.door_terms),
            sections=[section.priced() for section in self.sections],
            trucks=read(self.model.getDualsolLinear, master.truck_rows) / self.master.scale,
        )

    def latest(self) -> RootSolution:
        if (lp := self._lp) is None:
            return RootSolution()
        return RootSolution(
            value=lp.value,
            columns=self._terms.columns(self._values),
            truck_duals=lp.truck_duals,
            crew_duals=lp.crew_duals,
            wage=lp.wage,
        )
