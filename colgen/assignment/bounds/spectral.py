"""A bound on every section at once, from the spectrum of the flows. It needs no search."""

from contextlib import nullcontext

import numpy as np

from colgen.arrays import Bools, Floats2D
from colgen.system.blas import one_blas_thread

# Added to an eigenvalue. Dense LAPACK routines err by far less on matrices of norm 1.
_MARGIN = 1e-9
_SMALL_ORDER = 32  # up to here, it is not worth the time to look for BLAS's threads


def spectral_gap(flows: Floats2D) -> float:
    """1 − σ, for the second singular value σ of the flows, scaled by the trucks' loads.

    With shares a and b of the inbound and outbound load inside a section, at least the share
    (1 − σ) (a (1 − a) + b (1 − b)) of the freight crosses it.
    """
    flows = flows[np.ix_(flows.any(axis=1), flows.any(axis=0))]
    scaled = flows / np.sqrt(flows.sum(axis=1))[:, None] / np.sqrt(flows.sum(axis=0))
    # Where other work shares the cores, BLAS's threads wait on each other for seconds.
    with one_blas_thread() if min(flows.shape) > _SMALL_ORDER else nullcontext():
        gram = scaled @ scaled.T if len(scaled) <= scaled.shape[1] else scaled.T @ scaled
        second = np.linalg.eigvalsh(gram)[-2] if len(gram) > 1 else 0.0
    return max(0.0, 1 - float(np.sqrt(max(second, 0) + _MARGIN)))


def separate_networks(flows: Floats2D) -> list[tuple[Bools, Bools]]:
    """The sets of trucks that exchange freight only among themselves, heaviest first."""
    linked, loads = flows > 0, flows.sum(axis=1)
    unseen = loads > 0
    networks = []
    while unseen.any():
        inbound, outbound = np.zeros_like(unseen), np.zeros(linked.shape[1], np.bool_)
        new = np.array([unseen.argmax()])
        while len(new):
            inbound[new] = True
            partners = np.flatnonzero(linked[new].any(axis=0) & ~outbound)
            outbound[partners] = True
            new = np.flatnonzero(linked[:, partners].any(axis=1) & ~inbound)
        unseen &= ~inbound
        networks.append((inbound, outbound))
    return sorted(networks, key=lambda network: -loads[network[0]].sum())
