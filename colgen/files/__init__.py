"""Reading and writing files, with one module per format."""

import os
from collections.abc import Sequence
from pathlib import Path

from colgen.files import benchmark_text, json_instance, json_plan, storage
from colgen.problem.instance import Instance
from colgen.problem.plan import Plan
from colgen.problem.rates import CrewOptions
from colgen.problem.result import Result
from colgen.problem.validation import InputError, located


def read(
    path: str | os.PathLike[str],
    *,
    unload_rates: float | Sequence[float] | None = None,
    load_rates: float | Sequence[float] | None = None,
    speedup: float = 0.7,
    max_crew: int = 5,
    round_rates: bool = False,
    workers: int | None = None,
    crews: tuple[int, int] | None = None,
) -> Instance:
    """Read an instance from JSON or benchmark text.

    The options replace the file's side-wide values. A door's own rates or crew stay.

    Args:
        path: The file.
        unload_rates: Time per unit with 1, 2, ... workers, or the one-worker rate alone.
        load_rates: The same, for loading.
        speedup: What each added worker multiplies a lone rate by.
        max_crew: The largest crew that a lone rate is extended to.
        round_rates: Round each of those steps to a whole number, halves up.
        workers: Workers in all.
        crews: A fixed crew for unloading doors, and one for loading doors.

    Raises:
        InputError: If the file cannot be read, or holds no valid instance.
    """
    options = CrewOptions(
        unload_rates=unload_rates,
        load_rates=load_rates,
        speedup=speedup,
        max_crew=max_crew,
        round_rates=round_rates,
        workers=workers,
        crews=crews,
    )
    file = Path(path)
    with located(os.fspath(path)):
        text = storage.read_text(file)
        is_json = file.suffix.lower() == ".json" or text.lstrip()[0] in "{["
        name = file.stem.encode(errors="replace").decode()
        parse = json_instance.parse if is_json else benchmark_text.parse
        return parse(text, name, options)


def read_plan(path: str | os.PathLike[str]) -> Plan:
    """Read a plan from JSON that holds a whole result or a bare plan."""
    with located(os.fspath(path)):
        return json_plan.parse(storage.read_text(Path(path)))


def write(content: Instance | Plan | Result, path: str | os.PathLike[str]) -> None:
    """Write an instance, a plan or a result as JSON. An old file gives way only to a whole one."""
    require_writable(path)
    text = json_instance.dump(content) if isinstance(content, Instance) else json_plan.dump(content)
    with located(os.fspath(path)):
        storage.replace_text(Path(path), text)


def require_writable(path: str | os.PathLike[str]) -> None:
    """Raise now the error that `write` would raise later."""
    with located(os.fspath(path)):
        if Path(path).suffix.lower() != ".json":
            raise InputError("cannot write this format: the name must end in .json")
        storage.require_writable(Path(path))
