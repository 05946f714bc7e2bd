"""How far a run got, in a planner's words."""

import math

from colgen.model.instance import Instance
from colgen.model.objectives import OWN, REPORTED, is_timed
from colgen.model.result import Result, Status
from colgen.model.timetable import has_due_times
from colgen.report.wording import percent_at_most, with_unit

# For the causes in `Statistics.stopped_by` that are terms of the solver.
_PLAIN_CAUSES = {
    "no further gain": "stopped as neither plan nor bound was gaining",
    "gap": "as --gap allows",
    "iterations": "as --iterations allows",
    "interrupt": "interrupted",
    "pricers ran dry": "pricers found no more",
    "a limit given to SCIP": "as --scip allows",
    None: "rounding errors",
}


def most_to_save(instance: Instance, minimised: str, value: float, bound: float | None) -> str:
    """Of a total, as a share of the plan's own. The gap is a share of the bound, and so is larger.

    A share of a finish would depend on when the clock starts, and a delay's is often all of it.
    """
    if not REPORTED[minimised].needs_timetable:
        return percent_at_most(max(0, 1 - (bound or 0) / value) if value else 0)
    return with_unit(instance, math.ceil(round(max(0, value - (bound or 0)) * 100, 6)) / 100)


def no_plan(result: Result) -> str:
    """The subject of what the status and the bound claim."""
    return f"of the plans that {result.within}, none" if result.within else "no plan"


def conclusion(instance: Instance, result: Result) -> str:
    objective, took = REPORTED[result.minimised], f"{result.seconds:.2f} s"
    # Otherwise the total is the only figure.
    needs_naming = is_timed(instance, result.minimised) or objective is OWN
    among = f"among the plans that {result.within}, " if result.within else ""
    reason = (result.reason or "").removeprefix(among)  # it may have to stand alone elsewhere
    match result.status:
        case Status.OPTIMAL if objective.allows_lateness and not result.delay:
            why = "every truck is on time" if has_due_times(instance) else "no truck has a due time"
            return f"optimal: {why}, so there is no delay (found in {took})"
        case Status.OPTIMAL:
            beats = objective.words.beats if needs_naming else "takes less time"
            return f"optimal: {no_plan(result)} {beats} (proved in {took})"
        case Status.FEASIBLE if result.bound is None:
            kept = "every limit but the due times" if result.delay else "every limit"
            return f"feasible: this plan keeps {kept}, and was not compared with any other"
        case Status.FEASIBLE:
            cause = _PLAIN_CAUSES.get(result.statistics.stopped_by, result.statistics.stopped_by)
            gain = objective.words.could_gain if needs_naming else "save at most {}"
            could = gain.format(_margin(instance, result))
            if objective.allows_lateness and not result.bound:
                could = "perhaps have every truck on time, but none was found"
            return f"feasible: {among}a better plan could {could} ({cause}, {took})"
        case Status.INFEASIBLE:
            return f"infeasible: {among}{reason} (proved in {took})"
        case Status.UNKNOWN:
            return f"unknown: {among}{reason}"


def in_brief(instance: Instance, result: Result) -> str:
    """For a table's cell. The objective's `words.within` go under the table."""
    if result.status is Status.FEASIBLE:
        return f"within {_margin(instance, result)}"
    return result.status


def _margin(instance: Instance, result: Result) -> str:
    return most_to_save(instance, result.minimised, result.objective or 0, result.bound)
