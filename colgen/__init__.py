"""Assign trucks and crews to the doors of a cross-dock.

The names below, and those of `colgen.pricing`, are the public interface. Every other submodule is
internal and may change.
"""

from colgen.system.collector import collector_paused as _collector_paused

with _collector_paused():  # this saves a sixth of the import's time
    from colgen.files.reading import read, read_plan
    from colgen.files.writing import write
    from colgen.model.checking import Verdict, check
    from colgen.model.constraints import Cut
    from colgen.model.generator import generate
    from colgen.model.instance import Door, Instance, Side, Truck
    from colgen.model.plan import DoorPlan, Plan, Times
    from colgen.model.progress import Progress
    from colgen.model.result import Result, Statistics, Status
    from colgen.model.rules import Pattern, Rule
    from colgen.model.timetable import Timetable, Visit
    from colgen.model.validation import InputError
    from colgen.report.plots import (
        plot_convergence,
        plot_dock,
        plot_staffing,
        plot_timetable,
        plot_tradeoff,
    )
    from colgen.solver.solve import solve
    from colgen.studies.scenarios import compare
    from colgen.studies.staffing import staffing
    from colgen.studies.tradeoff import tradeoff

__all__ = [
    "Cut",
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
