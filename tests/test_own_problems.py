"""Formulations that state another problem than colgen's."""

import functools
import itertools
import json
from pathlib import Path

import attrs
import numpy as np
import pytest

import colgen
import formulations
from colgen import Cut
from docs.examples.busiest_door import least_busiest
from formulations import tight
from tests import brute_force
from tests.random_instances import random_instance
from tests.seeds import seeds
from tests.solvers import SOLVERS
from tests.test_outside_formulations import DOCK, OPTIMUM, impossible, without_capacities

LARGER = colgen.generate((6, 6), (3, 3), slack=50, seed=1)
BUSIEST = Path(__file__).parent.parent / "docs" / "examples" / "busiest_door.py"


def door_cost(model, cost=500, alone=False):
    tight.build(model)
    if alone:
        model.clear_costs()
    model.add_costs((crew, cost) for side in model.sides for crew in side.p.values())


def charging(cost, alone=False):
    return functools.partial(formulations.own_problem(door_cost), cost=cost, alone=alone)


def least_busiest_door(instance):
    def ways(label, axis):
        side, loads = getattr(instance, label), instance.flows.sum(axis=axis)
        best = {}  # by workers
        for doors, terms, _, workers in brute_force.staffed_placements(instance, label):
            crews = {door: part for _, door, part in terms if isinstance(part, int)}
            busiest = max(
                loads[np.equal(doors, n)].sum() * side.rates_at(door)[crews[door.name] - 1]
                for n, door in enumerate(side.doors)
                if door.name in crews
            )
            best[workers] = min(best.get(workers, np.inf), busiest)
        return best.items()

    pairs = itertools.product(ways("inbound", 1), ways("outbound", 0))
    most = brute_force.worker_total(instance)
    return min((max(a, b) for (m, a), (n, b) in pairs if m + n <= most), default=None)


@pytest.mark.parametrize("solver", ["scip", "highs"])
@pytest.mark.parametrize("seed", seeds(40))
def test_a_door_cost_and_the_least_busiest_door(seed, solver, caplog):
    instance = random_instance(seed, most_trucks=4, most_doors=3)
    for build, optimum in [
        (charging(50), brute_force.optimum(instance, [lambda _: 50])),
        (least_busiest, least_busiest_door(instance)),
    ]:
        result = formulations.solve(instance, build, solver=solver, threads=1)
        if "beyond its solver's tolerances" in caplog.text and optimum is not None:
            assert (result.status, result.bound) == ("feasible", 0)
            continue
        assert result.status == ("infeasible" if optimum is None else "optimal")
        assert result.objective == result.bound == result.own
        assert result.objective == (optimum and pytest.approx(optimum, rel=1e-6))
        assert result.minimised == "own"
        assert optimum is None or result.total == colgen.check(instance, result.plan).total


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("cost", [0, 1, 2**-20, 10**9])
def test_an_objective_of_any_size(solver, cost):
    free = attrs.evolve(DOCK, flows=DOCK.flows, transfer=0 * DOCK.transfer)
    # So high a charge that only the number of doors counts.
    doors = brute_force.optimum(free, [lambda _: 1e9]) // 1e9
    result = formulations.solve(DOCK, charging(cost, alone=True), solver=solver, threads=1)
    assert (result.status, result.objective) == ("optimal", pytest.approx(doors * cost))


@pytest.mark.parametrize("solver", SOLVERS)
def test_under_a_gap_the_objective_and_the_bound_are_both_its_own(solver):
    optimum = brute_force.optimum(LARGER, [lambda _: 5000])
    result = formulations.solve(LARGER, charging(5000), solver=solver, gap=60, threads=1)
    assert result.bound <= optimum <= result.objective + 1e-6
    assert result.gap <= 0.6
    assert (
        result.objective
        >= result.total + 5000 * len(result.plan.inbound + result.plan.outbound) - 1e-3
    )


def test_its_lp_and_constraints():
    optimum = brute_force.optimum(DOCK, [lambda _: 500])
    assert OPTIMUM < formulations.lp_bound(DOCK, charging(500)) <= optimum
    rows = [Cut([("inbound", door.name, 2) for door in DOCK.inbound.doors], at_most=0)]
    result = formulations.solve(DOCK, charging(500), constraints=rows)
    assert result.objective == pytest.approx(
        brute_force.constrained_optimum(DOCK, rows, [lambda _: 500])
    )


def test_its_rows_may_leave_no_plan():
    result = formulations.solve(DOCK, formulations.own_problem(impossible))
    assert result.status == "infeasible"
    assert "the formulation's own rows" in result.reason


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (door_cost, "is wrong: .* mark it with formulations.own_problem"),
        (formulations.own_problem(without_capacities), "it allows a plan in which .* capacity"),
        (charging(-1), "the cost of p_1_0 is negative"),
    ],
)
def test_what_is_still_refused(build, message):
    with pytest.raises(colgen.InputError, match=message):
        formulations.solve(DOCK, build)


def test_the_manuals_example_in_every_report(cli, tmp_path):
    page = (BUSIEST.parent.parent / "formulations.md").read_text(encoding="utf-8")
    assert page.split("```python\n")[2].split("```")[0] in BUSIEST.read_text(encoding="utf-8")
    colgen.write(DOCK, dock := tmp_path / "dock.json")
    colgen.write(colgen.solve(DOCK).plan, baseline := tmp_path / "baseline.json")
    outputs = [
        f"--output={tmp_path}/plan.{suffix}" for suffix in ("json", "html", "xlsx", "csv", "svg")
    ]
    method = f"--method={BUSIEST}:least_busiest"
    status, out, _ = cli("solve", dock, method, "--baseline", baseline, "--verbose", *outputs)
    optimum = least_busiest_door(DOCK)
    assert status == 0
    assert f"Own objective {optimum:.0f} " in " ".join(out.split())
    assert "optimal: no plan is better by the model's own objective" in out
    assert "Own objective" in (tmp_path / "plan.html").read_text(encoding="utf-8")
    result = json.loads((tmp_path / "plan.json").read_text())
    assert (result["minimised"], result["objective"]) == ("own", pytest.approx(optimum))

    colgen.write(LARGER, dock)
    _, out, _ = cli("solve", dock, method, "--gap", 1000)
    assert "of the model's own objective (as --gap allows" in out
