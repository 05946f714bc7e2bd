"""The options of a run, checked."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import attrs

from colgen.model import validation as valid
from colgen.model.constraints import Constraint, constraint_list
from colgen.model.door_problem import Pricer
from colgen.model.node_lp import Branching, NodeLP, Separator
from colgen.model.objectives import OBJECTIVES
from colgen.model.progress import Progress
from colgen.model.result import Round
from colgen.model.rules import Rule
from colgen.model.validation import InputError, checked, each, located, optional, quoted
from colgen.system.resources import usable_cores

# The names in `solver/portfolio.py`. That module is slow to import, so a test keeps them in step.
ENGINES = (
    *("counting", "start", "annealing", "polish", "move-bound", "spectral", "semidefinite"),
    *("pattern-lp", "bp", "sweep", "tree-sweep", "enumeration", "truck-search"),
    *("matching", "transport", "knapsack-search", "assignment-mip"),
    *("day-start", "day-annealing", "due-times", "propagation", "shaving", "peak-period"),
    "day-search",
)
MAIN_METHODS = ("auto", "bp", "sweep", "heuristic")
METHODS = tuple(dict.fromkeys(MAIN_METHODS + ENGINES))
# The parts of branch-and-price.
SWITCHES = ("sections", "stabilisation", "cuts", "mirror", "sides", "fixing", "closing")
LOG_PARAMETER = "display/verblevel"
DEFAULT_MEMORY_LIMIT = 4.0


class _NotGiven(float):
    """A default, which can be told from the same number given by the caller."""


DEFAULT_TIME_LIMIT: float = _NotGiven(60)


def _limit(value: object) -> float:
    if isinstance(value, _NotGiven):
        return value
    return math.inf if value is None or value == math.inf else valid.amount(value)


def _threads(value: object) -> int:
    return usable_cores() if value is None else valid.count(1, 1024)(value)


def _function(value: object) -> Any:
    if not callable(value):
        raise InputError(f"expected a function, found {quoted(value)}")
    return value


def _parameters(value: object) -> dict[str, object]:
    if not isinstance(value, Mapping | None):
        raise InputError(f"expected values by the parameters' names, found {quoted(value)}")
    return dict(value or {})


def require_choice(what: str, value: str, choices: tuple[str, ...]) -> None:
    with located(what):
        valid.one_of(choices)(value)


@attrs.frozen(kw_only=True)
class Options:
    """See `colgen.solve` for their meaning."""

    objective: str = attrs.field(
        default="total", converter=checked(valid.one_of(tuple(OBJECTIVES)))
    )
    time_limit: float = attrs.field(default=DEFAULT_TIME_LIMIT, converter=checked(_limit))
    gap: float = attrs.field(default=0.0, converter=checked(valid.amount))
    threads: int = attrs.field(default=None, converter=checked(_threads))
    seed: int = attrs.field(default=0, converter=checked(valid.count()))
    iterations: int | None = attrs.field(
        default=None, converter=checked(optional(valid.count(least=1)))
    )
    memory_limit: float = attrs.field(default=DEFAULT_MEMORY_LIMIT, converter=checked(_limit))
    rules: tuple[Rule, ...] = attrs.field(default=(), converter=checked(each(_function)))
    constraints: tuple[Constraint, ...] = attrs.field(
        default=(), converter=checked(constraint_list)
    )
    pricers: tuple[Pricer, ...] = attrs.field(default=(), converter=checked(each(_function)))
    knapsack: bool = attrs.field(default=True, converter=checked(valid.flag))
    progress: Callable[[Progress], object] | None = attrs.field(
        default=None, converter=checked(optional(_function))
    )
    branching: Branching | None = attrs.field(default=None, converter=checked(optional(_function)))
    cuts: tuple[Separator, ...] = attrs.field(default=(), converter=checked(each(_function)))
    on_round: Callable[[Round, NodeLP], object] | None = attrs.field(
        default=None, converter=checked(optional(_function))
    )
    without: tuple[str, ...] = attrs.field(
        default=(), converter=checked(each(valid.one_of(SWITCHES + ENGINES)))
    )
    scip: Mapping[str, object] = attrs.field(default=None, converter=checked(_parameters))
    needs_root_bound: bool = False  # even where a proof would come sooner without it

    @property
    def has_time_limit(self) -> bool:
        """Whether the caller gave one. Such a limit is used in full."""
        return not isinstance(self.time_limit, _NotGiven)

    @property
    def must_repeat(self) -> bool:
        """Whether the same options must give the same plan, unless time runs out."""
        return self.iterations is not None or (self.gap > 0 and self.threads == 1)

    @property
    def needs_column_generation(self) -> bool:
        return bool(self.needs_root_bound or self.plugins or self.on_round)

    @property
    def has_own_tree(self) -> bool:
        """Whether the caller steers branch-and-price's search, by branching or by cuts."""
        return bool(self.branching or self.cuts)

    @property
    def may_use_sides(self) -> bool:
        """They list every pattern, which a caller who bars the knapsack does not want."""
        return self.knapsack and not {"sections", "sides"} & set(self.without)

    @property
    def may_use_symmetry(self) -> bool:
        """In branch-and-price. The caller's own rows may tell like doors apart."""
        return "mirror" not in self.without and not self.has_own_tree

    @property
    def plugins(self) -> tuple[object, ...]:
        """The caller's own parts of branch-and-price."""
        parts: list[object] = [*self.pricers, self.branching, *self.cuts]
        return tuple(part for part in parts if part is not None)

    def __attrs_post_init__(self) -> None:
        if not self.knapsack and not self.pricers:
            raise InputError("knapsack: it can only be left out for another pricer")
