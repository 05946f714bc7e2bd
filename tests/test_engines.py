"""The portfolio: which engines take part in a run, and how the scheduler ends it."""

import math
import re
from pathlib import Path

import attrs
import pytest

import colgen
import colgen.pricing
import formulations
from colgen import Cut, Door, DoorPlan, InputError, Instance, Plan, Side, Truck
from colgen.model.objectives import OBJECTIVES
from colgen.run.features import CONSTRAINED, DAY
from colgen.run.options import ENGINES
from colgen.solver.portfolio import PORTFOLIO
from tests import brute_force, brute_force_days
from tests.conftest import EXAMPLE
from tests.random_instances import like_arms

PLAN = Plan([DoorPlan("1", 1, ["A", "B"])], [])


def dock(door=None, truck=None, side=None, **fields):
    """Three trucks and two doors a side. The first inbound ones get these fields."""
    inbound = Side(
        [Truck("A", **truck or {}), "B", "C"], [Door("1", **door or {}), "2"], **side or {}
    )
    outbound, flows = Side(["X", "Y", "Z"], ["1", "2"]), [[4, 0, 1], [2, 5, 0], [0, 3, 6]]
    return Instance(
        inbound=inbound, outbound=outbound, flows=flows, transfer=[[1, 3], [3, 1]], **fields
    )


# For each feature, a dock and the keywords of a solve that has it.
FEATURES = {
    "instance.workers": (dock(workers=3), {}),
    "instance.shift": (dock(shift=500), {}),
    "instance.loading": (dock(loading="live"), {}),
    "side.rates": (dock(side={"rates": [3, 2]}), {}),
    "side.setup": (dock(side={"setup": 2}), {}),
    "truck.doors": (dock(truck={"doors": ["2"]}), {}),
    "truck.arrival": (dock(truck={"arrival": 5}), {}),
    "truck.departure": (dock(truck={"departure": 500}), {}),
    "truck.setup": (dock(truck={"setup": 2}), {}),
    "door.capacity": (dock(door={"capacity": 12}), {}),
    "door.max_trucks": (dock(door={"max_trucks": 1}), {}),
    "door.max_time": (dock(door={"max_time": 30}), {}),
    "door.rates": (dock(door={"rates": [2]}), {}),
    "door.workers": (dock(door={"workers": 1}), {}),
    "door.closed": (dock(door={"closed": True}), {}),
    "keep": (dock(), {"keep": PLAN}),
    "max_moves": (dock(), {"start": PLAN, "max_moves": 1}),
    "rules": (dock(), {"rules": [lambda pattern: pattern.load]}),
    "constraints": (dock(), {"constraints": [Cut([("inbound", "1", "A")], at_most=0)]}),
    "pricers": (dock(), {"pricers": [colgen.pricing.knapsack_pricer]}),
    "branching": (dock(), {"branching": lambda lp: None}),
    "cuts": (dock(), {"cuts": [lambda lp: []]}),
    "on_round": (dock(), {"on_round": lambda this, lp: None}),
} | {f"objective.{name}": (dock(), {"objective": name}) for name in OBJECTIVES}
# No keyword asks for these. They come with a method, or with the stages that break ties.
INNER_FEATURES = {"needs_root_bound", "lexicographic_bounds", "objective.tardiness"}


def test_the_options_and_the_manual_name_every_engine():
    names = sorted(engine.name for engine in PORTFOLIO)
    page = (Path(__file__).parent.parent / "docs" / "engines.md").read_text(encoding="utf-8")
    assert sorted(ENGINES) == names
    assert set(re.findall(r"^\| `([a-z-]+)` \|", page, re.MULTILINE)) >= set(names)


def test_every_feature_is_tried():
    assert set(FEATURES) | INNER_FEATURES == CONSTRAINED | DAY
    assert all(engine.handles <= CONSTRAINED | DAY for engine in PORTFOLIO)


@pytest.mark.parametrize("feature", FEATURES)
def test_an_engine_abstains_from_a_feature_that_it_does_not_declare(feature):
    instance, keywords = FEATURES[feature]
    for engine in PORTFOLIO:
        if feature not in engine.handles:
            with pytest.raises(InputError, match=r"cannot take|cannot count|prices no patterns"):
                colgen.solve(instance, method=engine.name, **keywords)


