"""The reports' charts."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter, ScalarFormatter

# Okabe and Ito's colours, which stay distinct for colour-blind readers.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9")
_MARKERS = "osD^vP"


def gap_closed(path: Path, names: Sequence[str], shares: Mapping[str, Sequence[float]]) -> None:
    axes = _axes("Share of İKA's gap closed, before any search")
    for number, (title, values) in enumerate(shares.items()):
        axes.plot(values, _MARKERS[number], color=_COLOURS[number], markersize=4, label=title)
    # The paper's names are a size and a slack. One label for each size is enough.
    sizes = [name.partition("S")[0] for name in names]
    firsts = [sizes.index(size) for size in dict.fromkeys(sizes)]
    axes.set_xticks(firsts, [sizes[first] for first in firsts], rotation=30, parse_math=False)
    axes.set_ylim(top=1)
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    _save(axes, path)


def proven_by_time(
    path: Path, seconds: Mapping[str, Sequence[float]], time_limit: float, n_instances: int
) -> None:
    axes = _axes("Instances proven, by the solver's own clock")
    start = time_limit / 200
    for number, (title, times) in enumerate(seconds.items()):
        steps = sorted(max(time, start) for time in times if time <= time_limit)
        counts = [*range(len(steps) + 1), len(steps)]
        colour = _COLOURS[number % len(_COLOURS)]
        label = f"{title}: {len(steps)}"
        axes.step([start, *steps, time_limit], counts, where="post", color=colour, label=label)
    axes.set(xscale="log", xlabel="seconds", xlim=(start, time_limit), ylim=(0, 1.04 * n_instances))
    axes.xaxis.set_major_formatter(ScalarFormatter())
    _save(axes, path)


def _axes(title: str) -> Axes:
    axes = Figure(figsize=(8, 3.8), layout="constrained").subplots()
    axes.set_title(title, loc="left")
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    return axes


def _save(axes: Axes, path: Path) -> None:
    legend = axes.legend(frameon=False, loc="center left", bbox_to_anchor=(1, 0.5))
    for text in legend.get_texts():
        text.set_parse_math(False)
    assert isinstance(axes.figure, Figure)
    with mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "colgen"}):
        axes.figure.savefig(path, metadata={"Date": None, "Creator": None})
