"""Between the master's variables and the names that the caller's own code uses."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

from pyscipopt import Variable

from colgen.branch_and_price.master import Master, read
from colgen.dock.numbered import Solution
from colgen.model import validation as valid
from colgen.model.instance import SIDE_NAMES
from colgen.model.node_lp import NodeLP, Term
from colgen.model.validation import InputError, quoted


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
        )

    def weights(self, given: object) -> dict[Term, float]:
        """A caller's sum, checked, and without the terms that are 0 in every plan."""
        if isinstance(given, str) or not isinstance(given, Iterable):
            raise InputError(f"expected terms, found {quoted(given)}")
        weights: dict[Term, float] = {}
        pairs = given.items() if isinstance(given, Mapping) else ((term, 1) for term in given)
        for term, weight in pairs:
            if not self._is_term(term):
                raise InputError(f"{quoted(term)} is not a side, its door, and its truck or a crew")
            if term in self.variables:
                weights[term] = weights.get(term, 0) + valid.coordinate(weight)
        return weights

    def held_by(self, solution: Solution) -> set[Term]:
        """The terms that are 1 in this plan."""
        plan = self._master.dock.plan(solution)
        return {
            (label, entry.door, part)
            for label in SIDE_NAMES
            for entry in getattr(plan, label)
            for part in (entry.workers, *entry.trucks)
        }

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

    def _is_term(self, term: Any) -> bool:
        if not isinstance(term, tuple) or len(term) != 3 or term[0] not in SIDE_NAMES:
            return False
        if isinstance(term[2], str | int) and isinstance(term[1], str) and term in self.variables:
            return True
        side = getattr(self._master.dock.instance, term[0])
        is_crew = isinstance(term[2], int) and term[2] > 0
        is_truck = any(truck.name == term[2] for truck in side.trucks)
        return (is_crew or is_truck) and any(door.name == term[1] for door in side.doors)
