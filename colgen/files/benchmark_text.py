"""The text format of the public benchmark sets: numbers separated by white space."""

import io
import math
import re
from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np

from colgen.arrays import Floats, Floats2D
from colgen.model import validation as valid
from colgen.model.instance import SIDE_NAMES, Door, Instance, Truck
from colgen.model.limits import MOST_DOORS, MOST_TRUCKS
from colgen.model.rates import CrewOptions
from colgen.model.validation import InputError, located, quoted

T = TypeVar("T")

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_LAYOUT = (
    "It was read as benchmark text, in this layout: the counts of inbound trucks, inbound doors, "
    "outbound doors and outbound trucks; the flows; the transfer times; then each side's loads "
    "and capacities"
)


class _Numbers:
    """The file's numbers in order, each with its line."""

    def __init__(self, text: str):
        self.words = (
            (line, word[0])
            for line, content in enumerate(io.StringIO(text, newline=None), 1)
            for word in re.finditer(r"\S+", content)
        )
        self.line = 1

    def take(self, count: int, what: str, convert: Callable[[float], T]) -> Iterator[T]:
        for taken in range(count):
            self.line, word = next(self.words, (self.line, ""))
            if not word:
                raise InputError(
                    f"line {self.line}: the file ends in the {what}, "
                    f"after {taken} of {count} numbers"
                )
            try:
                if not _NUMBER.fullmatch(word):
                    raise InputError(f"expected a number, found {quoted(word)}")
                yield convert(float(word))
            except InputError as error:
                raise InputError(f"line {self.line}: {what}: {error}") from None

    def amounts(self, count: int, what: str) -> Floats:
        return np.fromiter(self.take(count, what, valid.amount), np.float64)

    def require_loads(self, totals: Floats, label: str) -> None:
        for truck, stated in enumerate(self.take(len(totals), f"{label} loads", valid.amount)):
            if not math.isclose(stated, totals[truck], rel_tol=1e-6):
                raise InputError(
                    f"line {self.line}: {label} truck {truck + 1} is said to carry "
                    f"{stated:.12g}, but its flows add up to {totals[truck]:.12g}"
                )

    def require_end(self) -> None:
        """Allow one stray last line, which a published file has, and nothing else."""
        line, word = next(self.words, (0, ""))
        if line == self.line or any(later != line for later, _ in self.words):
            raise InputError(
                f"line {line}: {quoted(word)} follows the outbound capacities, "
                "where the file should end"
            )


def parse(text: str, name: str, options: CrewOptions) -> Instance:
    try:
        flows, transfer, capacities = _arrays(_Numbers(text))
    except InputError as error:
        raise InputError(f"{error}. {_LAYOUT}") from None
    sides = []
    for number, label in enumerate(SIDE_NAMES):
        trucks = [Truck(str(truck + 1)) for truck in range(flows.shape[number])]
        doors = [Door(str(n), capacity=limit) for n, limit in enumerate(capacities[number], 1)]
        with located(label):
            sides.append(options.side(number, trucks, doors))
    return Instance(
        name=name,
        inbound=sides[0],
        outbound=sides[1],
        flows=flows,
        transfer=transfer,
        workers=options.workers,
    )


def _arrays(numbers: _Numbers) -> tuple[Floats2D, Floats2D, list[Floats]]:
    (in_trucks,) = numbers.take(1, "header's inbound trucks", valid.count(1, MOST_TRUCKS))
    in_doors, out_doors = numbers.take(2, "header's doors", valid.count(1, MOST_DOORS))
    (out_trucks,) = numbers.take(1, "header's outbound trucks", valid.count(1, MOST_TRUCKS))
    flows = numbers.amounts(in_trucks * out_trucks, "flows").reshape(in_trucks, out_trucks)
    transfer = numbers.amounts(in_doors * out_doors, "transfer times").reshape(in_doors, out_doors)
    capacities = []
    for number, label in enumerate(SIDE_NAMES):
        numbers.require_loads(flows.sum(axis=1 - number), label)
        capacities.append(numbers.amounts(transfer.shape[number], f"{label} capacities"))
    numbers.require_end()
    return flows, transfer, capacities
