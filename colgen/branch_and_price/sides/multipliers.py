"""The Lagrange multipliers at which both sides are priced."""

from typing import Any, NamedTuple

import numpy as np

from colgen.arrays import Floats2D
from colgen.dock.line import Line
from colgen.patterns.chain import Chain
from colgen.patterns.packing import Packing


class Multipliers(NamedTuple):
    """No plan at a node costs less than the constant and its two paths, priced with these.

    That also holds at the node's descendants, and for any mixture of such multipliers.
    """

    constant: float
    # By side, [door, choice]: what a path pays for each truck, and then for each crew from 0 up.
    inbound: Floats2D
    outbound: Floats2D
    partners: Floats2D  # [section, outbound truck]: what the inbound path pays for its waiting

    @classmethod
    def of_wage(cls, line: Line, chains: list[Chain], packing: Packing) -> "Multipliers":
        """Those of the sweep's tables, which price nothing but the workers."""
        inbound, outbound = (
            np.tile(
                np.append(np.zeros(side.n_trucks), packing.wage * np.arange(side.rates.shape[1])),
                (side.n_doors, 1),
            )
            for side in (chain.side for chain in chains)
        )
        partners = np.zeros((len(line.sections), chains[1].side.n_trucks))
        return cls(packing.offset, inbound, outbound, partners)

    @property
    def doors(self) -> tuple[Floats2D, Floats2D]:
        return self.inbound, self.outbound

    @property
    def rounding(self) -> float:
        """Sums of these err by far less than this."""
        return 1e-13 * float(sum(np.abs(part).sum() for part in self))

    def towards(self, other: "Multipliers", share: float) -> "Multipliers":
        mixed: Any = (a + share * (b - a) for a, b in zip(list[Any](self), other, strict=True))
        return Multipliers(*mixed)
