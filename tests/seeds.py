"""Seeds for the longer property tests."""

import math

import pytest


def seeds(*limits):
    """As `range`. A tenth of them are quick, a few more are slow, and the others are further."""
    every = range(*limits)
    quick, slow = (math.ceil(share * len(every)) for share in (0.1, 0.15))
    return [
        *every[:quick],
        *(pytest.param(seed, marks=pytest.mark.slow) for seed in every[quick:slow]),
        *(pytest.param(seed, marks=pytest.mark.further) for seed in every[slow:]),
    ]
