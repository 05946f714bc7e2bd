"""Running trials, keeping each row as it arrives, and writing the reports."""

import json
import subprocess
import sys
from argparse import Namespace
from collections.abc import Iterable, Sequence
from contextlib import ExitStack, suppress
from functools import cached_property
from pathlib import Path
from typing import Any

import attrs

import colgen
from bench.audit import audit
from bench.cases import Case
from bench.trial import Row, Trial
from colgen import InputError
from colgen.batch import cluster
from colgen.cli import compile as compile_command
from colgen.files import findings, storage
from colgen.model.validation import listing
from colgen.report import markdown
from colgen.report.batch import counting
from colgen.report.experiment import record_of
from colgen.report.terminal import Terminal
from colgen.report.wording import number, percent


@attrs.frozen(kw_only=True)
class Settings:
    """The command's options. Where one is `None`, each study has its own value."""

    out: Path
    folder: Path | None = None
    methods: Sequence[str] | None = None
    scenarios: Sequence[str] | None = None
    only: Sequence[str] = ()
    time_limit: float | None = None
    threads: int | None = None
    memory_limit: float | None = None
    jobs: int = 1
    scheduler: str | None = None


class Bench(ExitStack):
    def __init__(self, settings: Settings):
        super().__init__()
        self.settings = settings
        self.misses: list[str] = []
        self._chosen: set[str] = set()
        self._runs = settings.out / "runs"
        self._runs.mkdir(parents=True, exist_ok=True)
        self._rows = {
            file.name: Row(**json.loads(file.read_bytes()))
            for file in sorted(self._runs.glob("*.json"))
        }
        self._terminal = Terminal()

    def chosen(self, names: Iterable[str]) -> list[str]:
        found = [name for name in names if not self.settings.only or name in self.settings.only]
        self._chosen.update(found)
        return found

    def require_all_chosen(self) -> None:
        if unknown := [name for name in self.settings.only if name not in self._chosen]:
            raise InputError(f"--only: no study that was run has {listing(unknown)}")

    def some_of(self, names: Iterable[str]) -> list[str]:
        """`chosen`, for a study that has nothing to say without them."""
        if chosen := self.chosen(names):
            return chosen
        raise InputError("--only: none of these instances is part of this study")

    def trial(
        self,
        case: Case,
        method: str = "auto",
        seconds: float = 60,
        threads: int = 2,
        gigabytes: float = 4,
    ) -> Trial:
        return Trial(case, method, *self.limits(seconds, threads, gigabytes).values())

    def limits(self, seconds: float = 60, threads: int = 2, gigabytes: float = 4) -> dict[str, Any]:
        """The study's own unless the command gives others, as keywords of `colgen.solve`."""
        own = {"time_limit": seconds, "threads": threads, "memory_limit": gigabytes}
        given = {name: getattr(self.settings, name) for name in own}
        return own | {name: value for name, value in given.items() if value is not None}

    def run(self, trials: Iterable[Trial]) -> list[Row]:
        """A row for each. A trial with a stored row is not run again, unless it failed."""
        named = [(trial.file_name, trial) for trial in trials]
        missing = {
            name: trial
            for name, trial in named
            if name not in self._rows or self._rows[name].status == "failed"
        }
        for name, trial in named:
            if name not in missing:
                audit(trial, self._rows[name], self._rows.values())
        if missing:
            self._run_anew(list(missing.values()))
        return [self._rows[name] for name, _ in named]

    def _run_anew(self, trials: list[Trial]) -> None:
        arrivals = self._cluster.run([trial.job for trial in trials])
        with counting(Terminal(sys.stderr), len(trials)) as advance:
            for index, outcome in arrivals:
                trial = trials[index]
                row = self._rows[trial.file_name] = Row.of(trial, outcome, self._commit)
                storage.replace(
                    self._runs / trial.file_name, json.dumps(attrs.asdict(row)).encode()
                )
                figures = f"{number(row.objective)}, gap {percent(row.gap)}, {row.wall:.1f} s"
                advance(f"{row}: {row.status}, {row.error or figures}")
                audit(trial, row, self._rows.values())

    @cached_property
    def _cluster(self) -> cluster.Cluster:
        workers = self.enter_context(cluster.connect(self.settings.scheduler, self.settings.jobs))
        # So that no measured run compiles. A cluster takes only solves, so it gets a small one.
        if self.settings.scheduler is None:
            compile_command.run(Namespace())
        else:
            tiny = Trial(Case("warm-up", "sb", colgen.generate((2, 2), (1, 1))), seconds=300)
            list(workers.run([tiny.job] * max(workers.n_workers, 1)))
        return workers

    @cached_property
    def _commit(self) -> str | None:
        with suppress(OSError, subprocess.CalledProcessError):
            command = ["git", "describe", "--always", "--dirty"]
            here = Path(__file__).parent
            return subprocess.check_output(
                command, cwd=here, stderr=subprocess.DEVNULL, text=True
            ).strip()
        return None

    def target(self, what: str, value: float, at_most: float) -> None:
        verdict = "met" if value <= at_most else "MISSED"
        self._terminal.line(f"{what}: {value:.4g} (target {at_most:g}, {verdict})")
        if value > at_most:
            self.misses.append(what)

    def report(self, name: str, *paragraphs: str) -> None:
        """Write `<name>.md`, and every row so far as `runs.csv`."""
        text = "\n\n".join(paragraphs) + "\n"
        storage.replace(self.settings.out / f"{name}.md", text.encode())
        for line in text.splitlines():
            self._terminal.line(line)
        own = ("scenario", "time_limit", "threads", "commit")
        records = [
            record_of(row.entry, row.instance) | {key: getattr(row, key) for key in own}
            for row in self._rows.values()
        ]
        storage.replace(self.settings.out / "runs.csv", findings.as_csv(records))

    def report_findings(self, name: str, found: findings.Findings, *paragraphs: str) -> None:
        """The paragraphs, and then the plot and the tables that the commands would write."""
        findings.write(
            found, [str(self.settings.out / f"{name}.{kind}") for kind in ("svg", "tex")]
        )
        picture = f"![{paragraphs[0].lstrip('# ')}]({name}.svg)"
        self.report(name, *paragraphs, picture, markdown.document(found.tables()))
