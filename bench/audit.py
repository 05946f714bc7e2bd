"""No figure is recorded on trust: plans are checked again, and runs against each other."""

import json
import math
from collections.abc import Iterable

import colgen
from bench.trial import Row, Trial
from colgen.batch.claims import contradictions
from colgen.files import json_plan

_TOLERANCE = 1e-6


class Contradiction(Exception):
    """Some method is wrong."""


def audit(trial: Trial, row: Row, others: Iterable[Row]) -> None:
    if row.document.get("plan") is not None:
        plan = json_plan.parse(json.dumps(row.document))
        verdict = colgen.check(trial.case.instance, plan, trial.rules, objective=trial.objective)
        if not verdict.feasible:
            raise Contradiction(f"{row}: its plan breaks a rule: {verdict.violations[0]}")
        cost = row.entry.figure(trial.objective)
        if not math.isclose(verdict.objective or 0, cost or 0, rel_tol=_TOLERANCE):
            raise Contradiction(f"{row}: its plan costs {verdict.objective}, not {cost}")
        for key in ("finish", "delay"):
            stated, true = row.document.get(key), getattr(verdict, key)
            if stated is not None and not math.isclose(stated, true, rel_tol=_TOLERANCE):
                raise Contradiction(f"{row}: its plan's {key} is {true}, not {stated}")

    rivals = [row, *(other for other in others if other.problem == row.problem)]
    results = [(str(rival), rival.document) for rival in rivals]
    if trial.case.optimum is not None and not trial.rules and row.minimised == "total":
        known = dict.fromkeys(("objective", "bound"), trial.case.optimum)
        results.append(("the known optimum", known))
    if found := contradictions(results):
        raise Contradiction(found[0])
