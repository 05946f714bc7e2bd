"""What is said about a result, whether in a terminal, a page or a spreadsheet."""

from colgen.problem.instance import Instance
from colgen.problem.plan import Plan, Times
from colgen.problem.result import Result
from colgen.problem.workload import Change, door_work
from colgen.report import comparison
from colgen.report.crowding import crowding_warning
from colgen.report.person_time import PersonTime
from colgen.report.roster import VERBS
from colgen.report.status import conclusion, no_plan
from colgen.report.wording import counted, number, percent, with_unit

Fact = tuple[str, str]


def description(instance: Instance) -> str:
    trucks, doors = ("{}x{}".format(*table.shape) for table in (instance.flows, instance.transfer))
    return (
        f"{trucks} trucks, {doors} doors, {counted(instance.worker_total, 'worker')}, "
        f"{number(instance.flows.sum())} units of freight"
    )


def what_the_total_is(instance: Instance) -> str:
    return (
        "The total is door time plus transfer. A door's time counts once, whatever its crew, so "
        f"the total is not {PersonTime.of(instance).title.lower()}. "
        "It is not the finishing time either: doors work at the same time."
    )


def parts_of(times: Times) -> dict[str, float]:
    parts = {"Unloading": times.unloading, "Transfer": times.transfer, "Loading": times.loading}
    return parts | ({"Door rules": times.extra} if times.extra else {})


def of_times(instance: Instance, times: Times) -> list[Fact]:
    parts = parts_of(times) | {"Total time": times.total}
    return [(label, with_unit(instance, time)) for label, time in parts.items()]


def of_result(instance: Instance, result: Result) -> list[Fact]:
    """All but the times."""
    facts = [] if result.plan is None else _of_plan(instance, result.plan)
    if result.bound is not None:
        bound = with_unit(instance, result.bound)
        facts.append(("Lower bound", f"{bound}: {no_plan(result)} takes less"))
    return facts


def _of_plan(instance: Instance, plan: Plan) -> list[Fact]:
    doors, people = door_work(instance, plan), PersonTime.of(instance)
    workers = ("Workers", f"{plan.workers} of {instance.worker_total}")
    busiest = max(doors, key=lambda work: work.time)
    if not busiest.time:
        return [workers]
    person_time = people.shown(sum(work.person_time for work in doors))
    place = f"{VERBS[busiest.side]} door {busiest.door.name}"
    return [
        (people.title, f"{person_time} at the doors, without transfer"),
        ("Busiest door", f"{with_unit(instance, busiest.time)}, at {place}"),
        workers,
    ]


def of_solver(instance: Instance, result: Result) -> list[Fact]:
    """In the solver's own terms, for those who ask."""
    work = result.statistics
    facts = {
        "Gap": result.gap and f"{percent(result.gap)} of the bound",
        "Pattern bound": result.root_bound and with_unit(instance, result.root_bound),
        "Parts that ran": ", ".join(work.phases),
        "Work": f"{work.columns} columns, {work.nodes} nodes, {work.labels} labels",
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
        ("Status", conclusion(result)),
        *([("Note", warning)] if warning else []),
        *([("Time unit", instance.time_unit)] if instance.time_unit else []),
        *parts_of(result.times).items(),
        ("Total time", result.times.total),
        *of_result(instance, result),
        ("Note", what_the_total_is(instance)),
        *(_of_change(instance, result, change) if change else []),
    ]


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
