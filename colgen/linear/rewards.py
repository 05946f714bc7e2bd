"""First rewards for the knapsack search, as if freight were divisible.

Subgradient steps are slow to find what room at a door is worth. Sinkhorn's iteration finds it fast.
"""

import numpy as np

from colgen.arrays import Floats
from colgen.linear.tree import Tree

_N_STEPS = 200


def first_rewards(tree: Tree) -> Floats:
    """By truck, and then the wage."""
    rates = tree.rates.min(axis=1)
    prices, loads = _price_room(tree, rates)
    wage = _clearing_wage(tree, tree.door_load[0] + loads)
    if wage > 0:
        # A crew is paid by all the freight of a full door.
        full = (tree.door_load[0] + tree.room[0]).clip(min=1e-9)
        rates = (tree.rates + np.outer(wage / full, np.arange(tree.rates.shape[1]))).min(axis=1)
        prices, _ = _price_room(tree, rates)
    return np.append((tree.costs[0] + np.outer(tree.loads, rates + prices)).min(axis=1), wage)


def _price_room(tree: Tree, rates: Floats) -> tuple[Floats, Floats]:
    """By door: a price for a unit of its room, and the load that it draws at that price."""
    prices, drawn = np.zeros(len(rates)), np.zeros(len(rates))
    is_loaded = tree.loads > 0
    doors = (tree.costs[0, is_loaded] < np.inf).any(axis=0)
    if not doors.any():
        return prices, drawn
    loads, room = tree.loads[is_loaded], tree.room[0, doors]
    per_unit = tree.costs[0][np.ix_(is_loaded, doors)] / loads[:, None] + rates[doors]
    per_unit -= per_unit.min(axis=1, keepdims=True)
    regrets = per_unit[(per_unit > 0) & (per_unit < np.inf)]
    if len(regrets) == 0:
        return prices, drawn
    price = prices[doors]
    for blur in np.median(regrets) * np.geomspace(1, 3e-3, _N_STEPS):
        priced = per_unit + price
        shares = np.exp((priced.min(axis=1, keepdims=True) - priced) / blur)
        demand = (loads / shares.sum(axis=1)) @ shares
        price = (price + blur * np.log(1e-3 + 0.999 * demand / room)).clip(min=0)
    prices[doors], drawn[doors] = price, demand
    return prices, drawn


def _clearing_wage(tree: Tree, loads: Floats) -> float:
    """The least wage at which doors with these loads want no more workers than there are."""
    is_used = loads > 1e-3 * loads.mean()
    handling, crews = tree.rates[is_used] * loads[is_used, None], np.arange(tree.rates.shape[1])
    if handling.argmin(axis=1).sum() <= tree.workers:
        return 0.0
    low, high = 0.0, float(handling[handling < np.inf].max())
    for _ in range(30):
        wage = (low + high) / 2
        is_too_low = (handling + wage * crews).argmin(axis=1).sum() > tree.workers
        low, high = (wage, high) if is_too_low else (low, wage)
    return high
