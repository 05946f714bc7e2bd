"""Extending branch-and-price. docs/extending.md shows how.

The names below are public. The modules that they come from are internal, and may change.
"""

from colgen.branch_and_price.pricing.built_in import knapsack_pricer
from colgen.branch_and_price.pricing.checker import check_pricer
from colgen.model.constraints import Cut
from colgen.model.door_problem import Choice, DoorProblem, Priced, Pricer, PricerError
from colgen.model.node_lp import NodeLP, Pair
from colgen.model.result import Round
from colgen.model.root_solution import Column, RootSolution
from colgen.model.rules import Pattern, Rule
from colgen.solver.root import solve_root

__all__ = [
    "Choice",
    "Column",
    "Cut",
    "DoorProblem",
    "NodeLP",
    "Pair",
    "Pattern",
    "Priced",
    "Pricer",
    "PricerError",
    "RootSolution",
    "Round",
    "Rule",
    "check_pricer",
    "knapsack_pricer",
    "solve_root",
]
