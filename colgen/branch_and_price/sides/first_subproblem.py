"""Whether a dock can have side columns, and what the root's pricing starts from."""

import math
from typing import NamedTuple

from colgen.branch_and_price.sides.multipliers import Multipliers
from colgen.branch_and_price.sides.network import first_network
from colgen.branch_and_price.sides.patterns import SidePatterns
from colgen.branch_and_price.sides.subproblem import Subproblem
from colgen.dock.line import Line, find_line
from colgen.dock.numbered import Dock
from colgen.dock.side import DockSide
from colgen.dock.symmetry import is_own_mirror_image
from colgen.patterns.chain import Chain
from colgen.patterns.listing import list_patterns
from colgen.patterns.packing import pack
from colgen.run.budget import Budget
from colgen.run.ending import Ending, Stopped
from colgen.run.state import Run
from colgen.sweep.guide import TableGuide

MOST_SIDE_TRUCKS = 25
_MOST_TRUCKS_UNREDUCED = 17  # with no plan to beat, the networks have every set that fits
_MOST_PATTERNS = 400_000  # on one side. Each round prices them all
_MOST_TABLE_WORK = 1e13  # patterns × sets, which is about a minute


class Start(NamedTuple):
    problem: Subproblem
    multipliers: Multipliers
    ceiling: float  # no plan costs more
    is_halved: bool  # whether the heaviest inbound truck keeps to the left


def line_for_sides(dock: Dock) -> Line | None:
    """Under a limit on moves, a bound that ignores it would drop nothing."""
    if dock.most_trucks > MOST_SIDE_TRUCKS or dock.limits_moves or dock.freight == 0:
        return None
    line = find_line(dock)
    if line is None or line.dock is not dock or not line.sections:
        return None
    return line if line.error <= 1e-14 * dock.transfer.max() else None


def start_sides(run: Run, line: Line, budget: Budget, cutoff: float, may_halve: bool) -> Start:
    """The sweep's tables drop what no plan within `cutoff` has. Raise `Stopped` if much is left."""
    dock = line.dock
    if cutoff == math.inf and dock.most_trucks > _MOST_TRUCKS_UNREDUCED:
        raise Stopped(Ending.MEMORY)
    if not all(_has_few_patterns(side, budget) for side in dock.sides):
        raise Stopped(Ending.MEMORY)

    chains = [Chain(dock, side, line.door_terms[side], budget) for side in (0, 1)]
    ceiling = dock.cost_ceiling + sum(chain.most_extra for chain in chains)
    packing = pack(dock, chains, run.best.objective, ceiling)
    guide, is_halved = TableGuide(line, chains, packing), may_halve and is_own_mirror_image(dock)
    multipliers = Multipliers.of_wage(line, chains, packing)
    # A path that hires more workers than there are is a column too, though no plan has it.
    most_wages = packing.wage * sum(side.rates.size for side in dock.sides)
    rounding = multipliers.rounding + 1e-12 * ceiling
    networks = []
    for side in (0, 1):
        guide.tabulate(side, is_halved)
        other = packing.offset + packing.least[1 - side]  # infinite if that side has no packing
        room = cutoff - other + rounding if other < math.inf else -math.inf
        networks.append(first_network(guide, side, min(room, 2 * ceiling + most_wages)))
    patterns = list(map(SidePatterns, chains))
    problem = Subproblem(line, patterns, guide.sections[0].flows, networks, budget)
    return Start(problem, multipliers, ceiling, is_halved)


def _has_few_patterns(side: DockSide, budget: Budget) -> bool:
    n_patterns = sum(len(door.masks) for door in list_patterns(side, budget))
    return bool(n_patterns <= min(_MOST_PATTERNS, _MOST_TABLE_WORK / 2**side.n_trucks))
