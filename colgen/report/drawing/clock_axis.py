"""An axis of moments, marked where a clock on the wall shows round times."""

import math
from collections.abc import Sequence

from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, Locator, MaxNLocator

from colgen.model.wall_clock import parsed, seconds_per, shown

_DAY = 86_400
_STEPS = (1, 5, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200)  # seconds


def mark_moments(axis: Axis, time_zero: str | None, unit: str | None, most: int) -> None:
    """With about `most` marks or fewer. Without a clock they are plain numbers."""
    seconds = seconds_per(unit)
    if time_zero is None or seconds is None:
        axis.set_major_locator(MaxNLocator(most, steps=[1, 2, 5, 10]))
    else:
        axis.set_major_locator(_RoundTimes(time_zero, seconds, most))
    axis.set_major_formatter(FuncFormatter(lambda when, _: shown(when, time_zero, unit)))


class _RoundTimes(Locator):
    def __init__(self, time_zero: str, seconds: int, most: int):
        zero = parsed(time_zero)
        self._since_midnight = 3600 * zero.hour + 60 * zero.minute + zero.second
        self._seconds, self._most = seconds, most

    def __call__(self) -> Sequence[float]:
        assert self.axis is not None
        return self.tick_values(*sorted(self.axis.get_view_interval()))

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        low, high = (self._since_midnight + when * self._seconds for when in (max(vmin, 0), vmax))
        # Marks after midnight name their day, and so need more room.
        least = (high - low) / self._most * (1.3 if high >= _DAY else 1)
        step = next((step for step in _STEPS if step >= least), _DAY * math.ceil(least / _DAY))
        marks = range(math.ceil(low / step), math.floor(high / step) + 1)
        return [(mark * step - self._since_midnight) / self._seconds for mark in marks]
