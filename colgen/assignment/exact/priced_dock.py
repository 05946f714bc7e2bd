"""Where the sweep and the enumeration both start: patterns, a wage, and the packing tables."""

from colgen.arrays import Floats, Ints
from colgen.assignment.exact.deepening import Deepening
from colgen.dock.crews import CrewChooser
from colgen.patterns.chain import Chain
from colgen.patterns.packing import pack
from colgen.run.budget import Budget
from colgen.run.state import Run

_ROUNDING = 1e-14  # relative to the largest sums


class PricedDock:
    def __init__(
        self, run: Run, source: str, door_terms: tuple[Floats, Floats], error: float, budget: Budget
    ):
        """`error` is the most by which the search's sums can miss a transfer time."""
        self.run = run
        dock = run.dock
        self.chains = [Chain(dock, side, door_terms[side], budget) for side in (0, 1)]
        self.fixed_cost = sum(chain.fixed_cost for chain in self.chains)
        ceiling = dock.cost_ceiling + sum(chain.most_extra for chain in self.chains)
        self.packing = pack(dock, self.chains, run.best.objective, ceiling)
        largest_sum = dock.cost_ceiling + self.packing.wage * self.packing.workers
        error = _ROUNDING * (largest_sum or 1) + error * dock.freight
        self.deepening = Deepening(run, source, error, ceiling)
        self.deepening.prove(self.packing.bound, by_search=False)

    def offer(self, doors: list[Ints]) -> None:
        self.run.best.offer(CrewChooser(self.run.dock).solution(doors))
