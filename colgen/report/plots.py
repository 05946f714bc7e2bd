"""The public plots. Each takes an `ax`, and loads matplotlib only when it is called."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from colgen.model.instance import Instance
from colgen.model.objectives import OBJECTIVES
from colgen.model.plan import Plan
from colgen.model.result import Result, Status
from colgen.model.root_solution import RootSolution
from colgen.model.validation import InputError, located, quoted
from colgen.model.wall_clock import moment, require_clock_unit
from colgen.report.wording import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

CURVE_INCHES = (7.0, 4.2)
_CONVERGENCE_INCHES = (8.0, 5.0)
_MOST_MARKS = 8


def plot_dock(instance: Instance, plan: Plan, ax: "Axes | None" = None) -> "Axes":
    """Draw the doors with their crews, trucks and fullness, and the heaviest flows between them."""
    from colgen.report.drawing.diagram import Diagram
    from colgen.report.drawing.layout import Subject
    from colgen.report.drawing.views import whole

    subject = Subject(instance, plan, instance.has_clock)
    view = whole(subject)
    if ax is None:
        ax = _new_axes(view.inches)
        ax.set_position((0, 0, 1, 1))
    Diagram(subject, view, ax).draw()
    return ax


def plot_timetable(instance: Instance, plan: Plan, ax: "Axes | None" = None) -> "Axes":
    """Draw a Gantt chart by door, with waiting, departures, lateness and the shift's end.

    The x axis is in the instance's time, and is marked with clock times if it has a `time_zero`.
    """
    from colgen.report.drawing.chart import Chart
    from colgen.report.drawing.gantt import Gantt

    chart = Chart.whole(instance, plan)
    if ax is None:
        ax = _new_axes(chart.inches)
        ax.set_position(chart.box)
    Gantt(chart, ax).draw()
    return ax


def plot_staffing(
    results: Mapping[int, Result],
    ax: "Axes | None" = None,
    *,
    time_unit: str | None = None,
    time_zero: str | None = None,
) -> "Axes":
    """Draw the objective against the number of workers, from what `colgen.staffing` returns.

    Given the instance's `time_unit` and `time_zero`, a finish is shown as a clock time.
    """
    from matplotlib.ticker import MaxNLocator

    from colgen.report.drawing.clock_axis import mark_moments

    objective = next((result.minimised for result in results.values()), "total")
    on_clock = _has_clock(time_unit, time_zero) and OBJECTIVES[objective].is_moment
    ax = ax or _new_axes(CURVE_INCHES)
    solved = {workers: result for workers, result in sorted(results.items()) if result.plan}
    _draw_curve(ax, list(solved), list(solved.values()))
    ax.set_xlabel("Workers")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    _with_time_upwards(ax, None if on_clock else time_unit, objective)
    if on_clock:
        mark_moments(ax.yaxis, time_zero, time_unit, _MOST_MARKS)
    return ax


def plot_tradeoff(
    results: Sequence[Result],
    ax: "Axes | None" = None,
    *,
    time_unit: str | None = None,
    time_zero: str | None = None,
) -> "Axes":
    """Draw the total time against the finish, from what `colgen.tradeoff` returns.

    Given the instance's `time_unit` and `time_zero`, the finish is shown as a clock time.
    """
    from colgen.report.drawing.clock_axis import mark_moments

    on_clock = _has_clock(time_unit, time_zero)
    ax = ax or _new_axes(CURVE_INCHES)
    solved = [result for result in results if result.plan]
    # No plan lies between two of them, so a slope would promise too much.
    _draw_curve(ax, [result.finish or 0 for result in solved], solved, drawstyle="steps-post")
    ax.set_xlabel(_title("finish", None if on_clock else time_unit), parse_math=False)
    mark_moments(ax.xaxis, time_zero, time_unit, _MOST_MARKS)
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
    objective = result.minimised if isinstance(result, Result) else "total"
    return _with_time_upwards(ax, time_unit, objective)


def _draw_curve(ax: "Axes", places: Sequence[float], results: list[Result], **style: Any) -> None:
    times = [result.objective or 0 for result in results]
    style |= {"markersize": 4, "color": "#2b6cb0"}
    ax.plot(places, times, marker="o" if len(places) <= 60 else None, label="best plan", **style)
    if any(result.status is not Status.OPTIMAL for result in results):
        bounds = [result.bound or 0 for result in results]
        ax.plot(places, bounds, "--", color="#718096", label="lower bound")
        ax.legend(frameon=False)


def _has_clock(time_unit: str | None, time_zero: str | None) -> bool:
    if time_zero is None:
        return False
    with located("time_zero"):
        moment(time_zero)
    require_clock_unit(time_unit)
    return True


def _title(objective: str, time_unit: str | None) -> str:
    return OBJECTIVES[objective].words.title + (f" ({printable(time_unit)})" if time_unit else "")


def _with_time_upwards(ax: "Axes", time_unit: str | None, objective: str = "total") -> "Axes":
    ax.set_ylabel(_title(objective, time_unit), parse_math=False)
    ax.ticklabel_format(axis="y", style="plain", useOffset=False)
    ax.grid(alpha=0.3)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def _new_axes(inches: tuple[float, float]) -> "Axes":
    from matplotlib import pyplot

    return pyplot.subplots(figsize=inches)[1]
