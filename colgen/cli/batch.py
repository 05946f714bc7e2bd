"""`colgen batch`."""

import argparse
import glob
import os
import sys
from typing import NamedTuple

import attrs

import formulations
from colgen.batch import cluster
from colgen.batch.claims import contradictions
from colgen.batch.folder import ResultFolder, place_of, subfolder_for, was_interrupted
from colgen.batch.job import INTERRUPTED, Job, Outcome
from colgen.cli import arguments as declare
from colgen.cli import shared, variants
from colgen.files import json_instance, json_syntax, reading
from colgen.model import validation as valid
from colgen.model.objectives import OBJECTIVES
from colgen.model.option_names import flag_of
from colgen.model.result import Statistics
from colgen.model.validation import InputError, located
from colgen.report.batch import WORK, Entry, by_source, counting, show_comparison, show_summary
from colgen.report.terminal import Terminal
from colgen.run.options import METHODS, Options
from colgen.run.request import StopSwitch
from colgen.solver.solve import never_called
from colgen.system import resources

SUMMARY = "solve many files, on this machine or on a Dask cluster"

# Beyond a run's own limits, for compiling, reading and the libraries themselves.
_SPARE_SECONDS = 180
_SPARE_GIGABYTES = 2


class _Task(NamedTuple):
    entry: Entry  # as yet with no result
    job: Job
    folder: ResultFolder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    declare.add_instance(parser, many=True)
    parser.add_argument("--out", required=True, metavar="DIR", help="for a result per file")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--scheduler", metavar="ADDRESS", help="of a Dask cluster to join")
    where.add_argument(
        "--jobs", type=int, metavar="N", help="solves at once (default: as cores and memory allow)"
    )
    declare.add_objective(parser)
    declare.add_limits(parser, default_threads="1 for each solve")
    parser.set_defaults(threads=1)
    how = parser.add_mutually_exclusive_group()
    declare.add_method(how, METHODS + formulations.METHODS, takes_files=True)
    how.add_argument(
        "--methods",
        action="extend",
        nargs="+",
        metavar="METHOD",
        help=f"several to compare, {variants.FORMS}",
    )
    declare.add_solver(parser, formulations.SOLVERS)
    declare.add_rules(parser)
    declare.add_branch_and_price(parser)
    declare.add_outputs(parser, ())


def run(arguments: argparse.Namespace) -> int:
    cluster.require_dask()
    options = shared.limits(arguments)
    templates = {
        method: _job_template(variant, options) for method, variant in _variants(arguments).items()
    }
    with located("--jobs"):
        n_workers = valid.optional(valid.count(least=1))(arguments.jobs) or _most_jobs(options)
    crews, tables = shared.crew_options(arguments), shared.table_options(arguments)
    files = [file for argument in arguments.files for file in _expanded(argument)]
    sources = list({place_of(file): file for file in files}.values())
    folders = {
        method: ResultFolder(subfolder_for(arguments.out, method), sources) for method in templates
    }

    found: list[Entry | _Task] = []
    for source in sources:
        try:
            instance = reading.read_instance(source, crews, tables, shared.notify)
            text = json_instance.dump(instance)
        except InputError as error:
            found += [_failed(Entry(source, method), error) for method in templates]
            continue
        for method, template in templates.items():
            job = attrs.evolve(template, instance=text)
            entry = Entry.of(source, method, instance, options.objective)
            found.append(_unless_done(_Task(entry, job, folders[method])))

    stop = StopSwitch()
    with stop.on_signals():
        solved: list[Entry] = []
        if tasks := [each for each in found if isinstance(each, _Task)]:
            n_workers = min(n_workers, len(tasks))
            with cluster.connect(arguments.scheduler, n_workers, lambda: stop.cause) as workers:
                solved = _solve_all(workers, tasks)
        in_order = iter(solved)
        entries = [each if isinstance(each, Entry) else next(in_order) for each in found]
        _show(entries, arguments)
    clashes = [
        f"{source}: {clash}"
        for source, rivals in by_source(entries)
        for clash in contradictions((e.method or "it", e.document or {}) for e in rivals)
    ]
    for clash in clashes:
        shared.notify(f"colgen: error: {clash}")
    if stop.interruption:
        raise stop.interruption
    return 0 if all(entry.has_plan for entry in entries) and not clashes else 1


