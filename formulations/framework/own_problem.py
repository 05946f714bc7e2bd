"""Declaring that a formulation states another problem than colgen's. It loads no solver."""

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING

from colgen.model.validation import InputError, quoted

if TYPE_CHECKING:
    from formulations.framework.compact import CompactModel

Build = Callable[["CompactModel"], object]

_MARK = "states_own_problem"


def own_problem(build: Build) -> Build:
    """Mark a formulation whose objective is not the total time, or whose rows forbid more plans.

    Its result's objective, bound and status are then the model's own, and are not tried against
    colgen's solver. Its plan must still pass `colgen.check`, and no cost may be negative.
    """
    if not callable(build):
        raise InputError(f"own_problem: expected a formulation's function, found {quoted(build)}")
    marked = functools.update_wrapper(functools.partial(build), build)
    setattr(marked, _MARK, True)
    return marked


def states_own_problem(build: Build) -> bool:
    if isinstance(build, functools.partial) and states_own_problem(build.func):
        return True
    return hasattr(build, _MARK)
