"""Extending branch-and-price. docs/extending.md shows how.

The names below are public. The modules that they come from are internal, and may change.
"""

from colgen.exact.pricers.built_in import knapsack_pricer
from colgen.exact.pricers.checker import check_pricer
from colgen.problem.door_problem import Choice, DoorProblem, Priced, Pricer, PricerError
from colgen.problem.node_lp import Cut, NodeLP
from colgen.problem.result import Round
from colgen.problem.root_solution import Column, RootSolution
from colgen.problem.rules import Pattern, Rule
from colgen.solver.root import solve_root

__all__ = [
    "Choice",
    "Column",
    "Cut",
    "DoorProblem",
    "NodeLP",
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
