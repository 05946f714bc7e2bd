"""A result, or the verdict on a plan, in the terminal."""

from collections.abc import Iterable, Sequence

from rich.cells import cell_len

from colgen.model.checking import Verdict
from colgen.model.instance import Instance
from colgen.model.objectives import OBJECTIVES, is_timed
from colgen.model.plan import Plan
from colgen.model.result import Result, Statistics, Status
from colgen.model.workload import Change
from colgen.report import comparison, facts, status
from colgen.report.crowding import crowding_warning
from colgen.report.roster import Roster, rosters
from colgen.report.stays import LATE_TITLES, late_rows
from colgen.report.terminal import Terminal
from colgen.report.trailers import PREPOSITIONS, trailers
from colgen.report.wording import counted, in_lines, number, printable

_STYLES = {Status.OPTIMAL: "bold green", Status.FEASIBLE: "bold yellow"}
_MOST_LISTED = 20  # moves, trailers or late trucks
_MOST_TIMED = 250  # trucks of a side that get a line each


def show_heading(terminal: Terminal, instance: Instance) -> None:
    terminal.paragraph(f"{instance.name or 'instance'}: {facts.description(instance)}", "bold")
    terminal.line()


def show_result(
    terminal: Terminal, instance: Instance, result: Result, change: Change | None, verbose: bool
) -> None:
    show_heading(terminal, instance)
    rows = facts.of_result(instance, result)
    if result.plan is not None and result.times is not None:
        for roster in rosters(instance, result.plan, is_timed(instance, result.minimised)):
            _show_roster(terminal, roster)
            _show_trailers(terminal, roster)
        if late := late_rows(instance, result.timetable):
            terminal.table(LATE_TITLES, late[:_MOST_LISTED], "lllrrr")
            _end_list(terminal, len(late))
        rows = facts.of_times(instance, result.times) + facts.of_day(instance, result) + rows
    if verbose:
        rows += facts.of_solver(instance, result)
    if rows:
        _show_facts(terminal, rows)
    if verbose and result.statistics.engine_notes:
        _show_engines(terminal, result.statistics)
    if change is not None:
        _show_change(terminal, instance, result, change)
    if result.plan is not None:
        _show_caveats(terminal, instance, result)
    terminal.message(status.conclusion(instance, result), _STYLES.get(result.status, "bold red"))


def show_footnotes(terminal: Terminal, instance: Instance, results: Sequence[Result]) -> None:
    """For a table of results, of which the last had the most freedom."""
    if any(result.status is Status.FEASIBLE for result in results):
        terminal.paragraph(OBJECTIVES[results[-1].minimised].words.within, "dim")
    _show_caveats(terminal, instance, results[-1])


def _show_engines(terminal: Terminal, work: Statistics) -> None:
    rows = [
        (name, f"{work.engine_seconds[name]:.3f}" if name in work.engine_seconds else "", note)
        for name, note in work.engine_notes.items()
    ]
    rows.sort(key=lambda row: (not row[1], not row[2].startswith("applies")))
    terminal.table(("Engine", "Seconds", "Why"), rows, "lrl")
    terminal.line()


def _show_caveats(terminal: Terminal, instance: Instance, result: Result) -> None:
    terminal.paragraph(facts.what_the_total_is(instance, result.minimised), "dim")
    if warning := crowding_warning(instance, result):
        terminal.paragraph(warning, "bold yellow")


def _show_roster(terminal: Terminal, roster: Roster) -> None:
    titles, figures = roster.figures()
    titles = ["Door", *titles]
    rows = [[work.door.name, *row] for work, row in zip(roster.in_use, figures, strict=True)]
    trucks = (map(printable, work.trucks) for work in roster.in_use)
    terminal.line(roster.heading, "bold")
    has_timetable = 0 < len(roster.stays) <= _MOST_TIMED
    if has_timetable:
        terminal.table(titles, rows, "l" + "r" * (len(titles) - 1))
    else:
        _show_lists(terminal, [*titles, "Trucks"], rows, trucks, ", ")
    for line in roster.idle:
        terminal.paragraph(line)
    if roster.stays and not has_timetable:
        terminal.paragraph("Trucks are in order. Their times are in solve's files, and in --json.")
    terminal.line()
    if has_timetable:
        _show_timetable(terminal, roster)


