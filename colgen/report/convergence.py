"""Drawing the rounds of pricing: the LP and its bound above, and the new columns below."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, NullFormatter

from colgen.model.result import Round
from colgen.report.wording import number, printable

_LP_COLOUR, _BOUND_COLOUR, _PLAN_COLOUR, _MARK_COLOUR = "#2b6cb0", "#dd6b20", "#1a202c", "#718096"
_PRICER_COLOURS = ("#a0aec0", "#68d391", "#b794f4", "#f6e05e", "#f687b3", "#4fd1c5")
_COLUMNS_HEIGHT = 0.2  # of the axes
# A tree with this many times the roots' rounds would squeeze them out of sight.
_LONG_TREE = 4
_MANY_ROUNDS = 1000


def draw(ax: Axes, rounds: Sequence[Round], objective: float | None) -> None:
    n_at_root = sum(this.node == 1 for this in rounds)
    is_long = len(rounds) - n_at_root > _LONG_TREE * n_at_root
    _draw_values(ax, rounds)
    if objective is not None:
        label = f"best plan, {number(objective)}"
        ax.axhline(objective, color=_PLAN_COLOUR, linestyle="--", linewidth=1, label=label)
    _mark_masters(ax, rounds)
    _frame_values(ax, rounds, objective)
    if is_long:
        ax.set_xscale("log")
        ax.xaxis.set_major_formatter("{x:.0f}")
        ax.xaxis.set_minor_formatter(NullFormatter())
    else:
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.set_xlim(rounds[0].number - 0.5 + 0.3 * is_long, rounds[-1].number + 0.5)
    ax.set_xlabel("Round of pricing" + " (log scale)" * is_long)

    below = _draw_columns(ax, rounds)
    entries = [*ax.get_lines(), *below.collections]
    labelled = {str(entry.get_label()): entry for entry in entries}
    labelled = {label: entry for label, entry in labelled.items() if not label.startswith("_")}
    legend = ax.legend(
        labelled.values(),
        labelled,
        loc="best",
        bbox_to_anchor=(0, _COLUMNS_HEIGHT, 1, 0.92 - _COLUMNS_HEIGHT),
        fontsize="small",
        edgecolor="none",
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    for handle in legend.legend_handles:
        if isinstance(handle, Line2D):
            handle.set(markersize=4, alpha=1)


def _draw_values(ax: Axes, rounds: Sequence[Round]) -> None:
    """A root's rounds are joined. In the tree, one round's node need not follow from the last's."""
    for (_, is_root), group in groupby(rounds, lambda this: (this.master, this.node == 1)):
        stretch = list(group)
        for title, colour, points in (
            ("LP value", _LP_COLOUR, [(this.number, this.value) for this in stretch]),
            ("Lagrangian bound", _BOUND_COLOUR, [(this.number, this.bound) for this in stretch]),
        ):
            if known := [point for point in points if point[1] is not None]:
                ax.plot(
                    *np.array(known).T,
                    "o-" if is_root else "o",
                    color=colour,
                    markersize=2 if is_root or len(rounds) > _MANY_ROUNDS else 3.5,
                    markeredgewidth=0,
                    alpha=1 if is_root else 0.5,
                    label=f"{title}, {'root' if is_root else 'tree'}",
                )


def _mark_masters(ax: Axes, rounds: Sequence[Round]) -> None:
    for place, (master, group) in enumerate(groupby(rounds, lambda this: this.master)):
        start = next(group).number - 0.5
        if place:
            ax.axvline(start, color=_MARK_COLOUR, linewidth=0.8)
        # Names alternate between two heights, as few rounds may lie between them.
        ax.annotate(
            f"master with {master}",
            (start, 1) if place else (0, 1),
            xycoords=ax.get_xaxis_transform() if place else ax.transAxes,
            xytext=(3, -10 if place % 2 else 2),
            textcoords="offset points",
            color=_MARK_COLOUR,
            fontsize="small",
        )


def _frame_values(ax: Axes, rounds: Sequence[Round], objective: float | None) -> None:
    """The first bounds lie far below all else, and are cut off."""
    values = [this.value for this in rounds if this.value is not None]
    values += [] if objective is None else [objective]
    low, high = min(values, default=0), max(values, default=1)
    span = high - low or 0.01 * abs(high) or 1
    lowest_bound = min((this.bound for this in rounds if this.bound is not None), default=low)
    low = max(min(low, lowest_bound), low - span)
    span = high - low or span
    low, high = low - 0.03 * span, high + 0.08 * span
    ticks = MaxNLocator(7, steps=[1, 2, 5, 10]).tick_values(low, high)
    ax.set_yticks([tick for tick in ticks if low <= tick <= high])
    ax.set_ylim(high - (high - low) / (1 - _COLUMNS_HEIGHT), high)


def _draw_columns(ax: Axes, rounds: Sequence[Round]) -> Axes:
    below = ax.twinx()
    edges = [*(this.number - 0.5 for this in rounds), rounds[-1].number + 0.5]
    totals = np.zeros(len(edges))
    for place, name in enumerate(dict.fromkeys(name for this in rounds for name in this.columns)):
        tops = totals + np.array([*(this.columns.get(name, 0) for this in rounds), 0])
        colour = _PRICER_COLOURS[place % len(_PRICER_COLOURS)]
        label = f"columns by {printable(name)}"
        below.fill_between(edges, totals, tops, step="post", color=colour, linewidth=0, label=label)
        totals = tops
    most = max(totals.max(), 1)
    below.set_ylim(0, most / (0.9 * _COLUMNS_HEIGHT))
    below.set_yticks([0, most])
    below.set_ylabel("Columns", y=_COLUMNS_HEIGHT / 2, labelpad=3)
    below.spines[["top", "left", "bottom"]].set_visible(False)
    below.spines["right"].set_bounds(0, most)
    return below
