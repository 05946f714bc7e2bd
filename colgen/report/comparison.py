"""A plan set against its baseline."""

from collections.abc import Callable
from functools import partial

from colgen.model.instance import Instance
from colgen.model.objectives import OBJECTIVES, is_timed
from colgen.model.result import Result
from colgen.model.timetable import has_due_times
from colgen.model.workload import Change, Move, door_work
from colgen.report import objectives
from colgen.report.person_time import PersonTime
from colgen.report.wording import natural, percent, with_unit

_MOST_BROKEN = 10  # rules to list, of a baseline whose every truck may be late


def figures(instance: Instance, result: Result, change: Change) -> list[tuple[str, str]]:
    """Person-time stands beside the total, as larger crews often buy one with the other."""
    assert result.plan is not None
    assert result.total is not None
    time = _before_and_now(change.total, result.total, partial(with_unit, instance))
    rows = [("Total time", time)]
    if result.timetable is not None and is_timed(instance, result.minimised):
        rows.append(
            ("Finish", _shifted(instance, "finish", change.finish, result.timetable.finish))
        )
        if has_due_times(instance):
            rows.append(
                ("Delay", _shifted(instance, "delay", change.delay, result.timetable.delay))
            )
    person_time = sum(work.person_time for work in door_work(instance, result.plan))
    if person_time or change.person_time:
        people = PersonTime.of(instance)
        rows.append((people.title, _before_and_now(change.person_time, person_time, people.shown)))
    workers, added = str(change.workers_moved), change.workers_added
    if added:
        workers += f", and {abs(added)} {'added' if added > 0 else 'freed'}"
    return [*rows, ("Trucks moved", str(change.trucks_moved)), ("Workers moved", workers)]


def remarks(change: Change) -> list[str]:
    broken = [f"The baseline breaks a rule: {violation}." for violation in change.violations]
    if change.delay and len(broken) > _MOST_BROKEN + 1:
        more = len(broken) - _MOST_BROKEN
        broken[_MOST_BROKEN:] = [f"It breaks {more} more, which colgen check lists."]
    return [change.compared_on, *broken] if change.compared_on else broken


def moves(change: Change) -> list[Move]:
    return sorted(change.moves, key=lambda move: (move.side, natural(move.truck)))


def _shifted(instance: Instance, name: str, before: float, now: float) -> str:
    old, new = (objectives.shown(instance, name, value) for value in (before, now))
    if old == new:
        return f"{old} before, {new} now"
    way = (("earlier", "later") if OBJECTIVES[name].is_moment else ("less", "more"))[now > before]
    return f"{old} before, {new} now: {with_unit(instance, abs(now - before))} {way}"


def _before_and_now(before: float, now: float, shown: Callable[[float], str]) -> str:
    both = f"{shown(before)} before, {shown(now)} now"
    if not before or shown(before) == shown(now):
        return both
    return f"{both}: {percent(abs(now - before) / before)} {'less' if now < before else 'more'}"
