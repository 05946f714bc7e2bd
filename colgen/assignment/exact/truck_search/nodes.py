"""What the truck search's kernel works on.

Trucks are numbered through both sides, inbound first. A truck is "open" until it has a door, and a
lane until one of its trucks has. The side with fewer doors is padded with doors that take no truck.
A door's room is limited in two "measures": load, and the number of trucks.
"""

from typing import NamedTuple

import numpy as np

from colgen.arrays import Floats, Floats2D, Floats3D, Ints, Ints2D
from colgen.dock.numbered import Dock

OPEN = -1


class Network(NamedTuple):
    n_inbound: int
    ends: Ints2D  # [lane, side]: its trucks
    freight: Floats  # by lane
    transfer: Floats2D
    sizes: Floats2D  # [measure, truck]
    n_measures: int  # 1 where no door limits its number of trucks
    highest_price: Floats  # by measure; no more is ever of use, and it keeps rounding errors small

    @classmethod
    def of(cls, dock: Dock) -> "Network":
        origins, destinations = np.nonzero(dock.flows)
        n_doors = max(*dock.transfer.shape, 2)
        loads = np.concatenate([side.loads for side in dock.sides])
        counts_matter = any((side.max_trucks < side.n_trucks).any() for side in dock.sides)
        per_unit = n_doors * dock.cost_ceiling / (dock.freight or 1)
        return cls(
            n_inbound=len(dock.flows),
            ends=np.column_stack([origins, len(dock.flows) + destinations]),
            freight=dock.flows[origins, destinations],
            transfer=np.ascontiguousarray(
                np.pad(dock.transfer, [(0, n_doors - count) for count in dock.transfer.shape])
            ),
            sizes=np.array([loads, np.ones_like(loads)]),
            n_measures=1 + counts_matter,
            highest_price=per_unit * np.array([1, loads.max()]),
        )


class Path(NamedTuple):
    """The nodes from the root to a thread's place in the tree. Arrays are by depth.

    Below a node, no plan costs less than `paid`, plus its open trucks' `costs`, less the price of
    all the room that is left.
    """

    depth: Ints  # a single number
    door_of: Ints2D
    paid: Floats
    costs: Floats3D  # [depth, truck, door], with shares and prices; infinite where it cannot stand
    room: Floats3D  # [depth, 2 × measure + side, door]
    prices: Floats3D  # likewise
    n_lanes: Ints
    lanes: Ints2D  # the open ones
    shares: Floats3D  # [depth, 2 × place in `lanes` + side, door]: what that end pays of the lane
    branch: Ints  # the truck whose doors are tried
    untried: Floats2D  # [depth, door]: a bound for each of them; infinite once it has been tried
    # Scratch space
    open_trucks: Ints
    open_sizes: Floats
    by_truck: Floats
    by_door: Floats2D

    @classmethod
    def blank(cls, network: Network) -> "Path":
        n_trucks, n_doors, n_lanes = (
            network.sizes.shape[1],
            len(network.transfer),
            len(network.ends),
        )
        n_depths = n_trucks + 2
        return cls(
            depth=np.full(1, -1),
            door_of=np.full((n_depths, n_trucks), OPEN),
            paid=np.zeros(n_depths),
            costs=np.zeros((n_depths, n_trucks, n_doors)),
            room=np.zeros((n_depths, 4, n_doors)),
            prices=np.zeros((n_depths, 4, n_doors)),
            n_lanes=np.zeros(n_depths, np.int64),
            lanes=np.zeros((n_depths, n_lanes), np.int64),
            shares=np.zeros((n_depths, 2 * n_lanes, n_doors)),
            branch=np.zeros(n_depths, np.int64),
            untried=np.zeros((n_depths, n_doors)),
            open_trucks=np.zeros(n_trucks, np.int64),
            open_sizes=np.zeros(n_trucks),
            by_truck=np.zeros(n_trucks),
            by_door=np.zeros((3, n_doors)),
        )

    @property
    def is_finished(self) -> bool:
        return bool(self.depth[0] < 0)

    def start(self, network: Network, handling: Floats2D, room: Floats2D, prices: Floats2D) -> None:
        """Stand at the root of a new tree. `prices` are by side and door, for a unit of load."""
        loads = network.sizes[0]
        sides = (np.arange(len(loads)) >= network.n_inbound).astype(np.int64)
        self.depth[0], self.paid[0], self.door_of[0] = 0, 0.0, OPEN
        self.costs[0], self.room[0] = handling + loads[:, None] * prices[sides], room
        self.prices[0, :2], self.prices[0, 2:], self.shares[0] = prices, 0.0, 0.0
        self.n_lanes[0], self.lanes[0] = len(network.ends), np.arange(len(network.ends))
        self.branch[0] = heaviest = loads.argmax()
        self.untried[0] = np.where(handling[heaviest] < np.inf, -np.inf, np.inf)

    def take_over_from(self, other: "Path", threshold: float) -> bool:
        """Relieve `other` of the untried branch nearest its root. Return whether it had one."""
        depths, doors = np.nonzero(other.untried[: max(other.depth[0], 0)] <= threshold)
        if len(depths) == 0:
            return False
        depth, door = depths[0], doors[0]
        for name in _NODE_FIELDS:
            getattr(self, name)[0] = getattr(other, name)[depth]
        self.depth[0], self.untried[0] = 0, np.inf
        self.untried[0, door], other.untried[depth, door] = other.untried[depth, door], np.inf
        return True


_NODE_FIELDS = "door_of", "paid", "costs", "room", "prices", "n_lanes", "lanes", "shares", "branch"
