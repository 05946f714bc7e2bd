"""A result, or the verdict on a plan, in the terminal."""

from colgen.problem.checking import Verdict
from colgen.problem.dock import SIDE_NAMES
from colgen.problem.instance import Instance
from colgen.problem.plan import Plan, Times
from colgen.problem.result import Result, Status
from colgen.report.terminal import Terminal, number, percent

_STYLES = {Status.OPTIMAL: "bold green", Status.FEASIBLE: "bold yellow"}


def show_result(terminal: Terminal, instance: Instance, result: Result) -> None:
    terminal.line(describe(instance), "bold")
    facts = []
    if result.plan is not None and result.times is not None:
        _show_plan(terminal, instance, result.plan)
        facts += _time_rows(instance, result.times)
        facts.append(("Workers", f"{result.plan.workers} of {instance.worker_total}"))
    if result.bound is not None:
        gap = "" if result.gap is None else f" (gap {percent(result.gap)})"
        facts.append(("Lower bound", with_unit(instance, result.bound) + gap))
    if result.root_bound is not None:
        facts.append(("Pattern bound at the root", with_unit(instance, result.root_bound)))
    if result.statistics.phases:
        facts.append(("Parts that ran", ", ".join(result.statistics.phases)))
    terminal.line()
    if facts:
        terminal.table(("", ""), facts, "ll")
        terminal.line()
    terminal.line(_conclusion(result), _STYLES.get(result.status, "bold red"))


def show_verdict(terminal: Terminal, instance: Instance, verdict: Verdict) -> None:
    if verdict.times is not None:
        terminal.table(("", ""), _time_rows(instance, verdict.times), "ll")
        terminal.line()
    if verdict.feasible:
        terminal.line("The plan is feasible.", "bold green")
        return
    count = len(verdict.violations)
    terminal.line(f"The plan breaks {count} {'rule' if count == 1 else 'rules'}:", "bold red")
    for violation in verdict.violations:
        terminal.line(f"  - {violation}")


def describe(instance: Instance) -> str:
    trucks, doors = (
        "x".join(map(str, table.shape)) for table in (instance.flows, instance.transfer)
    )
    return (
        f"{instance.name or 'instance'}: {trucks} trucks, {doors} doors, "
        f"{instance.worker_total} workers, {number(instance.flows.sum())} units of freight"
    )


def with_unit(instance: Instance, time: float | None) -> str:
    return number(time) + (
        f" {instance.time_unit}" if instance.time_unit and time is not None else ""
    )


def _show_plan(terminal: Terminal, instance: Instance, plan: Plan) -> None:
    rows = []
    for axis, label in enumerate(SIDE_NAMES):
        side = getattr(instance, label)
        names = [truck.name for truck in side.trucks]
        loads = dict(zip(names, instance.flows.sum(axis=1 - axis), strict=True))
        entries = {entry.door: entry for entry in getattr(plan, label)}
        for door in side.doors:
            if entry := entries.get(door.name):
                load = sum(loads[truck] for truck in entry.trucks)
                time = with_unit(instance, load * side.rates_at(door)[entry.workers - 1])
                cells = [str(entry.workers), number(load), number(door.capacity), time]
                rows.append([label, door.name, *cells, ", ".join(entry.trucks)])
            else:
                cells = ["0", "0", number(door.capacity), "-"]
                rows.append([label, door.name, *cells, "(closed)" if door.closed else "(unused)"])
    terminal.line()
    terminal.table(("Side", "Door", "Crew", "Load", "Capacity", "Time", "Trucks"), rows, "llrrrrl")


def _time_rows(instance: Instance, times: Times) -> list[tuple[str, str]]:
    return [
        ("Unloading", with_unit(instance, times.unloading)),
        ("Transfer", with_unit(instance, times.transfer)),
        ("Loading", with_unit(instance, times.loading)),
        ("Total time", with_unit(instance, times.total) + " (summed working time)"),
    ]


def _conclusion(result: Result) -> str:
    took = f"{result.seconds:.2f} s"
    match result.status:
        case Status.OPTIMAL:
            return f"optimal: proved by {result.proved_by} in {took}"
        case Status.FEASIBLE:
            cause = result.statistics.stopped_by or "numerical tolerance"
            return f"feasible: stopped ({cause}) after {took}; a better plan may exist"
        case Status.INFEASIBLE:
            return f"infeasible: {result.reason} (proved by {result.proved_by} in {took})"
        case Status.UNKNOWN:
            return f"unknown: {result.reason}"
