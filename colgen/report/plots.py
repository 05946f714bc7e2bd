"""The public plots. Each takes an `ax`, and loads matplotlib only when it is called."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from colgen.problem.instance import Instance
from colgen.problem.plan import Plan
from colgen.problem.result import Result, Status
from colgen.problem.root_solution import RootSolution
from colgen.problem.validation import InputError, quoted
from colgen.report.wording import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

STAFFING_INCHES = (7.0, 4.2)
_CONVERGENCE_INCHES = (8.0, 5.0)


def plot_dock(instance: Instance, plan: Plan, ax: "Axes | None" = None) -> "Axes":
    """Draw the doors with their crews, trucks and fullness, and the heaviest flows between them."""
    from colgen.report.drawing.diagram import Diagram
    from colgen.report.drawing.layout import Subject
    from colgen.report.drawing.views import whole

    subject = Subject(instance, plan)
    view = whole(subject)
    if ax is None:
        ax = _new_axes(view.inches)
        ax.set_position((0, 0, 1, 1))
    Diagram(subject, view, ax).draw()
    return ax


def plot_staffing(
    results: Mapping[int, Result], ax: "Axes | None" = None, *, time_unit: str | None = None
) -> "Axes":
    """Draw total time against the number of workers, from what `colgen.staffing` returns."""
    from matplotlib.ticker import MaxNLocator

    ax = ax or _new_axes(STAFFING_INCHES)
    solved = {workers: result for workers, result in sorted(results.items()) if result.plan}
    times = [result.objective or 0 for result in solved.values()]
    marker = "o" if len(solved) <= 60 else None
    ax.plot(list(solved), times, marker=marker, markersize=4, color="#2b6cb0", label="best plan")
    if any(result.status is not Status.OPTIMAL for result in solved.values()):
        bounds = [result.bound or 0 for result in solved.values()]
        ax.plot(list(solved), bounds, "--", color="#718096", label="lower bound")
        ax.legend(frameon=False)
    ax.set_xlabel("Workers")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    return _with_time_upwards(ax, time_unit)


def plot_convergence(
    result: Result | RootSolution, ax: "Axes | None" = None, *, time_unit: str | None = None
) -> "Axes":
    """Draw the LP value, the Lagrangian bound and each pricer's columns, round by round.

    `result` is what `colgen.solve` or `colgen.pricing.solve_root` returns.

    Raises:
        InputError: If the run had no round of pricing.
    """
    from colgen.report.convergence import draw

    if not isinstance(result, Result | RootSolution):
        raise InputError(f"result: expected Result or RootSolution, found {quoted(result)}")
    if not result.statistics.rounds:
        raise InputError(
            "this run had no round of pricing, so there is nothing to draw; "
            'solve with method="bp", and enough time'
        )
    ax = ax or _new_axes(_CONVERGENCE_INCHES)
    draw(ax, result.statistics.rounds, result.objective if isinstance(result, Result) else None)
    return _with_time_upwards(ax, time_unit)


def _with_time_upwards(ax: "Axes", time_unit: str | None) -> "Axes":
    unit = f" ({printable(time_unit)})" if time_unit else ""
    ax.set_ylabel(f"Total time{unit}", parse_math=False)
    ax.ticklabel_format(axis="y", style="plain", useOffset=False)
    ax.grid(alpha=0.3)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def _new_axes(inches: tuple[float, float]) -> "Axes":
    from matplotlib import pyplot

    return pyplot.subplots(figsize=inches)[1]
