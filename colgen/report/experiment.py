"""The runs of a batch as a paper reports them: every figure, the means, and a profile."""

import json
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from statistics import fmean
from typing import TYPE_CHECKING, NamedTuple

import attrs

from colgen.model.objectives import OBJECTIVES
from colgen.model.result import OPTIMALITY_TOLERANCE
from colgen.report import profile
from colgen.report.entry import Entry
from colgen.report.table import Row, Table, number_cells, share_cell, short_names
from colgen.report.wording import counted

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# A shift keeps the easiest runs from ruling a geometric mean.
_SECONDS_SHIFT, _NODES_SHIFT = 1, 10
_MEANS = (
    f"Seconds and nodes are geometric means, shifted by {_SECONDS_SHIFT} and {_NODES_SHIFT}, and a "
    "gap is the arithmetic mean over the runs with a plan."
)
_NO_GAP = {
    "feasible": "no bound",
    "infeasible": "infeasible",
    "unknown": "no plan",
    "failed": "failed",
}

_RESULT_KEYS = ("minimised", "objective", "bound", "gap", "root_bound")
_STATISTICS_KEYS = ("root_node_bound", "bound_before_search", "nodes", "pricing_rounds", "columns")


def shifted_geometric_mean(values: Iterable[float], shift: float) -> float | None:
    logarithms = [math.log1p(value / shift) for value in values]
    return shift * math.expm1(fmean(logarithms)) if logarithms else None


class Means(NamedTuple):
    """Of some runs, as cells."""

    proven: str | None = None
    gap: str | None = None
    seconds: str | None = None
    nodes: int | None = None


@attrs.frozen
class Experiment:
    """Every entry names its method."""

    entries: Sequence[Entry]
    time_limit: float

    def records(self) -> list[dict[str, object]]:
        return [record_of(entry, self._names[entry.source]) for entry in self.entries]

    def tables(self) -> list[Table]:
        return [self.by_method(), self.by_instance()]

    def plot(self, ax: "Axes") -> None:
        """Each seed of each instance counts as a problem of its own."""
        solved = {(e.method, e.source, e.seed): e.seconds for e in self.entries if e.is_solved}
        problems = dict.fromkeys((e.source, e.seed) for e in self.entries if self._counts(e))
        seconds = {
            method: [solved.get((method, *problem), math.inf) for problem in problems]
            for method in self._methods
        }
        profile.draw(ax, seconds)

    def by_method(self) -> Table:
        def row(method: str, runs: list[Entry]) -> Row:
            proven, *means = self._means(runs)
            failed = sum(run.document is None for run in runs)
            no_plan = sum(run.status == "unknown" for run in runs)
            return method, proven, no_plan, failed, *means, f"{sum(r.seconds for r in runs):.1f}"

        columns = ("Method", "Proven", "No plan", "Failed", "Gap", "Seconds", "Nodes")
        seeds = f", with {counted(self._n_seeds, 'seed')} each" * (self._n_seeds > 1)
        caption = f"The methods on {counted(len(self._names), 'instance')}{seeds}. {_MEANS}"
        rows = [row(*each) for each in self._methods.items()]
        return Table(f"{caption} {self._penalty}", (*columns, "Seconds in all"), rows)

    def by_instance(self) -> Table:
        by_source = _grouped(self.entries, lambda entry: entry.source)
        columns: list[tuple[str, Sequence[object]]] = [("Instance", list(self._names.values()))]
        is_one_problem = len({e.problem for e in self.entries if e.document}) <= 1
        if is_one_problem:
            best = [min(_objectives(runs), default=None) for runs in by_source.values()]
            columns.append(("Best plan", number_cells(best)))
        shows_plans = not is_one_problem or any(map(_plans_differ, by_source.values()))

        groups = []
        for method, runs in self._methods.items():
            own = _grouped(runs, lambda entry: entry.source)
            group = self._columns_of([own.get(source, []) for source in by_source], shows_plans)
            groups.append((method, len(group)))
            columns += group
        caption = "The runs on each instance."
        if self._n_seeds > 1:
            caption = f"The means of {self._n_seeds} seeds on each instance. {_MEANS}"
        titles, cells = zip(*columns, strict=True)
        return Table(f"{caption} {self._penalty}", titles, list(zip(*cells, strict=True)), groups)

    def _columns_of(
        self, by_instance: list[list[Entry]], shows_plans: bool
    ) -> list[tuple[str, Sequence[object]]]:
        means = [self._means(runs) for runs in by_instance]
        columns: list[tuple[str, Sequence[object]]] = []
        if self._n_seeds > 1:
            columns.append(("Proven", [each.proven for each in means]))
        if shows_plans:
            plans = [fmean(own) if (own := _objectives(runs)) else None for runs in by_instance]
            columns.append(("Plan", number_cells(plans)))
        gaps = [
            each.gap or _why_no_gap(runs) for each, runs in zip(means, by_instance, strict=True)
        ]
        return [
            *columns,
            ("Gap", gaps),
            ("Seconds", [each.seconds for each in means]),
            ("Nodes", [each.nodes for each in means]),
        ]

    def _means(self, runs: Sequence[Entry]) -> Means:
        if not runs:
            return Means()
        # Or else a method would gain by giving up early.
        charged = (
            run.seconds if run.has_ended_as_asked else max(run.seconds, self._most_seconds)
            for run in filter(self._counts, runs)
        )
        seconds = shifted_geometric_mean(charged, _SECONDS_SHIFT)
        counts = (run.work.get("nodes", 0) for run in runs if run.document)
        nodes = shifted_geometric_mean(counts, _NODES_SHIFT)
        gaps = [run.document["gap"] for run in runs if run.document and run.has_plan]
        return Means(
            proven=f"{sum(run.is_proven for run in runs)} of {len(runs)}",
            gap=share_cell(fmean(gaps) if gaps and None not in gaps else None),
            seconds=None if seconds is None else f"{seconds:.2f}",
            nodes=None if nodes is None else round(nodes),
        )

    def _counts(self, entry: Entry) -> bool:
        """A file on which every run failed says nothing of any method's speed."""
        return entry.source in self._answered

    @cached_property
    def _answered(self) -> set[str]:
        return {entry.source for entry in self.entries if entry.document}

    @cached_property
    def _most_seconds(self) -> float:
        is_limited = self.time_limit < math.inf
        return self.time_limit if is_limited else max(entry.seconds for entry in self.entries)

    @property
    def _penalty(self) -> str:
        return f"A run that fails or stops short counts as {self._most_seconds:g} s."

    @cached_property
    def _methods(self) -> dict[str, list[Entry]]:
        return _grouped(self.entries, lambda entry: str(entry.method))

    @cached_property
    def _names(self) -> dict[str, str]:
        return short_names(entry.source for entry in self.entries)

    @cached_property
    def _n_seeds(self) -> int:
        return len({entry.seed for entry in self.entries})