def _show_timetable(terminal: Terminal, roster: Roster) -> None:
    titles, times = roster.times()
    rows = (
        ["" if place else work.door.name, truck, *times[truck]]
        for work in roster.in_use
        for place, truck in enumerate(work.trucks)
    )
    terminal.table(["Door", "Truck", *titles], rows, "ll" + "r" * len(titles))
    terminal.line()


def _show_trailers(terminal: Terminal, roster: Roster) -> None:
    found = trailers(roster.instance, roster.side)
    if not found:
        return
    listed = found[:_MOST_LISTED]
    rows = [[each.name, roster.door_of[each.name], number(each.load)] for each in listed]
    lanes = (
        (
            f"{number(units)} {PREPOSITIONS[roster.side]} {printable(name)}"
            for name, units in each.lanes.items()
        )
        for each in listed
    )
    terminal.line(f"What goes on each {roster.side} trailer", "bold")
    _show_lists(terminal, ["Trailer", "Door", "Load", "Freight"], rows, lanes, ", ")
    _end_list(terminal, len(found))


def _end_list(terminal: Terminal, length: int) -> None:
    if length > _MOST_LISTED:
        terminal.line(f"and {length - _MOST_LISTED} more; -o report.html lists them all")
    terminal.line()


def _show_facts(terminal: Terminal, rows: Sequence[facts.Fact]) -> None:
    words = (printable(value).split(" ") for _, value in rows)
    _show_lists(terminal, ["", ""], [[label] for label, _ in rows], words, " ")
    terminal.line()


def _show_lists(
    terminal: Terminal,
    titles: list[str],
    rows: list[list[str]],
    lists: Iterable[Iterable[str]],
    separator: str,
) -> None:
    """Each row is a name, some figures, and a list that goes on below if it must."""
    room = terminal.room_beside(titles[:-1], rows)
    table = [
        [*([""] * len(row) if place else row), line]
        for row, items in zip(rows, lists, strict=True)
        for place, line in enumerate(in_lines(items, separator, room, cell_len) or [""])
    ]
    terminal.table(titles, table, "l" + "r" * (len(titles) - 2) + "l")


def _show_change(terminal: Terminal, instance: Instance, result: Result, change: Change) -> None:
    terminal.line("Against the baseline", "bold")
    for remark in comparison.remarks(change):
        terminal.message(remark)
    _show_facts(terminal, comparison.figures(instance, result, change))
    if moves := comparison.moves(change):
        rows = [(move.truck, move.side, move.from_door, move.to_door) for move in moves]
        terminal.table(("Move", "Side", "From door", "To door"), rows[:_MOST_LISTED], "llll")
        _end_list(terminal, len(moves))


def show_verdict(terminal: Terminal, instance: Instance, plan: Plan, verdict: Verdict) -> None:
    if verdict.times is not None:
        if is_timed(instance, verdict.minimised):
            for roster in rosters(instance, plan, is_timed=True):
                _show_roster(terminal, roster)
        # Under the other objectives, each late truck is named below as a violation.
        allows_lateness = OBJECTIVES[verdict.minimised].allows_lateness
        if allows_lateness and (late := late_rows(instance, verdict.timetable)):
            terminal.table(LATE_TITLES, late, "lllrrr")
            terminal.line()
        rows = facts.of_times(instance, verdict.times) + facts.of_day(instance, verdict)
        _show_facts(terminal, rows)
    if verdict.feasible:
        as_allowed = ", as this objective lets trucks be late" if verdict.delay else ""
        terminal.line(f"The plan is feasible{as_allowed}.", "bold green")
        return
    terminal.line(f"The plan breaks {counted(len(verdict.violations), 'rule')}:", "bold red")
    for violation in verdict.violations:
        terminal.message(f"  - {violation}")
