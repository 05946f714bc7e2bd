"""The options that complete a flow table, or settle what it leaves open."""

import os
import re
from collections.abc import Callable
from typing import Any

import attrs

from colgen.problem import validation as valid
from colgen.problem.limits import MOST_DOORS
from colgen.problem.validation import InputError, checked, optional, quoted

_SEPARATORS = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "pipe": "|"}
_DECIMALS = {".": ".", ",": ",", "point": ".", "dot": ".", "comma": ","}


def _path(value: object) -> str:
    return valid.text(os.fspath(value)) if isinstance(value, os.PathLike) else valid.text(value)


def _doors(value: object) -> str | tuple[int, ...]:
    if isinstance(value, str) and (size := re.fullmatch(r"([0-9]{1,15})[xX]([0-9]{1,15})", value)):
        value = tuple(map(int, size.groups()))
    if not isinstance(value, tuple | list):
        return _path(value)
    if len(value) != 2:
        raise InputError("expected two numbers, inbound and outbound")
    return valid.each(valid.count(1, MOST_DOORS))(value)


def _truck_limits(value: object) -> tuple[int | None, ...]:
    def limit(item: object) -> int | None:
        return None if item in (None, "any") else valid.count(least=1)(item)

    limits = tuple(map(limit, value if isinstance(value, tuple | list) else [value]))
    if len(limits) not in (1, 2):
        raise InputError("expected one limit, or one for inbound and one for outbound doors")
    return limits[0], limits[-1]


def _above_zero(value: object) -> float:
    if not (number := valid.amount(value)):
        raise InputError("must be above 0")
    return number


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

    doors: str | tuple[int, int] | None = _option(_doors)
    spacing: float | None = _option(valid.amount)
    capacity: float | None = _option(valid.amount)
    slack: float | None = _option(valid.amount)
    max_trucks: tuple[int | None, int | None] | None = _option(_truck_limits)
    max_door_time: float | None = _option(valid.amount)
    split_at: float | None = _option(_above_zero)
    crossing: float | None = _option(valid.amount)
    pace: float | None = _option(valid.amount)
    distances: str | None = _option(_path)
    allowed: str | None = _option(_path)
    from_column: str | None = _option(valid.name)
    to_column: str | None = _option(valid.name)
    lane_column: str | None = _option(valid.name)
    quantity_column: str | None = _option(valid.name)
    count_rows: bool | None = _option(valid.flag)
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
                raise InputError(f"{one}: it cannot go with --{other.replace('_', '-')}")

    def given(self) -> set[str]:
        values = attrs.asdict(self).items()
        return {name for name, value in values if value is not None and value is not False}

    def files(self) -> list[str]:
        """The other files that are read."""
        return [
            path for path in (self.doors, self.distances, self.allowed) if isinstance(path, str)
        ]
