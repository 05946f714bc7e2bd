"""Constraints across doors."""

import functools
import itertools
import json
import re
import runpy
from pathlib import Path

import attrs
import numpy as np
import pytest
from pyscipopt import Model

import colgen
import formulations
from colgen import Cut, DoorPlan, InputError, Plan
from colgen.pricing import solve_root
from docs.examples.neighbours import APART, not_neighbours
from tests import brute_force
from tests.conftest import EXAMPLE
from tests.engines import unaided
from tests.huge_numbers import assert_no_false_claim
from tests.random_instances import random_constraints, random_instance, random_rules, random_ties
from tests.seeds import seeds
from tests.solvers import SOLVERS, needs_ortools

ROOT = Path(__file__).parent.parent
SMALL = colgen.generate((4, 3), (3, 2), slack=150, density=0.8, seed=2)
DOORS, TRUCKS = (
    [part.name for part in parts] for parts in (SMALL.inbound.doors, SMALL.inbound.trucks)
)


def at(door, truck):
    return "inbound", DOORS[door], TRUCKS[truck]


@functools.cache
def case(seed, **kind):
    instance = random_instance(seed, **{"most_trucks": 4, "most_doors": 3} | kind)
    rows = random_constraints(instance, seed)
    return instance, rows, brute_force.constrained_optimum(instance, rows)


def assert_sound(instance, rows, result, optimum):
    assert_no_false_claim(result, optimum)
    if result.plan is not None:
        assert colgen.check(instance, result.plan, constraints=rows).feasible


def assert_proven(instance, rows, result, optimum):
    assert_sound(instance, rows, result, optimum)
    assert result.status == ("infeasible" if optimum is None else "optimal")


@pytest.mark.parametrize("seed", seeds(120))
def test_branch_and_price_from_no_plan(seed):
    instance, rows, optimum = case(seed)
    assert_proven(instance, rows, unaided(instance, method="bp", constraints=rows), optimum)


@pytest.mark.parametrize("seed", seeds(120, 240))
def test_all_engines_with_rules_and_earlier_plans(seed):
    instance, rows, _ = case(seed)
    keywords = random_ties(instance, seed) if seed % 3 else {}
    keywords |= {"rules": random_rules(seed)} if seed % 2 else {}
    optimum = brute_force.constrained_optimum(instance, rows, **keywords)
    assert_proven(instance, rows, colgen.solve(instance, constraints=rows, **keywords), optimum)


@pytest.mark.parametrize("seed", seeds(60))
def test_the_searches_that_drop_the_constraints_give_bounds(seed):
    instance, rows, optimum = case(seed)
    result = unaided(instance, ["bp", "pattern-lp", "semidefinite"], constraints=rows)
    assert_sound(instance, rows, result, optimum)
    if optimum is not None:
        assert result.bound >= brute_force.optimum(instance) * (1 - 1e-6)


@pytest.mark.parametrize("method", ["spectral", "heuristic", "pattern-lp"])
@pytest.mark.parametrize("seed", seeds(40))
def test_the_bounds(seed, method):
    instance, rows, optimum = case(seed)
    result = colgen.solve(instance, method=method, constraints=rows, iterations=100)
    assert_sound(instance, rows, result, optimum)


@pytest.mark.parametrize("seed", seeds(80))
def test_the_assignment_mip(seed):
    instance = case(seed)[0]
    trucks_only = (
        row
        for row in random_constraints(instance, seed)
        if all(isinstance(term[2], str) for term in row.terms)
    )
    # A time for each door alone makes transfer linear.
    instance = attrs.evolve(instance, transfer=instance.transfer[:, :1] + 0 * instance.transfer)
    rows = list(trucks_only)
    result = unaided(instance, method="assignment-mip", constraints=rows)
    assert_proven(instance, rows, result, brute_force.constrained_optimum(instance, rows))


def test_the_heuristic_finds_nearly_every_optimum():
    found = []
    for instance, rows, optimum in map(case, range(30)):
        result = colgen.solve(
            instance, method="start", constraints=rows, iterations=2000, threads=1
        )
        assert_sound(instance, rows, result, optimum)
        found += [result.objective == pytest.approx(optimum)] if optimum else []
    assert len(found) > 10
    assert found.count(False) <= 1


