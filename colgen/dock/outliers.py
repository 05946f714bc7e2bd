"""Times that dwarf the rest, as people write to forbid a route or a crew.

They would swamp the other times in any sum. To lower a time is a relaxation, so a bound that is
proven on the lowered times holds for the true ones.
"""

import attrs
import numpy as np

from colgen.arrays import Floats2D
from colgen.dock.numbered import Dock

# An outlier is so many times a quantile of the positive times. No building's distances come near.
_OUTLIER_FACTORS = {0.25: 1000, 0.9: 30}


def largest_usual(times: Floats2D) -> float:
    """The largest that is no outlier."""
    rising = np.sort(times[(times > 0) & (times < np.inf)])
    if len(rising) == 0:
        return 0.0
    limit = min(
        factor * rising[int(quantile * (len(rising) - 1))]
        for quantile, factor in _OUTLIER_FACTORS.items()
    )
    return float(rising[rising <= limit][-1])


def flattened(times: Floats2D) -> Floats2D:
    """With each outlier lowered to the largest usual time."""
    return _lowered(times, largest_usual(times))


def without_outliers(dock: Dock) -> Dock:
    """For judging the scale of a dock's costs. Its best plan may be a very bad one."""
    inbound, outbound = (attrs.evolve(side, rates=flattened(side.rates)) for side in dock.sides)
    return attrs.evolve(dock, sides=(inbound, outbound), transfer=flattened(dock.transfer))


def capped(dock: Dock, cost: float) -> Dock:
    """With the same plans up to `cost`. A time is lowered only if any use of it costs far more."""
    most = 2 * cost / float(dock.flows.min(where=dock.flows > 0, initial=dock.freight or 1))
    if dock.freight == 0 or dock.cost_ceiling <= most * dock.freight:
        return dock
    inbound, outbound = (attrs.evolve(s, rates=_lowered(s.rates, most)) for s in dock.sides)
    return attrs.evolve(dock, sides=(inbound, outbound), transfer=_lowered(dock.transfer, most))


def _lowered(times: Floats2D, most: float) -> Floats2D:
    """An infinite rate stands for a crew that the door cannot have, and stays."""
    return np.where(times < np.inf, np.minimum(times, most), times)
