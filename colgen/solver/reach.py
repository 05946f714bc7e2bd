"""Which proofs are within reach on a dock, judged before any of them is tried."""

from functools import cached_property

import attrs

from colgen.assignment.exact.enumeration.enumerator import can_enumerate
from colgen.assignment.exact.generalised.linear_transfer import LinearTransfer, linear_transfer
from colgen.assignment.exact.sweep.beam_search import can_sweep
from colgen.assignment.exact.tree_sweep.meet_in_the_middle import can_sweep_tree
from colgen.assignment.exact.truck_search.branch_and_bound import can_search_trucks, most_patterns
from colgen.dock.line import Line
from colgen.dock.numbered import Dock
from colgen.run.options import Options

# Each further truck doubles the sweep's tables. These fit in so many seconds, and so many GB.
_TRUCKS_IN_TIME = (25, 10)
TRUCKS_IN_MEMORY = (26, 4)
# It doubles the time of the section LP too, which the tree sweep needs first.
_TREE_IN_TIME = (18, 15)
# Otherwise a proof is in reach up to 2^this ways to place one side.
_PROVABLE_BITS = 64
# Beyond that, the pattern bound is tried where the master has at most this many routes.
_AFFORDABLE_ROUTES = 30_000
# With more patterns than this at a door, the truck search beats the sweep, or the enumeration.
_SWEEP_PATTERNS = 400_000
_OTHER_PATTERNS = 100_000
_QUICK_TRUCKS = 16


@attrs.frozen
class Reach:
    dock: Dock
    line: Line | None
    options: Options
    needs_root_bound: bool = False

    @property
    def needs_root(self) -> bool:
        """Whether column generation must run, even where a proof would come sooner without it."""
        return self.needs_root_bound or bool(self.options.plugins or self.options.on_round)

    @property
    def is_quick(self) -> bool:
        """Whether a search over patterns, or the pattern LP, takes only a moment."""
        return self.dock.most_trucks <= _QUICK_TRUCKS

    @property
    def can_sweep(self) -> bool:
        return self.line is not None and can_sweep(self.line) and not self.dock.limits_moves

    @property
    def can_enumerate(self) -> bool:
        return can_enumerate(self.dock)

    @property
    def tables_fit(self) -> bool:
        """Whether the sweep should end within the limits."""
        time, memory = self.options.time_limit, self.options.memory_limit
        return self.can_sweep and all(
            needed * 2.0 ** (self.dock.most_trucks - trucks) <= limit
            for (trucks, needed), limit in ((_TRUCKS_IN_TIME, time), (TRUCKS_IN_MEMORY, memory))
        )

    @cached_property
    def tree_fits(self) -> bool:
        """Whether the tree sweep takes the dock, and may end in time."""
        trucks, seconds = _TREE_IN_TIME
        if self.line is not None or not can_sweep_tree(self.dock):
            return False
        return seconds * 2.0 ** (self.dock.most_trucks - trucks) <= self.options.time_limit

    @property
    def can_search_patterns(self) -> bool:
        return self.can_enumerate or self.tables_fit

    @property
    def master_is_small(self) -> bool:
        return self.dock.n_routes <= _AFFORDABLE_ROUTES

    @property
    def has_few_placements(self) -> bool:
        return min(self.dock.placement_bits) <= _PROVABLE_BITS

    @property
    def is_provable(self) -> bool:
        if self.tables_fit or self.tree_fits:
            return True
        return self.has_few_placements and self.master_is_small

    @property
    def needs_patterns(self) -> bool:
        """Door rules and pricers speak of patterns, which two of the searches do not have."""
        return self.needs_root or bool(self.dock.rules)

    @cached_property
    def linear_transfer(self) -> LinearTransfer | None:
        return None if self.needs_patterns else linear_transfer(self.dock)

    @cached_property
    def has_few_doors(self) -> bool:
        """So few that it is better to place trucks than patterns."""
        if self.needs_patterns or not can_search_trucks(self.dock):
            return False
        too_many = _SWEEP_PATTERNS if self.can_sweep else _OTHER_PATTERNS
        return not self.can_search_patterns or most_patterns(self.dock) > too_many
