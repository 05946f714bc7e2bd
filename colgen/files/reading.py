"""Reading an instance or a plan from a file of any format."""

import functools
import logging
import os
import re
from collections.abc import Callable, Sequence
from pathlib import Path

from colgen.files import benchmark_text, json_instance, json_plan, storage
from colgen.files.cells.frames import Frame
from colgen.files.tables import assembly, plans
from colgen.files.tables.allowed import restrict_doors
from colgen.files.tables.averaging import Average
from colgen.files.tables.book import FORMATS, SUFFIXES, Book, load
from colgen.files.tables.day_reader import DayReader
from colgen.files.tables.door_limits import limit_doors
from colgen.files.tables.input_tables import InputTables
from colgen.files.tables.notes import WARNING, Notes
from colgen.files.tables.options import CLOCK_OPTIONS, Origin, TableOptions, path_or_frame
from colgen.files.tables.overview import describe_dock, describe_split
from colgen.files.tables.time_options import TIME_MODES
from colgen.model.instance import Instance
from colgen.model.option_names import Wording, errors_worded, in_flags, in_keywords
from colgen.model.plan import Plan
from colgen.model.rates import CrewOptions
from colgen.model.trailers import split
from colgen.model.validation import located
from colgen.system.collector import collector_paused

FilePath = str | os.PathLike[str]

# The table options that make sense beside an instance that has its own doors.
_FOR_ANY_FILE = {
    *("allowed", "max_trucks", "max_door_time", "split_at"),
    *("encoding", "separator", "decimal", "time_unit"),
    *CLOCK_OPTIONS,
}
_IN_KEYWORDS = functools.partial(in_keywords, times=TIME_MODES)


