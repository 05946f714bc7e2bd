"""One run of one method on one case, and what is recorded of it."""

import re
from argparse import Namespace
from functools import cached_property
from typing import Any

import attrs

from bench.cases import Case
from colgen.batch.job import Job, Outcome
from colgen.cli import variants
from colgen.files import json_instance
from colgen.model.objectives import OWN
from colgen.report.entry import Entry

# Beyond a run's own limits, after which it is ended by force.
_SPARE_SECONDS = 30
_SPARE_GIGABYTES = 1

BOUNDS = "bounds"  # in place of a method: the command `colgen bounds`


@attrs.frozen
class Trial:
    case: Case
    method: str = "auto"  # or any variant, such as "bp-sections" or "tight@highs"
    seconds: float = 60
    threads: int = 1
    gigabytes: float = 4
    rules: tuple[Any, ...] = ()  # functions
    objective: str = "total"

    def __str__(self) -> str:
        return " ".join([str(self.case), self.method, *self._aim[1:]])

    @property
    def _aim(self) -> tuple[str, ...]:
        """Nothing for the default, which `bounds` takes no flag for."""
        return () if self.objective == "total" else ("--objective", self.objective)

    @cached_property
    def job(self) -> Job:
        limits = ["--time-limit", f"{self.seconds:g}", "--threads", str(self.threads)]
        limits += ["--memory-limit", f"{self.gigabytes:g}", *self._aim]
        if self.method == BOUNDS:
            job = Job("", (BOUNDS, *limits))
        else:
            rules = [f"{rule.__code__.co_filename}:{rule.__name__}" for rule in self.rules]
            job = variants.job_for(variants.parse(self.method, Namespace(rule=rules)), limits)
        return attrs.evolve(
            job,
            instance=json_instance.dump(self.case.instance),
            most_seconds=self.seconds + _SPARE_SECONDS,
            most_gigabytes=self.gigabytes + _SPARE_GIGABYTES,
        )

    @property
    def file_name(self) -> str:
        label = re.sub(r"[^A-Za-z0-9@-]+", "_", str(self))
        return f"{label[:100]}_{self.job.fingerprint[:12]}.json"

    @property
    def problem(self) -> str:
        """The same for all trials that have the same optimum to find."""
        rules = tuple(plugin for plugin in self.job.plugins if plugin.flag == "--rule")
        return attrs.evolve(self.job, arguments=self._aim, plugins=rules).fingerprint


@attrs.frozen(kw_only=True)
class Row:
    instance: str
    scenario: str
    method: str
    minimised: str = "total"
    time_limit: float
    threads: int
    status: str  # "failed" for a crash, a hang or a refusal
    objective: float | None
    bound: float | None
    gap: float | None
    root_bound: float | None
    nodes: int | None
    rounds: int | None = None  # rows that were stored without it still open
    columns: int | None
    seconds: float | None  # on the solver's clock
    wall_seconds: float | None
    peak_gigabytes: float | None
    error: str | None
    commit: str | None
    machine: dict[str, Any] | None
    problem: str
    document: dict[str, Any]

    @classmethod
    def of(cls, trial: Trial, outcome: Outcome, commit: str | None) -> "Row":
        document = outcome.document or {}
        statistics = document.get("statistics", {})
        minimised = document.get("minimised", trial.objective)
        return cls(
            instance=trial.case.name,
            scenario=trial.case.scenario,
            method=trial.method,
            minimised=minimised,
            time_limit=trial.seconds,
            threads=trial.threads,
            status=document.get("status", "failed"),
            objective=document.get("objective"),
            bound=document.get("bound"),
            gap=document.get("gap"),
            root_bound=document.get("root_bound"),
            nodes=statistics.get("nodes"),
            rounds=statistics.get("pricing_rounds"),
            columns=statistics.get("columns"),
            seconds=document.get("seconds"),
            wall_seconds=outcome.wall_seconds,
            peak_gigabytes=outcome.peak_gigabytes,
            error=outcome.error,
            commit=commit,
            machine=outcome.machine,
            problem=trial.job.fingerprint if minimised == OWN.name else trial.problem,
            document=document,
        )

    def __str__(self) -> str:
        aim = "" if self.minimised == "total" else f" {self.minimised}"
        return f"{self.instance} {self.scenario} {self.method}{aim}"

    @property
    def entry(self) -> Entry:
        """As the tables of a batch take it."""
        measured = {
            key: getattr(self, key) for key in ("wall_seconds", "peak_gigabytes", "machine")
        }
        document = self.document | {"batch": measured} if self.document else None
        return Entry(f"{self.instance} {self.scenario}", self.method, document, error=self.error)

    @property
    def is_proven(self) -> bool:
        return self.status in ("optimal", "infeasible")

    @property
    def any_gap(self) -> float:
        """Zero with a proof, and infinite with no plan or no bound."""
        if self.is_proven:
            return 0.0
        return float("inf") if self.gap is None else self.gap

    @property
    def proof_seconds(self) -> float:
        """On the solver's clock; infinite with no proof."""
        return self.seconds if self.is_proven and self.seconds is not None else float("inf")

    @property
    def wall(self) -> float:
        return self.wall_seconds or float("inf")