def _variants(arguments: argparse.Namespace) -> dict[str | None, argparse.Namespace]:
    if arguments.methods:
        return {text: variants.parse(text, arguments) for text in arguments.methods}
    shared.method(arguments)  # to refuse a bad one now
    return {None: arguments}


def _unless_done(task: _Task) -> Entry | _Task:
    entry, job, folder = task
    try:
        if document := folder.earlier_result(entry.source, job):
            file = str(folder.file_for(entry.source))
            return entry._replace(document=document, file=file, is_unchanged=True)
    except InputError as error:
        return _failed(entry, error)
    return task


def _failed(entry: Entry, error: InputError) -> Entry:
    return entry._replace(error=str(error).removeprefix(f"{entry.source}: "))


def _expanded(argument: str) -> list[str]:
    """The files that a pattern matches, since the shells of Windows pass it on as it is."""
    if os.path.lexists(argument) or glob.escape(argument) == argument:
        return [argument]
    # Brackets may be part of a name, as in "week [2]/*.json". Path.glob takes no absolute pattern.
    for pattern in (argument.replace("[", "[[]"), argument):
        if files := sorted(glob.glob(pattern)):  # noqa: PTH207
            return files
    raise InputError(f"{argument}: no file matches this pattern")


def _most_jobs(options: Options) -> int:
    cores = resources.usable_cores() // options.threads
    in_memory = resources.available_memory() / 2**30 / max(options.memory_limit, 0.5)
    return max(1, min(cores, int(in_memory)))


def _job_template(variant: argparse.Namespace, options: Options) -> Job:
    # The default is left unsaid, so that results stored without the option stay valid.
    limits = [] if options.objective == "total" else ["--objective", options.objective]
    if options.has_time_limit:  # a limit that is passed on is used in full
        limits += ["--time-limit", repr(options.time_limit)]
    for name in ("gap", "threads", "seed", "iterations", "memory_limit"):
        if (value := getattr(options, name)) is not None:
            limits += [flag_of(name), repr(value)]
    return attrs.evolve(
        variants.job_for(variant, limits),
        most_seconds=options.time_limit + _SPARE_SECONDS,
        most_gigabytes=options.memory_limit + _SPARE_GIGABYTES,
    )


def _solve_all(workers: cluster.Cluster, tasks: list[_Task]) -> list[Entry]:
    if not workers.n_workers:
        shared.notify("colgen: note: the cluster has no workers yet, so the batch will wait")
    entries = [task.entry._replace(error=INTERRUPTED) for task in tasks]
    with counting(Terminal(sys.stderr), len(tasks)) as advance:
        for number, outcome in workers.run([task.job for task in tasks]):
            entries[number] = entry = _store(tasks[number], outcome)
            advance(f"{entry.title}: {entry.status}")
    return entries


def _store(task: _Task, outcome: Outcome) -> Entry:
    entry, job, folder = task
    if outcome.document is None:
        return entry._replace(error=outcome.error)
    if was_interrupted(outcome.document) and outcome.document["plan"] is None:
        return entry._replace(error=INTERRUPTED)  # which leaves any earlier result in place
    try:
        file = folder.store(entry.source, job, outcome)
    except InputError as error:
        return entry._replace(error=str(error))
    return entry._replace(document=outcome.document, file=str(file))


def _show(entries: list[Entry], arguments: argparse.Namespace) -> None:
    for entry in entries:
        unused, cause = entry.work.get("never_called", ()), entry.work.get("stopped_by")
        if note := never_called(Statistics(never_called=tuple(unused), stopped_by=cause)):
            shared.notify(f"colgen: note: {entry.title}: {note}")
        if was_interrupted(entry.document or {}):
            shared.notify(
                f"colgen: note: {entry.title} was cut short; the same command solves it again"
            )
    if not arguments.json:
        (show_comparison if arguments.methods else show_summary)(
            Terminal(), entries, arguments.objective
        )
        return
    is_timed = any(entry.is_timed for entry in entries)
    rows = [
        {"input": entry.source}
        | ({"method": entry.method} if arguments.methods else {})
        | {"status": entry.status}
        | {key: (entry.document or {}).get(key) for key in ("objective", "bound", "gap", "seconds")}
        | ({name: entry.figure(name) for name in OBJECTIVES} if is_timed else {})
        | {key: entry.work.get(key) for key in WORK if arguments.methods}
        | {"file": entry.file, "unchanged": entry.is_unchanged, "error": entry.error}
        for entry in entries
    ]
    sys.stdout.write(json_syntax.dump(rows))