def record_of(entry: Entry, instance: str) -> dict[str, object]:
    result, work = entry.document or {}, entry.work
    measured = result.get("batch", {})
    return {
        "input": entry.source,
        "instance": instance,
        "method": entry.method,
        "seed": entry.seed,
        "status": entry.status,
        **{key: result.get(key) for key in _RESULT_KEYS},
        **{key: work.get(key) for key in _STATISTICS_KEYS},
        "seconds": result.get("seconds"),
        **{key: measured.get(key) for key in ("wall_seconds", "peak_gigabytes")},
        **{name: entry.figure(name) for name in OBJECTIVES},
        "proved_by": result.get("proved_by"),
        "stopped_by": work.get("stopped_by"),
        "file": entry.file,
        "error": entry.error,
        "machine": measured.get("machine") and json.dumps(measured["machine"]),
    }


def _grouped(entries: Iterable[Entry], key: Callable[[Entry], str]) -> dict[str, list[Entry]]:
    groups = defaultdict(list)
    for entry in entries:
        groups[key(entry)].append(entry)
    return dict(groups)


def _objectives(runs: Iterable[Entry]) -> list[float]:
    return [run.document["objective"] for run in runs if run.document and run.has_plan]


def _plans_differ(runs: Iterable[Entry]) -> bool:
    costs = _objectives(runs) or [0.0]
    return not math.isclose(min(costs), max(costs), rel_tol=OPTIMALITY_TOLERANCE)


def _why_no_gap(runs: Sequence[Entry]) -> str | None:
    statuses = {run.status for run in runs}
    return next((words for status, words in _NO_GAP.items() if status in statuses), None)
