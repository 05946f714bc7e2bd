import json
from pathlib import Path

import pytest

import colgen
import formulations
from bench import cases, public_sets
from bench.public_sets import BEST_KNOWN, PAPER
from tests.conftest import EXAMPLE, INSTANCES
from tests.engines import unaided

needs_public_sets = pytest.mark.skipif(not public_sets.are_available(), reason=public_sets.ADVICE)
RECORDS = sorted((Path(public_sets.__file__).parent / "records").glob("*.json"))


@pytest.mark.parametrize("method", ["auto", "bp", "sweep"])
def test_the_papers_example(example, method):
    result = colgen.solve(example, method=method)
    assert (result.status, result.objective, result.bound, result.gap) == ("optimal", 9977, 9977, 0)
    assert result.plan.workers == 24


def test_the_examples_lp_bounds(example):
    assert formulations.lp_bound(example, "ika") == pytest.approx(7236)
    assert formulations.lp_bound(example, "tight") == pytest.approx(9450)
    assert colgen.solve(example).root_bound == pytest.approx(9627)


def test_columns_are_generated_and_the_sweep_follows_them(example):
    result = colgen.solve(example)
    assert result.statistics.phases[-2:] == ("column generation", "sweep")
    assert result.proved_by == "the sweep"
    assert 0 < result.statistics.columns < 1000
    assert "sweep" not in colgen.solve(example, method="bp").statistics.phases


@pytest.mark.parametrize("name", formulations.NAMES)
def test_the_examples_first_scenario_in_each_compact_model(name):
    result = formulations.solve(colgen.read(EXAMPLE, crews=(3, 3)), name)
    assert (result.status, result.objective) == ("optimal", 9998)


@pytest.mark.parametrize("seed", [1, 2])
def test_the_shipped_instances_come_from_the_generator(seed):
    files = sorted(INSTANCES.glob(f"*-seed{seed}.json"))
    assert files
    for file in files:
        shipped = colgen.read(file)
        slack = int(file.stem.split("-")[2].removeprefix("slack"))
        shape = shipped.flows.shape, shipped.transfer.shape
        assert colgen.generate(*shape, slack=slack, seed=seed) == shipped
        assert colgen.solve(shipped, method="heuristic", iterations=2000).plan is not None


@needs_public_sets
@pytest.mark.parametrize(
    ("name", "scenario"),
    [
        pytest.param(name, scenario, marks=() if row % 4 == turn else pytest.mark.slow)
        for row, name in enumerate(PAPER)
        for turn, scenario in enumerate(["s1", "s2", "sb", "none"])
    ],
)
def test_the_papers_instances(name, scenario):
    case = cases.public(name, scenario)
    # At 20x10, column generation would take most of the time, and has no part in the proof.
    method = "sweep" if name.startswith("20x") else "auto"
    result = colgen.solve(case.instance, method=method, time_limit=600)
    assert (result.status, result.objective) == ("optimal", case.optimum)


@needs_public_sets
@pytest.mark.parametrize(
    ("name", "method"),
    [("8x4S30", "bp"), ("9x4S10", "bp"), ("12x6S30", "sweep"), ("15x7S15", "sweep")],
)
@pytest.mark.slow
def test_the_exact_methods_find_the_optimum_unaided(name, method):
    case = cases.public(name)
    result = unaided(case.instance, method=method)
    assert (result.status, result.objective) == ("optimal", case.optimum)


@needs_public_sets
@pytest.mark.parametrize("name", [name for name in BEST_KNOWN if name.endswith("S15")])
def test_the_section_bound_is_below_the_best_known_value(name):
    instance = colgen.read(public_sets.path_of(name))
    result = colgen.solve(instance, method="heuristic", iterations=1)
    assert 0.8 < result.bound / float(BEST_KNOWN[name]["best_known"]) <= 1


@needs_public_sets
@pytest.mark.parametrize("record", RECORDS, ids=lambda record: record.stem)
def test_each_record_beats_the_best_known_value(record):
    verdict = colgen.check(colgen.read(public_sets.path_of(record.stem)), colgen.read_plan(record))
    assert verdict.feasible
    assert verdict.objective == json.loads(record.read_text())["objective"]
    assert verdict.objective < float(BEST_KNOWN[record.stem]["best_known"])


@needs_public_sets
@pytest.mark.slow
def test_25_trucks_a_side_are_swept_at_once():
    result = colgen.solve(cases.public("25x10S5", "none").instance, time_limit=600)
    assert (result.status, result.objective) == ("optimal", 49013)
    assert "column generation" not in result.statistics.phases


@pytest.mark.slow
def test_bounds_has_the_pattern_lp_of_a_long_line(cli, tmp_path):
    colgen.write(colgen.generate((21, 6), (6, 3), slack=20), tmp_path / "long.json")
    bounds = json.loads(cli("bounds", tmp_path / "long.json", "--json", "--time-limit", 600)[1])
    assert bounds["tight_lp"] <= bounds["pattern_lp"] <= bounds["root"] <= bounds["objective"]
