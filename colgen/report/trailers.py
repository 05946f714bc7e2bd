"""What goes on each trailer of an origin or destination that was split."""

import math

import attrs

from colgen.model.instance import Instance
from colgen.model.trailers import whole_of
from colgen.report.wording import in_natural_order, natural

PREPOSITIONS = {"inbound": "for", "outbound": "from"}


@attrs.frozen
class Trailer:
    name: str
    lanes: dict[str, float]  # by the other side's trucks, in natural order

    @property
    def load(self) -> float:
        return math.fsum(self.lanes.values())


def trailers(instance: Instance, side: str) -> list[Trailer]:
    """In natural order."""
    own, others, flows = instance.inbound.trucks, instance.outbound.trucks, instance.flows
    if side == "outbound":
        own, others, flows = others, own, flows.T
    parts = {whole_of(truck.name) for truck in own}
    found = []
    for truck, row in zip(own, flows, strict=True):
        # A name such as "Route 3/14" is no trailer's unless a first and a second stand beside it.
        if (part := whole_of(truck.name)) and {(part[0], 1), (part[0], 2)} <= parts:
            lanes = {others[n].name: float(row[n]) for n in row.nonzero()[0]}
            found.append(Trailer(truck.name, in_natural_order(lanes)))
    return sorted(found, key=lambda trailer: natural(trailer.name))
