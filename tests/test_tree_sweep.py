"""The tree sweep, with nothing before or after it that could hide a wrong proof."""

import attrs
import numpy as np
import pytest

import colgen
from colgen.assignment import engines
from colgen.assignment.exact.tree_sweep import labels, meet_in_the_middle
from colgen.assignment.exact.tree_sweep.branches import arms_from_the_middle
from colgen.dock.numbered import Dock
from tests import brute_force
from tests.engines import unaided
from tests.random_instances import LINES, like_arms, random_instance
from tests.seeds import seeds
from tests.test_against_brute_force import assert_proven


def with_workers_to_spare(instance):
    return attrs.evolve(instance, workers=50)


@pytest.mark.parametrize("seed", seeds(60))
def test_against_brute_force(monkeypatch, seed):
    if seed % 2:
        monkeypatch.setattr(labels, "_PAIRS_PER_THREAD", 5)
    docks = LINES if seed % 5 == 0 else ("tree", "tee")
    drawn = (random_instance(seed + 1000 * n, docks=docks) for n in range(50))
    instance = next(each for each in map(with_workers_to_spare, drawn) if can_be_swept(each))
    result = unaided(instance, method="tree-sweep", threads=1 + seed % 3)
    assert_proven(instance, result, brute_force.optimum(instance))


def can_be_swept(instance):
    dock = Dock.of(instance)
    return min(dock.transfer.shape) > 1 and dock.freight and meet_in_the_middle.can_sweep_tree(dock)


@pytest.mark.parametrize("seed", range(16))
def test_like_arms_share_labels_and_any_prices_give_the_optimum(monkeypatch, seed):
    """Raising a section's rewards by `d` lowers its least by at most the sum of `d`."""
    random = np.random.default_rng(seed)

    def with_poor_prices(run, prices):
        sections = []
        for section in prices.sections:
            more = random.uniform(0, 40, len(section.duals)) * (seed % 2)
            least = section.least - more.sum()
            sections.append(section._replace(duals=section.duals + more, least=least))
        trucks = prices.trucks + random.uniform(-40, 40, len(prices.trucks)) * (seed % 2)
        return meet_in_the_middle.sweep_tree(run, prices._replace(sections=sections, trucks=trucks))

    monkeypatch.setattr(engines, "sweep_tree", with_poor_prices)
    instance = with_workers_to_spare(like_arms(seed))
    assert_proven(instance, unaided(instance, method="tree-sweep"), brute_force.optimum(instance))


def test_auto_sweeps_a_tee_and_agrees_with_branch_and_price():
    tee = like_arms(1, depth=3)
    swept, branched = colgen.solve(tee, without=["enumeration"]), colgen.solve(tee, method="bp")
    assert (swept.proved_by, swept.objective) == ("the tree sweep", branched.objective)
    assert swept.statistics.labels > 0
    starved = colgen.solve(tee, memory_limit=1e-6)
    assert (starved.status, starved.objective) == ("optimal", branched.objective)


def test_sections_that_cross_form_no_tree():
    nested = np.array([[1, 1, 0, 0, 0, 0], [0, 0, 0, 1, 1, 1]], bool)
    arms = arms_from_the_middle(nested)
    assert sorted(door for arm in arms for door in arm.doors) == list(range(6))
    assert arms_from_the_middle(np.array([[1, 1, 0, 0, 0, 0], [0, 1, 1, 0, 0, 0]], bool)) is None