@pytest.mark.parametrize("feature", FEATURES)
def test_an_engine_that_forgets_a_feature_is_left_out(feature, monkeypatch):
    instance, keywords = FEATURES[feature]
    for engine in PORTFOLIO:
        monkeypatch.setattr(engine, "handles", engine.handles - {feature}, raising=False)
    result = colgen.solve(instance, **keywords)
    notes = result.statistics.engine_notes
    assert "applies" not in notes.values()
    assert all("without its" in notes[name] for name in result.statistics.engine_seconds)


def test_every_engine_abstains_from_a_new_field():
    @attrs.frozen
    class Reefer(Truck):
        temperature: float | None = attrs.field(default=None, kw_only=True)

    def with_truck(truck):
        plain = dock(door={"capacity": 12})
        return attrs.evolve(plain, inbound=attrs.evolve(plain.inbound, trucks=[truck, "B", "C"]))

    assert colgen.solve(with_truck(Reefer("A"))).status == "optimal"
    result = colgen.solve(with_truck(Reefer("A", temperature=-18)))
    assert (result.status, result.statistics.engine_seconds) == ("unknown", {})
    assert set(result.statistics.engine_notes.values()) == {"cannot take truck.temperature"}
    with pytest.raises(InputError, match=r"no formulation can take truck\.temperature"):
        formulations.solve(with_truck(Reefer("A", temperature=-18)), "ika")


def suited_to(name):
    """A small instance that the engine takes, the keywords of its solve, and the optimum."""
    instance, keywords = dock(door={"capacity": 12}, side={"rates": [3, 2]}), {}
    if name in ("matching", "transport", "knapsack-search", "assignment-mip"):
        keywords = {"keep": Plan([], [DoorPlan("1", 1, ["X", "Y"]), DoorPlan("2", 1, ["Z"])])}
    elif name == "move-bound":
        keywords = {"start": PLAN, "max_moves": 1}
    elif name == "tree-sweep":
        instance = like_arms(0)
    elif not next(engine for engine in PORTFOLIO if engine.name == name).handles <= CONSTRAINED:
        instance = dock(truck={"arrival": 5}, side={"rates": [3, 2]}, shift=45)
        return instance, {}, brute_force_days.best(instance, "total")[0]
    return instance, keywords, brute_force.optimum(instance, **keywords)


@pytest.mark.parametrize("name", ENGINES)
def test_any_engine_can_be_run_by_name_or_left_out(name):
    instance, keywords, optimum = suited_to(name)
    alone = colgen.solve(instance, method=name, iterations=200, **keywords)
    assert alone.statistics.engine_notes[name] == "applies"
    assert alone.bound <= optimum + 1e-6 <= alone.objective + 2e-6

    rest = colgen.solve(instance, without=[name], iterations=200, **keywords)
    assert rest.bound - 1e-6 <= optimum == pytest.approx(rest.objective)
    assert name not in rest.statistics.engine_seconds


def test_verbose_lists_the_engines(cli):
    _, out, _ = cli("solve", EXAMPLE, "--verbose", "--without", "enumeration")
    assert re.search(r"sweep\s+\d+\.\d+\s+applies", out)
    assert re.search(r"enumeration\s+is left out", out)
    assert re.search(r"day-search\s+needs a day with a clock", out)


@pytest.mark.parametrize(
    "options", [{"iterations": 300}, {"gap": 8}, {"iterations": 30, "objective": "finish"}], ids=str
)
def test_one_thread_repeats_exactly(options):
    instance = colgen.generate((40, 40), (12, 12), seed=3)
    results = [colgen.solve(instance, threads=1, time_limit=20, **options) for _ in range(3)]
    assert results[0].statistics.stopped_by in ("iterations", "gap")
    assert len({(result.plan, result.objective, result.bound) for result in results}) == 1


@pytest.mark.slow
def test_a_run_that_stops_gaining_ends_unless_it_was_given_a_limit():
    instance = colgen.generate((40, 40), (12, 12), seed=3)
    assert colgen.solve(instance).statistics.stopped_by == "no further gain"
    assert colgen.solve(instance, time_limit=8).statistics.stopped_by == "time limit"


def test_no_limit_is_no_obstacle_to_a_proof(example):
    assert colgen.solve(example, time_limit=math.inf).status == "optimal"
