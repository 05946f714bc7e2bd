"""Sums over sets of trucks. A set is a bit mask, with truck 0 in the lowest bit."""

import numpy as np

from colgen.arrays import Floats, Floats2D, Floats3D, Ints


def subset_sums(values: Floats) -> Floats:
    """By mask: the sum of those values, or rows, that it holds."""
    sums = np.zeros((1, *values.shape[1:]))
    for value in values:
        sums = np.concatenate([sums, sums + value])
    return sums


def sums_of(values: Floats, masks: Ints) -> Floats:
    """`subset_sums` at these masks, without its whole table."""
    low, high = subset_sums(values[:12]), subset_sums(values[12:])
    return np.asarray(low[masks & 4095] + high[masks >> 12])


def flows_by_byte(flows: Floats2D) -> Floats3D:
    """[byte of a mask, its value, partner]: what those trucks send."""
    padded = np.pad(flows, ((0, -len(flows) % 8), (0, 0)))
    return np.array([subset_sums(eight) for eight in padded.reshape(-1, 8, flows.shape[1])])
