"""Every engine, and which of them take part in a run. A method is a filter on this list."""

import attrs

from colgen.assignment import engines as assignment
from colgen.assignment.without_constraints import WithoutConstraints
from colgen.branch_and_price import engines as branch_and_price
from colgen.dock.numbered import Dock
from colgen.model.objectives import TOTAL
from colgen.model.validation import InputError
from colgen.native.marking import Kernel, every_kernel
from colgen.run.engine import Engine
from colgen.run.features import CLOCK, PLUGINS, features_of
from colgen.run.options import Options
from colgen.run.relaxation import Relaxed
from colgen.run.state import Run
from colgen.scheduling import engines as scheduling
from colgen.scheduling.without_clock import WithoutClock

# Those that open a run do so in this order.
PORTFOLIO: tuple[type[Engine], ...] = (
    assignment.Counting,
    scheduling.DayStart,
    scheduling.Propagation,
    assignment.Matching,
    assignment.Start,
    assignment.MoveBound,
    assignment.Spectral,
    branch_and_price.PatternLP,
    branch_and_price.BranchAndPrice,
    assignment.Sweep,
    assignment.TreeSweep,
    assignment.Enumeration,
    assignment.TruckSearch,
    assignment.KnapsackSearch,
    assignment.AssignmentMip,
    assignment.Transport,
    assignment.Semidefinite,
    assignment.Annealing,
    assignment.Polish,
    scheduling.DayBranchAndBound,
    scheduling.Shaving,
    scheduling.PeakPeriod,
    scheduling.DayAnnealing,
    scheduling.DueTimes,
)
ALL_KERNELS = every_kernel()  # since this module imports every engine

# A method that is an engine's name runs that engine, with these and its companions.
_IN_EVERY_METHOD = {"counting", "start", "day-start", "polish"}
_COMPANIONS = {
    "bp": {"pattern-lp"},
    "sweep": {"spectral"},
    "heuristic": {"annealing", "move-bound", "spectral", "semidefinite"}
    | {"day-annealing", "due-times", "propagation", "shaving", "peak-period"},
}
GENERAL_METHODS = ("auto", "heuristic")
_PRICING_METHODS = ("auto", "bp", "pattern-lp")


def under_method(options: Options, method: str) -> Options:
    """The same options, without the engines that the method leaves out."""
    if options.plugins and method not in _PRICING_METHODS:
        raise InputError(
            f"the method {method} prices no patterns, so it cannot take pricers, branching or cuts"
        )
    if method in options.without:
        raise InputError(f"without: {method} is the method, and so cannot be left out")
    if method == "auto":
        return options
    chosen = {method} | _IN_EVERY_METHOD | _COMPANIONS.get(method, set())
    others = [engine.name for engine in PORTFOLIO if engine.name not in chosen]
    return attrs.evolve(
        options,
        without=(*options.without, *others),
        needs_root_bound=options.needs_root_bound or method in _PRICING_METHODS,
    )


@attrs.frozen
class Portfolio:
    engines: list[Engine]  # those that take part
    notes: dict[str, str]  # for every engine, why it takes part or not

    @classmethod
    def of(cls, run: Run, may_relax: bool = True) -> "Portfolio":
        """With `may_relax`, an engine that knows no clock or constraints works without them."""
        dock, portfolio = run.dock, cls([], {})
        features = features_of(dock, run.options)
        relax = _relaxation_of(dock) if may_relax else None
        for kind in PORTFOLIO:
            # The pattern LP is there to be reported, and that of a relaxation is not.
            ignored = (
                relax.features - kind.handles if relax and kind.name != "pattern-lp" else set()
            )
            unhandled = features - kind.handles - ignored
            if kind.name in run.options.without:
                portfolio.notes[kind.name] = "is left out"
            elif unhandled:
                portfolio.notes[kind.name] = _abstention(unhandled)
            elif relax and ignored:
                relaxation = run.once(relax)
                portfolio._ask(Relaxed(kind(relaxation.run), relaxation), relaxation.note)
            else:
                portfolio._ask(kind(run), "applies")
        return portfolio

    def require(self, method: str) -> None:
        """An engine that is asked for by name must take part."""
        if method not in GENERAL_METHODS and all(each.name != method for each in self.engines):
            raise InputError(f"the method {method} {self.notes[method]}; use the method auto")

    def first_kernels(self, seconds: float) -> list[Kernel]:
        """Those that are all but sure to be needed. Others are compiled when their turn comes."""
        estimates = {engine: engine.estimate() for engine in self.engines}
        first = [engine for engine, estimate in estimates.items() if estimate.opens]
        provers = [engine for engine, estimate in estimates.items() if estimate.proof < seconds]
        first += sorted(provers, key=lambda engine: estimates[engine].proof)[:1]
        return [kernel for engine in first for kernel in engine.kernels]

    def _ask(self, engine: Engine, note: str) -> None:
        objection = engine.objection()
        self.notes[engine.name] = objection or note
        if objection is None:
            self.engines.append(engine)


def _relaxation_of(dock: Dock) -> type[WithoutClock | WithoutConstraints] | None:
    if dock.constraints:
        return WithoutConstraints
    seeks_total = dock.objective is TOTAL and not dock.lexicographic_bounds
    return WithoutClock if dock.is_timed and seeks_total else None


def _abstention(unhandled: frozenset[str]) -> str:
    if unhandled & CLOCK or any(feature.startswith("objective.") for feature in unhandled):
        return "cannot take a clock, or any objective but total"
    if unhandled & PLUGINS:
        return "prices no patterns"
    if "max_moves" in unhandled:
        return "cannot count moves"
    return f"cannot take {', '.join(sorted(unhandled))}"
