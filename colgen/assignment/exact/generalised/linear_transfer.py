"""Transfer time as a sum over the trucks, where it is one."""

import numpy as np

from colgen.arrays import Floats2D
from colgen.dock.numbered import Dock

# By side: [truck, door]. A plan's entries add up to its transfer time, and none is negative.
LinearTransfer = tuple[Floats2D, Floats2D]

_ROUNDING = 1e-12


def linear_transfer(dock: Dock) -> LinearTransfer | None:
    """`None` unless every lane has a pinned truck, or the times are only a term for each door."""
    t, flows = dock.transfer, dock.flows
    inbound_term = t.min(axis=1)
    outbound_term = (t - inbound_term[:, None]).min(axis=0)
    if (t - inbound_term[:, None] - outbound_term <= _ROUNDING * t).all():
        inbound, outbound = dock.sides
        return np.outer(inbound.loads, inbound_term), np.outer(outbound.loads, outbound_term)

    pinned_in, pinned_out = (side.usable.sum(axis=1) == 1 for side in dock.sides)
    if flows[np.ix_(~pinned_in, ~pinned_out)].any():
        return None
    doors_in, doors_out = (side.usable.argmax(axis=1) for side in dock.sides)
    # A lane between two pinned trucks is charged to the outbound one.
    to_pinned = flows[:, pinned_out] * ~pinned_in[:, None]
    return to_pinned @ t.T[doors_out[pinned_out]], flows[pinned_in].T @ t[doors_in[pinned_in]]
