"""Side columns, their reduced-cost fixing and closing, and branching on pairs of trucks."""

import functools
import itertools
import runpy

import attrs
import numpy as np
import pytest
from scipy.optimize import linprog

import colgen
from colgen import InputError
from colgen.branch_and_price.pricing import side_columns
from colgen.branch_and_price.sides import network
from colgen.pricing import Choice, Pair, Priced
from colgen.run.display import Display
from colgen.run.options import Options
from colgen.run.request import Request
from colgen.solver.root import execute_root
from tests import brute_force
from tests.random_instances import LINES, OTHER_DOCKS, random_constraints, random_rules
from tests.seeds import seeds
from tests.test_against_brute_force import assert_proven, case, many_trucks
from tests.test_branch_and_price import BRANCHES, OPTIMUM
from tests.test_rules import EXAMPLES

ryan_foster = runpy.run_path(EXAMPLES / "ryan_foster.py")["ryan_foster"]
PARTS = [[], ["closing"], ["closing", "fixing"], ["fixing", "stabilisation"]]


@functools.cache
def plain(seed):
    """The paper's kind of dock, which is its own mirror image, and whose crews compete."""
    trucks, doors = [((7, 7), (3, 3)), ((6, 6), (4, 4)), ((7, 5), (3, 4))][seed % 3]
    instance = colgen.generate(trucks, doors, slack=30 + seed % 5 * 15, density=0.4, seed=seed)
    return instance, brute_force.optimum(instance)


def masters(result):
    return {each.master for each in result.statistics.rounds}


def side_lp(instance, **options):
    return execute_root(Request(instance, Options(**options)), Display(), "sides")


