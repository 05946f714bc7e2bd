"""Plans and results as JSON."""

from typing import Any

import attrs

from colgen.files import json_syntax
from colgen.files.json_syntax import fields
from colgen.model.checking import Verdict
from colgen.model.instance import SIDE_NAMES, Instance
from colgen.model.plan import DoorPlan, Plan
from colgen.model.result import Result
from colgen.model.trailers import cargo_of_trailers
from colgen.model.validation import InputError, each, located
from colgen.model.workload import Change

_FIGURES = ("minimised", "finish", "delay", "times")
_HEADLINES: dict[type, tuple[str, ...]] = {
    Plan: (),
    Result: ("status", "objective", "bound", "gap", "seconds", *_FIGURES, "plan"),
    Verdict: ("feasible", "objective", *_FIGURES, "violations"),
}


def parse(text: str, partial: bool = False) -> Plan:
    value = json_syntax.load(text)
    if not isinstance(value, dict):
        return _plan(value, partial)
    if "flows" in value:
        raise InputError("this is an instance, not a plan")
    if "plan" not in value:
        return _plan(value, partial)
    # Of a result, only the plan is read: its figures are worked out again by the check.
    with located("plan"):
        if value["plan"] is None:
            raise InputError("this result has none")
        return _plan(value["plan"], partial)


def _plan(value: object, partial: bool) -> Plan:
    def members(item: object, defaults: dict[str, Any], *others: str) -> dict[str, Any]:
        found = fields(item, required=() if partial else defaults, optional=(*defaults, *others))
        return defaults | found

    def door_plan(item: object) -> DoorPlan:
        return DoorPlan(**members(item, {"door": "", "workers": 0, "trucks": ()}))

    sides = members(value, dict.fromkeys(SIDE_NAMES, ()), "version")
    for label in SIDE_NAMES:
        with located(label):
            sides[label] = each(door_plan)(sides[label])
    return Plan(*(sides[label] for label in SIDE_NAMES))


def dump(
    content: Plan | Result, change: Change | None = None, instance: Instance | None = None
) -> str:
    members = document(content)
    if change is not None:
        members["baseline"] = attrs.asdict(change)
    if instance and isinstance(content, Result) and (cargo := cargo_of_trailers(instance)):
        members["trailers"] = [lane._asdict() for lane in cargo]
    return json_syntax.dump(members)


def document(content: Plan | Result | Verdict) -> dict[str, object]:
    # A run may have a hundred thousand rounds, which would bury its plan. A timetable's delay
    # stands in the headline.
    left_out = ("rounds", "engine_notes", "delay")
    members = attrs.asdict(content, filter=lambda field, _: field.name not in left_out)
    headline = {key: members.pop(key, getattr(content, key)) for key in _HEADLINES[type(content)]}
    return {"version": json_syntax.VERSION} | headline | members
