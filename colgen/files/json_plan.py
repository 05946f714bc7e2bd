"""Plans and results as JSON."""

import attrs

from colgen.files import json_syntax
from colgen.files.json_syntax import fields
from colgen.problem.dock import SIDE_NAMES
from colgen.problem.plan import DoorPlan, Plan
from colgen.problem.result import Result
from colgen.problem.validation import InputError, each, located


def parse(text: str) -> Plan:
    document = json_syntax.load(text)
    if not isinstance(document, dict):
        return _plan(document)
    if "flows" in document:
        raise InputError("this is an instance, not a plan")
    if "plan" not in document:
        return _plan(document)
    # Of a result, only the plan is read: its figures are worked out again by the check.
    with located("plan"):
        if document["plan"] is None:
            raise InputError("this result has none")
        return _plan(document["plan"])


def _plan(value: object) -> Plan:
    members = fields(value, required=SIDE_NAMES, optional=("version",))
    sides = []
    for label in SIDE_NAMES:
        with located(label):
            sides.append(each(_door_plan)(members[label]))
    return Plan(*sides)


def _door_plan(value: object) -> DoorPlan:
    return DoorPlan(**fields(value, required=("door", "workers", "trucks")))


def dump(content: Plan | Result) -> str:
    document = attrs.asdict(content)
    if isinstance(content, Result):
        headline = ("status", "objective", "bound", "gap", "seconds", "times", "plan")
        document = {key: document.pop(key, getattr(content, key)) for key in headline} | document
    return json_syntax.dump({"version": json_syntax.VERSION} | document)