@pytest.mark.parametrize("seed", seeds(60))
def test_the_polish_improves_a_poor_plan_within_the_constraints(seed):
    dock = colgen.generate((8, 8), (4, 4), slack=100, seed=seed)
    sides = [
        [
            DoorPlan(door.name, 1, [t.name for t in side.trucks[n::4]])
            for n, door in enumerate(side.doors)
        ]
        for side in (dock.inbound, dock.outbound)
    ]
    first = sides[0][0]
    rows = [Cut([("inbound", first.door, part)], equals=1) for part in (1, first.trucks[0])]
    start = Plan(*sides)
    result = unaided(dock, method="polish", start=start, constraints=rows)
    if (before := colgen.check(dock, start)).feasible:
        assert result.objective < before.objective
        assert colgen.check(dock, result.plan, constraints=rows).feasible
    else:
        assert result.plan is None


@pytest.mark.parametrize("solver", ["scip", "highs"])
@pytest.mark.parametrize("model", ["ka", "ika", "tight"])
@pytest.mark.parametrize("seed", seeds(40))
def test_the_compact_models(seed, model, solver):
    instance, rows, optimum = case(seed, fixed_crews=True) if model == "ka" else case(seed)
    result = formulations.solve(instance, model, solver=solver, constraints=rows, threads=1)
    assert_proven(instance, rows, result, optimum)


@needs_ortools
@pytest.mark.parametrize("seed", seeds(40))
def test_cp_sat_takes_whole_rows(seed):
    rows = [
        row
        for row in random_constraints(SMALL, seed)
        if not isinstance(row.terms, dict) or all(1 <= abs(w) < 1e8 for w in row.terms.values())
    ]
    result = formulations.solve(SMALL, "tight", solver="cpsat", constraints=rows, threads=1)
    assert_proven(SMALL, rows, result, brute_force.constrained_optimum(SMALL, rows))


@needs_ortools
def test_cp_sat_names_a_row_that_is_not_whole():
    with pytest.raises(InputError, match="only whole numbers, but constraint 1 has other weights"):
        formulations.solve(SMALL, "tight", solver="cpsat", constraints=[Cut({at(0, 0): 0.5}, 0.2)])


@pytest.mark.parametrize("solver", SOLVERS)
def test_an_outside_formulation_is_audited_under_the_constraints(solver):
    rows = [Cut([("inbound", door, 1) for door in DOORS], at_least=3)]
    result = formulations.solve(SMALL, formulations.tight.build, solver=solver, constraints=rows)
    optimum = brute_force.constrained_optimum(SMALL, rows)
    assert optimum > brute_force.optimum(SMALL)
    assert_proven(SMALL, rows, result, optimum)


def test_the_lps_and_the_exported_model_have_the_rows(tmp_path):
    rows = [Cut([("inbound", door, 1) for door in DOORS], at_least=3)]
    optimum = brute_force.constrained_optimum(SMALL, rows)
    assert solve_root(SMALL).value < solve_root(SMALL, constraints=rows).value <= optimum + 1e-6
    plain, tied = (formulations.lp_bound(SMALL, "tight", constraints=each) for each in ([], rows))
    assert plain < tied <= optimum + 1e-6
    formulations.export(SMALL, "tight", tmp_path / "model.lp", constraints=rows)
    model = Model()
    model.hideOutput()
    model.readProblem(str(tmp_path / "model.lp"))
    model.optimize()
    assert model.getObjVal() == pytest.approx(optimum)


