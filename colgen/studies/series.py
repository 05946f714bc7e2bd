"""Solves that follow one another, and stop together on Ctrl-C."""

from collections.abc import Callable
from typing import Any

from colgen.model.instance import Instance
from colgen.model.option_names import errors_worded, for_python
from colgen.model.result import Result
from colgen.run.display import Display
from colgen.run.options import METHODS, Options, require_choice
from colgen.run.request import Request, StopSwitch
from colgen.solver.solve import execute


class Series:
    """`solve` takes a request, and a title to show while it runs."""

    def __init__(self, options: Options, solve: Callable[[Request, str], Result]):
        self.options = options
        self.solve = solve
        self.stop = StopSwitch()

    @classmethod
    def with_keywords(cls, method: str = "auto", **options: Any) -> "Series":
        require_choice("method", method, METHODS)

        @errors_worded()
        def solve(request: Request, _: str) -> Result:
            return for_python(execute(request, method, Display()))

        return cls(Options(**options), solve)

    @property
    def interrupted(self) -> bool:
        return self.stop.cause is not None

    def request(self, instance: Instance) -> Request:
        return Request(instance, self.options, self.stop)
