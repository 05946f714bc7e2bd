"""Finding a dock's sections from its transfer times."""

import numpy as np
import pytest

from colgen.dock.section_fitting import refit
from colgen.dock.sections import find_sections
from tests.random_instances import LINES, OTHER_DOCKS, REAL_DOCKS, random_transfer


def rebuilt(sections):
    times = sections.door_terms[0][:, None] + sections.door_terms[1]
    for inbound, outbound, length in zip(*sections.inside, sections.lengths, strict=True):
        assert length > 0
        times = times + length * (inbound[:, None] != outbound)
    return times


def shuffled(random, transfer):
    return random.permutation(random.permutation(transfer, axis=0), axis=1).astype(float)


@pytest.mark.parametrize("kind", LINES + OTHER_DOCKS + REAL_DOCKS)
def test_sections_lie_below_the_transfer_times_and_often_meet_them(kind):
    for seed in range(25):
        random = np.random.default_rng(seed)
        transfer = shuffled(random, random_transfer(random, random.integers(1, 13, 2), kind))
        rough = find_sections(transfer)
        for sections in (rough, refit(transfer, rough, 60)):
            excess = rebuilt(sections) - transfer
            assert excess.max() < 1e-7, seed
            assert kind in ("random", "grid", "barred", "measured") or excess.min() > -1e-7, seed


@pytest.mark.parametrize("kind", ["even", "diagonal", "tee"])
def test_a_measured_matrix_is_fitted_to_within_its_noise(kind):
    random = np.random.default_rng(1)
    true = random_transfer(random, np.array([18, 20]), kind) * (6 if kind == "even" else 1)
    transfer = shuffled(random, true + random.integers(0, 4, true.shape))
    sections = refit(transfer, find_sections(transfer), np.inf)
    assert 0 <= (transfer - rebuilt(sections)).mean() < 2.5


def test_without_time_to_fit_the_rough_sections_stay():
    transfer = random_transfer(np.random.default_rng(1), np.array([30, 30]), "measured") * 1.0
    rough = find_sections(transfer)
    assert refit(transfer, rough, 0) is rough
