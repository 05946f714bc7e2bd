"""The master with only its pricer, stopped when the root's LP is solved."""

import math

import attrs

from colgen.dock.infeasibility import obvious_obstacle
from colgen.exact.scip.branch_and_price import configure, master_fits
from colgen.exact.scip.master import Master
from colgen.exact.scip.pricer import PatternPricer
from colgen.exact.scip.session import Session
from colgen.problem.instance import SIDE_NAMES
from colgen.run.state import Run, Stopped
from colgen.solver.root import Column, RootSolution

_SOLVED = "root solved"


def generate_columns(run: Run) -> RootSolution:
    if obvious_obstacle(run.dock):
        return RootSolution(is_exact=True)
    found, is_exact = RootSolution(), False
    with run.allotting(1), Session(run, "column generation", reference=math.inf) as session:
        run.enter("column generation")
        if not master_fits(run):
            raise Stopped("memory limit")
        pricer = _RootPricer(Master(session, by_lane=False, reports_wage=True))
        session.model.includePricer(pricer, "patterns", "a knapsack per door and crew")
        configure(session.model)
        # SCIP finishes by itself only if the LP is infeasible.
        is_exact = session.optimize() or run.stopped_by == _SOLVED
        found = pricer.latest
    statistics = attrs.evolve(run.statistics(), stopped_by=None if is_exact else run.stopped_by)
    return attrs.evolve(found, is_exact=is_exact, statistics=statistics)


class _RootPricer(PatternPricer):
    latest = RootSolution()

    def before_pricing(self) -> None:
        """SCIP's values can only be read while it stands at this LP."""
        model, scale, names = self.model, self.session.scale, self.session.run.rule_costs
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
        raise Stopped(_SOLVED)
