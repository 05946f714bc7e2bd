"""Nearly optimal duals of a transport problem, by Sinkhorn's iteration."""

from collections.abc import Callable

import numpy as np

from colgen.arrays import Floats, Floats2D

# Entropic smoothing, relative to what a unit typically loses at another door.
_SMOOTHING = np.geomspace(1, 3e-3, 120)


def door_prices(
    costs: Floats2D, loads: Floats, room: Floats, checkpoint: Callable[[], None], stride: int = 1
) -> Floats:
    """Prices at which the `loads` about fit the doors' `room`. `costs` are by load and door.

    A `stride` skips steps, for rougher prices.
    """
    regrets = costs - costs.min(axis=1, keepdims=True)
    regrets = regrets[(regrets > 0) & (regrets < np.inf)]
    prices = np.zeros(len(room))
    for smoothing in _SMOOTHING[::stride] * np.median(regrets) if len(regrets) else ():
        checkpoint()
        priced = costs + prices
        shares = np.exp(((priced.min(axis=1, keepdims=True) - priced) / smoothing).clip(min=-60))
        fill = (loads / shares.sum(axis=1)) @ shares / room
        prices = (prices + smoothing * np.log(1e-3 + 0.999 * fill)).clip(min=0)
    return prices
