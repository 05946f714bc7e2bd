"""Kept trucks, a limit on moves, and partial baselines."""

import functools
import json
import logging

import attrs
import pytest

import colgen
from colgen import Door, DoorPlan, InputError, Instance, Plan, Side
from colgen.assignment.bounds.few_moves import prove_move_bound
from colgen.dock.infeasibility import obvious_obstacle
from colgen.dock.numbered import Dock
from colgen.model.fixings import Fixings, for_today, places
from colgen.run.options import Options
from colgen.run.state import Run
from tests import brute_force
from tests.engines import unaided
from tests.random_instances import random_instance, random_rules, random_ties
from tests.seeds import seeds
from tests.test_against_brute_force import assert_proven


@functools.cache
def case(seed, has_rules=False):
    instance = random_instance(seed)
    keywords = random_ties(instance, seed) | ({"rules": random_rules(seed)} if has_rules else {})
    return instance, keywords, brute_force.optimum(instance, **keywords)


def assert_tied(plan, keep=None, start=None, max_moves=None, rules=()):
    now = places(plan)
    assert places(keep).items() <= now.items()
    assert sum(now[truck] != door for truck, door in places(start).items()) <= (max_moves or 0)


@pytest.mark.parametrize("method", ["auto", "bp"])
@pytest.mark.parametrize("seed", seeds(100))
def test_exact_methods_from_no_plan(seed, method):
    instance, keywords, optimum = case(seed, has_rules=seed % 5 == 0)
    result = unaided(instance, method=method, **keywords)
    if "rules" in keywords and optimum is not None:
        assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, rel=1e-6))
    else:
        assert_proven(instance, result, optimum)
    if result.plan:
        assert_tied(result.plan, **keywords)


@pytest.mark.parametrize("seed", seeds(60))
def test_heuristic_plans_and_bounds_enclose_the_optimum(seed):
    instance, keywords, optimum = case(seed)
    result = colgen.solve(instance, method="heuristic", iterations=3000, threads=1, **keywords)
    if optimum is None:
        assert result.plan is None
        return
    assert result.bound <= optimum * (1 + 1e-6)
    assert optimum * (1 - 1e-9) <= result.objective <= optimum * 1.05
    assert_tied(result.plan, **keywords)


def test_the_move_bound_is_valid_and_often_close():
    shares = []
    for seed in range(100):
        instance, keywords, optimum = case(seed)
        kept, homes = places(keywords.get("keep")), places(keywords.get("start"))
        dock = Dock.of(
            instance, fixings=Fixings(kept=kept, homes=homes, max_moves=keywords.get("max_moves"))
        )
        if optimum and dock.limits_moves and not obvious_obstacle(dock):
            run = Run.start(dock, Options())
            prove_move_bound(run)
            shares.append(run.bound.value / optimum)
    assert max(shares) <= 1 + 1e-9
    assert sum(share > 0.8 for share in shares) >= 10


def one_to_one(inbound=("A", "B", "C"), **fields):
    """Each inbound truck serves one outbound truck, and is best placed across from it."""
    doors = [Door(str(number), max_trucks=1, **fields) for number in (1, 2, 3)]
    outbound = [colgen.Truck(name, doors=[door]) for name, door in zip("XYZ", "123", strict=True)]
    return Instance(
        inbound=Side(inbound, doors),
        outbound=Side(outbound, doors),
        flows=[[10, 0, 0], [0, 2, 0], [0, 0, 1]],
        transfer=[[abs(i - j) for j in range(3)] for i in range(3)],
    )


def inbound_plan(**doors):
    return Plan([DoorPlan(door, 0, [truck]) for truck, door in doors.items()], [])


@pytest.mark.parametrize(("max_moves", "total"), [(0, 23), (1, 23), (2, 3), (3, 0)])
def test_each_further_move_saves_what_it_can(max_moves, total):
    start = inbound_plan(A="3", B="1", C="2")
    result = colgen.solve(one_to_one(), start=start, max_moves=max_moves)
    assert (result.status, result.objective, result.bound) == ("optimal", total, total)
    assert f"move at most {max_moves} truck" in result.within


