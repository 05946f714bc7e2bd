"""One run of a batch, as its reports see it."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from colgen.model.instance import Instance
from colgen.model.objectives import OWN, is_timed
from colgen.model.wall_clock import shown
from colgen.report.wording import number, percent


class Entry(NamedTuple):
    source: str
    method: str | None = None  # where several are compared
    document: dict[str, Any] | None = None
    file: str | None = None
    is_unchanged: bool = False
    error: str | None = None
    is_timed: bool = False
    clock: tuple[str, str | None] | None = None  # the instance's time zero and unit
    seed: int | None = None  # where there are several

    @classmethod
    def of(cls, source: str, method: str | None, instance: Instance, objective: str) -> "Entry":
        clock = (instance.time_zero, instance.time_unit) if instance.time_zero else None
        return cls(source, method, is_timed=is_timed(instance, objective), clock=clock)

    def figure(self, name: str) -> float | None:
        """The total, the finish or the delay."""
        result = self.document or {}
        if name == result.get("minimised", "total"):
            return result.get("objective")
        if name == "total":
            return math.fsum(result["times"].values()) if result.get("times") else None
        return result.get(name)

    def cells(self, names: Sequence[str]) -> list[str]:
        """Those figures, then the gap and the seconds."""
        result, values = self.document or {}, {name: self.figure(name) for name in names}
        figures = {name: number(value) for name, value in values.items()}
        if self.clock and (finish := values.get("finish")) is not None:
            figures["finish"] = shown(finish, *self.clock)
        seconds = f"{result['seconds']:.1f}" if result else "-"
        return [*figures.values(), percent(result.get("gap")), seconds]

    @property
    def status(self) -> str:
        return "failed" if self.document is None else str(self.document["status"])

    @property
    def has_own_problem(self) -> bool:
        """Whether it is by a formulation that states another problem than colgen's."""
        return (self.document or {}).get("minimised") == OWN.name

    @property
    def problem(self) -> str:
        """Runs on one file are rivals only if this is the same."""
        return str(self.method) if self.has_own_problem else ""

    @property
    def has_plan(self) -> bool:
        return self.status in ("optimal", "feasible")

    @property
    def is_proven(self) -> bool:
        return self.status in ("optimal", "infeasible")

    @property
    def is_solved(self) -> bool:
        """To a proof, or to the gap that was asked for."""
        return self.is_proven or self.work.get("stopped_by") == "gap"

    @property
    def has_ended_as_asked(self) -> bool:
        return self.is_solved or self.work.get("stopped_by") == "iterations"

    @property
    def seconds(self) -> float:
        return float((self.document or {}).get("seconds", 0))

    @property
    def title(self) -> str:
        method = "" if self.method is None else f" by {self.method}"
        return self.source + method + ("" if self.seed is None else f" with seed {self.seed}")

    @property
    def work(self) -> dict[str, Any]:
        return dict((self.document or {}).get("statistics", {}))
