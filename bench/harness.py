"""Running trials, keeping each row as it arrives, and writing the reports."""

import json
import subprocess
import sys
from argparse import Namespace
from collections.abc import Iterable, Sequence
from contextlib import ExitStack, suppress
from functools import cached_property
from pathlib import Path

import attrs

import colgen
from bench.audit import audit
from bench.cases import Case
from bench.trial import Row, Trial
from colgen import InputError
from colgen.batch import cluster
from colgen.cli import compile as compile_command
from colgen.files import storage
from colgen.files.cells.delimited import csv_bytes
from colgen.report.batch import counting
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
        self._runs = settings.out / "runs"
        self._runs.mkdir(parents=True, exist_ok=True)
        self._rows = {
            file.name: Row(**json.loads(file.read_bytes()))
            for file in sorted(self._runs.glob("*.json"))
        }
        self._terminal = Terminal()

    def chosen(self, names: Iterable[str]) -> list[str]:
        return [name for name in names if not self.settings.only or name in self.settings.only]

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
        """With the study's own limits, unless the command gives others."""
        given = self.settings
        seconds = seconds if given.time_limit is None else given.time_limit
        gigabytes = gigabytes if given.memory_limit is None else given.memory_limit
        return Trial(case, method, seconds, given.threads or threads, gigabytes)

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

        fields = [name for name in attrs.fields_dict(Row) if name not in ("problem", "document")]
        lines = [[_cell(getattr(row, field)) for field in fields] for row in self._rows.values()]
        storage.replace(self.settings.out / "runs.csv", csv_bytes([fields, *lines]))


def _cell(value: object) -> object:
    return json.dumps(value) if isinstance(value, dict) else value
