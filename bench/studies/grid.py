"""Any methods on any folder of instances."""

import sys
from collections.abc import Sequence

from bench import cases, public_sets
from bench.cases import Case
from bench.harness import Bench
from bench.trial import Row
from bench.wording import TITLES
from colgen import InputError
from colgen.report import markdown
from colgen.report.experiment import Experiment
from colgen.report.wording import printable


def chosen_cases(bench: Bench, scenarios: list[str]) -> list[Case]:
    folder, found = bench.settings.folder, []
    for file in cases.files_in(folder) if folder else cases.default_files():
        for scenario in scenarios if bench.chosen([public_sets.name_of(file)]) else ():
            try:
                found.append(cases.from_file(file, scenario))
            except InputError as error:
                bench.misses.append(f"{file.name} {scenario} could not be read")
                print(printable(str(error)), file=sys.stderr)
    if not found:
        raise InputError("there is no instance to run")
    return found


def grid(bench: Bench) -> None:
    """every method on every instance and scenario"""
    methods = bench.settings.methods or ["auto"]
    chosen = chosen_cases(bench, list(bench.settings.scenarios or ["sb"]))
    trials = [bench.trial(case, method, threads=1) for case in chosen for method in methods]
    rows = bench.run(trials)
    failures = (f"{row} failed: {row.error}" for row in rows if row.error)
    bench.report_findings("grid", experiment_of(rows), "# Runs", *map(markdown.escaped, failures))


def experiment_of(rows: Sequence[Row]) -> Experiment:
    entries = [row.entry._replace(method=TITLES.get(row.method, row.method)) for row in rows]
    return Experiment(entries, rows[0].time_limit)
