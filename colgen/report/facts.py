"""What is said about a result, whether in a terminal, a page or a spreadsheet."""

from colgen.problem.instance import Instance
from colgen.problem.plan import Times
from colgen.problem.result import Result, Status
from colgen.problem.workload import Change, DoorWork, door_work
from colgen.report.wording import counted, number, percent, with_unit

Fact = tuple[str, str]

NOT_A_FINISHING_TIME = (
    "The total is summed working time, not the finishing time: doors work at the same time."
)
DOOR_TITLES = ("Side", "Door", "Crew", "Load", "Capacity", "Time", "Trucks")


def description(instance: Instance) -> str:
    trucks, doors = ("{}x{}".format(*table.shape) for table in (instance.flows, instance.transfer))
    return (
        f"{trucks} trucks, {doors} doors, {counted(instance.worker_total, 'worker')}, "
        f"{number(instance.flows.sum())} units of freight"
    )


def conclusion(result: Result) -> str:
    took = f"{result.seconds:.2f} s"
    match result.status:
        case Status.OPTIMAL:
            return f"optimal: proved by {result.proved_by} in {took}"
        case Status.FEASIBLE if result.bound is None:
            return "feasible: a better plan may exist"
        case Status.FEASIBLE:
            cause = result.statistics.stopped_by or "numerical tolerance"
            return f"feasible: stopped ({cause}) after {took}; a better plan may exist"
        case Status.INFEASIBLE:
            return f"infeasible: {result.reason} (proved by {result.proved_by} in {took})"
        case Status.UNKNOWN:
            return f"unknown: {result.reason}"


def door_cells(instance: Instance, work: DoorWork) -> list[str]:
    """Under `DOOR_TITLES`."""
    trucks = ", ".join(work.trucks) or ("(closed)" if work.door.closed else "(unused)")
    time = with_unit(instance, work.time if work.trucks else None)
    loads = number(work.load), number(work.door.capacity)
    return [work.side, work.door.name, str(work.workers), *loads, time, trucks]


def of_times(instance: Instance, times: Times) -> list[Fact]:
    return [
        ("Unloading", with_unit(instance, times.unloading)),
        ("Transfer", with_unit(instance, times.transfer)),
        ("Loading", with_unit(instance, times.loading)),
        *([("Door rules", with_unit(instance, times.extra))] if times.extra else []),
        ("Total time", with_unit(instance, times.total)),
    ]


def of_result(instance: Instance, result: Result) -> list[Fact]:
    """All but the times."""
    facts = []
    if result.plan is not None:
        busiest = max(door_work(instance, result.plan), key=lambda work: work.time)
        if busiest.time:
            time = with_unit(instance, busiest.time)
            facts.append(("Busiest door", f"{time}, at {busiest.side} door {busiest.door.name}"))
        facts.append(("Workers", f"{result.plan.workers} of {instance.worker_total}"))
    if result.bound is not None:
        gap = "" if result.gap is None else f" (gap {percent(result.gap)})"
        facts.append(("Lower bound", with_unit(instance, result.bound) + gap))
    return facts


def of_change(instance: Instance, change: Change) -> list[Fact]:
    share = f" ({percent(change.time_saved / change.objective)})" if change.objective else ""
    workers = str(change.workers_moved)
    if change.workers_added:
        workers += (
            f", and {abs(change.workers_added)} {'added' if change.workers_added > 0 else 'freed'}"
        )
    return [
        ("Baseline's total time", with_unit(instance, change.objective)),
        *(("Baseline breaks a rule", violation) for violation in change.violations),
        ("Time saved", with_unit(instance, change.time_saved) + share),
        ("Trucks moved", str(change.trucks_moved)),
        ("Workers moved", workers),
    ]


def for_spreadsheet(
    instance: Instance, result: Result, change: Change | None
) -> list[tuple[str, object]]:
    assert result.times is not None
    times = result.times
    return [
        ("Instance", instance.name),
        ("Status", conclusion(result)),
        *([("Time unit", instance.time_unit)] if instance.time_unit else []),
        ("Unloading", times.unloading),
        ("Transfer", times.transfer),
        ("Loading", times.loading),
        *([("Door rules", times.extra)] if times.extra else []),
        ("Total time", times.total),
        *of_result(instance, result),
        *(of_change(instance, change) if change else []),
        ("Note", NOT_A_FINISHING_TIME),
    ]
