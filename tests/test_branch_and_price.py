"""Section columns, the switches, the record of rounds, and the caller's own branching and cuts."""

import itertools
import logging
import runpy

import attrs
import numpy as np
import pytest

import colgen
from colgen import Door, InputError, Instance, Side
from colgen.branch_and_price.packable import Packable
from colgen.branch_and_price.pricing import section_columns
from colgen.dock.numbered import Dock
from colgen.dock.symmetry import symmetries
from colgen.pricing import Cut, Priced, solve_root
from colgen.run.budget import Budget
from colgen.run.options import SWITCHES, Options
from colgen.run.state import Run
from tests import brute_force
from tests.random_instances import LINES, OTHER_DOCKS, REAL_DOCKS, like_arms
from tests.seeds import seeds
from tests.test_against_brute_force import assert_proven, case
from tests.test_rules import EXAMPLES

BRANCHES = colgen.generate((8, 8), (4, 4), slack=25, seed=2)
OPTIMUM = 8275
TREE = {"method": "bp", "without": ["sides"]}  # side columns would settle that dock at the root


def test_the_sweep_agrees_with_the_optimum_that_these_tests_use():
    assert colgen.solve(BRANCHES, method="sweep").objective == OPTIMUM


@pytest.mark.parametrize("docks", [LINES, REAL_DOCKS, OTHER_DOCKS])
@pytest.mark.parametrize("seed", seeds(32))
def test_every_set_of_switches_against_brute_force(monkeypatch, seed, docks):
    """With no start, the heuristic cannot hide a wrong proof."""
    draws = np.random.default_rng([seed, len(docks)]).random(len(SWITCHES))
    without = ["start", *itertools.compress(SWITCHES, draws < 0.4)]
    if seed >= 16:
        monkeypatch.setattr(section_columns, "_FEW_SETS", 0)
    instance, optimum = case(seed, docks=docks)
    result = colgen.solve(instance, method="bp", without=without)
    assert_proven(instance, result, optimum)
    assert "heuristic" not in result.statistics.phases


@pytest.mark.parametrize("seed", range(8))
def test_like_arms_are_branched_on_only_once(seed):
    instance = like_arms(seed)
    assert len(symmetries(Dock.of(instance))) >= 6
    result = colgen.solve(instance, method="bp", without=["start"])
    assert_proven(instance, result, brute_force.optimum(instance))


def test_one_odd_door_ends_a_symmetry():
    first, *others = BRANCHES.inbound.doors
    odd = attrs.evolve(BRANCHES.inbound, doors=[attrs.evolve(first, max_trucks=2), *others])
    assert len(symmetries(Dock.of(BRANCHES))) == 2
    assert len(symmetries(Dock.of(attrs.evolve(BRANCHES, inbound=odd)))) == 1


@pytest.mark.parametrize("seed", seeds(20))
def test_the_table_of_sets_that_fit_misses_none(seed):
    dock = Dock.of(case(seed)[0])
    side, run = dock.sides[1], Run.start(dock, Options())
    inside = np.arange(side.n_doors) % 2 == 0
    fitting = {
        sum(1 << truck for truck, door in enumerate(doors) if inside[door])
        for doors in itertools.product(*map(np.flatnonzero, side.usable))
        if (side.door_loads(np.array(doors)) <= side.limit).all()
        and (np.bincount(doors, minlength=side.n_doors) <= side.max_trucks).all()
    }
    with Budget(run.clock, run.options) as budget:
        listed = set(np.flatnonzero(Packable(side, budget).inside(inside)).tolist())
    binds_by_number = (side.max_trucks < side.n_trucks).any()
    assert fitting <= listed if binds_by_number else fitting == listed


def test_sections_raise_the_bound_and_leave_the_pattern_lp_alone(example):
    both = colgen.solve(example, method="bp")
    doors_alone = colgen.solve(example, method="bp", without=["sections", "cuts"])
    assert both.root_bound == pytest.approx(9627)
    assert both.statistics.bound_before_search == 9977
    assert doors_alone.statistics.bound_before_search < 9977
    assert {each.master for each in doors_alone.statistics.rounds} == {"patterns"}


def test_every_round_is_on_record():
    seen, asked = [], set()

    def nosy(problem):
        asked.add((problem.round, problem.node))
        return Priced([])

    result = colgen.solve(BRANCHES, **TREE, pricers=[nosy], on_round=lambda *two: seen.append(two))
    rounds = result.statistics.rounds
    assert [each.number for each in rounds] == list(range(1, result.statistics.pricing_rounds + 1))
    assert asked == {(each.number, each.node) for each in rounds}
    assert [each for each, _ in seen] == [each for each in rounds if each.value is not None]
    assert max(each.node for each in rounds) > 1
    for each, lp in seen:
        assert (lp.node, lp.value) == (each.node, pytest.approx(each.value))
        assert each.bound <= min(each.value, OPTIMUM if each.node == 1 else np.inf) + 1e-6
        assert sum(lp.trucks.values()) == pytest.approx(16)
        assert lp.truck_duals.keys() == lp.trucks.keys()
    added = sum(sum(each.columns.values()) for each in rounds)
    assert 0.9 * result.statistics.columns < added <= result.statistics.columns


