"""Instances as JSON."""

from collections.abc import Sequence

import attrs

from colgen.files import json_syntax
from colgen.files.json_syntax import fields
from colgen.model.instance import SIDE_NAMES, Door, Instance, Side, Truck, rate_list
from colgen.model.rates import CrewOptions
from colgen.model.validation import each, located

_CLOCK_KEYS = ("time_zero", "shift", "loading")


def parse(text: str, default_name: str, options: CrewOptions) -> Instance:
    members = fields(
        json_syntax.load(text),
        required=(*SIDE_NAMES, "flows", "transfer"),
        optional=("version", "name", "workers", "time_unit", *_CLOCK_KEYS),
    )
    members.pop("version", None)
    members.setdefault("name", default_name)
    for number, label in enumerate(SIDE_NAMES):
        with located(label):
            members[label] = _side(members[label], number, options)
    instance = Instance(**members)
    return instance if options.workers is None else attrs.evolve(instance, workers=options.workers)


def _side(value: object, number: int, options: CrewOptions) -> Side:
    members = fields(value, required=("trucks", "doors"), optional=("rates", "setup"))
    with located("trucks"):
        trucks = each(lambda item: Truck(**_members(item, Truck)))(members["trucks"])
    with located("doors"):
        doors = each(lambda item: Door(**_members(item, Door)))(members["doors"])
    with located("rates"):
        rates = rate_list(members.get("rates", [0]))
    return options.side(number, trucks, doors, rates, members.get("setup", 0))


def _members(item: object, kind: type[Truck | Door]) -> dict[str, object]:
    if isinstance(item, str | int | float):
        return {"name": item}
    keys = [field.name for field in attrs.fields(kind)]
    return fields(item, required=keys[:1], optional=keys[1:])


def dump(instance: Instance) -> str:
    document = {
        "version": _oldest_version(instance),
        "name": instance.name,
        "workers": instance.workers,
        "time_unit": instance.time_unit,
        **_without_defaults(instance, _CLOCK_KEYS),
        "inbound": _side_document(instance.inbound),
        "outbound": _side_document(instance.outbound),
        "flows": instance.flows.tolist(),
        "transfer": instance.transfer.tolist(),
    }
    return json_syntax.dump({key: value for key, value in document.items() if value is not None})


def _oldest_version(instance: Instance) -> int:
    sides = (instance.inbound, instance.outbound)
    states_setup = any(side.setup or t.setup is not None for side in sides for t in side.trucks)
    if instance.has_clock or states_setup or instance.time_zero:
        return json_syntax.VERSION_WITH_CLOCK
    has_max_time = any(door.max_time is not None for side in sides for door in side.doors)
    return json_syntax.VERSION_WITH_MAX_TIME if has_max_time else json_syntax.VERSION


def _side_document(side: Side) -> dict[str, object]:
    trucks = map(_without_defaults, side.trucks)
    return {
        "trucks": [truck if len(truck) > 1 else truck["name"] for truck in trucks],
        "doors": [_without_defaults(door) for door in side.doors],
        "rates": side.rates,
        **_without_defaults(side, ("setup",)),
    }


def _without_defaults(item: attrs.AttrsInstance, keys: Sequence[str] = ()) -> dict[str, object]:
    """Of these fields, or else of all."""
    known = attrs.fields_dict(type(item))
    values = {key: getattr(item, key) for key in keys or known}
    return {key: value for key, value in values.items() if value != known[key].default}
