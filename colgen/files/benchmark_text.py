"""The text format of the public benchmark sets: numbers separated by white space."""

import re
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from colgen.arrays import Floats
from colgen.problem import validation as valid
from colgen.problem.dock import SIDE_NAMES
from colgen.problem.instance import Door, Instance, Truck
from colgen.problem.rates import CrewOptions
from colgen.problem.validation import InputError, located, quoted

T = TypeVar("T")

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")


class _Numbers:
    """The file's numbers in order, each with its line."""

    def __init__(self, text: str):
        self.words = [
            (line, word)
            for line, content in enumerate(text.splitlines(), 1)
            for word in content.split()
        ]
        self.position = 0

    def take(self, count: int, what: str, convert: Callable[[float], T]) -> list[T]:
        words = self.words[self.position : self.position + count]
        if len(words) < count:
            raise InputError(
                f"line {self.words[-1][0]}: the file ends in the {what}, "
                f"after {len(words)} of {count} numbers; it may be cut off"
            )
        self.position += count
        values = []
        for line, word in words:
            try:
                if not _NUMBER.fullmatch(word):
                    raise InputError(f"expected a number, found {quoted(word)}")
                values.append(convert(float(word)))
            except InputError as error:
                raise InputError(f"line {line}: {what}: {error}") from None
        return values

    def amounts(self, count: int, what: str) -> Floats:
        return np.array(self.take(count, what, valid.amount))

    def require_loads(self, totals: Floats, label: str) -> None:
        start = self.position
        stated = self.amounts(len(totals), f"{label} loads")
        for truck in np.flatnonzero(~np.isclose(stated, totals, rtol=1e-6, atol=0)):
            raise InputError(
                f"line {self.words[start + truck][0]}: {label} truck {truck + 1} is said to carry "
                f"{stated[truck]:.12g}, but its flows add up to {totals[truck]:.12g}"
            )

    def require_end(self) -> None:
        """Allow one stray last line, which a published file has, and nothing else."""
        rest = self.words[self.position :]
        if rest and (rest[0][0] == self.words[self.position - 1][0] or rest[0][0] != rest[-1][0]):
            raise InputError(
                f"line {rest[0][0]}: {quoted(rest[0][1])} follows the outbound capacities, "
                "where the file should end"
            )


def parse(text: str, name: str, options: CrewOptions) -> Instance:
    numbers = _Numbers(text)
    in_trucks, in_doors, out_doors, out_trucks = numbers.take(4, "header", valid.count(least=1))
    flows = numbers.amounts(in_trucks * out_trucks, "flows").reshape(in_trucks, out_trucks)
    transfer = numbers.amounts(in_doors * out_doors, "transfer times").reshape(in_doors, out_doors)

    sides = []
    for number, label in enumerate(SIDE_NAMES):
        numbers.require_loads(flows.sum(axis=1 - number), label)
        capacities = numbers.amounts(transfer.shape[number], f"{label} capacities")
        trucks = [Truck(str(truck + 1)) for truck in range(flows.shape[number])]
        doors = [Door(str(door), capacity=limit) for door, limit in enumerate(capacities, 1)]
        with located(label):
            sides.append(options.side(number, trucks, doors))
    numbers.require_end()
    return Instance(
        name=name,
        inbound=sides[0],
        outbound=sides[1],
        flows=flows,
        transfer=transfer,
        workers=options.workers,
    )
