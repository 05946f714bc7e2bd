"""`colgen batch`."""

import argparse
import functools
import itertools
import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import attrs

import formulations
from colgen.batch import cluster
from colgen.batch.claims import contradictions
from colgen.batch.folder import ResultFolder, subfolder_for, was_interrupted
from colgen.batch.job import INTERRUPTED, Job, Outcome
from colgen.cli import arguments as declare
from colgen.cli import inputs, plugins, shared, variants
from colgen.files import findings, json_instance, json_syntax, reading
from colgen.model import validation as valid
from colgen.model.objectives import OBJECTIVES
from colgen.model.option_names import flag_of
from colgen.model.result import Statistics
from colgen.model.validation import InputError, located, quoted
from colgen.report.batch import WORK, by_source, counting, show_comparison, show_summary
from colgen.report.entry import Entry
from colgen.report.experiment import Experiment
from colgen.report.terminal import Terminal
from colgen.run.options import METHODS, Options
from colgen.run.request import StopSwitch
from colgen.solver.solve import never_called
from colgen.system import resources

SUMMARY = "solve many files, on this machine or on a Dask cluster"

# Beyond a run's own limits, for compiling, reading and the libraries themselves.
_SPARE_SECONDS = 180
_SPARE_GIGABYTES = 2
_MOST_SEEDS = 1000


class _Setting(NamedTuple):
    """A method with a seed. Either is `None` unless the command compares them."""

    method: str | None
    seed: int | None


class _Task(NamedTuple):
    entry: Entry  # as yet with no result
    job: Job
    folder: ResultFolder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    declare.add_instance(parser, many=True)
    parser.add_argument(
        "--out", required=True, metavar="DIR", help="for a result per run, and runs.csv"
    )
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
    parser.add_argument(
        "--seeds",
        action="extend",
        nargs="+",
        type=_seeds_in,
        metavar="SEED",
        help="solve once with each, such as 1 2 3 or 1-5",
    )
    declare.add_solver(parser, formulations.SOLVERS)
    declare.add_rules(parser)
    declare.add_constraints(parser)
    declare.add_branch_and_price(parser)
    declare.add_outputs(parser, findings.SUFFIXES)


def _seeds_in(text: str) -> list[int]:
    seeds: list[int] = []
    for part in text.split(","):
        span = re.fullmatch(r"([0-9]{1,15})(?:-([0-9]{1,15}))?", part.strip())
        run = range(int(span[1]), int(span[2] or span[1]) + 1) if span else range(0)
        if not 0 < len(run) <= _MOST_SEEDS:
            raise argparse.ArgumentTypeError(
                f"expected seeds such as 1 2 3, or a range of at most {_MOST_SEEDS:,} such as 1-5, "
                f"found {quoted(text)}"
            )
        seeds += run
    return seeds


def run(arguments: argparse.Namespace) -> int:
    cluster.require_dask()
    with plugins.apart():
        options = shared.limits(arguments)
    templates = _templates(arguments, options)
    with located("--jobs"):
        n_workers = valid.optional(valid.count(least=1))(arguments.jobs) or _most_jobs(options)
    found = _tasks(arguments, options, templates)
    outputs = [_csv_of_runs(arguments.out), *arguments.output]

    stop = StopSwitch()
    with stop.on_signals():
        solved: list[Entry] = []
        if tasks := [each for each in found if isinstance(each, _Task)]:
            n_workers = min(n_workers, len(tasks))
            with cluster.connect(arguments.scheduler, n_workers, lambda: stop.cause) as workers:
                solved = _solve_all(workers, tasks)
        in_order = iter(solved)
        entries = [each if isinstance(each, Entry) else next(in_order) for each in found]
        experiment = _experiment(entries, arguments, options)
        clashes = _clashes(entries)
        try:
            findings.write(experiment, outputs)
        finally:
            _show(entries, experiment, arguments)
            for clash in clashes:
                shared.notify(f"colgen: error: {clash}")
    if stop.interruption:
        raise stop.interruption
    return 0 if all(entry.has_plan for entry in entries) and not clashes else 1


def _templates(arguments: argparse.Namespace, options: Options) -> dict[_Setting, Job]:
    if arguments.seeds and arguments.seed is not None:
        raise InputError("--seeds: it cannot go with --seed; keep one")
    seeds = dict.fromkeys(itertools.chain(*arguments.seeds or [[None]]))
    templates = {}
    for method, variant in _variants(arguments).items():
        job = _job_template(variant, options)
        for seed in seeds:
            templates[_Setting(method, seed)] = job if seed is None else _with_seed(job, seed)
    return templates


def _variants(arguments: argparse.Namespace) -> dict[str | None, argparse.Namespace]:
    if arguments.methods:
        return {text: variants.parse(text, arguments) for text in arguments.methods}
    with plugins.apart():
        shared.method(arguments)  # to refuse a bad one now
    return {None: arguments}


def _with_seed(job: Job, seed: int) -> Job:
    flags = list(job.arguments)
    flags[flags.index("--seed") + 1] = str(seed)
    return attrs.evolve(job, arguments=tuple(flags))