def test_the_example_of_branching():
    rule = runpy.run_path(EXAMPLES / "side_branching.py")["workers_of_a_side"]
    answers = []
    result = colgen.solve(
        BRANCHES, **TREE, branching=lambda lp: answers.append(rule(lp)) or answers[-1]
    )
    assert (result.status, result.objective) == ("optimal", OPTIMUM)
    assert any(answers)


def test_the_example_of_a_cut_raises_the_bound_and_keeps_the_optimum(capsys):
    runpy.run_path(EXAMPLES / "open_doors_cut.py", run_name="__main__")
    plain, with_cut = (line.split() for line in capsys.readouterr().out.splitlines())
    assert plain[:2] == with_cut[:2] == ["optimal", plain[1]]
    assert float(plain[2]) < float(with_cut[2])
    assert int(plain[3]) == 0 < int(with_cut[3])


@pytest.mark.parametrize("seed", range(12))
def test_no_branching_rule_can_lose_the_optimum(seed):
    random = np.random.default_rng(seed)

    def at_random(lp):
        terms = [*lp.trucks, *lp.crews]
        return {terms[n]: int(random.integers(-2, 3)) for n in random.integers(len(terms), size=4)}

    instance, optimum = case(seed, docks=OTHER_DOCKS)
    options = {"method": "bp", "without": ["start"], "branching": at_random}
    assert_proven(instance, colgen.solve(instance, **options), optimum)


def test_a_cut_that_the_best_plan_breaks_is_the_callers_error():
    def nobody_inbound(lp):
        yield Cut([term for term in lp.trucks if term[0] == "inbound"], at_most=7)

    with pytest.raises(
        InputError, match=r"cuts of nobody_inbound: one is wrong.* gives it 8, over"
    ):
        colgen.solve(BRANCHES, **TREE, cuts=[nobody_inbound])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"branching": lambda lp: dict.fromkeys(lp.trucks, 0.5)}, "must be whole numbers"),
        ({"branching": lambda _: [("inbound", "I1", "nobody")]}, "is not a side, its door"),
        ({"branching": lambda _: 3}, "expected terms"),
        ({"cuts": [lambda _: [3]]}, "cuts of"),
        ({"cuts": [lambda _: [Cut([], float("nan"))]]}, "cuts of"),
        ({"without": ["columns"]}, "expected one of sections, .* start"),
        ({"scip": {"no/such": 1}}, "no parameter"),
        ({"scip": {"limits/nodes": "many"}}, "cannot be"),
    ],
)
def test_a_wrong_answer_or_option_names_its_cause(options, message):
    with pytest.raises(InputError, match=message):
        colgen.solve(BRANCHES, **TREE | options)


@pytest.mark.parametrize(
    "parameters",
    [
        {"limits/nodes": 2},
        {"limits/gap": 0.03},
        {"limits/absgap": 200},
        {"lp/iterlim": 20},
        {"pricing/maxvars": 1},
        {"lp/disablecutoff": 0},
    ],
)
@pytest.mark.slow
@pytest.mark.parametrize("left_out", ["sides", "closing"])
def test_scips_own_limits_give_no_false_proof(parameters, left_out):
    without = ["start", left_out]
    options = {"method": "bp", "without": without, "scip": parameters, "time_limit": 1}
    result = colgen.solve(BRANCHES, **options)
    assert result.bound <= OPTIMUM <= (result.objective or OPTIMUM)


def test_a_pricer_that_is_never_called_is_reported(caplog):
    def idle(_):
        return Priced([])

    side = Side(["A"], [Door("D")])
    lone = Instance(inbound=side, outbound=side, flows=[[1]], transfer=[[1]])
    with caplog.at_level(logging.WARNING, "colgen"):
        result = colgen.solve(lone, pricers=[idle], time_limit=0)
    assert result.statistics.never_called == ("idle",)
    assert "never called" in caplog.text
    assert not colgen.solve(BRANCHES, pricers=[idle]).statistics.never_called


def test_the_root_takes_a_start_and_a_callback(example):
    plan, phases = colgen.solve(example).plan, set()
    root = solve_root(example, start=plan, progress=lambda now: phases.add(now.phase))
    assert (root.value, root.is_exact) == (pytest.approx(9627), True)
    assert "heuristic" not in phases
    first = root.statistics.rounds[0]
    assert first.value <= 9977

    stopped = solve_root(example, progress=lambda now: now.phase == "column generation")
    assert (stopped.is_exact, stopped.statistics.stopped_by) == (False, "callback")
    with pytest.raises(InputError, match="start: "):
        solve_root(BRANCHES, start=attrs.evolve(plan, inbound=[]))
