import itertools
import subprocess
import sys

import attrs
import pytest

import colgen
from colgen.pricing import Priced, PricerError, check_pricer, knapsack_pricer, solve_root
from docs.examples.greedy_pricer import greedy
from tests.engines import unaided
from tests.seeds import seeds
from tests.test_against_brute_force import assert_proven
from tests.test_rules import EXAMPLES, ROOT, case


def every_pattern(problem):
    everyone = range(len(problem.trucks))
    sets = (trucks for size in everyone for trucks in itertools.combinations(everyone, size + 1))
    return [(crew, trucks) for trucks in filter(problem.allows, sets) for crew in problem.crews]


def exhaustive(problem):
    patterns = [pattern for pattern in every_pattern(problem) if problem.gain(*pattern) > 0]
    best = max((problem.gain(*pattern) for pattern in patterns), default=0)
    return Priced(patterns, bound=best)


def blind_to_rules(problem):
    return knapsack_pricer(attrs.evolve(problem, extra_cost=None))


def boastful(problem):
    return Priced(greedy(problem).patterns, exact=True)


@pytest.mark.parametrize("with_rules", [False, True])
@pytest.mark.parametrize("pricer", [knapsack_pricer, greedy, exhaustive])
def test_sound_pricers_pass_the_checker(pricer, with_rules):
    assert check_pricer(pricer, with_rules=with_rules, most_trucks=7) is None


def test_the_checker_shows_a_smallest_counterexample():
    with pytest.raises(PricerError, match=r"(?s)boastful claims .* but Choice.*loads = ") as caught:
        check_pricer(boastful)
    problem = caught.value.problem
    assert len(problem.trucks) == 1  # it never takes a truck at a loss, even where that gains
    assert max(problem.gain(*pattern) for pattern in every_pattern(problem)) > 0


@pytest.mark.parametrize(
    ("pricers", "knapsack"),
    [([greedy], True), ([greedy, exhaustive], False), ([blind_to_rules], True)],
)
@pytest.mark.parametrize("seed", seeds(25))
def test_stages_keep_the_proof(seed, pricers, knapsack):
    instance, rules, optimum = case(seed)
    result = unaided(instance, method="bp", rules=rules, pricers=pricers, knapsack=knapsack)
    assert_proven(instance, result, optimum)


@pytest.mark.parametrize("pricer", [greedy, blind_to_rules, lambda _: Priced()])
@pytest.mark.parametrize("seed", seeds(25))
def test_pricers_that_run_dry_prove_nothing_false(seed, pricer):
    instance, rules, optimum = case(seed)
    result = unaided(instance, method="bp", rules=rules, pricers=[pricer], knapsack=False)
    if optimum is not None:
        assert result.status != "infeasible"
        assert max(result.bound, result.root_bound or 0) <= optimum * (1 + 1e-6)


def test_with_no_exact_stage_there_is_no_pattern_bound(example):
    result = colgen.solve(example, method="bp", pricers=[greedy], knapsack=False)
    assert (result.status, result.root_bound) == ("feasible", None)
    assert result.statistics.stopped_by == "pricers ran dry"
    assert result.bound == 603 * (2 + 8 + 2)  # the fastest crews, and straight across
    assert colgen.solve(example, pricers=[greedy], knapsack=False).proved_by == "the sweep"


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (None, "is no Priced"),
        (Priced([(1, [])]), "is empty"),
        (Priced([(1, [0, 0])]), "repeats a truck"),
        (Priced([(1, [-1])]), "index outside"),
        (Priced([(1, ["M1"])]), "not a crew size and truck indices"),
        (Priced([(1, [2, 4])]), "carries 287, over the capacity of 159"),
        (Priced([(9, [0])]), "crew that is not one of"),
        (Priced(bound=float("nan")), "no number"),
    ],
)
def test_a_wrong_answer_names_the_pricer(example, answer, message):
    def mine(_):
        return answer

    with pytest.raises(PricerError, match=f"the pricer mine .*{message}"):
        colgen.solve(example, pricers=[mine])


def test_a_pricer_cannot_spoil_its_problem(example):
    def meddling(problem):
        problem.profits[0, 0] = 1e9

    with pytest.raises(ValueError, match="read-only") as caught:
        colgen.solve(example, pricers=[meddling])
    assert caught.traceback[-1].name == "meddling"


def test_the_example_of_a_pricer():
    command = [sys.executable, EXAMPLES / "greedy_pricer.py"]
    printed = subprocess.check_output(command, cwd=ROOT, text=True)
    assert printed.split()[:4] == ["optimal", "9977.0", "greedy", "knapsack_pricer"]


def test_the_root_on_its_own(example):
    root = solve_root(example)
    assert (root.value, root.is_exact) == (pytest.approx(9627), True)
    assert len(root.columns) == root.statistics.columns
    for column in root.columns:
        pattern = column.pattern
        door = pattern.side, pattern.door
        earned = sum(root.truck_duals[*door, truck] for truck in pattern.trucks)
        reduced_cost = column.cost - earned - root.crew_duals[*door, pattern.workers]
        assert reduced_cost > -1e-6
        assert reduced_cost * column.value == pytest.approx(0, abs=1e-6)
    more, fewer = (solve_root(attrs.evolve(example, workers=n)).value for n in (25, 23))
    assert root.value - more - 1e-6 <= root.wage <= fewer - root.value + 1e-6


def test_a_root_that_is_inexact_or_infeasible_says_so(example):
    assert not solve_root(example, pricers=[greedy], knapsack=False).is_exact
    assert not solve_root(example, time_limit=0).is_exact
    forbidden = solve_root(example, rules=[lambda _: float("inf")])
    assert (forbidden.value, forbidden.is_exact) == (None, True)