def _tasks(
    arguments: argparse.Namespace, options: Options, templates: dict[_Setting, Job]
) -> list[Entry | _Task]:
    """For each run its task, or its entry if there is nothing to solve."""
    crews, tables = shared.crew_options(arguments), shared.table_options(arguments)
    sources = inputs.sources(arguments)
    folder_for = functools.cache(
        lambda method, seed: ResultFolder(subfolder_for(arguments.out, method, seed), sources)
    )
    folders = {
        # A batch that is given more seeds keeps the runs that it has made with one.
        setting: (folder_for(*setting), folder_for(setting.method, None))
        for setting in templates
    }
    # Only now, as they may be meant for the folder that has just been made.
    shared.require_writable(arguments.output, findings.SUFFIXES, arguments, sources)
    found: list[Entry | _Task] = []
    for source in sources:
        try:
            instance = reading.read_instance(source, crews, tables, shared.notify)
            text = json_instance.dump(instance)
        except InputError as error:
            found += [
                _failed(Entry(source, method, seed=seed), error) for method, seed in templates
            ]
            continue
        for setting, template in templates.items():
            job = attrs.evolve(template, instance=text)
            entry = Entry.of(source, setting.method, instance, options.objective)
            found.append(_unless_done(entry._replace(seed=setting.seed), job, folders[setting]))
    return found


def _unless_done(entry: Entry, job: Job, folders: Sequence[ResultFolder]) -> Entry | _Task:
    """A new result goes to the first of the folders."""
    try:
        for folder in dict.fromkeys(folders):
            if document := folder.earlier_result(entry.source, job):
                file = str(folder.file_for(entry.source))
                return entry._replace(document=document, file=file, is_unchanged=True)
    except InputError as error:
        return _failed(entry, error)
    return _Task(entry, job, folders[0])


def _failed(entry: Entry, error: InputError) -> Entry:
    return entry._replace(error=str(error).removeprefix(f"{entry.source}: "))


def _csv_of_runs(folder: str) -> str:
    """`runs.csv`, unless a file of the user's has that name."""
    names = itertools.chain(["runs.csv"], (f"runs-{number}.csv" for number in itertools.count(2)))
    files = (Path(folder, name) for name in names)
    return str(next(f for f in files if not os.path.lexists(f) or findings.is_our_csv(f)))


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
        file, document = folder.store(entry.source, job, outcome)
    except InputError as error:
        return entry._replace(error=str(error))
    return entry._replace(document=document, file=str(file))


def _experiment(
    entries: list[Entry], arguments: argparse.Namespace, options: Options
) -> Experiment:
    """In its tables every run names its method and its seed, even if all have the same."""
    method = arguments.method + ("" if arguments.solver == "scip" else f"@{arguments.solver}")
    named = [
        entry._replace(
            method=entry.method or method, seed=options.seed if entry.seed is None else entry.seed
        )
        for entry in entries
    ]
    return Experiment(named, options.time_limit)


def _clashes(entries: list[Entry]) -> list[str]:
    def name(entry: Entry) -> str:
        return (entry.method or "it") + ("" if entry.seed is None else f" with seed {entry.seed}")

    return [
        f"{source}: {clash}"
        for source, runs in by_source(entries)
        for problem in dict.fromkeys(run.problem for run in runs)
        for clash in contradictions(
            (name(run), run.document or {}) for run in runs if run.problem == problem
        )
    ]


def _show(entries: list[Entry], experiment: Experiment, arguments: argparse.Namespace) -> None:
    for entry in entries:
        unused, cause = entry.work.get("never_called", ()), entry.work.get("stopped_by")
        if note := never_called(Statistics(never_called=tuple(unused), stopped_by=cause)):
            shared.notify(f"colgen: note: {entry.title}: {note}")
        if was_interrupted(entry.document or {}):
            shared.notify(
                f"colgen: note: {entry.title} was cut short; the same command solves it again"
            )
    if arguments.json:
        sys.stdout.write(json_syntax.dump(_as_json(entries, arguments)))
    elif arguments.methods or arguments.seeds:
        show_comparison(Terminal(), experiment, arguments.objective)
    else:
        show_summary(Terminal(), entries, arguments.objective)


def _as_json(entries: list[Entry], arguments: argparse.Namespace) -> list[dict[str, object]]:
    is_timed = any(entry.is_timed for entry in entries)
    return [
        {"input": entry.source}
        | ({"method": entry.method} if arguments.methods else {})
        | ({"seed": entry.seed} if arguments.seeds else {})
        | {"status": entry.status}
        | {key: (entry.document or {}).get(key) for key in ("objective", "bound", "gap", "seconds")}
        | ({name: entry.figure(name) for name in OBJECTIVES} if is_timed else {})
        | {key: entry.work.get(key) for key in WORK if arguments.methods}
        | {"file": entry.file, "unchanged": entry.is_unchanged, "error": entry.error}
        for entry in entries
    ]
