"""Extending how door patterns are priced. docs/extending.md shows how.

The names below are public. Every submodule is internal and may change.
"""

from colgen.pricing.checker import check_pricer
from colgen.pricing.exact import knapsack_pricer
from colgen.pricing.protocol import Choice, DoorProblem, Priced, Pricer, PricerError
from colgen.pricing.root import Column, RootSolution, solve_root
from colgen.problem.rules import Pattern, Rule

__all__ = [
    "Choice",
    "Column",
    "DoorProblem",
    "Pattern",
    "Priced",
    "Pricer",
    "PricerError",
    "RootSolution",
    "Rule",
    "check_pricer",
    "knapsack_pricer",
    "solve_root",
]
