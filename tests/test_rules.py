import functools
import importlib
import json
import math
import subprocess
import sys

import attrs
import pytest

import colgen
import formulations
from colgen import InputError
from tests import brute_force
from tests.conftest import EXAMPLE, INSTANCES
from tests.engines import unaided
from tests.random_instances import LINES, OTHER_DOCKS, random_instance, random_rules
from tests.seeds import seeds
from tests.test_against_brute_force import assert_proven

ROOT = INSTANCES.parent
EXAMPLES = ROOT / "docs" / "examples"


@functools.cache
def case(seed):
    instance = random_instance(seed, LINES if seed % 2 else LINES + OTHER_DOCKS, most_trucks=4)
    rules = random_rules(seed)
    return instance, rules, brute_force.optimum(instance, rules)


@pytest.mark.parametrize("method", ["auto", "bp"])
@pytest.mark.parametrize("seed", seeds(120))
def test_random_rules_against_brute_force(seed, method):
    solve = colgen.solve if seed < 40 else unaided
    instance, rules, optimum = case(seed)
    result = solve(instance, method=method, rules=rules, iterations=2)
    assert_proven(instance, result, optimum)
    if result.plan:
        assert colgen.check(instance, result.plan, rules).times == result.times


@pytest.mark.parametrize("seed", range(1, 40, 2))
def test_the_sweep_and_the_heuristic_honour_rules(seed):
    instance, rules, optimum = case(seed)
    assert_proven(
        instance, colgen.solve(instance, method="sweep", rules=rules, iterations=2), optimum
    )
    result = colgen.solve(instance, method="heuristic", rules=rules, iterations=1500, threads=1)
    if optimum is None:
        assert result.plan is None
    else:
        assert result.bound <= optimum * (1 + 1e-6) <= result.objective * (1 + 2e-6)
        assert colgen.check(instance, result.plan, rules).feasible


def test_a_large_dock_gets_a_plan_under_rules():
    def one_of_each_kind(pattern):
        kinds = [int(name[1:]) % 12 for name in pattern.trucks]
        return 0 if len(set(kinds)) == len(kinds) else math.inf

    instance = colgen.generate((60, 60), (15, 15), slack=15)
    result = colgen.solve(
        instance, method="heuristic", rules=[one_of_each_kind], iterations=4000, threads=1
    )
    assert colgen.check(instance, result.plan, [one_of_each_kind]).feasible
    assert result.gap < 0.15


@pytest.mark.parametrize(("field", "most"), [("max_trucks", 3), ("capacity", 1400)])
@pytest.mark.slow
def test_a_rule_that_only_forbids_crowded_doors_does_as_well_as_a_field(field, most):
    def uncrowded(pattern):
        amount = len(pattern.trucks) if field == "max_trucks" else pattern.load
        return math.inf if amount > most else 0

    instance = colgen.read(INSTANCES / "60x60-20x20-slack10-seed2.json")
    limited = {
        label: attrs.evolve(side, doors=[attrs.evolve(d, **{field: most}) for d in side.doors])
        for label, side in (("inbound", instance.inbound), ("outbound", instance.outbound))
    }
    effort = {"method": "heuristic", "iterations": 1900, "threads": 1}
    by_field = colgen.solve(attrs.evolve(instance, **limited), **effort)
    by_rule = colgen.solve(instance, rules=[uncrowded], **effort)
    assert by_rule.objective <= by_field.objective * 1.005


def test_the_advice_without_a_plan_mentions_the_rules(example):
    result = colgen.solve(example, rules=[lambda _: math.inf], method="heuristic", iterations=10)
    assert result.status == "unknown"
    assert "door rules" in result.reason