def test_a_large_dock_gets_a_good_plan_and_a_bound():
    dock = colgen.generate((60, 60), (20, 20), slack=30, seed=2)
    options = {"method": "heuristic", "iterations": 1500, "threads": 1, "without": ["semidefinite"]}
    free = colgen.solve(dock, **options)
    doors = [door.name for door in dock.inbound.doors]
    # It parts the trucks that the free plan has together, and takes five of its workers.
    rows = [
        Cut([("inbound", door, one), ("inbound", near, other)], at_most=1)
        for one, other, *_ in (e.trucks for e in free.plan.inbound if len(e.trucks) > 1)
        for (a, door), (b, near) in itertools.product(enumerate(doors), repeat=2)
        if abs(a - b) <= 1
    ]
    crews = {("inbound", door, crew): crew for door in doors for crew in range(1, 6)}
    rows.append(Cut(crews, equals=sum(entry.workers for entry in free.plan.inbound) - 5))
    result = colgen.solve(dock, constraints=rows, **options)
    assert colgen.check(dock, result.plan, constraints=rows).feasible
    assert result.bound == pytest.approx(free.bound)
    assert result.objective < 1.03 * free.objective


def test_a_search_without_the_constraints_proves_a_plan_that_keeps_them(example):
    row = Cut(
        [
            ("inbound", example.inbound.doors[0].name, truck.name)
            for truck in example.inbound.trucks
        ],
        at_most=3,
    )
    result = colgen.solve(example, constraints=[row], without=["bp", "pattern-lp"])
    assert (result.status, result.objective) == ("optimal", 9977)
    assert result.statistics.engine_notes["sweep"] == "applies to the dock without its constraints"


@pytest.mark.parametrize("method", ["auto", "heuristic", "tight"])
def test_a_baseline_that_breaks_a_constraint_is_named_and_not_returned(cli, tmp_path, method):
    colgen.write(SMALL, tmp_path / "dock.json")
    free = colgen.solve(SMALL)
    colgen.write(free.plan, tmp_path / "plan.json")
    entry = free.plan.inbound[0]
    term = ("inbound", entry.door, entry.trucks[0])
    (tmp_path / "mine.py").write_text(f"import colgen\nrows = lambda _: [colgen.Cut([{term}], 0)]")
    given = "--constraints", f"{tmp_path / 'mine.py'}:rows", "--method", method, "--iterations", 500
    _, out, _ = cli(
        "solve", tmp_path / "dock.json", *given, "--baseline", tmp_path / "plan.json", "--json"
    )
    result = json.loads(out)
    assert result["objective"] == brute_force.constrained_optimum(SMALL, [Cut([term], 0)])
    assert all(
        (e["door"], term[2]) != term[1:] or term[2] not in e["trucks"]
        for e in result["plan"]["inbound"]
    )
    assert "constraint 1 of <lambda> is broken" in result["baseline"]["violations"][0]


def test_the_manuals_example(cli, example, monkeypatch, capfd, tmp_path):
    monkeypatch.chdir(ROOT)
    page = (ROOT / "docs" / "constraints.md").read_text(encoding="utf-8")
    source = Path("docs/examples/neighbours.py")
    assert page.split("```python\n")[1].split("```")[0] in source.read_text(encoding="utf-8")
    runpy.run_path(str(source), run_name="__main__")
    status, objective = capfd.readouterr().out.split()
    assert f"# {status} {objective}" in page

    given = "--constraints", f"{source}:not_neighbours"
    assert cli("solve", EXAMPLE, *given, "--method", "bp", "-o", tmp_path / "apart.json")[0] == 0
    plan = colgen.read_plan(tmp_path / "apart.json", example)
    doors = [door.name for door in example.inbound.doors]
    place = {truck: doors.index(entry.door) for entry in plan.inbound for truck in entry.trucks}
    assert all(abs(place[one] - place[other]) > 1 for one, other in APART)
    assert colgen.check(example, plan).objective == float(objective) > 9977
    assert cli("check", EXAMPLE, tmp_path / "apart.json", *given)[0] == 0

    colgen.write(colgen.solve(example).plan, tmp_path / "free.json")
    status, out, _ = cli("check", EXAMPLE, tmp_path / "free.json", *given)
    assert status == 1
    assert "the constraint 'M1 away from M4' is broken: the plan has truck 'M1' at" in out
    assert cli("export", EXAMPLE, *given, "-o", tmp_path / "apart.lp")[0] == 0
    assert cli("export", EXAMPLE, "-o", tmp_path / "free.lp")[0] == 0
    lengths = [(tmp_path / name).read_text().count("<=") for name in ("apart.lp", "free.lp")]
    assert lengths[0] - lengths[1] == len(list(not_neighbours(example)))


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        (
            [Cut([at(0, 0), at(1, 0)], at_least=2)],
            "constraint 1 cannot hold: .* more than 1, and it needs 2",
        ),
        ([Cut([at(0, 0)], -1, name="odd")], "the constraint 'odd' cannot hold: .* less than 0"),
        ([Cut([], equals=1)], "constraint 1 cannot hold"),
        ([Cut([at(0, 0)], equals=0.5)], "no whole number is within its limits"),
        (
            [Cut([at(2, 3)], 0), *(Cut([at(door, 0)], 0, name="nowhere") for door in range(3))],
            "but none that keeps the constraints; leaving out the constraint 'nowhere' would do$",
        ),
    ],
)
def test_the_constraints_are_named_as_the_cause(rows, reason):
    result = colgen.solve(SMALL, constraints=rows)
    assert result.status == "infeasible"
    assert re.search(reason, result.reason)


