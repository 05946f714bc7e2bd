"""Linear rows on where trucks and crews stand: a user's constraints, and a separator's cuts."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from numbers import Integral
from typing import Any, TypeAlias

import attrs

from colgen.model import validation as valid
from colgen.model.instance import SIDE_NAMES, Instance
from colgen.model.plan import Plan
from colgen.model.rules import name_of
from colgen.model.validation import InputError, located, quoted

# A side, a door, and a truck's name or a crew size. In a plan it is 1 if the door has that, else 0.
Term = tuple[str, str, str | int]
# A weight for each term, or else terms that count once.
Sum = Mapping[Term, float] | Iterable[Term]

# A sum may miss its limit by this share of the weights in it, so that 0.1 + 0.2 equals 0.3.
ROW_MARGIN = 1e-12
_TERMS_SHOWN = 4


def _reusable(terms: Sum) -> Sum:
    """A generator would be empty the second time that the row is read."""
    return tuple(terms) if isinstance(terms, Iterator) else terms


@attrs.frozen
class Cut:
    """A linear row: its `terms` add up to `at_most` or less, to `at_least` or more, or to `equals`.

    The term ("inbound", "I1", "M3") is 1 if that truck stands at that door, and ("inbound", "I1",
    2) is 1 if the door has trucks and a crew of two. `terms` maps terms to weights, or lists terms
    that count once. Messages call the row by its `name`, or else by its number.
    """

    terms: Sum = attrs.field(converter=_reusable)
    at_most: float | None = None
    at_least: float | None = attrs.field(default=None, kw_only=True)
    equals: float | None = attrs.field(default=None, kw_only=True)
    name: str | None = attrs.field(default=None, kw_only=True)


Constraint: TypeAlias = Cut | Callable[[Instance], Iterable[Cut]]
"""A row, or a function from the instance to any number of them."""


@attrs.frozen(eq=False)
class Row:
    """A `Cut` that has been checked against an instance."""

    title: str
    weights: dict[Term, float]
    least: float
    most: float

    def allows(self, weights: list[float]) -> bool:
        """These are the weights of the terms that are 1."""
        total, margin = math.fsum(weights), ROW_MARGIN * sum(map(abs, weights))
        return self.least - margin <= total <= self.most + margin

    def fault(self, held: set[Term]) -> str | None:
        """What is wrong with a plan that has these terms. It completes "the plan"."""
        counted = [term for term in self.weights if term in held]
        if self.allows(weights := [self.weights[term] for term in counted]):
            return None
        terms = ", ".join(map(_in_words, counted[:_TERMS_SHOWN])) or "none of its terms"
        if len(counted) > _TERMS_SHOWN:
            terms += f" and {len(counted) - _TERMS_SHOWN} more of its terms"
        total = math.fsum(weights)
        way, limit = ("over", self.most) if total > self.most else ("under", self.least)
        miss = "in place of" if self.least == self.most else f"{way} its limit of"
        return f"has {terms}, and so gives it {total:.13g}, {miss} {limit:.13g}"


def _in_words(term: Term) -> str:
    side, door, part = term
    what = f"truck {quoted(part)}" if isinstance(part, str) else f"a crew of {part}"
    return f"{what} at {side} door {quoted(door)}"


def terms_of(plan: Plan) -> set[Term]:
    """Those that are 1."""
    return {
        (label, entry.door, part)
        for label in SIDE_NAMES
        for entry in getattr(plan, label)
        if entry.trucks
        for part in (entry.workers, *entry.trucks)
    }


class Vocabulary:
    """The names of an instance's doors and trucks, against which a caller's terms are checked."""

    def __init__(self, instance: Instance):
        sides = {label: getattr(instance, label) for label in SIDE_NAMES}
        self._doors = {label: {door.name for door in side.doors} for label, side in sides.items()}
        self._trucks = {label: {t.name for t in side.trucks} for label, side in sides.items()}

    def row(self, cut: Cut, title: str) -> Row:
        limits = {}
        for field in ("at_least", "at_most", "equals"):
            if (limit := getattr(cut, field)) is not None:
                with located(field):
                    limits[field] = valid.coordinate(limit)
        if not limits or ("equals" in limits and len(limits) > 1):
            raise InputError("it needs at_most, at_least or both, or else equals alone")
        least = limits.get("equals", limits.get("at_least", -math.inf))
        most = limits.get("equals", limits.get("at_most", math.inf))
        if least > most:
            raise InputError(f"at_least is {least:.13g}, which is over at_most, {most:.13g}")
        return Row(title, self.weights(cut.terms), least, most)

    def weights(self, given: object) -> dict[Term, float]:
        if isinstance(given, str) or not isinstance(given, Iterable):
            raise InputError(f"expected terms, found {quoted(given)}")
        weights: dict[Term, float] = {}
        pairs = given.items() if isinstance(given, Mapping) else ((term, 1) for term in given)
        for term, weight in pairs:
            if cause := self._fault(term):
                raise InputError(
                    f"{quoted(term)} is not a side, its door, and its truck or a crew{cause}"
                )
            side, door, part = term
            plain = str(side), str(door), str(part) if isinstance(part, str) else int(part)
            try:
                weights[plain] = weights.get(plain, 0.0) + valid.coordinate(weight)
            except InputError as error:
                raise InputError(f"the weight of {quoted(term)}: {error}") from None
        return weights

    def _fault(self, term: Any) -> str | None:
        if not isinstance(term, tuple) or len(term) != 3:
            return "; a term is a tuple of these three, and a row takes a list of terms"
        side, door, part = term
        if not isinstance(side, str) or side not in SIDE_NAMES:
            return ": a side is 'inbound' or 'outbound'"
        if not isinstance(door, str):
            return ": a door's name is text"
        if door not in self._doors[side]:
            return f": there is no {side} door {quoted(door)}"
        if isinstance(part, str):
            is_known = part in self._trucks[side]
            return None if is_known else f": there is no {side} truck {quoted(part)}"
        if isinstance(part, bool) or not isinstance(part, Integral) or int(part) < 1:
            return ": a truck's name is text, and a crew is a whole number from 1"
        return None


@attrs.frozen
class Constraints:
    """The rows that every plan must keep. They hold names, and so suit any variant of a dock."""

    rows: tuple[Row, ...] = ()

    @classmethod
    def of(cls, instance: Instance, given: object) -> "Constraints":
        """An exception in a caller's function is raised as it is."""
        with located("constraints"):
            constraints = constraint_list(given)
        if not constraints:
            return cls()
        vocabulary, rows = Vocabulary(instance), []
        for cut, title in _titled(instance, constraints):
            with located(title):
                rows.append(vocabulary.row(cut, title))
                _require_no_truck_as_crew(instance, rows[-1])
        return cls(tuple(rows))

    def __bool__(self) -> bool:
        return bool(self.rows)

    @cached_property
    def name_crews(self) -> bool:
        return any(isinstance(part, int) for _, _, part in self._rows_with)

    def allow(self, plan: Plan) -> bool:
        return not (self.rows and self._broken(terms_of(plan)))

    def broken_by(self, plan: Plan) -> list[Row]:
        return self._broken(terms_of(plan))

    def violations(self, plan: Plan) -> list[str]:
        """A sentence on each row that the plan breaks."""
        held = terms_of(plan) if self.rows else set()
        return [f"{row.title} is broken: the plan {row.fault(held)}" for row in self._broken(held)]

    def _broken(self, held: set[Term]) -> list[Row]:
        """A plan has few of the terms, so most rows need no look."""
        weights: dict[int, list[float]] = {number: [] for number in self._rows_that_need_terms}
        for term in held:
            for number, weight in self._rows_with.get(term, ()):
                weights.setdefault(number, []).append(weight)
        return [self.rows[n] for n in sorted(weights) if not self.rows[n].allows(weights[n])]

    @cached_property
    def _rows_with(self) -> dict[Term, list[tuple[int, float]]]:
        """By term: the number of each row that has it, and its weight there."""
        found = defaultdict(list)
        for number, row in enumerate(self.rows):
            for term, weight in row.weights.items():
                found[term].append((number, weight))
        return dict(found)

    @cached_property
    def _rows_that_need_terms(self) -> list[int]:
        return [number for number, row in enumerate(self.rows) if not row.allows([])]


