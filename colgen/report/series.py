"""Several series in one plot, which stay distinct in print and for colour-blind readers."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from colgen.report.wording import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
_MARKERS = "osD^vP"


def line_style(number: int) -> dict[str, Any]:
    return {"color": _COLOURS[number % len(_COLOURS)], "linestyle": _DASHES[number % len(_DASHES)]}


def marker_style(number: int) -> dict[str, Any]:
    return line_style(number) | {
        "linestyle": "none",
        "marker": _MARKERS[number % len(_MARKERS)],
        "markersize": 4.5,
        "fillstyle": "none",
    }


def finish(ax: "Axes", titles: Sequence[str]) -> None:
    """With shares upwards, and a legend below that names each of the lines."""
    from matplotlib.ticker import PercentFormatter

    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(alpha=0.25)
    if not titles:
        return
    assert ax.figure is not None
    n_columns = max(1, min(len(titles), 90 // (max(map(len, titles)) + 8)))
    # A title is set afterwards, since matplotlib drops one that begins with an underscore.
    legend = ax.figure.legend(
        ax.lines, ["-"] * len(titles), loc="outside lower center", ncols=n_columns, frameon=False
    )
    for text, title in zip(legend.get_texts(), titles, strict=True):
        text.set(text=printable(title), parse_math=False)
