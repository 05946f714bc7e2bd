"""Where side columns meet the master: its duals as multipliers, and paths as its variables."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from pyscipopt import Variable

from colgen.arrays import Bools, Floats
from colgen.branch_and_price.master import Master, read
from colgen.branch_and_price.pairings import MasterColumn
from colgen.branch_and_price.sides.multipliers import Multipliers
from colgen.branch_and_price.sides.patterns import Columns
from colgen.branch_and_price.sides.subproblem import Barred, Subproblem


class Duals(NamedTuple):
    multipliers: Multipliers
    to_beat: list[float]  # by side: a path that costs less has a negative reduced cost


class _SideLinks:
    """One side's linking rows, and the variables that they tie. A *place* is a door and choice."""

    def __init__(self, master: Master, problem: Subproblem, side: int):
        model, self.chain = master.model, problem.chains[side]
        own, blocks = self.chain.side, [block for block in master.blocks if block.side == side]
        self.shape = own.n_doors, own.n_trucks + own.rates.shape[1]
        rank = self.chain.trucks.argsort()
        self.places = np.concatenate(
            [
                block.door * self.shape[1]
                + np.append(rank[block.trucks], own.n_trucks + np.array(block.crews))
                for block in blocks
            ]
        )
        self.rows = [model.getTransformedCons(row) for block in blocks for row in block.links]
        self.row_at = dict(zip(self.places.tolist(), self.rows, strict=True))
        self.variables = [
            model.getTransformedVar(each)
            for block in blocks
            for each in block.stands + block.staffed
        ]
        # By place: what the chain's costs hold beyond a column's. In the master, x pays that.
        per_unit = problem.line.door_terms[side] - self.chain.fixed_cost / master.dock.freight
        self.surplus = np.zeros(self.shape)
        self.surplus[:, : own.n_trucks] = np.outer(per_unit, own.loads)

    def by_place(self, values: Floats | Bools) -> Floats:
        table = np.zeros(self.shape)
        table.flat[self.places] = values
        return table


class Links:
    def __init__(self, master: Master, problem: Subproblem):
        self._master, self._model, self._scale = master, master.model, master.scale
        self._patterns = problem.patterns
        self._sides = [_SideLinks(master, problem, side) for side in (0, 1)]
        trucks = problem.chains[1].trucks.tolist()
        self._partner_rows = [
            master.model.getTransformedCons(rows[truck])
            for rows in master.partner_links
            for truck in trucks
        ]
        self._n_partners = len(trucks)
        self._known: set[bytes] = set()

    def projected_duals(self, value: float) -> Duals:
        """Of an optimal LP with this value, but as if x and p had no bounds.

        The paths imply those bounds, so the duals of an x at 0 are mere noise. Without it, a column
        that gains still gains at SCIP's duals, and the Lagrangian bound is higher.
        """
        model, duals, to_beat = self._model, [], []
        for side in self._sides:
            reduced_costs = read(model.getVarRedcost, side.variables)
            duals.append(read(model.getDualsolLinear, side.rows) - reduced_costs)
            shares = read(Variable.getLPSol, side.variables)
            to_beat.append(float(reduced_costs @ shares) / self._scale)
        constant = value / self._scale - sum(to_beat)
        return Duals(self._multipliers(constant, duals, model.getDualsolLinear, 1), to_beat)

    def plain_duals(self, farkas: bool) -> Duals:
        """These tell which columns gain, but give no bound."""
        dual = self._model.getDualfarkasLinear if farkas else self._model.getDualsolLinear
        duals = [read(dual, side.rows) for side in self._sides]
        return Duals(self._multipliers(0.0, duals, dual, 0 if farkas else 1), [0.0, 0.0])

    def _multipliers(
        self, constant: float, duals: list[Floats], dual: Callable[[Any], float], weight: float
    ) -> Multipliers:
        scale = self._scale if weight else 1.0
        inbound, outbound = (
            side.by_place(-own / scale) - weight * side.surplus
            for side, own in zip(self._sides, duals, strict=True)
        )
        # A partner that waits at a section enters its row, and leaves that of the one before.
        by_row = read(dual, self._partner_rows).reshape(-1, self._n_partners) / scale
        return Multipliers(constant, inbound, outbound, -np.diff(by_row, axis=0, prepend=0))

    def barred(self) -> list[Barred]:
        """At the node that SCIP stands at."""
        return [self._barred(side) for side in (0, 1)]

    def _barred(self, number: int) -> Barred:
        side, n_trucks = self._sides[number], self._sides[number].chain.side.n_trucks
        is_barred = side.by_place(read(Variable.getUbLocal, side.variables) < 0.5) > 0
        is_forced = side.by_place(read(Variable.getLbLocal, side.variables)) > 0.5
        for choices, axis in ((slice(n_trucks), 0), (slice(n_trucks, None), 1)):
            forced = is_forced[:, choices]
            is_barred[:, choices] |= forced.sum(axis=axis, keepdims=True) > forced
        masks = self._patterns[number].masks
        patterns = np.zeros(len(masks), np.bool_)
        for pairing in self._master.pairings.at_node(number):
            patterns |= pairing.renumbered(side.chain.trucks).is_broken_by(masks)
        return Barred(np.where(is_barred, np.inf, 0.0), patterns)

    def add(self, columns: Columns, chosen: list[int]) -> bool:
        """Put those into the master that are not there yet. Return whether there were any."""
        model, side, n_known = self._model, self._sides[columns.side], len(self._known)
        costs = (columns.costs - columns.choices @ side.surplus.ravel()) * self._scale
        n_trucks = side.chain.side.n_trucks
        masks = columns.choices.reshape(-1, *side.shape)[..., :n_trucks] @ 2.0**side.chain.trucks
        leaving = columns.partners.copy()
        leaving[:, : -self._n_partners] -= columns.partners[:, self._n_partners :]
        for column in chosen:
            choices, partners = columns.choices[column], leaving[column]
            key = np.packbits(np.append(choices, columns.partners[column]) > 0).tobytes()
            if (key := bytes([columns.side]) + key) in self._known:
                continue
            self._known.add(key)
            doors = zip(columns.crews[column].tolist(), masks[column].tolist(), strict=True)
            patterns = [(door, crew, int(mask)) for door, (crew, mask) in enumerate(doors) if crew]
            variable = self._master.add_column(costs[column])
            self._master.columns.append(MasterColumn(variable, columns.side, patterns))
            for place in choices.nonzero()[0].tolist():
                if place in side.row_at:  # an empty door has no row
                    model.addConsCoeff(side.row_at[place], variable, 1.0)
            for row in partners.nonzero()[0].tolist():
                model.addConsCoeff(self._partner_rows[row], variable, partners[row])
        return len(self._known) > n_known
