"""Assign trucks and crews to the doors of a cross-dock.

The names below, and those of `colgen.pricing`, are the public interface. Every other submodule is
internal and may change.
"""

from colgen.files.reading import read, read_plan
from colgen.files.writing import write
from colgen.planning.scenarios import compare
from colgen.planning.staffing import staffing
from colgen.planning.tradeoff import tradeoff
from colgen.problem.checking import Verdict, check
from colgen.problem.generator import generate
from colgen.problem.instance import Door, Instance, Side, Truck
from colgen.problem.plan import DoorPlan, Plan, Times
from colgen.problem.progress import Progress
from colgen.problem.result import Result, Statistics, Status
from colgen.problem.rules import Pattern, Rule
from colgen.problem.timetable import Timetable, Visit
from colgen.problem.validation import InputError
from colgen.report.plots import (
    plot_convergence,
    plot_dock,
    plot_staffing,
    plot_timetable,
    plot_tradeoff,
)
from colgen.solver.solve import solve

__all__ = [
    "Door",
    "DoorPlan",
    "InputError",
    "Instance",
    "Pattern",
    "Plan",
    "Progress",
    "Result",
    "Rule",
    "Side",
    "Statistics",
    "Status",
    "Times",
    "Timetable",
    "Truck",
    "Verdict",
    "Visit",
    "check",
    "compare",
    "generate",
    "plot_convergence",
    "plot_dock",
    "plot_staffing",
    "plot_timetable",
    "plot_tradeoff",
    "read",
    "read_plan",
    "solve",
    "staffing",
    "tradeoff",
    "write",
]
