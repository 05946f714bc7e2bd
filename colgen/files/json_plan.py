"""Plans and results as JSON."""

import attrs

from colgen.files import json_syntax
from colgen.files.json_syntax import fields
from colgen.problem.instance import SIDE_NAMES
from colgen.problem.plan import DoorPlan, Plan
from colgen.problem.result import Result
from colgen.problem.validation import InputError, each, located
from colgen.problem.workload import Change


def parse(text: str) -> Plan:
    value = json_syntax.load(text)
    if not isinstance(value, dict):
        return _plan(value)
    if "flows" in value:
        raise InputError("this is an instance, not a plan")
    if "plan" not in value:
        return _plan(value)
    # Of a result, only the plan is read: its figures are worked out again by the check.
    with located("plan"):
        if value["plan"] is None:
            raise InputError("this result has none")
        return _plan(value["plan"])


def _plan(value: object) -> Plan:
    members = fields(value, required=SIDE_NAMES, optional=("version",))
    sides = []
    for label in SIDE_NAMES:
        with located(label):
            sides.append(each(_door_plan)(members[label]))
    return Plan(*sides)


def _door_plan(value: object) -> DoorPlan:
    return DoorPlan(**fields(value, required=("door", "workers", "trucks")))


def dump(content: Plan | Result, change: Change | None = None) -> str:
    baseline = {} if change is None else {"baseline": attrs.asdict(change)}
    return json_syntax.dump(document(content) | baseline)


def document(content: Plan | Result) -> dict[str, object]:
    members = attrs.asdict(content)
    if isinstance(content, Result):
        headline = ("status", "objective", "bound", "gap", "seconds", "times", "plan")
        members = {key: members.pop(key, getattr(content, key)) for key in headline} | members
    return {"version": json_syntax.VERSION} | members
