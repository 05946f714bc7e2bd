"""What a run asks of an engine: the fields that its instance uses, its objective and its plug-ins.

They are read off the classes' own fields. So a new field or option is a new feature, which no
engine declares, and every engine abstains from it until it has been taught.
"""

from collections.abc import Iterable, Iterator
from typing import Any

import attrs

from colgen.dock.numbered import Dock
from colgen.run.options import Options

# These change no plan's cost or validity, nor which engines must run.
_LABELS = {"instance.name", "instance.time_unit", "instance.time_zero", "door.x", "door.y"}
_SETTINGS = {"objective", "time_limit", "gap", "threads", "seed", "iterations", "memory_limit"}
_SETTINGS |= {"progress", "without", "scip", "knapsack"}

DOCK = frozenset(
    {"instance.workers", "side.rates", "truck.doors", "keep"}
    | {"door.capacity", "door.max_trucks", "door.max_time"}
    | {"door.rates", "door.workers", "door.closed"}
)
CLOCK = frozenset(
    {"instance.shift", "instance.loading", "side.setup"}
    | {"truck.arrival", "truck.departure", "truck.setup"}
)
# A caller who passes one of these wants column generation to run.
PLUGINS = frozenset({"pricers", "branching", "cuts", "on_round", "needs_root_bound"})

# The paper's problem, with the limits of a real dock.
PLAIN = DOCK | {"objective.total"}
# With all that can be asked of a dock without a clock.
ASSIGNMENT = PLAIN | PLUGINS | {"rules", "max_moves"}
# With a user's rows across doors too.
CONSTRAINED = ASSIGNMENT | {"constraints"}
DAY = (PLAIN | CLOCK | {"rules", "max_moves", "lexicographic_bounds"}).union(
    {"objective.finish", "objective.delay", "objective.tardiness"}
)


def features_of(dock: Dock, options: Options) -> frozenset[str]:
    instance = dock.instance
    sides = [instance.inbound, instance.outbound]
    features = {
        *_stated("instance.", [instance]),
        *_stated("side.", sides),
        *_stated("door.", sides[0].doors + sides[1].doors),
        *_stated("truck.", sides[0].trucks + sides[1].trucks),
        *_stated("", [options]),
        f"objective.{dock.objective.name}",
    }
    if not instance.has_clock:
        features -= CLOCK  # such as a setup of 0
    features |= {"keep"} if dock.fixings.kept else set()
    features |= {"max_moves"} if dock.limits_moves else set()
    features |= {"lexicographic_bounds"} if dock.lexicographic_bounds else set()
    features -= {"constraints"}  # the option may give no rows, and a relaxation drops them
    features |= {"constraints"} if dock.constraints else set()
    return frozenset(features - _LABELS - _SETTINGS)


def _stated(prefix: str, records: Iterable[Any]) -> Iterator[str]:
    """The optional fields that some record does not leave at their default."""
    for record in records:
        for field in attrs.fields(type(record)):
            if field.default is not attrs.NOTHING and getattr(record, field.name) != field.default:
                yield prefix + field.name
