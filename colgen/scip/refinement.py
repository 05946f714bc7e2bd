"""Solving a model again when the solver's tolerances have misled it. Once is nearly always enough.

A solver can pass a door that is overfull by a millionth, or cost a plan too low. And its costs are
scaled and capped for a guess at the optimum, which may turn out to be far off.
"""

import math
from collections.abc import Callable, Sequence

from colgen.model.result import OPTIMALITY_TOLERANCE
from colgen.run.ending import Ending
from colgen.run.state import Run
from colgen.scip.session import Session
from colgen.scip.side_constraints import NoGood, no_goods_of

_MOST_SOLVES = 30


def solve_and_refine(
    run: Run,
    source: str,
    solve: Callable[[Session, Sequence[NoGood]], Ending],
    most_provable: float = math.inf,
) -> Ending:
    """`solve` builds the model without the no-goods, and solves it.

    A valid plan is excluded only once the run has it, so every bound stays valid.
    """
    no_goods: list[NoGood] = []
    for _ in range(_MOST_SOLVES):
        with Session(run, source, most_provable=most_provable) as session:
            ending = solve(session, no_goods)
        is_proven = run.bound.value >= run.best.objective * (1 - OPTIMALITY_TOLERANCE)
        if is_proven or ending is not Ending.FINISHED:
            return ending
        is_stuck = session.last_plan is None or run.bound.value >= most_provable
        if is_stuck and session.scaling.suits(run.best.objective):
            break
        if session.last_plan is not None:
            no_goods += no_goods_of(run.dock, session.last_plan)
    return Ending.NUMERICS
