"""Random numbers for the walks' kernels."""

import numpy as np

from colgen.arrays import Floats
from colgen.native import helper

N_EXPONENTIALS = 1024


@helper
def next_random(state: int) -> int:
    """Knuth's 64-bit linear congruential generator. Only its upper bits are used."""
    product = np.uint64(state) * np.uint64(6364136223846793005)  # unsigned, so it may wrap
    return int(np.int64(product + np.uint64(1442695040888963407)))


@helper
def below(state: int, count: int) -> int:
    return (state >> 40 & 0xFFFFFF) * count >> 24


@helper
def draw_tolerance(exponentials: Floats, state: int, temperature: float) -> float:
    """How much worse a move may be: the Metropolis rule, with its logarithms drawn beforehand."""
    return float(temperature * exponentials[state >> 30 & (N_EXPONENTIALS - 1)])
