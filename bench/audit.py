"""No figure is recorded on trust: plans are checked again, and runs against each other."""

import json
import math
from collections.abc import Iterable

import colgen
from bench.trial import Row, Trial
from colgen.files import json_plan

_TOLERANCE = 1e-6
_BOUND_KEYS = ("bound", "root_bound", "ika_lp", "tight_lp", "pattern_lp", "section_lp", "root")


class Contradiction(Exception):
    """Some method is wrong."""


def audit(trial: Trial, row: Row, others: Iterable[Row]) -> None:
    if row.document.get("plan") is not None:
        plan = json_plan.parse(json.dumps(row.document))
        verdict = colgen.check(trial.case.instance, plan, trial.rules, objective=trial.objective)
        if not verdict.feasible:
            raise Contradiction(f"{row}: its plan breaks a rule: {verdict.violations[0]}")
        if not math.isclose(verdict.objective or 0, row.objective or 0, rel_tol=_TOLERANCE):
            raise Contradiction(f"{row}: its plan costs {verdict.objective}, not {row.objective}")
        for key in ("finish", "delay"):
            stated, true = row.document.get(key), getattr(verdict, key)
            if stated is not None and not math.isclose(stated, true, rel_tol=_TOLERANCE):
                raise Contradiction(f"{row}: its plan's {key} is {true}, not {stated}")

    rivals = [row, *(other for other in others if other.problem == row.problem)]
    bounds = [(_highest_bound(rival), str(rival)) for rival in rivals]
    plans = [(rival.objective, str(rival)) for rival in rivals if rival.objective is not None]
    if trial.case.optimum is not None and not trial.rules and trial.objective == "total":
        bounds.append((trial.case.optimum, "the known optimum"))
        plans.append((trial.case.optimum, "the known optimum"))
    (bound, prover), (cost, finder) = max(bounds), min(plans, default=(math.inf, ""))
    if bound > cost * (1 + _TOLERANCE) + 1e-9:
        raise Contradiction(f"the bound {bound} ({prover}) is above a plan of {cost} ({finder})")


def _highest_bound(row: Row) -> float:
    if row.status == "infeasible":
        return math.inf
    return max(float(row.document.get(key) or 0) for key in _BOUND_KEYS)
