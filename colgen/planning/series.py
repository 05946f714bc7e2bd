"""Solves that follow one another, and stop together on Ctrl-C."""

from collections.abc import Callable
from typing import Any

from colgen.problem.result import Result
from colgen.run.options import METHODS, Options, require_choice
from colgen.run.state import Run
from colgen.solver import solve as solver


class Series:
    def __init__(self, options: Options, execute: Callable[[Run], Result]):
        self.options = options
        self.interrupted = False
        self._execute = execute

    @classmethod
    def with_keywords(cls, method: str = "auto", **options: Any) -> "Series":
        require_choice("method", method, METHODS)
        return cls(Options(**options), lambda run: solver.execute(run, method, solver.log_notice))

    def solve(self, run: Run) -> Result:
        run.interrupted = self.interrupted
        result = self._execute(run)
        self.interrupted = run.interrupted or run.limit_reached == "callback"
        return result
