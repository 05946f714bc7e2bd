"""Writing an instance, a plan or a result, in the format that the file's name asks for."""

import os
from collections.abc import Sequence
from pathlib import Path

from colgen.files import json_instance, json_plan, storage
from colgen.files.cells.delimited import csv_bytes
from colgen.files.tables import plans
from colgen.model.instance import Instance
from colgen.model.objectives import is_timed
from colgen.model.plan import Plan
from colgen.model.result import Result, Status
from colgen.model.validation import InputError, located
from colgen.model.workload import Change, costed
from colgen.report import facts

PLAN_SUFFIXES = (".json", ".csv", ".xlsx", ".html", ".svg", ".png")
# These have something to say even when there is no plan.
RESULT_SUFFIXES = (".json", ".html")
MODEL_SUFFIXES = (".lp", ".mps")


def write(
    content: Instance | Plan | Result,
    path: str | os.PathLike[str],
    instance: Instance | None = None,
) -> None:
    """Write a file. An old one gives way only to a whole new one.

    An instance is written as `.json`. A plan or a result is too, and given its `instance`, also as
    `.csv`, `.xlsx`, `.html`, `.svg` or `.png`. With a clock, or an objective other than the total,
    the picture is a Gantt chart, unless the name ends in `.dock.svg` or `.dock.png`. A plan may
    have late trucks, which are then marked, but may break no other rule.
    """
    path = os.fspath(path)
    if isinstance(content, Instance):
        _require_suffix(path, (".json",))
        save(path, json_instance.dump(content).encode())
    else:
        write_result(content, path, instance)


def write_result(
    content: Plan | Result, path: str, instance: Instance | None, change: Change | None = None
) -> None:
    _require_suffix(path, PLAN_SUFFIXES)
    suffix = suffix_of(path)
    with located(path):
        if suffix == ".json":
            data = json_plan.dump(content, change, instance).encode()
        elif instance is None:
            raise InputError(f"writing {suffix} needs the instance as well")
        else:
            data = _rendered(instance, _as_result(instance, content), path, change)
    save(path, data)


def _as_result(instance: Instance, content: Plan | Result) -> Result:
    if isinstance(content, Result):
        return content
    verdict = costed(instance, content, objective="delay")
    if not verdict.feasible:
        raise InputError(f"the plan breaks a rule: {verdict.violations[0]}")
    return Result(
        status=Status.FEASIBLE, plan=content, times=verdict.times, timetable=verdict.timetable
    )


def _rendered(instance: Instance, result: Result, path: str, change: Change | None) -> bytes:
    suffix = suffix_of(path)
    if suffix == ".html":
        from colgen.report import page

        return page.render(instance, result, change).encode()
    if result.plan is None:
        raise InputError("there is no plan to write")
    if suffix == ".csv":
        return csv_bytes(plans.as_one_table(instance, result.plan, result.minimised))
    if suffix == ".xlsx":
        return plans.dump_xlsx(
            instance, result.plan, facts.for_spreadsheet(instance, result, change), result.minimised
        )
    from colgen.report import pictures

    timed = is_timed(instance, result.minimised)
    if timed and suffix_of(Path(path).stem) != ".dock":
        return pictures.timetable_picture(instance, result.plan, suffix)
    return pictures.dock_picture(instance, result.plan, timed, suffix)


def require_writable(path: str, suffixes: Sequence[str]) -> None:
    """Raise now the error that writing would raise later."""
    _require_suffix(path, suffixes)
    with located(path):
        storage.require_writable(Path(path))


def _require_suffix(path: str, suffixes: Sequence[str]) -> None:
    if suffix_of(path) not in suffixes:
        with located(path):
            raise InputError(
                f"cannot write this format: the name must end in {', '.join(suffixes)}"
            )


def save(path: str, data: bytes) -> None:
    with located(path):
        storage.replace(Path(path), data)


def suffix_of(path: str) -> str:
    return Path(path).suffix.lower()
