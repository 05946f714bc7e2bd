"""The vectorised tables against the recurrence written out plainly."""

import functools
import math

import numpy as np
import pytest

from colgen import Door, Instance, Side, solve
from colgen.assignment.exact.enumeration.enumerator import door_terms
from colgen.dock.line import find_line
from colgen.dock.numbered import Dock
from colgen.patterns.chain import Chain
from colgen.patterns.tables import completion_tables, packing_tables
from colgen.run.budget import Budget
from colgen.run.options import Options
from colgen.run.state import Run
from colgen.sweep.crossing import Sections
from tests.random_instances import LINES, OTHER_DOCKS, random_instance

WAGE = 37.5


def plain_costs(line, chain, with_sections):
    """The least cost to go, and by level the sets that a plan can leave waiting."""
    partners = np.arange(1 << chain.flows.shape[1])[:, None] >> np.arange(chain.flows.shape[1]) & 1
    partner_loads, limit = partners @ chain.flows.sum(axis=0), line.dock.sides[1].limit
    priced = [chain.priced(door, WAGE) for door in range(chain.n_doors)]

    def steps(level, waiting):
        masks = chain.doors[level].masks
        fitting = masks & ~waiting == 0
        return zip(
            priced[level][fitting].tolist(), (waiting ^ masks[fitting]).tolist(), strict=True
        )

    def section_cost(section, waiting):
        waits = waiting >> np.arange(len(chain.flows)) & 1
        crossing = partners @ ((1 - waits) @ chain.flows) + (1 - partners) @ (waits @ chain.flows)
        left, right = (doors.sum() for doors in np.split(limit, [section.doors_left[1]]))
        fits = (partner_loads <= right) & (line.dock.freight - partner_loads <= left)
        return section.length * crossing[fits].min(initial=math.inf)

    @functools.cache
    def to_go(level, waiting):
        if level == chain.n_doors:
            return math.inf if waiting else 0
        here = [s for s in line.sections if with_sections and s.doors_left[0] == level]
        least = min(cost + to_go(level + 1, rest) for cost, rest in steps(level, waiting))
        return least + sum(section_cost(section, waiting) for section in here)

    reached = [{chain.everything}]
    for level in range(chain.n_doors):
        reached.append({rest for waiting in reached[-1] for _, rest in steps(level, waiting)})
    return to_go, reached


@pytest.mark.parametrize("seed", range(40))
def test_tables_never_exceed_the_true_cost_to_go(seed):
    dock = Dock.of(random_instance(seed, docks=LINES, trucks=(9, 4)))
    if not all(side.n_doors for side in dock.sides):
        pytest.skip("every door of a side is closed")
    line = find_line(dock)
    run = Run.start(line.dock, Options(threads=2))
    with Budget(run.clock, run.options) as budget:
        chain = Chain(line.dock, 0, line.door_terms[0], budget)
        packing = packing_tables(chain, WAGE)
        completion = completion_tables(chain, WAGE, Sections(line, 0, chain), halved=False)

    for tables, with_sections in ((packing, False), (completion, True)):
        to_go, reached = plain_costs(line, chain, with_sections)
        for level, sets in enumerate(map(sorted, reached)):
            true = np.array([to_go(level, waiting) for waiting in sets])
            tabled = tables[level].at(np.array(sets))
            assert (tabled <= true + 1e-12 * dock.cost_ceiling).all()
            if not with_sections:
                assert tabled == pytest.approx(true, rel=1e-5)


@pytest.mark.parametrize("seed", range(30))
def test_door_terms_stay_within_the_transfer_times(seed):
    dock = Dock.of(random_instance(seed, docks=OTHER_DOCKS))
    if not dock.transfer.size:
        pytest.skip("every door of a side is closed")
    inbound, outbound = door_terms(dock)
    rest = dock.transfer - inbound[:, None] - outbound
    assert rest.min(axis=0) == pytest.approx(0, abs=1e-15 * dock.transfer.max())


def test_the_worked_example_of_the_docs():
    def side(trucks, letter):
        return Side(list(trucks), [Door(f"{letter}{n}", capacity=10) for n in (1, 2)])

    instance = Instance(
        inbound=side("ABC", "I"),
        outbound=side("XYZ", "O"),
        flows=[[4, 1, 0], [1, 2, 4], [2, 0, 1]],
        transfer=[[1, 3], [3, 1]],
    )
    result = solve(instance, method="sweep")
    assert (result.status, result.objective) == ("optimal", 21)
    assert {entry.trucks for entry in result.plan.inbound} == {("B",), ("A", "C")}
    assert {entry.trucks for entry in result.plan.outbound} == {("X",), ("Y", "Z")}
