"""From a run to its `Result`. This is the one place that says "optimal"."""

from colgen.problem.result import OPTIMALITY_TOLERANCE, Result, Statistics, Status
from colgen.run.ending import Ending
from colgen.run.state import Run, finite

_NO_PACKING = (
    "no way of sharing the trucks among the doors keeps to every door's capacity and most trucks, "
    "every truck's allowed doors, and the number of workers"
)
_AND_RULES = ", and to the door rules"
_ADVICE = (
    "stopped ({}) before a plan was found, though one may exist; "
    "allow a longer run, or add capacity, doors or workers"
)


def conclude(run: Run, ending: Ending, obstacle: str | None = None) -> Result:
    """`ending` is the last part's. `obstacle` says why there is no plan, if that is known."""
    incumbent, objective, bound = run.best.incumbent, run.best.objective, run.bound
    if incumbent is not None and bound.value > objective * (1 + OPTIMALITY_TOLERANCE):
        raise RuntimeError(
            f"colgen has a bug: {bound.source} gave the bound {bound.value}, "
            f"but a plan costs {objective}"
        )
    is_proven = bound.value >= objective * (1 - OPTIMALITY_TOLERANCE)
    work = statistics(run, Ending.FINISHED if is_proven else run.clock.limit_reached or ending)
    if incumbent is not None:
        status, reason = Status.OPTIMAL if is_proven else Status.FEASIBLE, None
    elif is_proven:
        status = Status.INFEASIBLE
        reason = obstacle or _NO_PACKING + _AND_RULES * bool(run.dock.rules)
    else:
        status, reason = Status.UNKNOWN, _ADVICE.format(work.stopped_by or "method")
    reported = objective if is_proven else bound.value
    return Result(
        status=status,
        plan=incumbent.plan if incumbent else None,
        times=incumbent.times if incumbent else None,
        bound=finite(reported),
        seconds=run.clock.seconds,
        root_bound=None if bound.pattern_lp is None else finite(min(bound.pattern_lp, reported)),
        proved_by=bound.source if is_proven else None,
        reason=reason,
        statistics=work,
    )


def statistics(run: Run, ending: Ending) -> Statistics:
    counters, phase_seconds = run.counters, run.journal.phase_seconds()
    return Statistics(
        columns=counters.columns,
        nodes=counters.nodes,
        labels=counters.labels,
        bound_before_search=finite(min(run.bound.before_search, run.best.objective)),
        phases=tuple(phase_seconds),
        stopped_by=None if ending is Ending.FINISHED else ending.value,
        pricing_rounds=counters.pricing_rounds,
        phase_seconds=phase_seconds,
        pricer_seconds=dict(counters.pricer_seconds),
        history=tuple(run.journal.history),
    )
