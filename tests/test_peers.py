import importlib.util
import sys

import attrs
import pytest
from pyscipopt import Model

import colgen
import formulations
from tests import brute_force
from tests.conftest import EXAMPLE
from tests.random_instances import random_instance
from tests.solvers import SOLVERS, needs_ortools

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("solver", SOLVERS[1:])
@pytest.mark.parametrize("seed", range(60))
def test_peers_against_brute_force(solver, seed):
    name = formulations.NAMES[seed % 3]
    instance = random_instance(seed, fixed_crews=name == "ka", most_trucks=4)
    optimum = brute_force.optimum(instance)
    try:
        result = formulations.solve(instance, name, solver=solver, threads=1)
    except colgen.InputError as error:
        assert (solver, str(error)[:6]) == ("cpsat", "CP-SAT")  # noqa: PT017
        return
    if optimum is None:
        assert result.plan is None
    elif result.statistics.stopped_by == "numerical trouble":
        assert solver == "highs"
        assert result.bound <= optimum * (1 + 1e-6)
    else:
        assert result.status == "optimal"
        assert result.objective == pytest.approx(optimum, rel=1e-6)


@pytest.mark.parametrize("solver", SOLVERS)
def test_each_solver_proves_the_classic_optimum(solver):
    classic = colgen.read(EXAMPLE, unload_rates=0, load_rates=0, max_crew=1)
    result = formulations.solve(classic, "ka", solver=solver, threads=1)
    assert (result.status, result.objective) == ("optimal", 5174)


@pytest.mark.parametrize("solver", SOLVERS[1:])
@pytest.mark.parametrize("seconds", [0, 0.05, 0.5])
def test_a_peer_out_of_time_claims_no_more_than_it_has(example, solver, seconds):
    result = formulations.solve(example, "ika", solver=solver, time_limit=seconds, threads=1)
    assert result.bound <= 9977 <= (result.objective or 9977)
    assert result.statistics.stopped_by == "time limit"


@needs_ortools
def test_cpsat_refuses_fractions(example):
    with pytest.raises(colgen.InputError, match="whole flows"):
        formulations.solve(attrs.evolve(example, flows=example.flows / 3), "tight", solver="cpsat")


def test_a_missing_peer_says_what_to_install(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    assert importlib.util.find_spec("highspy") is None
    status, _, err = cli("solve", EXAMPLE, "--method", "tight", "--solver", "highs")
    assert status == 2
    assert "pip install '.[highs]'" in err


def test_a_peer_needs_a_compact_model(cli):
    status, _, err = cli("solve", EXAMPLE, "--solver", "highs")
    assert (status, "needs a compact model" in err) == (2, True)


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("seed", [2, 5, 8, 11, 13, 21])
def test_an_exported_model_has_the_same_optimum(tmp_path, seed, suffix):
    drawn = colgen.generate((4, 3), (2, 2), slack=60, seed=seed)
    # Large enough that the solver would scale it for its own use.
    instance = attrs.evolve(drawn, transfer=drawn.transfer * 1000.5)
    formulations.export(instance, "tight", tmp_path / f"model{suffix}")
    model = Model()
    model.hideOutput()
    model.readProblem(str(tmp_path / f"model{suffix}"))
    model.optimize()
    assert model.getObjVal() == pytest.approx(brute_force.optimum(instance))


def test_export_on_the_command_line(cli, tmp_path):
    import highspy

    assert cli("export", EXAMPLE, "--method", "ika", "-o", tmp_path / "ika.mps") == (0, "", "")
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "ika.mps"))
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("solve_relaxation", True)
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(7236)
    assert cli("export", EXAMPLE, "-o", tmp_path / "model.txt")[0] == 2


def test_highs_takes_another_thread_count_each_time():
    instance = colgen.generate((4, 4), (2, 2), slack=40, density=0.8)
    for threads in (1, 2, 1):
        result = formulations.solve(instance, "tight", solver="highs", threads=threads)
        assert (result.status, result.objective) == ("optimal", brute_force.optimum(instance))
