"""A built formulation as plain numbers, which any solver can load."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from pyscipopt import Model


class Column(NamedTuple):
    name: str
    cost: float
    most: float  # the least is 0
    is_whole: bool


class Row(NamedTuple):
    columns: list[int]
    coefficients: list[float]
    least: float
    most: float


class Matrix(NamedTuple):
    columns: list[Column]
    rows: list[Row]

    @classmethod
    def of(cls, model: Model, checkpoint: Callable[[], None]) -> "Matrix":
        def limit(value: float) -> float:
            return math.copysign(math.inf, value) if model.isInfinity(abs(value)) else value

        columns = [
            Column(x.name, x.getObj(), limit(x.getUbOriginal()), x.vtype() != "CONTINUOUS")
            for x in model.getVars()
        ]
        numbers = {column.name: number for number, column in enumerate(columns)}
        rows = []
        for row in model.getConss():
            checkpoint()
            terms = model.getValsLinear(row)
            sides = limit(model.getLhs(row)), limit(model.getRhs(row))
            rows.append(Row([numbers[name] for name in terms], list(terms.values()), *sides))
        return cls(columns, rows)


class Answer(NamedTuple):
    """What a solver says of a matrix."""

    values: Sequence[float] | None  # of its best solution, by column
    bound: float  # infinite if it has proven that there is none
    nodes: int
