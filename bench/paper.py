"""The paper's 50 instances: proofs, times, and how far its own model gets."""

from pathlib import Path

from bench.measuring import Bench, Row, main
from bench.public_sets import PAPER, paper_case


def _prove(bench: Bench, names: list[str], scenario: str, method: str) -> list[Row]:
    rows, wrong = [], 0
    for name in bench.chosen(names):
        arguments, optimum = paper_case(name, scenario)
        options = ("--method", method, "--time-limit", 120)
        rows.append(bench.solve(f"{name} {scenario} {method}", *arguments, *options))
        wrong += rows[-1]["status"] != "optimal" or rows[-1]["objective"] != optimum
    bench.target(f"{scenario}, {method}: rows not proven at the known optimum", wrong, 0)
    return rows


def _largest(rows: list[Row], key: str) -> float:
    return max((float(row[key]) for row in rows), default=0)


def free_crews(bench: Bench) -> None:
    rows = _prove(bench, list(PAPER), "sb", "auto")
    bench.target("wall seconds in all", sum(row["wall"] for row in rows), 180)
    bench.target("longest wall seconds", _largest(rows, "wall"), 30)
    bench.target("peak GB", _largest(rows, "gigabytes"), 4)
    print(f"== seconds in all, start-up aside: {sum(row['seconds'] for row in rows):.1f}")


def other_scenarios(bench: Bench) -> None:
    for scenario in ("s1", "s2", "none"):
        rows = _prove(bench, list(PAPER), scenario, "auto")
        total, longest = sum(row["wall"] for row in rows), _largest(rows, "wall")
        print(f"== {scenario}: {total:.1f} wall seconds in all, {longest:.1f} at most")


def without_sweep(bench: Bench) -> None:
    rows = _prove(bench, [name for name in PAPER if "x4S" in name], "sb", "bp")
    bench.target("longest wall seconds", _largest(rows, "wall"), 120)


def against_ika(bench: Bench) -> None:
    """İKA in the same SCIP, with ten times our wall time, on one row of each size."""
    for name in bench.chosen(name for name in PAPER if name.endswith("S15")):
        arguments, _ = paper_case(name, "sb")
        ours = bench.solve(f"{name} sb auto", *arguments)
        limit = 10 * ours["wall"]
        theirs = bench.solve(f"{name} sb ika", *arguments, "--method", "ika", "--time-limit", limit)
        gap = "no plan" if theirs["gap"] is None else f"a gap of {theirs['gap']:.1%}"
        print(f"== {name}: proven in {ours['wall']:.1f} s; İKA has {gap} given {limit:.0f} s")


def with_rules(bench: Bench) -> None:
    rules = Path(__file__).with_name("rules.py")
    flags = ("--rule", f"{rules}:keep_pairs_apart", "--rule", f"{rules}:congestion")
    rows = [
        bench.solve(f"{name} sb rules", *paper_case(name, "sb")[0], *flags)
        for name in bench.chosen(name for name in PAPER if name.startswith("12x6"))
    ]
    bench.target("rows not proven", sum(row["proved_by"] is None for row in rows), 0)
    bench.target("longest wall seconds", _largest(rows, "wall"), 30)


if __name__ == "__main__":
    main(__doc__, [free_crews, other_scenarios, without_sweep, with_rules, against_ika])