def test_a_rule_sees_whole_patterns_and_never_an_empty_door(example):
    seen = []
    result = colgen.solve(example, rules=[lambda pattern: seen.append(pattern) or 10])
    assert (result.objective, result.times.extra) == (9977 + 80, 80)
    assert all(pattern.trucks == tuple(sorted(pattern.trucks)) != () for pattern in seen)
    assert (
        colgen.Pattern(side="inbound", door="I2", workers=4, trucks=("M1", "M2"), load=48) in seen
    )


@pytest.mark.parametrize("cost", [-1, math.nan, None, True, "3"])
def test_a_bad_cost_names_the_rule_and_the_pattern(example, cost):
    def careless(_):
        return cost

    with pytest.raises(InputError, match=r"rule careless returned .* for inbound door 'I"):
        colgen.solve(example, rules=[careless])


@pytest.mark.parametrize("method", ["auto", "bp", "sweep"])
@pytest.mark.parametrize("has_heuristic", [True, False])
def test_an_exception_in_a_rule_keeps_its_traceback(example, method, has_heuristic):
    solve = colgen.solve if has_heuristic else unaided

    def broken(pattern):
        return {}[pattern.door]

    with pytest.raises(KeyError) as caught:
        solve(example, method=method, rules=[broken])
    assert caught.traceback[-1].name == "broken"


def test_the_compact_models_refuse_rules(example):
    with pytest.raises(InputError, match="takes no rules"):
        formulations.solve(example, "tight", rules=[lambda _: 0])


@pytest.mark.parametrize(
    ("name", "rule"), [("incompatible_goods", "keep_apart"), ("congestion", "congestion")]
)
@pytest.mark.slow
def test_the_examples_of_rules(cli, monkeypatch, tmp_path, example, name, rule):
    monkeypatch.syspath_prepend(EXAMPLES)
    optimum = brute_force.optimum(example, [getattr(importlib.import_module(name), rule)])
    printed = subprocess.check_output(
        [sys.executable, EXAMPLES / f"{name}.py"], cwd=ROOT, text=True
    )
    assert printed.split()[0] == "optimal"
    assert float(printed.split()[1]) == pytest.approx(optimum)

    plan = tmp_path / "plan.json"
    for reference in (f"{EXAMPLES / name}.py:{rule}", f"{name}:{rule}"):
        assert cli("solve", EXAMPLE, "--rule", reference, "-o", plan)[0] == 0
        verdict = json.loads(cli("check", EXAMPLE, plan, "--rule", reference, "--json")[1])
        assert verdict["objective"] == pytest.approx(optimum)


def test_check_names_the_rule_that_forbids(cli, tmp_path):
    (tmp_path / "mine.py").write_text("def never(pattern):\n    print('no')\n    return 1e999\n")
    cli("solve", EXAMPLE, "-o", tmp_path / "plan.json")
    options = ("--rule", f"{tmp_path / 'mine.py'}:never", "--json")
    status, out, _ = cli("check", EXAMPLE, tmp_path / "plan.json", *options)
    assert status == 1
    assert json.loads(out)["violations"][0].startswith("the rule never forbids inbound door 'I1'")
    assert (
        "door rules" in json.loads(cli("solve", EXAMPLE, *options, "--iterations", 2)[1])["reason"]
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--rule", "nowhere.py:f"], "there is no such file"),
        (["--rule", "no.where:f"], "there is no module"),
        (["--rule", "math"], "expected file.py:name"),
        (["--pricer", "math:nothing"], "has nothing called 'nothing'"),
        (["--pricer", "math:pi"], "is not a function"),
        (["--pricer", "builtins:repr"], "the pricer repr returned"),
        (["--rule", "builtins:id", "--method", "ika"], "takes no rules"),
        (["--pricer", "builtins:id", "--method", "sweep"], "cannot take pricers"),
        (["--no-knapsack"], "needs a --pricer"),
    ],
)
def test_a_wrong_reference_gets_one_line(cli, arguments, message):
    status, _, err = cli("solve", EXAMPLE, *arguments)
    assert (status, err.count("\n")) == (2, 1)
    assert message in err