NO_CONSTRAINTS = Constraints()


def constraint_list(given: object) -> tuple[Constraint, ...]:
    def constraint(item: Any) -> Any:
        if not (isinstance(item, Cut) or callable(item)):
            raise InputError(f"expected a Cut, or a function that gives some, found {quoted(item)}")
        return item

    return valid.each(constraint)(given)


def cuts_in(answer: object, place: str) -> tuple[Cut, ...]:
    """What a caller's function has returned."""
    # A generator's own code runs here, so that its errors are not put down to us.
    found = list(answer) if isinstance(answer, Iterator) else answer
    with located(place):
        return valid.each(valid.instance_of(Cut))(found)


def _titled(instance: Instance, constraints: Iterable[Constraint]) -> Iterator[tuple[Cut, str]]:
    for place, given in enumerate(constraints, 1):
        if isinstance(given, Cut):
            numbered = {f"constraint {place}": given}
        else:
            source = name_of(given)
            cuts = cuts_in(given(instance), f"the constraints of {source}")
            numbered = {f"constraint {n} of {source}": cut for n, cut in enumerate(cuts, 1)}
        for title, cut in numbered.items():
            with located(f"{title}: name"):
                name = valid.optional(valid.name)(cut.name)
            yield cut, title if name is None else f"the constraint {quoted(name)}"


def _require_no_truck_as_crew(instance: Instance, row: Row) -> None:
    """Where trucks are named by number, 17 for "17" would be a term that is never 1."""
    for label, _, part in row.weights:
        side = getattr(instance, label)
        if (
            isinstance(part, int)
            and all(part > len(side.rates_at(door)) for door in side.doors)
            and any(truck.name == str(part) for truck in side.trucks)
        ):
            raise InputError(
                f"no {label} door can have a crew of {part}; for the truck, write '{part}'"
            )
