"""From a run to its `Result`. This is the one place that says "optimal"."""

from typing import NamedTuple

from colgen.dock.numbered import Dock
from colgen.model.objectives import OWN
from colgen.model.result import OPTIMALITY_TOLERANCE, Result, Round, Statistics, Status
from colgen.model.rules import name_of
from colgen.model.timetable import has_due_times, timetable_of
from colgen.model.validation import InputError
from colgen.run.ending import Ending
from colgen.run.state import Run, finite


class Diagnosis(NamedTuple):
    """Each change would give a plan by itself."""

    cause: str | None
    changes: list[str]


def conclude(
    run: Run, ending: Ending, obstacle: str | None = None, diagnosis: Diagnosis | None = None
) -> Result:
    """`ending` is the scheduler's. `obstacle` says why there is no plan, if that is plain."""
    incumbent, objective, bound = run.best.incumbent, run.best.objective, run.bound
    if incumbent is not None and bound.value > objective * (1 + OPTIMALITY_TOLERANCE):
        clash = f"{bound.source} gave the bound {bound.value}, but a plan costs {objective}"
        if run.options.cuts:
            raise InputError(f"cuts: one of them must be wrong, as {clash}")
        raise RuntimeError(f"colgen has a bug: {clash}")
    is_proven = bound.value >= objective * (1 - OPTIMALITY_TOLERANCE)
    work = statistics(run, Ending.FINISHED if is_proven else run.clock.limit_reached or ending)
    if incumbent is not None:
        status, reason = Status.OPTIMAL if is_proven else Status.FEASIBLE, None
    elif is_proven:
        status, reason = Status.INFEASIBLE, _why_none_exists(run.dock, obstacle, diagnosis)
    else:
        status, reason = Status.UNKNOWN, _why_none_was_found(run.dock, work.stopped_by or "method")
    reported = objective if is_proven else bound.value
    return Result(
        status=status,
        plan=incumbent.plan if incumbent else None,
        own=finite(objective) if run.dock.objective is OWN else None,
        times=incumbent.verdict.times if incumbent else None,
        timetable=timetable_of(run.dock.instance, incumbent.plan) if incumbent else None,
        minimised=run.dock.objective.name,
        bound=finite(reported),
        seconds=run.clock.seconds,
        root_bound=None if bound.pattern_lp is None else finite(min(bound.pattern_lp, reported)),
        proved_by=bound.source if is_proven else None,
        reason=reason,
        within=run.dock.fixings.phrase,
        statistics=work,
    )


def _why_none_exists(dock: Dock, obstacle: str | None, diagnosis: Diagnosis | None) -> str:
    cause, changes = diagnosis or (None, [])
    limits = (
        "capacity, time and most trucks" if dock.has_time_limits else "capacity and most trucks"
    )
    rules = ", and to the door rules" if dock.rules else ""
    rules += ", and to the constraints" if dock.constraints else ""
    rules += ", and to the formulation's own rows" if dock.objective is OWN else ""
    if not dock.objective.allows_lateness and has_due_times(dock.instance):
        rules = f", and to every departure and the shift's end{rules}"
    no_packing = (
        f"no way of sharing the trucks among the doors keeps to every door's {limits}, every "
        f"truck's allowed doors, and the number of workers{rules}"
    )
    reason = obstacle or cause or no_packing
    if dock.fixings.phrase:
        reason = f"among the plans that {dock.fixings.phrase}, {reason}"
    return f"{reason}; {', or '.join(changes)} would do" if changes else reason


def _why_none_was_found(dock: Dock, cause: str) -> str:
    is_numerical = cause == Ending.NUMERICS.value
    ways = ["try another method" if is_numerical else "allow a longer run"]
    ways += ["add capacity, doors or workers"]
    if not dock.objective.allows_lateness and has_due_times(dock.instance):
        ways += ["let trucks be late with --objective delay"]
        ways += ["end the shift later"] * (dock.instance.shift is not None)
    ways += ["allow the doors more time"] * dock.has_time_limits
    ways += ["let more trucks move"] * bool(dock.fixings.phrase)
    ways += ["check whether the door rules forbid too much"] * bool(dock.rules)
    ways += ["check whether the constraints forbid too much"] * bool(dock.constraints)
    return f"stopped ({cause}) before a plan was found, though one may exist; {', or '.join(ways)}"


def statistics(run: Run, ending: Ending) -> Statistics:
    counters, phase_seconds = run.counters, run.journal.phase_seconds()
    return Statistics(
        columns=counters.columns,
        cuts=dict(counters.cuts),
        nodes=counters.nodes,
        labels=counters.labels,
        bound_before_search=finite(min(run.bound.before_search, run.best.objective)),
        bound_before_search_by=run.bound.source_before_search,
        root_node_bound=counters.root_node_bound,
        phases=tuple(phase_seconds),
        stopped_by=None if ending is Ending.FINISHED else ending.value,
        pricing_rounds=counters.pricing_rounds,
        phase_seconds=phase_seconds,
        pricer_seconds=dict(counters.pricer_seconds),
        engine_notes=dict(counters.engine_notes),
        engine_seconds=dict(counters.engine_seconds),
        history=tuple(run.journal.history),
        rounds=tuple(entry for entry in counters.log if isinstance(entry, Round)),
        never_called=tuple(
            name_of(plugin) for plugin in run.options.plugins if id(plugin) not in counters.called
        ),
    )
