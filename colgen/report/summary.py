"""A result, or the verdict on a plan, in the terminal."""

from colgen.problem.checking import Verdict
from colgen.problem.instance import Instance
from colgen.problem.result import Result, Status
from colgen.problem.workload import Change, door_work
from colgen.report import facts
from colgen.report.terminal import Terminal
from colgen.report.wording import counted, with_unit

_STYLES = {Status.OPTIMAL: "bold green", Status.FEASIBLE: "bold yellow"}


def show_heading(terminal: Terminal, instance: Instance) -> None:
    terminal.line(f"{instance.name or 'instance'}: {facts.description(instance)}", "bold")
    terminal.line()


def show_result(
    terminal: Terminal, instance: Instance, result: Result, change: Change | None
) -> None:
    show_heading(terminal, instance)
    rows = facts.of_result(instance, result)
    if result.plan is not None and result.times is not None:
        doors = [facts.door_cells(instance, work) for work in door_work(instance, result.plan)]
        terminal.table(facts.DOOR_TITLES, doors, "llrrrrl")
        terminal.line()
        rows = facts.of_times(instance, result.times) + rows
    if result.root_bound is not None:
        rows.append(("Pattern bound at the root", with_unit(instance, result.root_bound)))
    if result.statistics.phases:
        rows.append(("Parts that ran", ", ".join(result.statistics.phases)))
    if change is not None:
        rows += facts.of_change(instance, change)
    if rows:
        terminal.table(("", ""), rows, "ll")
        terminal.line()
    if result.plan is not None:
        terminal.line(facts.NOT_A_FINISHING_TIME, "dim")
    terminal.line(facts.conclusion(result), _STYLES.get(result.status, "bold red"))


def show_verdict(terminal: Terminal, instance: Instance, verdict: Verdict) -> None:
    if verdict.times is not None:
        terminal.table(("", ""), facts.of_times(instance, verdict.times), "ll")
        terminal.line()
    if verdict.feasible:
        terminal.line("The plan is feasible.", "bold green")
        return
    terminal.line(f"The plan breaks {counted(len(verdict.violations), 'rule')}:", "bold red")
    for violation in verdict.violations:
        terminal.line(f"  - {violation}")
