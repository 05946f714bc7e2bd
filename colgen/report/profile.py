"""The performance profile of Dolan and Moré (2002)."""

import math
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from colgen.report import series

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LEAST_SECONDS = 0.01  # below which a ratio of two times is noise
_MARGIN = 1.25

# For each method, its seconds on each problem, which are infinite if it did not solve that.
Seconds = Mapping[str, Sequence[float]]


def ratios(seconds: Seconds) -> dict[str, list[float]]:
    """Each time as a multiple of the quickest on its problem."""
    times = {method: [max(each, _LEAST_SECONDS) for each in own] for method, own in seconds.items()}
    quickest = [min(rivals) for rivals in zip(*times.values(), strict=True)]
    return {
        method: [
            time / least if time < math.inf else math.inf
            for time, least in zip(own, quickest, strict=True)
        ]
        for method, own in times.items()
    }


def draw(ax: "Axes", seconds: Seconds) -> None:
    """A method that has no rival would give a flat line, so it is drawn against its seconds."""
    from matplotlib.ticker import NullFormatter

    has_rivals = len(seconds) > 1
    values = ratios(seconds) if has_rivals else seconds
    finite = [max(x, _LEAST_SECONDS) for own in values.values() for x in own if x < math.inf]
    first = 1.0 if has_rivals else min(finite, default=1.0) / 2
    last = _MARGIN * max([*finite, 4 * first])
    for number, own in enumerate(values.values()):
        steps = sorted(max(x, first) for x in own if x < math.inf)
        # A line begins at the share on which its method is the quickest.
        places = [first, *(x for x in steps if x > first), last]
        shares = [bisect_right(steps, x) / max(len(own), 1) for x in places]
        ax.step(places, shares, where="post", **series.line_style(number))
    ax.set_xscale("log", base=2)
    ax.xaxis.set_major_formatter("{x:g}")
    ax.xaxis.set_minor_formatter(NullFormatter())
    ax.set(xlim=(first, last), ylim=(-0.02, 1.02))
    ax.set_xlabel("Time, as a multiple of the quickest method's" if has_rivals else "Seconds")
    ax.set_ylabel("Runs solved within that time")
    series.finish(ax, list(values))
