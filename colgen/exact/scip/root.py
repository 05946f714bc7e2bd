"""The master with only its pricer, stopped when the root's LP is solved."""

import math

import attrs

from colgen.dock.infeasibility import obvious_obstacle
from colgen.exact.scip.branch_and_price import configure, master_fits
from colgen.exact.scip.master import Master
from colgen.exact.scip.pricer import PatternPricer
from colgen.exact.scip.session import Session
from colgen.problem.instance import SIDE_NAMES
from colgen.problem.root_solution import Column, RootSolution
from colgen.run.conclusion import statistics
from colgen.run.ending import Ending, Stopped
from colgen.run.state import Run


def generate_columns(run: Run) -> RootSolution:
    if obvious_obstacle(run.dock):
        return RootSolution(is_exact=True)
    run.journal.enter("column generation")
    try:
        found, ending = _solve_lp(run)
    except Stopped as stop:
        found, ending = RootSolution(), stop.ending
    is_exact = ending is Ending.FINISHED
    return attrs.evolve(found, is_exact=is_exact, statistics=statistics(run, ending))


def _solve_lp(run: Run) -> tuple[RootSolution, Ending]:
    if not master_fits(run):
        raise Stopped(Ending.MEMORY)
    with Session(run, "column generation", reference=math.inf) as session:
        pricer = _RootPricer(Master(session, by_lane=False, reports_wage=True))
        session.model.includePricer(pricer, "patterns", "a knapsack per door and crew")
        configure(session.model)
        ending = session.optimize()  # SCIP finishes by itself only if the LP is infeasible
        return pricer.latest, ending


class _RootPricer(PatternPricer):
    latest = RootSolution()

    def before_pricing(self) -> None:
        """SCIP's values can only be read while it stands at this LP."""
        model, scale, names = self.model, self.session.scale, self.session.run.dock.rule_costs
        columns = []
        truck_duals: dict[tuple[str, str, str], float] = {}
        crew_duals: dict[tuple[str, str, int], float] = {}
        for door in self.doors:
            block = door.block
            place = SIDE_NAMES[block.side], names.door_names[block.side][block.door]
            duals = (door.duals(farkas=False) / scale).tolist()
            truck_duals |= {(*place, name): duals[n] for n, name in enumerate(door.truck_names)}
            crew_duals |= {
                (*place, crew): duals[n - len(block.crews)] for n, crew in enumerate(block.crews)
            }
            columns += [
                Column(
                    pattern=names.pattern(block.side, block.door, *key),
                    cost=column.getObj() / scale,
                    value=column.getLPSol(),
                )
                for key, column in door.columns.items()
            ]
        self.latest = RootSolution(
            value=model.getLPObjVal() / scale,
            columns=tuple(columns),
            truck_duals=truck_duals,
            crew_duals=crew_duals,
            wage=0.0
            - model.getDualsolLinear(model.getTransformedCons(self.master.worker_row)) / scale,
        )

    def root_is_solved(self) -> None:
        raise Stopped(Ending.FINISHED)
