"""What is said about a result, whether in a terminal, a page or a spreadsheet."""

from colgen.model.figures import Figures
from colgen.model.instance import Instance
from colgen.model.objectives import OWN, REPORTED, is_timed
from colgen.model.plan import Plan, Times
from colgen.model.result import Result
from colgen.model.timetable import has_due_times
from colgen.model.workload import Change, door_work
from colgen.report import comparison, objectives
from colgen.report.crowding import crowding_warning
from colgen.report.person_time import PersonTime
from colgen.report.roster import VERBS
from colgen.report.status import conclusion, no_plan
from colgen.report.stays import late_rows
from colgen.report.wording import counted, number, percent, with_unit

Fact = tuple[str, str]


def description(instance: Instance) -> str:
    trucks, doors = ("{}x{}".format(*table.shape) for table in (instance.flows, instance.transfer))
    return (
        f"{trucks} trucks, {doors} doors, {counted(instance.worker_total, 'worker')}, "
        f"{number(instance.flows.sum())} units of freight"
    )


def what_the_total_is(instance: Instance, objective: str) -> str:
    once = (
        "A door's time counts once, whatever its crew, so the total is not "
        f"{PersonTime.of(instance).title.lower()}."
    )
    if is_timed(instance, objective):
        return (
            f"The total is handling plus transfer, without setups or waiting. {once} The finish "
            "is when the last truck is done, and the delay is the most by which any is late."
        )
    return (
        f"The total is door time plus transfer. {once} "
        "It is not the finishing time either: doors work at the same time."
    )


def parts_of(times: Times) -> dict[str, float]:
    parts = {"Unloading": times.unloading, "Transfer": times.transfer, "Loading": times.loading}
    return parts | ({"Door rules": times.extra} if times.extra else {})


def of_times(instance: Instance, times: Times) -> list[Fact]:
    parts = parts_of(times) | {"Total time": times.total}
    return [(label, with_unit(instance, time)) for label, time in parts.items()]


def of_day(instance: Instance, figures: Figures) -> list[Fact]:
    """The finish and the delay, if the report is timed."""
    if figures.timetable is None or not is_timed(instance, figures.minimised):
        return []
    finish = objectives.shown(instance, "finish", figures.finish)
    if instance.shift is not None:
        finish += f"; the shift ends at {objectives.shown(instance, 'finish', instance.shift)}"
    if late := late_rows(instance, figures.timetable):
        delay = f"{with_unit(instance, figures.delay)}, with {counted(len(late), 'truck')} late"
    elif has_due_times(instance):
        delay = "none: every truck is on time"
    else:
        delay = "none: no truck has a due time"
    return [("Finish", finish), ("Delay", delay)]


def of_result(instance: Instance, result: Result) -> list[Fact]:
    """All but the times."""
    facts = [] if result.plan is None else _of_plan(instance, result.plan)
    if result.own is not None:
        facts.append((OWN.words.title, number(result.own)))
    is_punctual = REPORTED[result.minimised].allows_lateness and result.delay == 0
    if result.bound is not None and not is_punctual:
        facts.append(("Lower bound", _bound(instance, result)))
    return facts


def _bound(instance: Instance, result: Result) -> str:
    objective = REPORTED[result.minimised]
    if objective.allows_lateness and not result.bound:
        return "no delay: it is not proven that a truck must be late"
    needs_naming = is_timed(instance, result.minimised) or objective is OWN
    beats = objective.words.beats if needs_naming else "takes less"
    bound = objectives.shown(instance, result.minimised, result.bound)
    return f"{bound}: {no_plan(result)} {beats}"


def _of_plan(instance: Instance, plan: Plan) -> list[Fact]:
    doors, people = door_work(instance, plan), PersonTime.of(instance)
    workers = ("Workers", f"{plan.workers} of {instance.worker_total}")
    busiest = max(doors, key=lambda work: work.time_with_setups)
    if not busiest.time_with_setups:
        return [workers]
    person_time = people.shown(sum(work.person_time for work in doors))
    place = f"{VERBS[busiest.side]} door {busiest.door.name}"
    time = with_unit(instance, busiest.time_with_setups) + " with setups" * bool(busiest.setup)
    return [
        (people.title, f"{person_time} at the doors, without transfer"),
        ("Busiest door", f"{time}, at {place}"),
        workers,
    ]


def of_solver(instance: Instance, result: Result) -> list[Fact]:
    """In the solver's own terms, for those who ask."""
    work = result.statistics
    facts = {
        "Gap": result.gap and f"{percent(result.gap)} of the bound",
        "Pattern bound": result.root_bound and with_unit(instance, result.root_bound),
        "Work": f"{work.columns} columns, {work.nodes} nodes, {work.labels} labels",
        "Cuts": ", ".join(f"{count} by {name}" for name, count in work.cuts.items()),
        "Proved by": result.proved_by,
        "Stopped by": work.stopped_by,
    }
    return [(label, value) for label, value in facts.items() if value]


def for_spreadsheet(
    instance: Instance, result: Result, change: Change | None
) -> list[tuple[str, object]]:
    assert result.times is not None
    warning = crowding_warning(instance, result)
    return [
        ("Instance", instance.name),
        ("Status", conclusion(instance, result)),
        *([("Note", warning)] if warning else []),
        *([("Time unit", instance.time_unit)] if instance.time_unit else []),
        *parts_of(result.times).items(),
        ("Total time", result.times.total),
        *_day_in_cells(instance, result),
        *of_result(instance, result),
        ("Note", what_the_total_is(instance, result.minimised)),
        *(
            (f"Late {side} {truck}", f"by {delay}: due at {due}, done at {end}, at door {door}")
            for truck, side, door, due, end, delay in late_rows(instance, result.timetable)
        ),
        *(_of_change(instance, result, change) if change else []),
    ]


def _day_in_cells(instance: Instance, result: Result) -> list[tuple[str, object]]:
    """Numbers stay numbers, as the times above them do."""
    if not is_timed(instance, result.minimised):
        return []
    on_clock = objectives.shown(instance, "finish", result.finish)
    return [("Finish", on_clock if instance.time_zero else result.finish), ("Delay", result.delay)]


def _of_change(instance: Instance, result: Result, change: Change) -> list[Fact]:
    figures = comparison.figures(instance, result, change)
    return [
        *((f"{label}, against the baseline", value) for label, value in figures),
        *(("Note", remark) for remark in comparison.remarks(change)),
        *(
            (f"Move {move.side} {move.truck}", f"from door {move.from_door} to door {move.to_door}")
            for move in comparison.moves(change)
        ),
    ]