@pytest.mark.parametrize("without", PARTS, ids=" ".join)
@pytest.mark.parametrize("seed", seeds(500, 540))
def test_against_brute_force_from_a_poor_plan_or_none(seed, without):
    instance, optimum = plain(seed) if seed % 2 else many_trucks(seed // 2, LINES)
    start = {"without": [*without, "start"]} if seed % 3 else {"without": without, "iterations": 2}
    result = colgen.solve(instance, method="bp", **start)
    assert_proven(instance, result, optimum)
    if optimum is not None:
        assert (result.statistics.root_node_bound or 0) <= optimum * (1 + 1e-6)


@pytest.mark.parametrize("seed", seeds(16))
def test_an_enumeration_that_is_too_narrow_loses_nothing(monkeypatch, seed):
    for name, value in {"_NARROW": 1, "_WIDE": 1, "_FIRST_WORK": 1e6}.items():
        monkeypatch.setattr(side_columns, name, value)
    instance, optimum = plain(seed)
    assert_proven(instance, colgen.solve(instance, method="bp", without=["start"]), optimum)


@pytest.mark.parametrize("seed", seeds(40))
def test_under_rules_and_constraints(seed):
    instance, _ = case(seed, docks=LINES, most_trucks=4, most_doors=3)
    extras = {"rules": random_rules(seed) if seed % 2 else []}
    extras["constraints"] = random_constraints(instance, seed) if seed % 3 else []
    optimum = brute_force.constrained_optimum(instance, **extras)
    result = colgen.solve(instance, method="bp", without=["start", *PARTS[seed % 4]], **extras)
    assert_proven(instance, result, optimum)


@pytest.mark.parametrize("width", [4, 1000])
@pytest.mark.parametrize("seed", seeds(32))
def test_closing_a_node_under_constraints(monkeypatch, seed, width):
    for name in ("_NARROW", "_WIDE"):
        monkeypatch.setattr(side_columns, name, width)
    monkeypatch.setattr(side_columns, "_FIRST_WORK", 1e5)
    instance, rows, optimum = constrained(seed)
    result = colgen.solve(instance, method="bp", without=["start"], constraints=rows)
    assert_proven(instance, result, optimum)


@functools.cache
def constrained(seed):
    instance = two_crews(colgen.generate((5, 5), (3, 3), slack=60, density=0.5, seed=seed))
    rows = random_constraints(instance, seed)
    return instance, rows, brute_force.constrained_optimum(instance, rows)


def two_crews(dock):
    inbound = attrs.evolve(dock.inbound, rates=[3, 2])
    outbound = attrs.evolve(dock.outbound, rates=[4, 1])
    return attrs.evolve(dock, inbound=inbound, outbound=outbound, workers=8)


def test_one_node_keeps_trucks_from_neighbouring_doors(example):
    not_neighbours = runpy.run_path(EXAMPLES / "neighbours.py")["not_neighbours"]
    closed, branched = (
        colgen.solve(example, method="bp", constraints=[not_neighbours], without=without)
        for without in ([], ["sides"])
    )
    assert closed.status == branched.status == "optimal"
    assert closed.objective == branched.objective > 9977
    assert closed.statistics.nodes == 1 < branched.statistics.nodes


@pytest.mark.parametrize("seed", range(4))
def test_the_side_lp_is_the_one_that_the_manual_states(seed):
    dock = two_crews(colgen.generate((4, 4), (3, 3), slack=70, density=0.5, seed=seed))
    root = side_lp(dock, without=["stabilisation"])
    assert root.is_exact
    assert root.value == pytest.approx(_written_out(dock))


def _written_out(dock):
    """Every column, for doors that face each other one unit apart."""
    inbound, outbound = (
        list(brute_force.staffed_placements(dock, side)) for side in ("inbound", "outbound")
    )
    sections = range(len(dock.transfer) - 1)
    partners = [{tuple(np.array(plan[0]) > k) for plan in outbound} for k in sections]
    table, across = [], dock.transfer[0, 0] * dock.flows.sum()
    for doors, _, time, workers in inbound:
        for sets in itertools.product(*partners):
            crossing = sum(
                dock.flows[(np.array(doors) > k)[:, None] != sets[k]].sum() for k in sections
            )
            table.append([time + crossing + across, workers, 1, 0, *itertools.chain(*sets)])
    for doors, _, time, workers in outbound:
        table.append([time, workers, 0, 1, *(-(door > k) for k in sections for door in doors)])
    costs, workers, *rows = np.array(table, float).T
    return linprog(costs, [workers], [dock.workers], rows, [1, 1] + [0] * (len(rows) - 2)).fun


def test_columns_that_seem_to_gain_twice_do_not_end_the_pricing(monkeypatch):
    exact = side_lp(BRANCHES).value
    monkeypatch.setattr(side_columns, "LEAST_GAIN", -1e-3)  # as if the LP's duals were that far off
    assert side_lp(BRANCHES).value == pytest.approx(exact)


@pytest.mark.parametrize("seed", seeds(24))
def test_the_side_lp_lies_between_the_section_lp_and_the_optimum(seed):
    instance, optimum = plain(seed)
    request = Request(instance, Options())
    sections, sides = (execute_root(request, Display(), kind) for kind in ("sections", "sides"))
    if optimum is not None:
        assert sections.value - 1e-6 <= sides.value <= optimum + 1e-6


def test_one_node_proves_what_sections_need_a_tree_for():
    sides, sections = (colgen.solve(BRANCHES, method="bp", without=out) for out in ([], ["sides"]))
    assert sides.objective == sections.objective == OPTIMUM
    assert (masters(sides), masters(sections)) == ({"patterns", "sides"}, {"patterns", "sections"})
    assert sides.statistics.nodes < sections.statistics.nodes
    assert sides.statistics.root_node_bound > sections.statistics.root_node_bound


def test_sections_take_over_where_the_networks_are_too_large(monkeypatch):
    monkeypatch.setattr(network, "_MOST_ARCS", 1)
    result = colgen.solve(BRANCHES, method="bp")
    assert (result.status, result.objective) == ("optimal", OPTIMUM)
    assert masters(result) == {"patterns", "sections"}


def test_a_callers_patterns_become_side_columns():
    def pairs(problem):
        sets = filter(problem.allows, itertools.combinations(range(len(problem.trucks)), 2))
        return Priced([Choice(crew, trucks) for trucks in sets for crew in problem.crews])

    result = colgen.solve(BRANCHES, method="bp", pricers=[pairs])
    assert (result.status, result.objective) == ("optimal", OPTIMUM)
    assert sum(each.columns["pairs"] for each in result.statistics.rounds if each.master == "sides")


@pytest.mark.parametrize("without", [[], ["sides"]])
def test_a_nodes_columns_add_up_to_its_shares(without):
    seen = []
    colgen.solve(BRANCHES, method="bp", without=without, on_round=lambda _, lp: seen.append(lp))
    for lp in seen:
        shares = dict.fromkeys([*lp.trucks, *lp.crews], 0.0)
        for column in lp.columns:
            pattern = column.pattern
            rate = getattr(BRANCHES, pattern.side).rates[pattern.workers - 1]
            assert column.cost == pytest.approx(rate * pattern.load)
            for part in (*pattern.trucks, pattern.workers):
                shares[pattern.side, pattern.door, part] += column.value
        assert shares == pytest.approx({**lp.trucks, **lp.crews}, abs=1e-6)


@pytest.mark.parametrize("without", [[], ["fixing"], ["sides"], ["sections"]], ids=" ".join)
@pytest.mark.parametrize("seed", seeds(600, 640))
def test_together_and_apart_against_brute_force(seed, without):
    instance, optimum = case(seed, docks=LINES if seed % 3 else OTHER_DOCKS)
    if seed % 2:
        instance = colgen.generate((5, 5), (3, 3), slack=50, density=0.5, seed=seed)
        optimum = brute_force.optimum(instance)
    result = colgen.solve(instance, method="bp", without=["start", *without], branching=ryan_foster)
    assert_proven(instance, result, optimum)


def test_the_example_of_ryan_and_foster(capsys):
    runpy.run_path(EXAMPLES / "ryan_foster.py", run_name="__main__")
    built_in, own = (line.split() for line in capsys.readouterr().out.splitlines())
    assert built_in[:2] == own[:2] == ["optimal", built_in[1]]
    assert int(own[2]) > 1


@pytest.mark.parametrize("without", [["fixing"], ["sides"]])
def test_pricers_and_the_lp_obey_the_pairs(without):
    decided, seen = {}, []

    def noting(problem):
        for pairs, is_together in ((problem.together, True), (problem.apart, False)):
            for pair in pairs:
                trucks = frozenset(problem.trucks[truck] for truck in pair)
                decided.setdefault(problem.node, set()).add((trucks, is_together))
                assert problem.gain(problem.crews[0], pair[: 2 - is_together]) == -np.inf
        return Priced([])

    options = {"without": without, "pricers": [noting], "on_round": lambda _, lp: seen.append(lp)}
    dock = colgen.generate((6, 6), (3, 3), slack=30, density=0.4, seed=1)
    result = colgen.solve(dock, method="bp", branching=ryan_foster, **options)
    assert_proven(dock, result, brute_force.optimum(dock))
    assert {is_together for pairs in decided.values() for _, is_together in pairs} == {True, False}
    for lp in seen:
        for column, (pair, together) in itertools.product(lp.columns, decided.get(lp.node, ())):
            assert len(pair & set(column.pattern.trucks)) != (1 if together else 2)


@pytest.mark.parametrize(
    ("pair", "message"),
    [
        (Pair("left", "M1", "M2"), "a side is"),
        (Pair("inbound", "M1", "N1"), "no inbound truck 'N1'"),
        (Pair("inbound", "M1", "M1"), "two trucks"),
    ],
)
def test_a_wrong_pair_names_its_cause(pair, message):
    with pytest.raises(InputError, match=f"the branching rule .*{message}"):
        colgen.solve(BRANCHES, method="bp", without=["sides"], branching=lambda _: pair)
