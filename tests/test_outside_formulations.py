import json
from pathlib import Path

import attrs
import pytest
from pyscipopt import Model, quicksum

import colgen
import formulations
from docs.examples.lane_model import by_lane
from formulations import tight
from tests import brute_force
from tests.random_instances import random_instance
from tests.solvers import SOLVERS

DRAWN = colgen.generate((4, 3), (2, 2), slack=60, density=0.8, seed=2)
DOCK = attrs.evolve(
    DRAWN,
    inbound=attrs.evolve(DRAWN.inbound, rates=[7, 5]),
    outbound=attrs.evolve(DRAWN.outbound, rates=[8, 6]),
    workers=7,
)
OPTIMUM = brute_force.optimum(DOCK)


def test_the_pages_formulation_on_the_command_line(cli, tmp_path):
    page = (Path(__file__).parent.parent / "docs" / "formulations.md").read_text(encoding="utf-8")
    code = page.split("```python")[1].split("```")[0] + "print('hello')\n"
    (tmp_path / "mine.py").write_text(code, encoding="utf-8")
    colgen.write(DOCK, tmp_path / "dock.json")
    given = tmp_path / "dock.json", "--method", f"{tmp_path / 'mine.py'}:staffed"

    result = json.loads(cli("solve", *given, "--json")[1])
    assert (result["proved_by"], result["objective"]) == ("the staffed model", OPTIMUM)
    assert cli("export", *given, "-o", tmp_path / "mine.lp")[0] == 0
    model = Model()
    model.hideOutput()
    model.readProblem(str(tmp_path / "mine.lp"))
    model.optimize()
    assert model.getObjVal() == pytest.approx(OPTIMUM)


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_example_on_every_solver(solver):
    # So much freight that the model counts it in a unit of its own.
    heavy = attrs.evolve(DOCK, flows=DOCK.flows * 1000, **_without_capacities(DOCK))
    result = formulations.solve(heavy, by_lane, solver=solver, threads=1)
    assert (result.status, result.objective) == ("optimal", brute_force.optimum(heavy))


def _without_capacities(instance):
    return {
        name: attrs.evolve(side, doors=[colgen.Door(d.name, max_trucks=2) for d in side.doors])
        for name, side in (("inbound", instance.inbound), ("outbound", instance.outbound))
    }


@pytest.mark.parametrize("seed", range(4, 8))
def test_a_sound_formulation_is_not_accused(seed):
    instance = random_instance(seed, most_trucks=3)
    optimum = brute_force.optimum(instance)
    expected = optimum and pytest.approx(optimum, rel=1e-6)
    assert formulations.solve(instance, tight.build).objective == expected
    assert formulations.lp_bound(instance, tight.build) == formulations.lp_bound(instance, "tight")


def test_costs_add_up():
    def there_and_back(model):
        tight.build(model)
        for sign in (1, -1):
            model.add_costs((b, sign * 50) for b in model.sides[0].b.values())

    assert formulations.solve(DOCK, there_and_back).objective == OPTIMUM


def without_crews(model):
    model.route_freight()


def without_capacities(model):
    for side in model.sides:
        side.K = [[sum(side.s)] * len(by_crew) for by_crew in side.K]
    tight.build(model)


def without_transfer(model):
    model.t = [[0] * len(row) for row in model.t]
    tight.build(model)


def too_dear(model):
    tight.build(model)
    model.add_costs((x, 1000) for x in model.sides[0].x.values())


def only_lone_workers(model):
    tight.build(model)
    model.require(p <= 0 for (h, _), p in model.sides[0].p.items() if h > 1)


def impossible(model):
    tight.build(model)
    model.require(quicksum(model.sides[0].x.values()) <= 1)


@pytest.mark.parametrize("solver", ["scip", "highs"])
@pytest.mark.parametrize(
    ("build", "message"),
    [
        (without_crews, r"has no binary p\[1, 0\]"),
        (without_capacities, "is wrong: it allows a plan in which .* capacity"),
        (without_transfer, "is wrong: it costs a plan at"),
        (too_dear, "is wrong: it gives the bound"),
        (only_lone_workers, "is wrong: it gives the bound .* but a checked plan takes"),
        (impossible, "is wrong: it allows no plan"),
    ],
)
def test_a_wrong_formulation_gets_no_result(build, message, solver):
    with pytest.raises(colgen.InputError, match=f"the formulation {build.__name__}.* {message}"):
        formulations.solve(DOCK, build, solver=solver, threads=1)


@pytest.mark.parametrize("build", [too_dear, impossible])
def test_a_wrong_lp_bound_is_refused(build):
    with pytest.raises(colgen.InputError, match="but a checked plan takes"):
        formulations.lp_bound(DOCK, build)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda model: model.sides[0].p[9, 9], r"line \d+: KeyError: \(9, 9\)"),
        (lambda: None, "TypeError: .* 0 positional arguments"),
        (lambda model: Model(), "and return nothing"),
        (lambda model: model.sides[1].x.clear(), "has replaced x"),
        (lambda model: model.binary("x", 0, 0), "a variable x_0_0 already"),
        (lambda model: model.binary("a b"), "cannot name a variable"),
        (lambda model: model.binary("z", cost=float("nan")), "must be a finite number"),
        (lambda model: model.require([sum([]) <= 1]), "found True"),
        (lambda model: model.require(model.binary("z") ** 2 <= 1), "must be linear"),
    ],
)
def test_a_faulty_function_is_named_with_its_fault(tmp_path, build, message):
    with pytest.raises(colgen.InputError, match=f"the formulation <lambda>: .*{message}"):
        formulations.export(DOCK, build, tmp_path / "model.lp")
    assert not list(tmp_path.iterdir())


def test_the_public_classes_are_what_a_formulation_gets():
    def build(model):
        assert isinstance(model, formulations.CompactModel)
        assert isinstance(model.sides[0], formulations.CompactSide)
        assert model.workers == DOCK.worker_total
        tight.build(model)

    assert formulations.lp_bound(DOCK, build) <= OPTIMUM
