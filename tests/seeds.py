"""Seeds for the longer property tests."""

import pytest


def seeds(*limits):
    """As `range`. The later half is marked as slow, which keeps `make test` short."""
    every = range(*limits)
    half = (len(every) + 1) // 2
    return [*every[:half], *(pytest.param(seed, marks=pytest.mark.slow) for seed in every[half:])]
