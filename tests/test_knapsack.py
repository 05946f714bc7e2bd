import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from colgen.branch_and_price.pricing.dynamic_program import solve_by_load
from colgen.branch_and_price.pricing.knapsack import Knapsack
from colgen.pricing import DoorProblem


@st.composite
def door_problems(draw):
    n_trucks, n_crews = draw(st.integers(0, 8)), draw(st.integers(1, 3))

    def array(values, size):
        return np.array(draw(st.lists(values, min_size=size, max_size=size)), dtype=float)

    role = array(st.sampled_from([0, 0, 0, 0, 1, 2]), n_trucks)
    return DoorProblem(
        loads=array(st.sampled_from([0, 0.1, 0.2, 1, 1, 3, 4.5, 7, 1e6]), n_trucks),
        trucks=("T",) * n_trucks,
        crews=tuple(range(1, n_crews + 1)),
        capacity=draw(st.sampled_from([0, 0.3, 2, 8, 12, 1e6 + 1])),
        max_trucks=draw(st.integers(0, 8)),
        profits=array(st.integers(-3, 9), n_crews * n_trucks).reshape(n_crews, n_trucks),
        to_beat=array(st.integers(-5, 20), n_crews),
        forced=role == 1,
        forbidden=role == 2,
    )


def is_allowed(problem, chosen):
    return (
        problem.loads[chosen].sum() <= problem.limit
        and chosen.sum() <= problem.max_trucks
        and chosen[problem.forced].all()
        and not chosen[problem.forbidden].any()
    )


@settings(max_examples=300)
@pytest.mark.parametrize("by_load", [False, True])
@given(problem=door_problems())
def test_against_brute_force(problem, by_load):
    n_crews, n_trucks = problem.profits.shape
    every_set = (np.array(bits, bool) for bits in itertools.product([0, 1], repeat=n_trucks))
    allowed = [chosen for chosen in every_set if is_allowed(problem, chosen)]
    answer = solve_by_load(problem) if by_load else None
    profits, trucks = answer or Knapsack(n_trucks, n_crews).solve(problem)
    for crew, to_beat in enumerate(problem.to_beat):
        assert profits[crew] == max([to_beat, *(problem.profits[crew, s].sum() for s in allowed)])
        if profits[crew] > to_beat:
            assert is_allowed(problem, trucks[crew])
            assert problem.profits[crew, trucks[crew]].sum() == profits[crew]


@pytest.mark.parametrize("unit", [1, 0.1, 2.0**-20])
def test_a_long_search_ends_by_load_or_else_pauses_and_resumes(unit):
    # Even loads never fill an odd capacity, so the bound prunes almost nothing.
    loads = 2.0 * np.random.default_rng(1).integers(1000, 2000, 22)
    limit = loads.sum() // 4 * 2 + 1
    sums = {0.0}
    for load in loads:
        sums |= {total + load for total in sums if total + load <= limit}
    nobody = np.zeros(22, bool)
    problem = DoorProblem(
        trucks=("T",) * 22,
        loads=loads * unit,
        capacity=limit * unit,
        max_trucks=22,
        crews=(1, 2),
        profits=np.array([loads, 2 * loads]),
        to_beat=np.zeros(2),
        forced=nobody,
        forbidden=nobody,
    )
    pauses = []
    profits, _ = Knapsack(22, 2).solve(problem, lambda: pauses.append(1))
    assert profits == pytest.approx([max(sums), 2 * max(sums)])
    assert (len(pauses) == 1) == (unit >= 0.1)
