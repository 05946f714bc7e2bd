"""How far a run got, in a planner's words."""

from colgen.problem.result import Result, Status
from colgen.report.wording import percent_at_most

WITHIN_EXPLAINED = '"within 2%" means that a better plan could save at most 2% of that total time.'

# For the causes in `Statistics.stopped_by` that are terms of the solver.
_PLAIN_CAUSES = {
    "gap": "as --gap allows",
    "iterations": "as --iterations allows",
    "interrupt": "interrupted",
    "pricers ran dry": "pricers found no more",
    "a limit given to SCIP": "as --scip allows",
    None: "rounding errors",
}


def most_to_save(objective: float, bound: float | None) -> float:
    """As a share of the plan's own time. The gap is a share of the bound, and so is larger."""
    return max(0, 1 - (bound or 0) / objective) if objective else 0


def no_plan(result: Result) -> str:
    """The subject of what the status and the bound claim."""
    return f"of the plans that {result.within}, none" if result.within else "no plan"


def conclusion(result: Result) -> str:
    took = f"{result.seconds:.2f} s"
    among = f"among the plans that {result.within}, " if result.within else ""
    match result.status:
        case Status.OPTIMAL:
            return f"optimal: {no_plan(result)} takes less time (proved in {took})"
        case Status.FEASIBLE if result.bound is None:
            return "feasible: this plan keeps every limit, and was not compared with any other"
        case Status.FEASIBLE:
            cause = _PLAIN_CAUSES.get(result.statistics.stopped_by, result.statistics.stopped_by)
            saving = f"a better plan could save at most {_share(result)}"
            return f"feasible: {among}{saving} ({cause}, {took})"
        case Status.INFEASIBLE:
            return f"infeasible: {among}{result.reason} (proved in {took})"
        case Status.UNKNOWN:
            return f"unknown: {among}{result.reason}"


def in_brief(result: Result) -> str:
    """For a table's cell. `WITHIN_EXPLAINED` goes under the table."""
    return f"within {_share(result)}" if result.status is Status.FEASIBLE else result.status


def _share(result: Result) -> str:
    return percent_at_most(most_to_save(result.objective or 0, result.bound))
