"""Reading an instance or a plan from a file of any format."""

import gc
import logging
import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from colgen.files import benchmark_text, json_instance, json_plan, storage
from colgen.files.tables import plans, sources
from colgen.files.tables.allowed import restrict_doors
from colgen.files.tables.assembly import Assembly
from colgen.files.tables.options import TableOptions
from colgen.problem.instance import Instance
from colgen.problem.plan import Plan
from colgen.problem.rates import CrewOptions
from colgen.problem.validation import InputError, located

FilePath = str | os.PathLike[str]

# The table options that make sense beside an instance that has its own doors.
_FOR_ANY_FILE = {"allowed", "encoding", "separator", "decimal"}


def read(
    path: FilePath,
    *,
    unload_rates: float | Sequence[float] | None = None,
    load_rates: float | Sequence[float] | None = None,
    speedup: float = 0.7,
    max_crew: int = 5,
    round_rates: bool = False,
    workers: int | None = None,
    crews: tuple[int, int] | None = None,
    **table_options: object,
) -> Instance:
    """Read an instance from JSON, benchmark text, or a CSV, TSV or XLSX table of flows.

    The options replace the file's side-wide values. A door's own rates or crew stay. What was
    assumed about a table is logged to the logger "colgen", at level INFO.

    Args:
        path: The file.
        unload_rates: Time per unit with 1, 2, ... workers, or the one-worker rate alone.
        load_rates: The same, for loading.
        speedup: What each added worker multiplies a lone rate by.
        max_crew: The largest crew that a lone rate is extended to.
        round_rates: Round each of those steps to a whole number, halves up.
        workers: Workers in all.
        crews: A fixed crew for unloading doors, and one for loading doors.
        **table_options: The command's options for tables: `doors` (a file, or a size such as
            `(4, 4)`), `spacing`, `capacity`, `slack`, `crossing`, `pace`, `distances`, `allowed`,
            `from_column`, `to_column`, `lane_column`, `quantity_column`, `count_rows`,
            `transpose`, `sheet`, `encoding`, `separator` and `decimal`.

    Raises:
        InputError: If a file cannot be read, is ambiguous, or holds no valid instance.
    """
    crew_options = CrewOptions(
        unload_rates=unload_rates,
        load_rates=load_rates,
        speedup=speedup,
        max_crew=max_crew,
        round_rates=round_rates,
        workers=workers,
        crews=crews,
    )
    tables = TableOptions(**table_options)  # type: ignore[arg-type]
    return read_instance(os.fspath(path), crew_options, tables, logging.getLogger("colgen").info)


def read_instance(
    path: str, crews: CrewOptions, tables: TableOptions, on_note: Callable[[str], None]
) -> Instance:
    name = Path(path).stem.encode(errors="replace").decode()
    with located(path):
        data = storage.read_bytes(Path(path))
    kind = _format_of(path, data)
    if kind == "table":
        with _collector_paused():
            return Assembly(path, data, tables).instance(name, crews, on_note)

    with located(path):
        for option in sorted(tables.given() - _FOR_ANY_FILE):
            flag = "--" + option.replace("_", "-")
            raise InputError(f"{flag} is for a table of flows, but this is a whole instance")
        parse = json_instance.parse if kind == "json" else benchmark_text.parse
        text = storage.decode(data, tables.encoding if not _is_utf8(data) else None)
        instance = parse(text, name, crews)
    if tables.allowed is not None:
        with sources.open_companion(tables.allowed, "allowed", tables).reading() as sheet:
            instance = restrict_doors(instance, sheet)
    return instance


def read_plan(path: FilePath, instance: Instance | None = None, *, partial: bool = False) -> Plan:
    """Read a plan from CSV, XLSX, or JSON that holds a whole result or a bare plan.

    Given its `instance`, a table may spell names in another case, and may leave out the sides and
    any crew that is no choice. A `partial` plan may lack a side, trucks or crews, and may name
    trucks that the instance lacks. A crew that it does not state is 0.
    """
    on_note = logging.getLogger("colgen").info
    return read_any_plan(os.fspath(path), instance, TableOptions(), on_note, partial)


def read_any_plan(
    path: str,
    instance: Instance | None,
    tables: TableOptions,
    on_note: Callable[[str], None],
    partial: bool = False,
) -> Plan:
    with located(path):
        data = storage.read_bytes(Path(path))
        if _format_of(path, data) == "json":
            return json_plan.parse(storage.decode(data), partial)
    return plans.parse(path, data, instance, tables, partial)


def _format_of(path: str, data: bytes) -> str:
    """By the file's name where that is clear, or else by how it begins."""
    suffix = Path(path).suffix.lower()
    if suffix == ".json":
        return "json"
    if suffix in sources.SUFFIXES:
        return "table"
    start = data[:4096].decode(storage.marked_encoding(data) or "utf-8-sig", "replace").lstrip()
    if start.startswith(("{", "[")):
        return "json"
    first_line = start.splitlines()[0] if start else ""
    return "text" if re.match(r"([-+]?[0-9.]+(\s|$))[^,;]*$|$", first_line) else "table"


@contextmanager
def _collector_paused() -> Iterator[None]:
    """It would go over all the rows again and again, and make long tables slower by the row."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True
