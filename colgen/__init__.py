"""Assign trucks and crews to the doors of a cross-dock.

The names below are the public interface. Every submodule is internal and may change.
"""

from colgen.files import read, read_plan, write
from colgen.problem.checking import Verdict, check
from colgen.problem.generator import generate
from colgen.problem.instance import Door, Instance, Side, Truck
from colgen.problem.plan import DoorPlan, Plan, Times
from colgen.problem.result import Result, Statistics, Status
from colgen.problem.validation import InputError
from colgen.solver import solve

__all__ = [
    "Door",
    "DoorPlan",
    "InputError",
    "Instance",
    "Plan",
    "Result",
    "Side",
    "Statistics",
    "Status",
    "Times",
    "Truck",
    "Verdict",
    "check",
    "generate",
    "read",
    "read_plan",
    "solve",
    "write",
]
