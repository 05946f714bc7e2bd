"""Converters that turn a caller's values into clean ones, or say what is wrong and where."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from numbers import Real
from typing import Any, TypeVar

import attrs
import numpy as np
from numpy.typing import NDArray

from colgen.model.limits import LARGEST_NUMBER, LONGEST_NAME

T = TypeVar("T")


class InputError(ValueError):
    """Bad input. The message names the place and the cause, on one line."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` before the message of an `InputError` raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def quoted(value: object) -> str:
    """The value as it may stand in a message: escaped, and short."""
    shown = repr(value.item() if isinstance(value, np.generic) else value)
    if len(shown) <= 60:
        return shown
    # The quotes stay whole, as they tell the user's text from ours.
    return shown[:56].rstrip("\\") + "..." + shown[-1] * isinstance(value, str)


def listing(names: Sequence[str]) -> str:
    more = f" and {len(names) - 8} more" if len(names) > 8 else ""
    return ", ".join(map(quoted, names[:8])) + more


def text(value: object) -> str:
    if not isinstance(value, str):
        raise InputError(f"expected text, found {quoted(value)}")
    try:
        value.encode()
    except UnicodeEncodeError:
        raise InputError(f"{quoted(value)} is not valid Unicode") from None
    return str(value)


def name(value: object) -> str:
    if not text(value).strip():
        raise InputError("must not be blank")
    if len(str(value)) > LONGEST_NAME:
        raise InputError(f"is longer than {LONGEST_NAME:,} characters, which is the limit")
    return str(value)


def coordinate(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or value != value:
        raise InputError(f"expected a number, found {quoted(value)}")
    if abs(value) > LARGEST_NUMBER:  # type: ignore[operator]
        raise InputError(f"{quoted(value)} is too large; the limit is {LARGEST_NUMBER:g}")
    return float(value)


def amount(value: object) -> float:
    number = coordinate(value)
    if number < 0:
        raise InputError(f"must not be negative, found {plain(number)}")
    return number


def count(least: int = 0, most: float = math.inf) -> Callable[[object], int]:
    def convert(value: object) -> int:
        number = coordinate(value)
        if not number.is_integer():
            raise InputError(f"expected a whole number, found {quoted(value)}")
        if number < least:
            raise InputError(f"must be at least {least}, found {int(number)}")
        if number > most:
            raise InputError(f"must be at most {most}, found {int(number)}")
        return int(number)

    return convert


def flag(value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"expected true or false, found {quoted(value)}")
    return bool(value)


def one_of(choices: tuple[str, ...]) -> Callable[[object], str]:
    def convert(value: object) -> str:
        if not isinstance(value, str) or value not in choices:
            raise InputError(f"expected one of {', '.join(choices)}, found {quoted(value)}")
        return str(value)

    return convert


def instance_of(kind: type[T]) -> Callable[[object], T]:
    def convert(value: object) -> T:
        if not isinstance(value, kind):
            raise InputError(f"expected {kind.__name__}, found {quoted(value)}")
        return value

    return convert


def for_each_side(convert: Callable[[object], T], wanted: str) -> Callable[[object], tuple[T, T]]:
    """A lone value holds for both sides."""

    def pair(value: object) -> tuple[T, T]:
        values = [*map(convert, value if isinstance(value, tuple | list) else [value])]
        if len(values) not in (1, 2):
            raise InputError(f"expected one {wanted}, or one for inbound and one for outbound")
        return values[0], values[-1]

    return pair


def optional(convert: Callable[[object], T]) -> Callable[[object], T | None]:
    return lambda value: None if value is None else convert(value)


def each(convert: Callable[[Any], T], noun: str = "item") -> Callable[[object], tuple[T, ...]]:
    def convert_all(values: object) -> tuple[T, ...]:
        if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
            raise InputError(f"expected a list, found {quoted(values)}")
        converted: list[T] = []
        try:
            for value in values:
                converted.append(convert(value))
        except InputError as error:
            raise InputError(f"{noun} {len(converted) + 1}: {error}") from None
        return tuple(converted)

    return convert_all


def matrix(value: object) -> NDArray[np.float64]:
    """A read-only copy of a table of amounts."""
    rows = value if _is_valid_array(value) else each(_row, "row")(value)
    assert isinstance(rows, tuple | np.ndarray)
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise InputError(f"row {number} has {len(row)} values, but row 1 has {len(rows[0])}")
    table = np.array(rows, dtype=np.float64, order="C", ndmin=2)
    table.flags.writeable = False
    return table


def _is_valid_array(value: object, dimensions: int = 2) -> bool:
    return (
        isinstance(value, np.ndarray)
        and value.ndim == dimensions
        and value.dtype.kind in "iuf"
        and bool(((value >= 0) & (value <= LARGEST_NUMBER)).all())
    )


def _row(values: object) -> object:
    # Large tables are checked by NumPy; the slow path is there to find the place of a fault.
    if isinstance(values, list) and set(map(type, values)) <= {int, float}:
        row = np.array(values)
        if _is_valid_array(row, dimensions=1):
            return row
    return each(amount, "column")(values)


def checked(convert: Callable[[Any], T]) -> Callable[[Any], T]:
    """An attrs converter whose errors name their field."""

    def convert_field(value: object, field: "attrs.Attribute[T]") -> T:
        with located(field.name):
            return convert(value)

    return attrs.Converter(convert_field, takes_field=True)  # type: ignore[return-value]


def plain(number: float) -> int | float:
    """The number as people write it: 159, not 159.0."""
    return int(number) if float(number).is_integer() else float(number)