def test_more_workers_are_offered_where_they_would_do():
    rows = [Cut([("inbound", door, 3) for door in DOORS], at_least=3)]
    reason = colgen.solve(attrs.evolve(SMALL, workers=8), constraints=rows).reason
    enough = next(
        n
        for n in itertools.count(9)
        if brute_force.constrained_optimum(attrs.evolve(SMALL, workers=n), rows)
    )
    assert reason.endswith(f"leaving out constraint 1, or {enough} workers would do")


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (Cut([at(0, 0)]), "constraint 1: it needs at_most, at_least or both, or else equals alone"),
        (Cut([at(0, 0)], 1, equals=1), "or else equals alone"),
        (Cut([at(0, 0)], 1, at_least=2), "at_least is 2, which is over at_most, 1"),
        (Cut([at(0, 0)], np.nan), "constraint 1: at_most"),
        (Cut({at(0, 0): np.inf}, 1), "the weight of"),
        (Cut(at(0, 0), 1), "a row takes a list of terms"),
        (Cut([("inbound", "far", 1)], 1), "there is no inbound door 'far'"),
        (Cut([("inbound", DOORS[0], "Z")], 1), "there is no inbound truck 'Z'"),
        (Cut([("inbound", DOORS[0], 0)], 1), "a crew is a whole number from 1"),
        (lambda instance: None, "the constraints of <lambda>"),
        ("rows", "expected a Cut, or a function that gives some"),
    ],
)
def test_a_bad_row_is_refused_with_its_fault(given, message):
    with pytest.raises(InputError, match=message):
        colgen.solve(SMALL, constraints=[given])


def test_what_cannot_take_constraints_says_so():
    rows, day = [Cut([at(0, 0)], 0)], attrs.evolve(SMALL, shift=10**6)
    for call, message in [
        (lambda: colgen.solve(day, constraints=rows), "cannot go with a clock"),
        (lambda: colgen.solve(SMALL, constraints=rows, objective="finish"), "any objective but"),
        (lambda: solve_root(day, constraints=rows), "cannot go with a clock"),
        (lambda: colgen.solve(SMALL, constraints=rows, method="sweep"), "cannot take constraints"),
        (lambda: formulations.solve(SMALL, "interval", constraints=rows), "takes no constraints"),
    ]:
        with pytest.raises(InputError, match=message):
            call()


@pytest.mark.parametrize("limit", ["at_least", "equals"])
def test_a_separator_may_give_a_lower_limit_or_an_equality(limit):
    dock = colgen.generate((8, 8), (4, 4), slack=90, seed=3)

    def open_doors(lp):
        for side in ("inbound", "outbound"):
            crews = [term for term in lp.crews if term[0] == side]
            yield Cut(crews, **{limit: len(getattr(plain.plan, side)) if limit == "equals" else 3})

    plain = colgen.solve(dock, method="bp", without=["sides"])
    cut = colgen.solve(dock, method="bp", without=["sides"], cuts=[open_doors])
    assert (cut.status, cut.objective) == ("optimal", plain.objective)
    assert cut.statistics.bound_before_search > plain.statistics.bound_before_search
