"""What programs and stored files rely on. A change here is a break."""

from pathlib import Path

import colgen
import colgen.pricing
import formulations

STORED = Path(__file__).parent / "stored"


def test_the_public_names():
    assert set(formulations.__all__) == {
        *(
            "NAMES",
            "SOLVERS",
            "export",
            "own_problem",
            "lp_bound",
            "solve",
            "CompactModel",
            "CompactSide",
        ),
    }
    assert set(colgen.__all__) == {
        *("Instance", "Side", "Door", "Truck", "Plan", "DoorPlan"),
        *("Result", "Status", "Statistics", "Times", "Verdict", "InputError"),
        *("read", "read_plan", "write", "generate", "solve", "check"),
        *("compare", "staffing", "plot_dock", "plot_staffing", "plot_convergence"),
        *("Pattern", "Rule", "Cut", "Progress"),
        *("Timetable", "Visit", "tradeoff", "plot_timetable", "plot_tradeoff"),
    }
    assert set(colgen.pricing.__all__) == {
        *("Pattern", "Rule", "Pricer", "DoorProblem", "Choice", "Priced", "PricerError"),
        *("knapsack_pricer", "check_pricer", "solve_root", "RootSolution", "Column"),
        *("NodeLP", "Pair", "Cut", "Round"),
    }
    for package in (colgen, colgen.pricing):
        assert all(getattr(package, name).__doc__ for name in package.__all__ if name != "Rule")


def test_files_of_format_1_open_whole():
    instance = colgen.read(STORED / "instance-1.json")
    assert (instance.name, instance.workers, instance.time_unit) == ("every field", 6, "min")
    assert instance.inbound.trucks[1] == colgen.Truck("B", doors=["I2"])
    assert instance.inbound.doors == (
        colgen.Door("I1", capacity=30.5, max_trucks=1, x=-1, y=2.5),
        colgen.Door("I2", rates=[6, 4], workers=2),
    )
    assert instance.outbound.doors[1].closed
    verdict = colgen.check(instance, colgen.read_plan(STORED / "result-1.json"))
    assert verdict.feasible
    assert verdict.objective == (20 * 5 + 12.5 * 4) + (20 * 8 + 12.5 * 9) + 32.5 * 6