def test_a_kept_truck_with_no_freight_today_is_a_note(caplog):
    with caplog.at_level(logging.INFO, "colgen"):
        result = colgen.solve(one_to_one(), keep=inbound_plan(A="2", Gone="1"))
    assert (result.objective, result.within) == (12, "keep 1 truck at its door")
    assert "no freight today, so left out: inbound 'Gone'" in caplog.text


def test_trailers_carry_over_though_their_number_changes():
    instance = one_to_one(["Rome 1/2", "Rome 2/2", "Oslo"])
    earlier = inbound_plan(**{"Rome": "3", "Oslo 1/2": "1", "Oslo 2/2": "2"})
    notes = []
    today = places(for_today(instance, earlier, notes.append))
    assert today == {("inbound", "Rome 1/2"): "3", ("inbound", "Oslo"): "1"}
    assert notes == ["no freight today, so left out: inbound 'Oslo 2/2'"]


def test_too_few_moves_say_how_many_would_do():
    crowded = Plan([DoorPlan("1", 1, ["A", "B", "C"])], [])
    result = colgen.solve(one_to_one(), start=crowded, max_moves=1)
    assert result.status == "infeasible"
    assert result.reason.startswith("among the plans that move at most 1 truck, ")
    assert result.reason.endswith("2 moves would do")


def test_a_kept_truck_on_a_side_whose_doors_are_all_closed():
    sides = Side(["A"], [Door("I", closed=True)]), Side(["X"], [Door("O")])
    instance = Instance(inbound=sides[0], outbound=sides[1], flows=[[1]], transfer=[[1]])
    result = colgen.solve(instance, keep=Plan([DoorPlan("I", 1, ["A"])], []))
    assert result.status == "infeasible"


def test_a_truck_at_a_closed_door_uses_up_a_move():
    instance = one_to_one()
    doors = [Door("1"), Door("2", closed=True), Door("3")]
    instance = attrs.evolve(instance, inbound=attrs.evolve(instance.inbound, doors=doors))
    start = inbound_plan(A="3", B="2", C="3")
    totals = [colgen.solve(instance, start=start, max_moves=most).objective for most in range(3)]
    assert totals == [None, 22, 2]
    assert "is kept at door '2', which is closed" in colgen.solve(instance, keep=start).reason


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"max_moves": 1}, "max_moves: it needs a plan to count the moves from"),
        ({"max_moves": -1, "start": inbound_plan(A="1")}, "max_moves: must be at least 0"),
        ({"keep": inbound_plan(A="9")}, "keep: inbound door '9' is not in the instance"),
        ({"keep": "plan.json"}, "keep: expected Plan"),
        ({"max_moves": 1, "start": inbound_plan(A="2", B="1"), "method": "sweep"}, "cannot count"),
    ],
)
def test_bad_ties_are_named(keywords, message):
    with pytest.raises(InputError, match=message):
        colgen.solve(one_to_one(), **keywords)


@pytest.mark.parametrize("method", ["auto", "bp", "tight"])
def test_the_command_lists_the_moves_from_a_partial_baseline(cli, tmp_path, method):
    colgen.write(one_to_one(), tmp_path / "dock.json")
    (tmp_path / "today.csv").write_text("Side,Truck,Door\nin,A,3\nin,B,1\nin,C,2\nin,Gone,2\n")
    (tmp_path / "keep.csv").write_text("Truck,Door\nB,1\n")
    options = ["--baseline", tmp_path / "today.csv", "--keep", tmp_path / "keep.csv"]
    options += ["--max-moves", 2, "--method", method, "--json"]
    status, out, err = cli("solve", tmp_path / "dock.json", *options)
    result = json.loads(out)
    assert (status, result["status"], result["objective"]) == (0, "optimal", 12)
    assert "no freight today, so left out: inbound 'Gone'" in err
    baseline = result["baseline"]
    assert (baseline["objective"], baseline["trucks_moved"]) == (23, 2)
    assert "its doors for 3 of the 6 trucks" in baseline["compared_on"]
    moves = {(move["truck"], move["from_door"], move["to_door"]) for move in baseline["moves"]}
    assert moves == {("A", "3", "2"), ("C", "2", "3")}
