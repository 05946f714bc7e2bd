"""Who works where, by name."""

import attrs

from colgen.model import validation as valid
from colgen.model.instance import SIDE_NAMES
from colgen.model.validation import checked, each


@attrs.frozen
class DoorPlan:
    """One door's crew, and its trucks in the order in which it serves them."""

    door: str = attrs.field(converter=checked(valid.name))
    workers: int = attrs.field(converter=checked(valid.count()))
    trucks: tuple[str, ...] = attrs.field(converter=checked(each(valid.name)))


@attrs.frozen
class Plan:
    """The doors in use on each side. `colgen.check` says whether it suits an instance."""

    inbound: tuple[DoorPlan, ...] = attrs.field(
        converter=checked(each(valid.instance_of(DoorPlan)))
    )
    outbound: tuple[DoorPlan, ...] = attrs.field(
        converter=checked(each(valid.instance_of(DoorPlan)))
    )

    @property
    def workers(self) -> int:
        """The workers that the plan uses."""
        return sum(entry.workers for entry in self.inbound + self.outbound)

    def rows(self) -> list[dict[str, str | int]]:
        """Each truck's `side`, `truck`, `door` and `crew`, for a data frame or `read_plan`."""
        return [
            {"side": side, "truck": truck, "door": entry.door, "crew": entry.workers}
            for side, entries in zip(SIDE_NAMES, (self.inbound, self.outbound), strict=True)
            for entry in entries
            for truck in entry.trucks
        ]


@attrs.frozen(kw_only=True)
class Times:
    """The parts of a plan's summed working time. `extra` is the door rules' cost."""

    unloading: float
    transfer: float
    loading: float
    extra: float = 0.0

    @property
    def total(self) -> float:
        return self.unloading + self.transfer + self.loading + self.extra
