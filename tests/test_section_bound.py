import itertools

import numpy as np
import pytest

import colgen
from colgen import Door, Instance, Side
from colgen.bounding import spectral
from colgen.bounding.sections import prove_section_bound
from colgen.options import Options
from colgen.problem.dock import Dock
from colgen.problem.infeasibility import obvious_obstacle
from colgen.run import Run
from tests import brute_force
from tests.random_instances import LINES, OTHER_DOCKS, random_instance


def section_bound(instance):
    run = Run(Dock.of(instance), Options())
    prove_section_bound(run, thorough=True)
    return run.bound


@pytest.mark.parametrize("seed", range(25))
def test_the_inequalities_hold_for_every_split(seed):
    random = np.random.default_rng(seed)
    flows = colgen.generate(random.integers(1, 8, 2), density=random.random(), seed=seed).flows
    flows = flows * random.choice([1, 1, 1e-3, 1e4], flows.shape)
    flows /= flows.sum()
    left_in, left_out = (np.array(list(itertools.product([0, 1], repeat=n))) for n in flows.shape)
    crossing = left_in @ flows @ (1 - left_out).T + (1 - left_in) @ flows @ left_out.T
    plain = spectral.plain_inequality(flows)
    for one in (plain, *spectral.tuned_inequalities(flows, plain)):
        bound = one.half(left_in @ flows.sum(axis=1))[:, None] + one.half(
            left_out @ flows.sum(axis=0)
        )
        assert (bound <= crossing + 1e-12).all()


@pytest.mark.parametrize("docks", [LINES, OTHER_DOCKS])
def test_the_bound_is_at_most_the_optimum(docks):
    """Called directly, since a result's bound is capped by its plan."""
    tried = 0
    for seed in range(300, 450):
        instance = random_instance(seed, docks, most_trucks=4)
        if not obvious_obstacle(Dock.of(instance)) and (optimum := brute_force.optimum(instance)):
            assert section_bound(instance) <= optimum * (1 + 1e-9), seed
            tried += 1
    assert tried > 50


def test_separate_groups_are_bounded_one_by_one():
    # Two groups of four trucks a side, all linked alike, and room for one truck at each door.
    side = Side([str(truck) for truck in range(8)], [Door(str(d), capacity=40) for d in range(8)])
    instance = Instance(
        inbound=side,
        outbound=side,
        flows=np.kron(np.eye(2), np.full((4, 4), 10)),
        transfer=abs(np.arange(8)[:, None] - np.arange(8)),
    )
    each_group_on_its_own_half = 2 * 10 * instance.transfer[:4, :4].sum()
    assert section_bound(instance) == pytest.approx(each_group_on_its_own_half, rel=0.01)
