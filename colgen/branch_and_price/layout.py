"""How the master costs transfer: by side columns, or else by section columns and flows."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import attrs
import numpy as np

from colgen.arrays import Bools, Floats, Floats2D, Ints
from colgen.branch_and_price.packable import MOST_SECTION_TRUCKS, Packable
from colgen.branch_and_price.sides.first_subproblem import Start, line_for_sides, start_sides
from colgen.dock.numbered import Dock
from colgen.dock.sections import Sections, find_sections, likely_traffic
from colgen.model.result import MasterKind
from colgen.run.budget import Budget
from colgen.run.ending import Ending, Stopped
from colgen.run.state import Run
from colgen.scip.scaling import WIDEST_SPREAD, likely_optimum
from colgen.scip.session import Session, allowed_memory

# With more routes than this, an LP with a commodity per lane takes seconds at every node.
_MOST_ROUTES_BY_LANE = 6000
# Lengths and door terms cancel out. If they were this far above a plan's cost, rounding would show.
_MOST_CANCELLING = 1e3
# Of the traffic's detours. Sections that explain less only slow the LP down.
_LEAST_EXPLAINED = 0.5


Fits = tuple[Bools, Bools]  # by side and mask: whether those trucks can be inside a section


class Section(NamedTuple):
    length: float
    doors: tuple[Bools, Bools]  # inside it, by side


class Layout(NamedTuple):
    """A transfer time is the two doors' terms, the sections between them, and the rest."""

    door_terms: tuple[Floats, Floats]
    sections: list[Section]
    rest: Floats2D | None  # which flows pay, if there is any
    by_lane: bool = False  # a commodity per lane is stronger, and one per truck is smaller
    fits: Sequence[Fits] = ()  # by section, if they have columns of their own
    sides: Start | None = None  # or else, side columns pay for them

    @property
    def kind(self) -> MasterKind:
        return "sides" if self.sides else "sections" if self.sections else "patterns"

    @classmethod
    def of_flows(cls, dock: Dock, by_lane: bool = False) -> "Layout":
        """With a commodity per truck, it is that of the pattern LP."""
        inbound, outbound = (np.zeros(side.n_doors) for side in dock.sides)
        return cls((inbound, outbound), [], dock.transfer, by_lane)

    def commodities(self, freight: Floats) -> list[Ints]:
        """Each one's destinations, for a truck's lanes. Tiny lanes travel apart from the rest."""
        lanes = np.flatnonzero(freight)
        if self.by_lane:
            return list(lanes[:, None])
        groups = []
        while lanes.size:
            is_tiny = freight[lanes] * WIDEST_SPREAD < freight[lanes].sum()
            is_tiny[freight[lanes].argmax()] = False
            groups.append(lanes[~is_tiny])
            lanes = lanes[is_tiny]
        return groups


def master_budget(run: Run) -> Budget:
    options = attrs.evolve(run.options, memory_limit=allowed_memory(run.options) / 2**30)
    return Budget(run.clock, options)


def side_layout(session: Session, budget: Budget, has_tree: bool) -> Layout | None:
    """With `has_tree`, it need hold only the plans that beat the session's cutoff."""
    run, options = session.run, session.run.options
    line = line_for_sides(run.dock) if options.may_use_sides else None
    # Their paths add up true costs, so the master must not have to cap any.
    if line is None or run.dock.cost_ceiling > session.scaling.largest_cost:
        return None
    cutoff = session.cutoff if has_tree and "fixing" not in options.without else math.inf
    with _unless_too_large():
        start = start_sides(run, line, budget, cutoff, has_tree and options.may_use_symmetry)
        n_inbound, n_outbound = run.dock.transfer.shape
        sections = [
            Section(length, (np.arange(n_inbound) < inbound, np.arange(n_outbound) < outbound))
            for (inbound, outbound), length in line.sections
        ]
        return Layout(line.door_terms, sections, rest=None, sides=start)
    return None


def section_layout(run: Run, budget: Budget) -> Layout:
    """Or else the strongest one with flows alone."""
    dock = run.dock
    if (found := _sections_for(run)) is not None:
        with _unless_too_large():
            sections, fits = _with_tables(dock, found, budget)
            rest = (dock.transfer - found.times()).clip(min=0)
            is_exact = rest.max() <= 1e-13 * dock.transfer.max()
            return Layout(found.door_terms, sections, None if is_exact else rest, fits=fits)
    n_routes = np.count_nonzero(dock.flows) * dock.transfer.size
    return Layout.of_flows(dock, by_lane=bool(n_routes <= _MOST_ROUTES_BY_LANE))


@contextmanager
def _unless_too_large() -> Iterator[None]:
    try:
        yield
    except MemoryError:
        pass
    except Stopped as stop:
        if stop.ending is not Ending.MEMORY:
            raise


def _sections_for(run: Run) -> Sections | None:
    dock, t = run.dock, run.dock.transfer
    if "sections" in run.options.without or dock.most_trucks > MOST_SECTION_TRUCKS:
        return None
    if not 0 < t.max() * dock.freight <= _MOST_CANCELLING * likely_optimum(run):
        return None
    found = find_sections(t, run.clock.checkpoint)
    if not found.is_exact(t):
        from colgen.dock.section_fitting import refit  # it needs SciPy

        found = refit(t, found, run.clock.seconds_left)
    # Diagonal travel has a section for each pair of doors. Flows can pay for the short ones.
    if len(found.lengths) > sum(t.shape):
        kept = np.argsort(-found.lengths, kind="stable")[: sum(t.shape)]
        inside = found.inside[0][kept], found.inside[1][kept]
        found = Sections.below(t, inside, found.lengths[kept], found.door_terms[1])
    traffic = likely_traffic(t)
    explained, rest = ((traffic * times).sum() for times in (found.between, t - found.times()))
    return found if explained >= _LEAST_EXPLAINED * (explained + rest) - 1e-9 * t.max() else None


def _with_tables(dock: Dock, found: Sections, budget: Budget) -> tuple[list[Section], list[Fits]]:
    inbound, outbound = (Packable(side, budget) for side in dock.sides)
    sections, fits = [], []
    for length, *doors in zip(found.lengths.tolist(), *found.inside, strict=True):
        is_large = doors[0].mean() + doors[1].mean() > 1  # the smaller half gives sparser columns
        one, other = doors[0] ^ is_large, doors[1] ^ is_large
        sections.append(Section(length, (one, other)))
        fits.append((inbound.inside(one), outbound.inside(other)))
    return sections, fits
