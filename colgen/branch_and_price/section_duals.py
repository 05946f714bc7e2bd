"""What the tree sweep takes from the section LP. Any such prices give a true result."""

from typing import NamedTuple

from colgen.arrays import Bools, Floats


class PricedSection(NamedTuple):
    """Arrays by door or by truck hold the inbound side first."""

    length: float
    doors: Bools  # inside it
    duals: Floats  # by truck: the dual of its linking row
    least: float  # no plan's length × crossing, less the duals inside, is below this

    def around(self, door: int) -> "PricedSection":
        """The same section, with this door inside."""
        if self.doors[door]:
            return self
        return PricedSection(self.length, ~self.doors, -self.duals, self.least + self.duals.sum())


class Prices(NamedTuple):
    """The door terms and the sections add up to the transfer times."""

    door_terms: Floats
    sections: list[PricedSection]
    trucks: Floats  # the duals of the rows that give each truck a door
