"""Everything that rests on an outside solver, where one or two numbers dwarf the rest."""

import functools
from pathlib import Path

import attrs
import numpy as np
import pytest

import colgen
import formulations
from colgen.pricing import solve_root
from tests import brute_force, brute_force_days
from tests.huge_numbers import assert_no_false_claim, huge_instance, with_huge_numbers
from tests.random_days import random_day
from tests.seeds import seeds
from tests.solvers import SOLVERS, needs_ortools
from tests.test_against_brute_force import assert_proven
from tests.test_linear_docks import linear_case

FAULTS = Path(__file__).with_name("faults")
NO_HEURISTIC = ["start", "polish"]


@functools.cache
def huge_case(seed, fixed_crews=False, is_whole=False):
    instance = huge_instance(seed, fixed_crews=fixed_crews, most_trucks=4)
    instance = rounded(instance) if is_whole else instance
    return instance, brute_force.optimum(instance)


def rounded(instance):
    """CP-SAT would refuse nearly every instance for its fractions alone."""

    def whole(owner):
        return attrs.evolve(owner, rates=owner.rates and np.rint(owner.rates).tolist())

    inbound, outbound = (
        attrs.evolve(whole(side), doors=list(map(whole, side.doors)))
        for side in (instance.inbound, instance.outbound)
    )
    tables = {"flows": np.rint(instance.flows), "transfer": np.rint(instance.transfer)}
    return attrs.evolve(instance, inbound=inbound, outbound=outbound, **tables)


@pytest.mark.parametrize(
    ("file", "model", "optimum"),
    [("ika-false-optimal.json", "ika", 178), ("tight-false-infeasible.json", "tight", 96)],
)
def test_a_lane_of_a_billion_gives_no_false_claim(caplog, file, model, optimum):
    instance = colgen.read(FAULTS / file)
    assert brute_force.optimum(instance) == optimum
    assert_no_false_claim(formulations.solve(instance, model), optimum)
    assert "beyond its solver's tolerances" in caplog.text
    assert_proven(instance, colgen.solve(instance, method="bp", without=NO_HEURISTIC), optimum)


@pytest.mark.parametrize("without", [NO_HEURISTIC, [*NO_HEURISTIC, "sections"], []], ids=len)
@pytest.mark.parametrize("seed", seeds(20))
def test_branch_and_price_against_brute_force(seed, without):
    instance, optimum = huge_case(seed)
    assert_proven(instance, colgen.solve(instance, method="bp", without=without), optimum)


@pytest.mark.parametrize("seed", seeds(20))
def test_the_assignment_mip_against_brute_force(seed):
    instance = with_huge_numbers(linear_case(seed)[0], seed)
    try:
        result = colgen.solve(instance, method="assignment-mip", without=NO_HEURISTIC)
    except colgen.InputError as error:  # the new lane or route has made the transfer quadratic
        assert "its own door alone" in str(error)  # noqa: PT017
    else:
        assert_proven(instance, result, brute_force.optimum(instance))


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("seed", seeds(24))
def test_compact_models_against_brute_force(seed, solver):
    model = formulations.NAMES[seed % 3]
    instance, optimum = huge_case(seed, fixed_crews=model == "ka", is_whole=solver == "cpsat")
    try:
        result = formulations.solve(instance, model, solver=solver, threads=1)
    except colgen.InputError as error:
        assert (solver, "too large" in str(error)) == ("cpsat", True)  # noqa: PT017
    else:
        assert_no_false_claim(result, optimum)


def test_highs_claims_nothing_of_lanes_that_differ_by_five_digits():
    """Left to itself, it proves 4000480."""
    instance, optimum = huge_case(731)
    assert optimum == 4000450
    assert_no_false_claim(formulations.solve(instance, "tight", solver="highs", threads=1), optimum)


@needs_ortools
@pytest.mark.parametrize("seed", [*seeds(40), 413])  # on the last, CP-SAT's presolve is wrong
def test_the_interval_model_against_brute_force(seed):
    day = rounded(with_huge_numbers(random_day(seed), seed))
    objective = ("total", "finish", "delay")[seed % 3]
    try:
        result = formulations.solve(day, "interval", objective=objective, threads=1)
    except colgen.InputError as error:
        assert "too large" in str(error)  # noqa: PT017
    else:
        stages = brute_force_days.best(day, objective)
        assert_no_false_claim(result, stages[0] if stages else None)
        assert result.status in ("optimal", "infeasible")


@pytest.mark.parametrize("seed", seeds(20))
def test_no_lp_lies_above_the_optimum(seed):
    instance, optimum = huge_case(seed)
    root = solve_root(instance)
    assert root.is_exact
    if optimum is not None:
        assert root.value <= optimum * (1 + 1e-6)
        for model in ("ika", "tight"):
            assert (formulations.lp_bound(instance, model) or 0) <= optimum * (1 + 1e-6)


def test_an_infinite_cost_is_refused_where_it_cannot_be_rescaled(tmp_path):
    side = colgen.Side(["A"], ["D"], [1e15])
    instance = colgen.Instance(inbound=side, outbound=side, flows=[[1e6]], transfer=[[1]])
    assert formulations.solve(instance, "tight").objective == pytest.approx(2e21)
    with pytest.raises(colgen.InputError, match="1e20 for infinity"):
        formulations.export(instance, "tight", tmp_path / "model.lp")


@pytest.mark.parametrize("file", ["presolve-offset.json", "presolve-aggregation.json"])
def test_branch_and_price_keeps_presolving_off(caplog, file):
    instance = colgen.read(FAULTS / file)
    presolving = {"presolving/maxrounds": -1, "constraints/linear/maxprerounds": -1}
    result = colgen.solve(instance, method="bp", without=NO_HEURISTIC, scip=presolving)
    assert_proven(instance, result, brute_force.optimum(instance))
    assert "keeps presolving/maxrounds at 0" in caplog.text
