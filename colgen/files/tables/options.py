"""The options that complete a flow table, or settle what it leaves open."""

import os
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, cast

import attrs

from colgen.files.cells.frames import Frame, cell_of, is_frame
from colgen.files.cells.row import tidy
from colgen.files.tables import time_options
from colgen.model import validation as valid
from colgen.model.instance import LOADINGS
from colgen.model.limits import MOST_DOORS
from colgen.model.option_names import flag_of
from colgen.model.validation import InputError, checked, optional, quoted

_SEPARATORS = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "pipe": "|"}
_DECIMALS = {".": ".", ",": ",", "point": ".", "dot": ".", "comma": ","}

# Each of these asks for a clock, or says what to do about one.
CLOCK_OPTIONS = frozenset(
    {"trucks", "times", "arrival_column", "departure_column", "day_start", "shift", "loading"}
    | {"setup", "inbound_setup", "outbound_setup", "wants_clock"}
)

Origin = str | Frame  # of a table


class Size(NamedTuple):
    inbound: int
    outbound: int


def path_or_frame(value: Any) -> Origin:
    if is_frame(value):
        return cast("Frame", value)
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"expected a path, a frame or a list of dicts, found {quoted(value)}")
    return os.fsdecode(value)


def _several(value: object) -> tuple[Origin, ...]:
    is_many = isinstance(value, tuple | list) and not is_frame(value)
    return tuple(map(path_or_frame, cast("Iterable[object]", value) if is_many else [value]))


def _doors(value: object) -> Origin | Size:
    if isinstance(value, str) and (size := re.fullmatch(r"([0-9]{1,15})[xX]([0-9]{1,15})", value)):
        value = tuple(map(int, size.groups()))
    if not isinstance(value, tuple | list) or is_frame(value):
        return path_or_frame(value)
    if len(value) != 2:
        raise InputError("expected two numbers, inbound and outbound")
    return Size(*valid.each(valid.count(1, MOST_DOORS))(value))


def _truck_limit(value: object) -> int | None:
    return None if value is None or value == "any" else valid.count(least=1)(value)


def _above_zero(value: object) -> float:
    if not (number := valid.amount(value)):
        raise InputError("must be above 0")
    return number


def _conditions(value: object) -> dict[str, list[str]] | None:
    """The values to keep, by column: from a mapping, or from texts such as `Day=Monday`."""
    conditions: dict[str, list[str]] = {}
    if isinstance(value, Mapping):
        for title, wanted in value.items():
            is_many = isinstance(wanted, Iterable) and not isinstance(wanted, str)
            values = wanted if is_many else [wanted]
            conditions[valid.name(title)] = [tidy(cell_of(item)) for item in values]
        return conditions or None
    for text in valid.each(valid.text)([value] if isinstance(value, str) else value):
        title, equals, wanted = text.partition("=")
        if not (title.strip() and equals):
            raise InputError(f"expected COLUMN=VALUE, found {quoted(text)}")
        conditions.setdefault(title, []).append(tidy(wanted))
    return conditions or None


def _encoding(value: object) -> str:
    try:
        "x".encode(valid.text(value))
    except (LookupError, ValueError):
        raise InputError(f"{quoted(value)} is no known encoding; try cp1254 or utf-8") from None
    return str(value)


def _separator(value: object) -> str:
    mark = _SEPARATORS.get(valid.text(value).lower(), str(value))
    if len(mark) != 1 or mark in '"\r\n':
        raise InputError(f"expected one character or the word tab, found {quoted(value)}")
    return mark


def _decimal(value: object) -> str:
    if valid.text(value).lower() not in _DECIMALS:
        raise InputError(f"expected . or , but found {quoted(value)}")
    return _DECIMALS[str(value).lower()]


def _option(convert: Callable[[object], Any]) -> Any:
    return attrs.field(default=None, converter=checked(optional(convert)))


@attrs.frozen(kw_only=True)
class TableOptions:
    """See `colgen.read` for their meaning."""

    doors: Origin | Size | None = _option(_doors)
    spacing: float | None = _option(valid.amount)
    capacity: float | None = _option(valid.amount)
    slack: float | None = _option(valid.amount)
    max_trucks: tuple[int | None, int | None] | None = _option(
        valid.for_each_side(_truck_limit, "limit")
    )
    max_door_time: float | None = _option(valid.amount)
    split_at: float | None = _option(_above_zero)
    crossing: float | None = _option(valid.amount)
    pace: float | None = _option(valid.amount)
    distances: Origin | None = _option(path_or_frame)
    allowed: Origin | None = _option(path_or_frame)
    trucks: tuple[Origin, ...] | None = _option(_several)
    times: str | None = _option(time_options.time_mode)
    # By an objective. Unlike --times yes, it does not vouch for times that look misread.
    wants_clock: bool = False
    arrival_column: str | None = _option(valid.name)
    departure_column: str | None = _option(valid.name)
    day_start: float | str | None = _option(time_options.moment)
    shift: float | str | None = _option(time_options.shift)
    setup: tuple[float | str, float | str] | None = _option(
        valid.for_each_side(time_options.moment, "time")
    )
    loading: str | None = _option(valid.one_of(LOADINGS))
    time_unit: str | None = _option(valid.text)
    from_column: str | None = _option(valid.name)
    to_column: str | None = _option(valid.name)
    lane_column: str | None = _option(valid.name)
    quantity_column: str | None = _option(valid.name)
    count_rows: bool | None = _option(valid.flag)
    where: dict[str, list[str]] | None = _option(_conditions)
    average_over: str | None = _option(valid.name)
    skip_incomplete: bool | None = _option(valid.flag)
    transpose: bool | None = _option(valid.flag)
    sheet: str | None = _option(valid.name)
    encoding: str | None = _option(_encoding)
    separator: str | None = _option(_separator)
    decimal: str | None = _option(_decimal)

    def __attrs_post_init__(self) -> None:
        for one, other in (
            ("capacity", "slack"),
            ("count_rows", "quantity_column"),
            ("lane_column", "from_column"),
            ("lane_column", "to_column"),
        ):
            if {one, other} <= self.given():
                raise InputError(f"{one}: it cannot go with {flag_of(other)}")

    def column_for(self, role: str) -> str | None:
        """The title that the user has named for the arrivals or the departures."""
        return {"arrival": self.arrival_column, "departure": self.departure_column}.get(role)

    def given(self) -> set[str]:
        values = attrs.asdict(self, recurse=False).items()
        return {name for name, value in values if value is not None and value is not False}

    def refuse(self, names: Iterable[str], cause: str) -> None:
        for name in sorted(self.given().intersection(names)):
            raise InputError(f"{flag_of(name)} {cause}")

    def files(self) -> list[str]:
        """The other files that are read."""
        origins = (self.doors, self.distances, self.allowed, *(self.trucks or ()))
        return [path for path in origins if isinstance(path, str)]
