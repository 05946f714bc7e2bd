"""Tables that a program holds: pandas and Polars frames, and lists of dicts.

Neither library is imported. A frame is known by its methods.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date, time, timedelta
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, Protocol

import numpy as np

from colgen.files.cells.row import Cell, Row, is_blank
from colgen.files.cells.sheet import Sheet, require_room
from colgen.files.cells.stored_times import shown
from colgen.model.validation import InputError


class _DataFrame(Protocol):
    @property
    def columns(self) -> Any: ...


Frame = _DataFrame | Sequence[Mapping[Any, object]]


def is_frame(value: object) -> bool:
    if isinstance(value, list | tuple):
        return all(isinstance(record, Mapping) for record in value)
    return hasattr(type(value), "itertuples") or hasattr(type(value), "iter_rows")


def parse(frame: Any, is_title: Callable[[str], bool]) -> Sheet:
    """The header is row 0."""
    records: Iterable[Iterable[object]]
    if isinstance(frame, list | tuple):
        titles = list(dict.fromkeys(key for record in frame for key in record))
        records = (map(record.get, titles) for record in frame)
    elif hasattr(frame, "iter_rows"):
        titles, records = frame.columns, frame.iter_rows()
    else:
        titles, records = _of_pandas(frame, is_title)
    require_room(len(frame) * len(titles))
    rows = (Row(n, list(map(cell_of, values))) for n, values in enumerate([titles, *records]))
    if filled := [row for row in rows if not is_blank(row.cells)]:
        return Sheet(None, filled)
    raise InputError("it is empty")


def _of_pandas(frame: Any, is_title: Callable[[str], bool]) -> tuple[list[Any], list[list[object]]]:
    columns, index = frame.columns, frame.index
    if any(columns.get_level_values(n).nunique() > 1 for n in range(columns.nlevels - 1)):
        raise InputError("its columns have several levels; select one quantity")
    titles = list(columns.get_level_values(-1))
    # An index holds labels, unless it just numbers the rows of a list.
    is_list = type(index).__name__ == "RangeIndex" or any(is_title(str(title)) for title in titles)
    if index.names == [None] and index.dtype.kind in "iu" and is_list:
        return titles, _records(frame)
    labels = _records(index.set_names([*range(index.nlevels)]).to_frame())
    return [*index.names, *titles], [a + b for a, b in zip(labels, _records(frame), strict=True)]


def _records(frame: Any) -> list[list[object]]:
    records: list[list[object]] = frame.astype(object).where(frame.notna(), None).values.tolist()
    return records


def cell_of(value: object) -> Cell:
    if isinstance(value, str | bool | np.bool_):
        return str(value)
    if isinstance(value, np.datetime64 | np.timedelta64):
        return cell_of(value.astype(f"{value.dtype.char}8[us]").item())
    if isinstance(value, Integral) and abs(int(value)) > 2**53:
        return str(value)  # a name, whose last digits a float would lose
    if isinstance(value, Real | Decimal):
        return float(value) if value == value else ""
    if isinstance(value, date | time | timedelta):
        return shown(value) if value == value else ""
    if isinstance(value, list | tuple | np.ndarray):
        return "; ".join(str(item) for item in value)
    return "" if value is None or str(value) == "<NA>" else str(value)
