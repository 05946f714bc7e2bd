"""Studying branch-and-price: its options on the command line, and its rounds."""

import json

import attrs
import pytest
from matplotlib.figure import Figure

import colgen
from colgen.pricing import Round, solve_root
from tests.conftest import EXAMPLE

BP = ("solve", EXAMPLE, "--method", "bp")
OWN = """
def branch(lp):
    print("branching")

def cut(lp):
    print("cutting")
    return []
"""


@pytest.fixture
def own(tmp_path):
    (tmp_path / "own.py").write_text(OWN)
    return "--branching", f"{tmp_path / 'own.py'}:branch", "--cuts", f"{tmp_path / 'own.py'}:cut"


def test_own_branching_and_cuts_run_without_the_parts_that_are_left_out(cli, own):
    few = "--scip", "limits/nodes=3"
    _, out, err = cli(*BP, *own, "--without", "sections", "--without", "cuts", *few, "--json")
    result = json.loads(out)
    assert (result["objective"], result["statistics"]["never_called"]) == (9977, [])
    assert list(result["statistics"]["pricer_seconds"]) == ["knapsack_pricer"]
    assert set(err.split()) == {"branching", "cutting"}
    assert "rounds" not in result["statistics"]


def test_what_was_never_called_is_noted(cli, own):
    _, out, err = cli("solve", EXAMPLE, *own, "--json")
    assert json.loads(out)["statistics"]["never_called"] == ["branch", "cut"]
    assert err.startswith("colgen: note: never called")


@pytest.mark.parametrize("method", [["bp", "--without", "sections"], ["tight", "--crews", "3,3"]])
def test_scips_log_goes_to_standard_error_and_its_limits_hold(cli, tmp_path, method):
    colgen.write(colgen.generate((7, 7), (3, 3), slack=10, seed=3), tmp_path / "dock.json")
    settings = ["display/verblevel=4", "limits/nodes=1", "separating/maxroundsroot=0"]
    settings += ["lp/pricing=s", "limits/gap=0", "branching/preferbinary=TRUE"]
    flags = [f"--scip={setting}" for setting in settings]
    command = "solve", tmp_path / "dock.json", "--method", *method, *flags
    _, out, err = cli(*command, "--json", "--scip", "branching/mostinf/priority=999999")
    assert json.loads(out)["statistics"]["stopped_by"] == "a limit given to SCIP"
    assert "SCIP Status" in err


def test_a_limit_of_scips_is_told_in_plain_words(cli):
    out = cli(*BP, "--without", "sections", "--without", "cuts", "--scip", "limits/nodes=1")[1]
    assert "(as --scip allows, " in out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--scip limits/node=1", "did you mean limits/nodes?"),
        ("--scip limits/nodes", "expected NAME=VALUE"),
        ("--scip limits/nodes=1.5", "expected a whole number"),
        ("--scip limits/gap=nan", "expected a number"),
        ("--scip lp/presolving=2", "expected true or false"),
        ("--scip display/verblevel=9", "it must be in range [0,5]"),
        ("--scip lp/pricing=quick", "does not take this value"),
        ("--scip limits/nodes=1 --method tight --solver highs", "none of SCIP's parameters"),
        ("--without luck", "invalid choice: 'luck'"),
        ("--without bp --method bp", "bp is the method"),
        ("--without mirror --method tight", "has no patterns"),
        ("--branching math:sqrt --method tight", "has no patterns"),
        ("--cuts math:sqrt --method ika", "has no patterns"),
        ("--cuts missing.py:cut", "--cuts missing.py:cut: there is no such file"),
        ("--branching math:pi", "is not a function"),
        ("--method mine.py", "FILE.py:NAME"),
    ],
)
def test_a_wrong_option_gets_one_line(cli, flags, message):
    status, out, err = cli("solve", EXAMPLE, *flags.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_verbose_prints_every_round_within_80_columns(cli):
    _, out, err = cli(*BP, "--verbose", "--json")
    lines = err.splitlines()
    numbers = [int(line.split()[0]) for line in lines if line.split()[0].isdigit()]
    assert numbers == list(range(1, json.loads(out)["statistics"]["pricing_rounds"] + 1))
    assert lines[0] == "Master with patterns; columns by knapsack_pricer"
    assert any(line.startswith("Master with sides") for line in lines)
    assert any(line.split()[2:4] == ["9627", "9627"] for line in lines)
    assert max(map(len, lines)) <= 80


def test_verbose_leaves_the_route_alone(cli, tmp_path):
    colgen.write(colgen.generate((6, 6), (1, 3), slack=30), tmp_path / "linear.json")
    quiet, verbose = (
        json.loads(cli("solve", tmp_path / "linear.json", "--json", *flag)[1])
        for flag in ([], ["--verbose"])
    )
    assert quiet["statistics"]["phases"] == verbose["statistics"]["phases"]
    assert quiet["proved_by"] == verbose["proved_by"]


def test_the_plot_tells_root_tree_masters_and_pricers_apart(example):
    rows = [
        ("patterns", 1, None, None, {"_$mine^$": 2}),
        ("patterns", 1, 9700, 9600, {"_$mine^$": 0, "knapsack_pricer": 5}),
        ("sections", 1, 9900, None, {"section_pricer": 1}),
        ("sections", 2, 9950, 9940, {"section_pricer": 0}),
    ]
    rounds = tuple(
        Round(number=n, master=m, node=node, value=value, bound=bound, columns=added, seconds=n)
        for n, (m, node, value, bound, added) in enumerate(rows, 1)
    )
    result = attrs.evolve(colgen.solve(example), statistics=colgen.Statistics(rounds=rounds))
    ax = colgen.plot_convergence(result, Figure().add_subplot(), time_unit="min")
    ax.figure.draw_without_rendering()
    drawn = [(line.get_label(), list(line.get_ydata())) for line in ax.get_lines()]
    assert drawn[:6] == [
        ("LP value, root", [9700]),
        ("Lagrangian bound, root", [9600]),
        ("LP value, root", [9900]),
        ("LP value, tree", [9950]),
        ("Lagrangian bound, tree", [9940]),
        ("best plan, 9977", [9977, 9977]),
    ]
    assert [text.get_text() for text in ax.get_legend().get_texts()][-3:] == [
        f"columns by {name}" for name in ("_$mine^$", "knapsack_pricer", "section_pricer")
    ]
    assert [text.get_text()[12:] for text in ax.texts] == ["patterns", "sections"]


def test_the_plot_takes_a_root_and_refuses_a_run_with_no_rounds(example):
    ax = colgen.plot_convergence(solve_root(example), Figure().add_subplot())
    assert ax.get_lines()[0].get_ydata()[-1] == pytest.approx(9627)
    with pytest.raises(colgen.InputError, match="no round of pricing"):
        colgen.plot_convergence(colgen.solve(example, time_limit=0))
