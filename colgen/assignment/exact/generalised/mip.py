"""The model for a dock whose transfer is linear: a variable per truck, door and crew."""

from typing import Any, NamedTuple

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, Variable, quicksum

from colgen.arrays import Floats, Floats2D, Ints
from colgen.assignment.exact.generalised.assignment import most_trucks
from colgen.assignment.exact.generalised.crews import useful_crews
from colgen.assignment.exact.generalised.linear_transfer import LinearTransfer
from colgen.branch_and_price.master import limit_moves
from colgen.dock.numbered import Dock, Placement, Solution
from colgen.run.ending import Ending
from colgen.run.options import Options
from colgen.run.state import Run
from colgen.scip.session import Session, allowed_memory

SOURCE = "the linear model"

_MOST_VARIABLES = 60_000  # beyond that, the first LP takes most of a run
_BYTES_PER_VARIABLE = 6000  # in Python, SCIP and the LP solver together


def linear_model_fits(dock: Dock, options: Options) -> bool:
    n_variables = sum(
        int(side.usable[:, door].sum()) * len(useful_crews(dock, side, door))
        for side in dock.sides
        for door in range(side.n_doors)
    )
    return n_variables <= min(_MOST_VARIABLES, allowed_memory(options) / _BYTES_PER_VARIABLE)


def solve_linear_model(run: Run, transfer: LinearTransfer) -> Ending:
    """Settle the run, or stop at a limit."""
    run.clock.checkpoint()
    run.journal.enter("linear model")
    # Without a plan, the bound is a far better guess at the optimum than the dearest plan is.
    reference = run.best.objective if run.best.incumbent else run.bound.value or run.best.objective
    while True:
        with Session(run, SOURCE, reference) as session:
            ending = _LinearModel(session, transfer).solve()
        if run.bound.is_settled or ending is not Ending.FINISHED or not session.is_out_of_scale():
            return ending
        reference = run.best.objective


class _Post(NamedTuple):
    """A door with one of its crews."""

    side: int
    door: int
    crew: int
    trucks: Ints
    stands: list[Variable]  # for each of `trucks`
    staffed: Any  # a variable, or 1 where workers cannot run out


class _LinearModel:
    def __init__(self, session: Session, transfer: LinearTransfer):
        self.session, self.model, self.dock = session, session.model, session.run.dock
        self.posts: list[_Post] = []
        for number, costs in enumerate(transfer):
            self._add_side(number, costs)
        if self.dock.workers_can_run_out:
            hired = quicksum(post.crew * post.staffed for post in self.posts)
            self.model.addCons(hired <= self.dock.workers)
        limit_moves(self.model, self.dock, self._stands)

    def solve(self) -> Ending:
        # The LP is nearly exact as it stands, and the defaults spend seconds before they solve it.
        self.model.setPresolve(SCIP_PARAMSETTING.OFF)
        self.model.setHeuristics(SCIP_PARAMSETTING.FAST)
        self.model.setParam("misc/usesymmetry", 0)
        self.session.watch(lambda values: self.session.run.best.offer(self._solution(values)))
        self.session.cut_off_at_incumbent()
        return self.session.solve()

    def _add_side(self, number: int, transfer: Floats2D) -> None:
        side = self.dock.sides[number]
        choices: list[list[Variable]] = [[] for _ in side.loads]
        for door, count in enumerate(most_trucks(side).tolist()):
            posts = [
                self._add_post(number, door, crew, count, transfer[:, door])
                for crew in useful_crews(self.dock, side, door)
            ]
            if len(posts) > 1:
                self.model.addCons(quicksum(post.staffed for post in posts) <= 1)
            for post in posts:
                for truck, variable in zip(post.trucks, post.stands, strict=True):
                    choices[truck].append(variable)
            self.posts += posts
        for variables in choices:
            self.session.checkpoint()
            self.model.addCons(quicksum(variables) == 1)

    def _add_post(self, number: int, door: int, crew: int, count: int, transfer: Floats) -> _Post:
        self.session.checkpoint()
        side, model = self.dock.sides[number], self.model
        limit = side.crew_limit[door, crew]
        trucks = np.flatnonzero(side.usable[:, door] & (side.loads <= limit))
        loads, count = side.loads[trucks], min(count, len(trucks))
        costs = self.session.scaled(transfer[trucks] + loads * side.rates[door, crew])
        stands = [model.addVar(vtype="B", obj=cost) for cost in costs.tolist()]
        staffed = model.addVar(vtype="B") if self.dock.workers_can_run_out else 1
        model.addCons(quicksum(stands) <= count * staffed)
        if np.sort(loads)[len(loads) - count :].sum() > limit:
            shares = zip((loads / limit).tolist(), stands, strict=True)
            model.addCons(quicksum(share * variable for share, variable in shares) <= staffed)
        return _Post(number, door, crew, trucks, stands, staffed)

    def _stands(self, side: int, truck: int, door: int) -> Any:
        posts = (post for post in self.posts if (post.side, post.door) == (side, door))
        return quicksum(
            post.stands[n] for post in posts for n in np.flatnonzero(post.trucks == truck)
        )

    def _solution(self, values: Any) -> Solution:
        inbound, outbound = placements = [Placement.blank(side) for side in self.dock.sides]
        for post in self.posts:
            present = [values[variable] > 0.5 for variable in post.stands]
            if any(present):
                door_of, crews = placements[post.side]
                door_of[post.trucks[present]], crews[post.door] = post.door, post.crew
        return inbound, outbound