def read(
    path: FilePath | Frame,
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
    """Read an instance from JSON, benchmark text, or a table of flows.

    A table is a CSV, TSV, XLSX, XLS or ODS file, a pandas or Polars frame, or a list of dicts. What
    was read of it is logged to the logger "colgen" at level INFO, and what looks wrong at WARNING.
    The options replace the file's side-wide values. A door's own rates, crew or limits stay.

    Args:
        path: The file or the table.
        unload_rates: Time per unit with 1, 2, ... workers, or the one-worker rate alone.
        load_rates: The same, for loading.
        speedup: What each added worker multiplies a lone rate by.
        max_crew: The largest crew that a lone rate is extended to.
        round_rates: Round each of those steps to a whole number, halves up.
        workers: Workers in all.
        crews: A fixed crew for unloading doors, and one for loading doors.
        **table_options: The command's other options. For any file: `max_trucks` (a number, or a
            pair with `None` for no limit), `max_door_time`, `split_at`, `allowed` (a table),
            `time_unit`, `trucks` (a table of times, or a list of tables), `day_start` and `shift`
            (its end; such as `"14:00"`), `setup` (one, or a pair), `loading`, `times`,
            `arrival_column` and `departure_column`.
            For a table of flows: `doors` (a table, or a size such as `(4, 4)`), `spacing`,
            `capacity`, `slack`, `crossing`, `pace`, `distances` (a table), `where` (such as
            `{"Day": ["Mon", "Tue"]}`), `average_over`, `skip_incomplete`, `from_column`,
            `to_column`, `lane_column`, `quantity_column`, `count_rows`, `transpose`, `sheet`,
            `encoding`, `separator` and `decimal`.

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
    with errors_worded(_IN_KEYWORDS):
        tables = TableOptions(**table_options)  # type: ignore[arg-type]
    return read_instance(path_or_frame(path), crew_options, tables, _log, _IN_KEYWORDS)


def read_instance(
    origin: Origin,
    crews: CrewOptions,
    tables: TableOptions,
    on_note: Callable[[str], None],
    wording: Wording = in_flags,
) -> Instance:
    """For a caller that has no plan to hold against the days of an average."""
    instance, average = read_with_average(origin, crews, tables, on_note, wording)
    if average and (warning := average.warning_without_plan(instance)):
        on_note(f"{WARNING}{wording(warning)}.")
    return instance


def read_with_average(
    origin: Origin,
    crews: CrewOptions,
    tables: TableOptions,
    on_note: Callable[[str], None],
    wording: Wording = in_flags,
) -> tuple[Instance, Average | None]:
    notes = Notes()
    with errors_worded(wording):
        label, content = load(origin, "flows")
        found = _instance_in(label, content, crews, InputTables(tables, notes))
    for line in notes.lines(label, wording):
        on_note(line)
    return found


def _instance_in(
    label: str, content: bytes | Frame, crews: CrewOptions, inputs: InputTables
) -> tuple[Instance, Average | None]:
    name = Path(in_flags(label)).stem.encode(errors="replace").decode()
    tables, notes = inputs.options, inputs.notes
    day = DayReader(inputs)
    if isinstance(content, bytes) and _format_of(label, content) != "table":
        with located(label):
            instance, average = _whole_instance(label, content, name, crews, tables), None
    else:
        with collector_paused():
            instance, average = assembly.assemble(
                inputs.open_main(label, content), inputs, name, crews, day
            )

    instance = limit_doors(instance, tables)
    if tables.split_at is not None:
        with located(label), located("--split-at"):
            whole, instance = instance, split(instance, tables.split_at)
        describe_split(notes, whole, instance, tables.split_at)
    if allowed := inputs.reading("allowed", tables.allowed):
        with allowed as sheet:
            instance = restrict_doors(instance, sheet)
    if inputs.main:
        describe_dock(notes, instance)
    instance = day.apply(instance)
    inputs.close()
    return instance, average


def _whole_instance(
    path: str, data: bytes, name: str, crews: CrewOptions, tables: TableOptions
) -> Instance:
    cause = "is for a table of flows, but this is a whole instance"
    tables.refuse(tables.given() - _FOR_ANY_FILE, cause)
    parse = json_instance.parse if _format_of(path, data) == "json" else benchmark_text.parse
    return parse(
        storage.decode(data, None if storage.is_unicode(data) else tables.encoding), name, crews
    )


def read_plan(
    path: FilePath | Frame, instance: Instance | None = None, *, partial: bool = False
) -> Plan:
    """Read a plan from a table, or from JSON that holds a whole result or a bare plan.

    Given its `instance`, a table may spell names in another case, and may leave out the sides and
    any crew that is no choice. A `partial` plan may lack a side, trucks or crews, and may name
    trucks that the instance lacks. A crew that it does not state is 0.
    """
    return read_any_plan(path_or_frame(path), instance, TableOptions(), _log, partial, _IN_KEYWORDS)


def read_any_plan(
    origin: Origin,
    instance: Instance | None,
    tables: TableOptions,
    on_note: Callable[[str], None],
    partial: bool = False,
    wording: Wording = in_flags,
) -> Plan:
    notes = Notes()
    with errors_worded(wording):
        label, content = load(origin, "plan")
        if isinstance(content, bytes) and _format_of(label, content) == "json":
            with located(label):
                return json_plan.parse(storage.decode(content), partial)
        book = Book(label, content, tables, notes, f"a plan must be JSON, or {FORMATS}")
        plan = plans.parse(book, instance, partial)
        book.close()
    for line in notes.lines(label, wording):
        on_note(line)
    return plan


def _log(line: str) -> None:
    level = logging.WARNING if line.startswith(WARNING) else logging.INFO
    logging.getLogger("colgen").log(level, line)


def _format_of(path: str, data: bytes) -> str:
    """By the file's name where that is clear, or else by how it begins."""
    suffix = Path(path).suffix.lower()
    if suffix == ".json":
        return "json"
    if suffix in SUFFIXES:
        return "table"
    start = data[:4096].decode(storage.marked_encoding(data) or "utf-8-sig", "replace").lstrip()
    if start.startswith(("{", "[")):
        return "json"
    first_line = start.splitlines()[0] if start else ""
    return "text" if re.match(r"([-+]?[0-9.]+(\s|$))[^,;]*$|$", first_line) else "table"
