"""A dock without a user's constraints, for the exact searches that cannot take them."""

import attrs

from colgen.model.constraints import NO_CONSTRAINTS
from colgen.model.plan import Plan
from colgen.run.relaxation import Relaxation
from colgen.run.state import Run


class WithoutConstraints(Relaxation):
    features, note = frozenset({"constraints"}), "applies to the dock without its constraints"
    promise = 0.5

    def __init__(self, whole: Run):
        super().__init__(whole, attrs.evolve(whole.dock, constraints=NO_CONSTRAINTS))
        self._keeps_constraints = True  # its best plan so far

    @property
    def may_settle(self) -> bool:
        return self._keeps_constraints and self.whole.best.incumbent is not None

    def _offer(self, plan: Plan) -> None:
        self._keeps_constraints = self.whole.dock.constraints.allow(plan)
        self.whole.best.offer_plans([plan])
