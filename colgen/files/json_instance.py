"""Instances as JSON."""

import attrs

from colgen.files import json_syntax
from colgen.files.json_syntax import fields
from colgen.problem.instance import SIDE_NAMES, Door, Instance, Side, Truck, rate_list
from colgen.problem.rates import CrewOptions
from colgen.problem.validation import each, located


def parse(text: str, default_name: str, options: CrewOptions) -> Instance:
    members = fields(
        json_syntax.load(text),
        required=(*SIDE_NAMES, "flows", "transfer"),
        optional=("version", "name", "workers", "time_unit"),
    )
    members.pop("version", None)
    members.setdefault("name", default_name)
    for number, label in enumerate(SIDE_NAMES):
        with located(label):
            members[label] = _side(members[label], number, options)
    instance = Instance(**members)
    return instance if options.workers is None else attrs.evolve(instance, workers=options.workers)


def _side(value: object, number: int, options: CrewOptions) -> Side:
    members = fields(value, required=("trucks", "doors"), optional=("rates",))
    with located("trucks"):
        trucks = each(lambda item: Truck(**_members(item, Truck)))(members["trucks"])
    with located("doors"):
        doors = each(lambda item: Door(**_members(item, Door)))(members["doors"])
    with located("rates"):
        rates = rate_list(members.get("rates", [0]))
    return options.side(number, trucks, doors, rates)


def _members(item: object, kind: type[Truck | Door]) -> dict[str, object]:
    if isinstance(item, str | int | float):
        return {"name": item}
    keys = [field.name for field in attrs.fields(kind)]
    return fields(item, required=keys[:1], optional=keys[1:])


def dump(instance: Instance) -> str:
    doors = instance.inbound.doors + instance.outbound.doors
    is_timed = any(door.max_time is not None for door in doors)
    document = {
        "version": json_syntax.VERSION_WITH_MAX_TIME if is_timed else json_syntax.VERSION,
        "name": instance.name,
        "workers": instance.workers,
        "time_unit": instance.time_unit,
        "inbound": _side_document(instance.inbound),
        "outbound": _side_document(instance.outbound),
        "flows": instance.flows.tolist(),
        "transfer": instance.transfer.tolist(),
    }
    return json_syntax.dump({key: value for key, value in document.items() if value is not None})


def _side_document(side: Side) -> dict[str, object]:
    return {
        "trucks": [
            truck.name if truck.doors is None else _without_defaults(truck) for truck in side.trucks
        ],
        "doors": [_without_defaults(door) for door in side.doors],
        "rates": side.rates,
    }


def _without_defaults(item: Truck | Door) -> dict[str, object]:
    return attrs.asdict(item, filter=lambda field, value: value is not field.default)
