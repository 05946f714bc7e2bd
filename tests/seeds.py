"""Seeds for the longer property tests."""

import pytest


def seeds(*limits):
    """As `range`. All but the first quarter are marked as slow, which keeps `make test` short."""
    every = range(*limits)
    quick = (len(every) + 3) // 4
    return [*every[:quick], *(pytest.param(seed, marks=pytest.mark.slow) for seed in every[quick:])]
