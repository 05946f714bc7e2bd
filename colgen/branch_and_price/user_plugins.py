"""The caller's own branching and cuts, as SCIP plugins."""

import math
from collections.abc import Iterable
from typing import Any

from pyscipopt import SCIP_RESULT, Sepa, quicksum

from colgen.branch_and_price.branching import FRACTIONAL, LPBranchrule
from colgen.branch_and_price.master import Master
from colgen.branch_and_price.terms import Terms
from colgen.model import validation as valid
from colgen.model.node_lp import Branching, Cut, Term
from colgen.model.rules import name_of
from colgen.model.validation import InputError, located, quoted
from colgen.scip.session import guarded

_LEAST_VIOLATION = 1e-4  # of the largest weight


class UserBranching(LPBranchrule):
    """Every plan gives a whole sum, and so is in one child. No rule can cut off the optimum."""

    def __init__(self, master: Master, rule: Branching):
        super().__init__(master)
        self._rule, self._terms = rule, Terms(master)

    def branch(self) -> bool:
        self.session.run.counters.called.add(id(self._rule))
        if (answer := self._rule(self._terms.lp())) is None:
            return False
        with located(f"the branching rule {name_of(self._rule)}"):
            weights = self._terms.weights(answer)
            if not all(float(weight).is_integer() for weight in weights.values()):
                raise InputError("its weights must be whole numbers")
        variables = self._terms.variables
        value = sum(weight * variables[term].getLPSol() for term, weight in weights.items())
        if abs(value - round(value)) <= FRACTIONAL * max(map(abs, weights.values()), default=1):
            return False
        total = quicksum(weight * variables[term] for term, weight in weights.items())
        for row in (total <= math.floor(value), total >= math.ceil(value)):
            child = self.model.createChild(0, self.model.getLocalEstimate())
            self.model.addConsNode(child, row, removable=False)
        return True


class UserCuts(Sepa):
    def __init__(self, master: Master):
        self.session, self._terms = master.session, Terms(master)

    @guarded
    def sepaexeclp(self) -> dict[str, Any]:
        run, lp = self.session.run, self._terms.lp()
        shares: dict[Term, float] = dict([*lp.trucks.items(), *lp.crews.items()])
        held, has_cut = self._best_plans_terms(), False
        for separator in run.options.cuts:
            run.counters.called.add(id(separator))
            name = name_of(separator)
            for weights, at_most in self._checked(name, separator(lp)):
                _require_kept(name, weights, at_most, held)
                excess = sum(weight * shares[term] for term, weight in weights.items()) - at_most
                if excess > _LEAST_VIOLATION * max(map(abs, weights.values()), default=1):
                    self._add(weights, at_most)
                    has_cut = True
        return {"result": SCIP_RESULT.SEPARATED if has_cut else SCIP_RESULT.DIDNOTFIND}

    def _best_plans_terms(self) -> set[Term] | None:
        incumbent = self.session.run.best.incumbent
        return None if incumbent is None else self._terms.held_by(incumbent.solution)

    def _checked(self, name: str, cuts: object) -> list[tuple[dict[Term, float], float]]:
        # A generator's own code runs here, so that its errors are not put down to us.
        found = list(cuts) if isinstance(cuts, Iterable) else cuts
        with located(f"the cuts of {name}"):
            return [
                (self._terms.weights(cut.terms), valid.coordinate(cut.at_most))
                for cut in valid.each(valid.instance_of(Cut), "cut")(found)
            ]

    def _add(self, weights: dict[Term, float], at_most: float) -> None:
        model = self.model
        row = model.createEmptyRowSepa(self, lhs=None, rhs=at_most, local=False)
        for term, weight in weights.items():
            model.addVarToRow(row, self._terms.variables[term], weight)
        model.addCut(row, forcecut=True)
        model.releaseRow(row)


def _require_kept(
    name: str, weights: dict[Term, float], at_most: float, held: set[Term] | None
) -> None:
    if held is None:
        return
    counted = [term for term in weights if term in held]
    total = math.fsum(weights[term] for term in counted)
    if total > at_most + 1e-9 * max(map(abs, weights.values()), default=1):
        terms = ", ".join(map(quoted, counted[:4])) or "none of its terms"
        raise InputError(
            f"the cuts of {name}: one is wrong, as the best plan so far has {terms}, and so "
            f"gives it {total:.10g}, over its limit of {at_most:.10g}"
        )
