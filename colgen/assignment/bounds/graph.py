"""The trucks as all relaxations see them: numbered from 1, the inbound side first."""

import numpy as np

from colgen.assignment.bounds.measures import Measure
from colgen.dock.numbered import Dock

_LEAST_IMPORTANCE = 0.1
_FIRST_IMPORTANCE = 2.0  # of number 0, which stands for a truck that is always inside


class Graph:
    """Freight is counted in `unit`s, so that a truck has 1 on average."""

    def __init__(self, dock: Dock, measures: list[Measure], has_forks: bool):
        self.measures = measures
        self.has_forks = has_forks  # whether the dock has more than two ends
        self.n_inbound, self.count = len(dock.flows), 1 + sum(dock.flows.shape)
        self.freight = (self.count - 1) / 2
        self.unit = dock.freight / self.freight
        self.flows = dock.flows / self.unit
        origins, destinations = np.nonzero(self.flows)
        # The pair of trucks i > j has the code i × count + j.
        self.lanes = (1 + self.n_inbound + destinations) * self.count + 1 + origins
        self.lane_costs = -self.flows[origins, destinations] / 2
        loads = np.append(self.flows.sum(axis=1), self.flows.sum(axis=0))
        self.importance = np.append(_FIRST_IMPORTANCE, loads + _LEAST_IMPORTANCE)

    def trucks_of(self, side: int) -> slice:
        """In an array that leaves out number 0."""
        return slice(self.n_inbound, None) if side else slice(self.n_inbound)
