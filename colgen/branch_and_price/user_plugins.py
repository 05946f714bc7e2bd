"""The caller's own branching and cuts, as SCIP plugins."""

import math
from typing import Any

import attrs
from pyscipopt import SCIP_RESULT, Sepa, quicksum

from colgen.branch_and_price.branching import FRACTIONAL, LPBranchrule
from colgen.branch_and_price.master import Master
from colgen.branch_and_price.terms import Terms
from colgen.dock.rule_costs import mask_of
from colgen.model.constraints import Row, Term, cuts_in, terms_of
from colgen.model.instance import SIDE_NAMES
from colgen.model.node_lp import Branching, Pair
from colgen.model.rules import name_of
from colgen.model.validation import InputError, located, quoted
from colgen.run.state import finite
from colgen.scip.session import guarded

_LEAST_VIOLATION, _ROUNDING = 1e-4, 1e-9  # of the largest weight


class UserBranching(LPBranchrule):
    """Every plan is in one of the two children, so no rule can cut off the optimum."""

    def __init__(self, master: Master, rule: Branching):
        super().__init__(master)
        self._rule, self._terms = rule, Terms(master)

    def branch(self) -> bool:
        self.session.run.counters.called.add(id(self._rule))
        if (answer := self._rule(self._terms.lp())) is None:
            return False
        with located(f"the branching rule {name_of(self._rule)}"):
            return self._on_pair(answer) if isinstance(answer, Pair) else self._on_sum(answer)

    def _on_pair(self, pair: Pair) -> bool:
        side, trucks = self._numbered(pair)
        both, patterns = mask_of(trucks), self._terms.patterns(least=0).items()
        share = sum(value for (s, *_, mask), value in patterns if s == side and mask & both == both)
        if not FRACTIONAL < share < 1 - FRACTIONAL:
            return False
        self.master.pairings.branch(side, trucks)
        self._note(f"{pair.side} {pair.first} and {pair.second} together", share)
        return True

    def _numbered(self, pair: Pair) -> tuple[int, tuple[int, int]]:
        if pair.side not in SIDE_NAMES:
            raise InputError(f"a side is 'inbound' or 'outbound', not {quoted(pair.side)}")
        side = SIDE_NAMES.index(pair.side)
        names = self.master.dock.rule_costs.truck_names[side]
        for name in (pair.first, pair.second):
            if name not in names:
                raise InputError(f"there is no {pair.side} truck {quoted(name)}")
        if pair.first == pair.second:
            raise InputError(f"a pair needs two trucks, not {quoted(pair.first)} twice")
        return side, (names.index(pair.first), names.index(pair.second))

    def _on_sum(self, terms: object) -> bool:
        weights = self._terms.weights(terms)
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
        self._note(f"a sum of {len(weights)} terms", value)
        return True

    def _note(self, subject: str, value: float) -> None:
        self.note(f"{subject}, by {name_of(self._rule)}", value)


class UserCuts(Sepa):
    def __init__(self, master: Master):
        self.session, self._terms = master.session, Terms(master)

    @guarded
    def sepaexeclp(self) -> dict[str, Any]:
        run, lp = self.session.run, self._terms.lp()
        shares: dict[Term, float] = dict([*lp.trucks.items(), *lp.crews.items()])
        incumbent, has_cut = run.best.incumbent, False
        held = None if incumbent is None else terms_of(incumbent.plan)
        for separator in run.options.cuts:
            run.counters.called.add(id(separator))
            run.counters.cuts[name_of(separator)] += 0
            for row in self._checked(f"the cuts of {name_of(separator)}", separator(lp)):
                weights = self._terms.in_master(row.weights)
                largest = max(map(abs, weights.values()), default=1)
                if held is not None:
                    _require_kept(row, held, _ROUNDING * largest)
                total = sum(weight * shares[term] for term, weight in weights.items())
                if max(total - row.most, row.least - total) > _LEAST_VIOLATION * largest:
                    self._add(weights, row.least, row.most)
                    run.counters.cuts[name_of(separator)] += 1
                    has_cut = True
        return {"result": SCIP_RESULT.SEPARATED if has_cut else SCIP_RESULT.DIDNOTFIND}

    def _checked(self, place: str, answer: object) -> list[Row]:
        cuts = cuts_in(answer, place)
        with located(place):
            return [self._terms.vocabulary.row(cut, place) for cut in cuts]

    def _add(self, weights: dict[Term, float], least: float, most: float) -> None:
        model = self.model
        row = model.createEmptyRowSepa(self, lhs=finite(least), rhs=finite(most), local=False)
        for term, weight in weights.items():
            model.addVarToRow(row, self._terms.variables[term], weight)
        model.addCut(row, forcecut=True)
        model.releaseRow(row)


def _require_kept(row: Row, held: set[Term], rounding: float) -> None:
    if attrs.evolve(row, least=row.least - rounding, most=row.most + rounding).fault(held):
        raise InputError(f"{row.title}: one is wrong, as the best plan so far {row.fault(held)}")
