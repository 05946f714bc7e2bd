"""The structure in a dock that its engines exploit. Each part is looked for once in a run."""

from functools import cached_property

from colgen.assignment.exact.beam_search import can_sweep
from colgen.assignment.exact.generalised.linear_transfer import LinearTransfer, linear_transfer
from colgen.assignment.exact.truck_search.branch_and_bound import can_search_trucks, most_patterns
from colgen.dock.line import Line, find_line
from colgen.run.state import Run

_FEW_PLACEMENT_BITS = 64
_USUAL_PATTERNS = 20_000  # at one door


class Structure:
    def __init__(self, run: Run):
        self._dock, self._options = run.dock, run.options

    @cached_property
    def line(self) -> Line | None:
        """If the sweep can take it. The run's doors must be numbered along it already."""
        line = find_line(self._dock)
        return line if line and line.dock is self._dock and can_sweep(line) else None

    @property
    def will_sweep(self) -> bool:
        is_tied = self._dock.limits_moves or bool(self._dock.constraints)
        return not is_tied and "sweep" not in self._options.without and self.line is not None

    @cached_property
    def linear_transfer(self) -> LinearTransfer | None:
        return linear_transfer(self._dock)

    @property
    def is_linear(self) -> bool:
        """Whether the engines for generalised assignment take the dock. They should go first."""
        options = self._options
        needs_patterns = options.needs_column_generation or bool(options.rules)
        needs_patterns |= self._dock.constraints.name_crews
        is_left_out = {"knapsack-search", "assignment-mip"} <= set(options.without)
        return not (needs_patterns or is_left_out) and self.linear_transfer is not None

    @property
    def has_few_placements(self) -> bool:
        """Of the trucks of one side. A search may then see them all."""
        return min(self._dock.placement_bits) <= _FEW_PLACEMENT_BITS

    @cached_property
    def has_few_doors(self) -> bool:
        return can_search_trucks(self._dock)

    @cached_property
    def pattern_factor(self) -> float:
        """How much a door with very many patterns slows the searches over patterns."""
        return max(1, most_patterns(self._dock) / _USUAL_PATTERNS) if self.has_few_doors else 1
