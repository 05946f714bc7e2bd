"""What a run looks like from outside while it lasts."""

import attrs

from colgen.model.result import relative_gap


@attrs.frozen(kw_only=True)
class Progress:
    """A run at one moment.

    Attributes:
        phase: The part of the solver that is running.
        objective: The best plan's; `None` until there is one.
        bound: No plan has a lower one; `None` once it is proven that there is no plan.
    """

    seconds: float
    phase: str
    objective: float | None
    bound: float | None
    columns: int
    nodes: int

    @property
    def gap(self) -> float | None:
        """(objective − bound) / bound, as a fraction."""
        return relative_gap(self.objective, self.bound)
