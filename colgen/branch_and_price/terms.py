"""Between the master's variables and the names that the caller's own code uses."""

from collections import defaultdict
from functools import cached_property
from typing import Any

from pyscipopt import Variable

from colgen.branch_and_price.master import Master, read
from colgen.model.constraints import Term, Vocabulary
from colgen.model.instance import SIDE_NAMES
from colgen.model.node_lp import NodeLP
from colgen.model.root_solution import Column

_Numbered = tuple[int, int, int, int]  # a pattern's side, door, crew and mask of trucks
_USED = 1e-9


class Terms:
    def __init__(self, master: Master):
        self._master, self._model = master, master.model

    def lp(self) -> NodeLP:
        """SCIP's values can only be read while it stands at this LP."""
        model, scale = self._model, self._master.scale
        shares = read(Variable.getLPSol, list(self.variables.values())).tolist()
        duals = (read(model.getDualsolLinear, self._links) / scale).tolist()

        def by_term(values: list[float], kind: type) -> dict[Any, float]:
            pairs = zip(self.variables, values, strict=True)
            return {term: value for term, value in pairs if isinstance(term[2], kind)}

        return NodeLP(
            node=self._master.session.node,
            value=model.getLPObjVal() / scale,
            trucks=by_term(shares, str),
            crews=by_term(shares, int),
            truck_duals=by_term(duals, str),
            crew_duals=by_term(duals, int),
            wage=0.0 - model.getDualsolLinear(self._master.worker_row) / scale,
            columns=self.columns(self.patterns(least=_USED)),
        )

    def patterns(self, least: float) -> dict[_Numbered, float]:
        """Each one's value in the LP that SCIP stands at, from the columns with at least this."""
        values: dict[_Numbered, float] = defaultdict(float)
        for variable, side, patterns in self._master.columns:
            if (value := variable.getLPSol()) >= least:
                for pattern in patterns:
                    values[side, *pattern] += value
        return values

    def columns(self, values: dict[_Numbered, float]) -> tuple[Column, ...]:
        dock = self._master.dock

        def column(side: int, door: int, crew: int, mask: int) -> Column:
            pattern = dock.rule_costs.pattern(side, door, crew, mask)
            cost = float(dock.sides[side].rates[door, crew]) * pattern.load
            cost += dock.rule_costs.extra(side, door, crew, mask) if dock.rules else 0.0
            return Column(pattern=pattern, cost=cost, value=values[side, door, crew, mask])

        return tuple(column(*pattern) for pattern in sorted(values, key=lambda each: each[:2]))

    def weights(self, given: object) -> dict[Term, float]:
        """A caller's sum, checked, and without the terms that are 0 in every plan."""
        return self.in_master(self.vocabulary.weights(given))

    def in_master(self, weights: dict[Term, float]) -> dict[Term, float]:
        return {term: weight for term, weight in weights.items() if term in self.variables}

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary(self._master.dock.instance)

    @cached_property
    def variables(self) -> dict[Term, Variable]:
        names, found = self._master.dock.rule_costs, {}
        for block in self._master.blocks:
            place = SIDE_NAMES[block.side], names.door_names[block.side][block.door]
            parts = [
                *(names.truck_names[block.side][truck] for truck in block.trucks),
                *block.crews,
            ]
            for part, variable in zip(parts, block.stands + block.staffed, strict=True):
                found[*place, part] = self._model.getTransformedVar(variable)
        return found

    @cached_property
    def _links(self) -> list[Any]:
        """In the order of `variables`."""
        rows = (row for block in self._master.blocks for row in block.links)
        return list(map(self._model.getTransformedCons, rows))
