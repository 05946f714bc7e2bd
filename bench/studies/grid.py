"""Any methods on any folder of instances."""

import sys

from bench import cases, charts, public_sets
from bench.cases import Case
from bench.harness import Bench
from bench.wording import TITLES
from colgen import InputError
from colgen.report.batch import Entry, comparison_table, tally_table
from colgen.report.markdown import table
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
    seconds = {
        TITLES.get(method, method): [row.proof_seconds for row in rows if row.method == method]
        for method in methods
    }
    charts.proven_by_time(
        bench.settings.out / "grid.svg", seconds, max(trials[0].seconds, 1), len(chosen)
    )
    entries = [Entry(row.instance, row.method, row.document or None) for row in rows]
    titles, cells = comparison_table(entries, "total")
    lines = []
    for row, entry in zip(rows, entries, strict=True):
        measured = row.bound, row.wall_seconds, row.peak_gigabytes, row.error or ""
        lines.append((row.instance, row.scenario, *cells(entry), *measured))
    runs = table(("Instance", "Scenario", *titles, "Bound", "Wall s", "GB", "Error"), lines, 4)
    tally = table(*tally_table(entries))
    bench.report("grid", "# Runs", runs, tally, "![Proofs by time](grid.svg)")
