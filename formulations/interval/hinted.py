"""A CP-SAT model that keeps its hint complete, since only then does a search start from it."""

from collections.abc import Callable, Iterable
from typing import Any

from ortools.sat.python import cp_model

Term = Any  # a variable, an expression or a number


class HintedModel(cp_model.CpModel):
    """Each variable comes with its value in a first plan. One with a single value is a number."""

    def whole(self, least: int, most: int, hint: int) -> Term:
        if least >= most:
            self.add(least <= most)
            return int(least)
        variable = self.new_int_var(int(least), int(most), "")
        self.add_hint(variable, int(min(max(hint, least), most)))
        return variable

    def flag(self, hint: object) -> cp_model.IntVar:
        variable = self.new_bool_var("")
        self.add_hint(variable, bool(hint))
        return variable

    def hint_at(self, solution: Iterable[int]) -> None:
        self.clear_hints()  # type: ignore[no-untyped-call]
        for index, value in enumerate(solution):
            self.add_hint(self.get_int_var_from_proto_index(index), value)

    def one_of(self, keys: Iterable[Any], hint: object) -> dict[Any, cp_model.IntVar]:
        flags = {key: self.flag(key == hint) for key in keys}
        self.add_exactly_one(flags.values())
        return flags

    def chosen(self, flags: dict[Any, Term], value_of: Callable[[Any], int], hint: int) -> Term:
        """The value that belongs to the one true flag."""
        values = [int(value_of(key)) for key in flags]
        variable = self.whole(min(values), max(values), hint)
        if min(values) < max(values):
            self.add(variable == cp_model.LinearExpr.weighted_sum(list(flags.values()), values))
        return variable
