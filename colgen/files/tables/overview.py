"""The instance as it was read, in notes by which a planner can see a slip."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

from colgen.files.cells.sheet import some
from colgen.files.tables.notes import Notes
from colgen.model.instance import SIDE_NAMES, Instance, Side
from colgen.model.option_names import verbatim
from colgen.model.timetable import time_of_day
from colgen.model.validation import quoted
from colgen.report.wording import counted

_LIMITS = {
    "capacity": "capacity",
    "max_trucks": "most trucks",
    "max_time": "max time",
    "workers": "fixed crew",
}
_WORK = ("unloading", "loading")
_RATE_FLAGS = ("--unload-rates", "--load-rates")
_MOST_RATE_ROWS = 6
_CREWS_IN_A_LINE = 5


def describe_split(notes: Notes, whole: Instance, parts: Instance, most: float) -> None:
    for label in SIDE_NAMES:
        before, after = getattr(whole, label).trucks, set(getattr(parts, label).trucks)
        if large := [quoted(truck.name) for truck in before if truck not in after]:
            count = len(after) - len(before) + len(large)
            notes.add(
                "Split", f"{label} {some(large)} into {count} trailers of at most {most:.12g}"
            )


def describe_dock(notes: Notes, instance: Instance) -> None:
    sides = (instance.inbound, instance.outbound)
    closed = sum(door.closed for side in sides for door in side.doors)
    doors = "{} inbound and {} outbound".format(*instance.transfer.shape)
    notes.add("Doors", doors, f"{closed} of them closed" if closed else "")

    limits = [_limits(side) for side in sides]
    if limits[0] == limits[1]:
        notes.add("Limits", *limits[0] or ["none (--max-trucks, --max-door-time, --capacity)"])
    else:
        for label, own in zip(SIDE_NAMES, limits, strict=True):
            notes.add("Limits", f"{label}:", *own or ["none"])

    is_timed = any(any(side.rates_at(door)) for side in sides for door in side.doors)
    if is_timed or instance.workers is not None:
        default = "by default (--workers)" if instance.workers is None else ""
        notes.add("Workers", str(instance.worker_total), default)
    if is_timed:
        _describe_rates(notes, instance)
    else:
        notes.add("Rates", f"no handling time ({', '.join(_RATE_FLAGS)})")


def describe_times(notes: Notes, instance: Instance) -> None:
    on_clock = partial(time_of_day, instance)
    for label in SIDE_NAMES:
        side: Side = getattr(instance, label)
        arrivals = [truck.arrival for truck in side.trucks]
        departures = [truck.departure for truck in side.trucks if truck.departure is not None]
        setups = [side.setup_of(truck) for truck in side.trucks]
        phrases = [f"arrive {_span(arrivals, on_clock)}"] if any(arrivals) else []
        if departures:
            phrases.append(
                f"{len(departures)} of {len(arrivals)} due {_span(departures, on_clock)}"
            )
        if any(setups):
            lengths = _span(setups, "{:g}".format)
            phrases.append(verbatim(f"setup {lengths} {instance.time_unit or ''}".rstrip()))
        if phrases:
            notes.add("Times", f"{label}:", *phrases)
    notes.add(
        "Times",
        f"day start {instance.time_zero}" if instance.time_zero else "",
        "" if instance.shift is None else f"shift end {time_of_day(instance, instance.shift)}",
        f"{instance.loading} loading",
    )


def _span(values: list[float], show: Callable[[float], str] = "{:.12g}".format) -> str:
    return " to ".join(map(show, sorted({min(values), max(values)})))


def _limits(side: Side) -> list[str]:
    doors, phrases = [door for door in side.doors if not door.closed], []
    for field, title in _LIMITS.items():
        if values := [value for door in doors if (value := getattr(door, field)) is not None]:
            share = f" at {len(values)} of {len(doors)} doors" if len(values) < len(doors) else ""
            phrases.append(f"{title} {_span(values)}{share}")
    return phrases


def _describe_rates(notes: Notes, instance: Instance) -> None:
    rows: list[tuple[str, tuple[float, ...]]] = []
    for side, work, flag in zip(
        (instance.inbound, instance.outbound), _WORK, _RATE_FLAGS, strict=True
    ):
        doors = [door for door in side.doors if not door.closed]
        if any(door.rates is None for door in doors):
            rows.append((work, side.rates))
            if not any(side.rates):
                notes.warn(f"{work} has no rates, so it takes no time; give them with {flag}")
        own: dict[tuple[float, ...], list[str]] = {}
        for door in doors:
            if door.rates:
                own.setdefault(door.rates, []).append(door.name)
        rows += [(f"door {verbatim(some(names, most=1))}", rates) for rates, names in own.items()]

    if rising := [name for name, rates in rows if any(a < b for a, b in pairwise(rates))]:
        notes.warn(
            f"the rates rise with more workers for {some(rising)}; a rate is the time for one "
            "unit, not units an hour, so check them, and empty any cell that is left over"
        )
    rows.sort(key=lambda row: row[0] not in _WORK)
    shown = rows[:_MOST_RATE_ROWS]
    largest = max(len(rates) for _, rates in shown)
    for start in range(0, largest, _CREWS_IN_A_LINE):
        crews = range(start, min(start + _CREWS_IN_A_LINE, largest))
        header = [f"{instance.time_unit or 'time'}/unit"]
        header += [" " + counted(crew + 1, "worker") for crew in crews]
        table = [[name, *(f"{r:g}" for r in rates[start : crews.stop])] for name, rates in shown]
        notes.add_table("Rates", [header, *table])
    if len(rows) > len(shown):
        notes.add("Rates", f"and {counted(len(rows) - len(shown), 'more set')} of doors' own rates")
