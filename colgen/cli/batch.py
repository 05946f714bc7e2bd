"""`colgen batch`."""

import argparse
import glob
import os
import sys

import attrs

import formulations
from colgen.batch import cluster
from colgen.batch.folder import ResultFolder, place_of
from colgen.batch.job import Job, Outcome
from colgen.cli import arguments as declare
from colgen.cli import plugins, shared
from colgen.files import json_instance, json_syntax, reading
from colgen.problem import validation as valid
from colgen.problem.validation import InputError, located
from colgen.report.batch import Entry, counting, show_summary
from colgen.report.terminal import Terminal
from colgen.run.options import METHODS, Options
from colgen.system import resources

SUMMARY = "solve many files, on this machine or on a Dask cluster"

# Beyond a run's own limits, for compiling, reading and the libraries themselves.
_SPARE_SECONDS = 180
_SPARE_GIGABYTES = 2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    declare.add_instance(parser, many=True)
    parser.add_argument("--out", required=True, metavar="DIR", help="for a result per file")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--scheduler", metavar="ADDRESS", help="of a Dask cluster to join")
    where.add_argument(
        "--jobs", type=int, metavar="N", help="solves at once (default: as cores and memory allow)"
    )
    declare.add_limits(parser, default_threads="1 for each solve")
    parser.set_defaults(threads=1)
    declare.add_method(parser, METHODS + formulations.NAMES)
    declare.add_solver(parser, formulations.SOLVERS)
    declare.add_rules(parser)
    declare.add_pricers(parser)
    declare.add_outputs(parser, ())


def run(arguments: argparse.Namespace) -> int:
    cluster.require_dask()
    options = shared.limits(arguments)
    shared.require_suitable_solver(arguments)
    with located("--jobs"):
        n_workers = valid.optional(valid.count(least=1))(arguments.jobs) or _most_jobs(options)
    crews, tables = shared.crew_options(arguments), shared.table_options(arguments)
    template = _job_template(arguments, options)
    files = [file for argument in arguments.files for file in _expanded(argument)]
    sources = list({place_of(file): file for file in files}.values())
    folder = ResultFolder(arguments.out, sources)

    entries: dict[str, Entry] = {}
    jobs: dict[str, Job] = {}
    for source in sources:
        try:
            instance = reading.read_instance(source, crews, tables, shared.notify)
            instance = shared.with_time_unit(instance, arguments)
            job = attrs.evolve(template, instance=json_instance.dump(instance))
            if document := folder.earlier_result(source, job):
                entries[source] = Entry(
                    source, document, str(folder.file_for(source)), is_unchanged=True
                )
            else:
                jobs[source] = job
        except InputError as error:
            entries[source] = Entry(source, error=str(error).removeprefix(f"{source}: "))

    if jobs:
        with cluster.connect(arguments.scheduler, min(n_workers, len(jobs))) as workers:
            entries |= _solve_all(workers, jobs, folder)
    _show([entries[source] for source in sources], arguments.json)
    return 0 if all(entry.has_plan for entry in entries.values()) else 1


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


def _job_template(arguments: argparse.Namespace, options: Options) -> Job:
    flags = ["solve", "--method", arguments.method, "--solver", arguments.solver]
    for name in ("time_limit", "gap", "threads", "seed", "iterations", "memory_limit"):
        if (value := getattr(options, name)) is not None:
            flags += [shared.flag_of(name), repr(value)]
    flags += [] if options.knapsack else ["--no-knapsack"]
    packed = [
        plugins.pack(f"--{kind}", name)
        for kind in ("rule", "pricer")
        for name in getattr(arguments, kind)
    ]
    return Job(
        instance="",
        arguments=tuple(flags),
        plugins=tuple(packed),
        most_seconds=options.time_limit + _SPARE_SECONDS,
        most_gigabytes=options.memory_limit + _SPARE_GIGABYTES,
    )


def _solve_all(
    workers: cluster.Cluster, jobs: dict[str, Job], folder: ResultFolder
) -> dict[str, Entry]:
    if not workers.n_workers:
        shared.notify("colgen: note: the cluster has no workers yet, so the batch will wait")
    sources, entries = list(jobs), {}
    with counting(Terminal(sys.stderr), len(jobs)) as advance:
        for number, outcome in workers.run(list(jobs.values())):
            source = sources[number]
            entries[source] = entry = _store(folder, source, jobs[source], outcome)
            advance(f"{source}: {entry.status}")
    return entries


def _store(folder: ResultFolder, source: str, job: Job, outcome: Outcome) -> Entry:
    if outcome.document is None:
        return Entry(source, error=outcome.error)
    try:
        return Entry(source, outcome.document, str(folder.store(source, job, outcome)))
    except InputError as error:
        return Entry(source, error=str(error))


def _show(entries: list[Entry], as_json: bool) -> None:
    if not as_json:
        show_summary(Terminal(), entries)
        return
    rows = [
        {"input": entry.source, "status": entry.status}
        | {key: (entry.document or {}).get(key) for key in ("objective", "bound", "gap", "seconds")}
        | {"file": entry.file, "unchanged": entry.is_unchanged, "error": entry.error}
        for entry in entries
    ]
    sys.stdout.write(json_syntax.dump(rows))
