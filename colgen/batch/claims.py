"""Setting the results of several methods against each other, as a batch and the harness do."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from colgen.model.result import OPTIMALITY_TOLERANCE

# The keys of a result, of its statistics, and of the command `bounds`.
_BOUND_KEYS = (
    *("bound", "root_bound", "root_node_bound", "bound_before_search"),
    *("ika_lp", "tight_lp", "pattern_lp", "section_lp", "side_lp", "root"),
)
_ROUNDING = 1e-9  # which a relative tolerance does not cover at an optimum of 0


def contradictions(rivals: Iterable[tuple[str, Mapping[str, Any]]]) -> list[str]:
    """Each claim that a plan refutes, among the named JSON results of one problem."""
    rivals = list(rivals)
    plans = [(own["objective"], name) for name, own in rivals if own.get("objective") is not None]
    cost, finder = min(plans, key=lambda plan: plan[0], default=(math.inf, ""))
    found = []
    for name, result in rivals:
        bound = _highest_bound(result)
        if bound > cost * (1 + OPTIMALITY_TOLERANCE) + _ROUNDING:
            claim = "that there is no plan" if bound == math.inf else f"a bound of {bound}"
            found.append(f"{name} claims {claim}, but {finder} has a plan of {cost}")
    return found


def _highest_bound(result: Mapping[str, Any]) -> float:
    if result.get("status") == "infeasible":
        return math.inf
    figures = {**result, **result.get("statistics", {})}
    return max(float(figures.get(key) or 0) for key in _BOUND_KEYS)
