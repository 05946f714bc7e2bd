"""Made-up files in the shapes that planners have. Each holds the paper's example."""

import json
from pathlib import Path

import pytest

FILES = Path(__file__).parent / "planner_files"
FLOWS = [
    "lanes.csv",
    "export.csv",
    "export.csv --lane-column Lane --quantity-column Volume",
    "moves.csv --count-rows",
    "turkish.csv",
    "matrix.xlsx",
]
DOCKS = [
    "--doors doors.csv --crossing 8",
    "--doors 4x4 --capacity 159 --crossing 8",
    "--doors 4x4 --slack 5 --crossing 8",
    "--doors doors.csv --distances distances.csv",
]
CREWS = "--unload-rates 7,5,4,3,2 --load-rates 8,6,4,3,2 --workers 24"


@pytest.fixture(autouse=True)
def _among_the_files(monkeypatch):
    monkeypatch.chdir(FILES)


@pytest.mark.parametrize(("crews", "optimum"), [("", 5174), (CREWS, 9977)])
@pytest.mark.parametrize("dock", DOCKS)
@pytest.mark.parametrize("flows", FLOWS)
def test_each_file_gives_the_examples_optimum(cli, flows, dock, crews, optimum):
    status, out, err = cli(*f"solve {flows} {dock} {crews} --json".split())
    assert (status, json.loads(out)["objective"]) == (0, optimum)
    assert "8 inbound and 8 outbound trucks, 603 units of freight" in err


@pytest.mark.parametrize(
    ("flows", "said"),
    [
        ("export.csv", "lanes in 'Lane', quantity in 'Volume'"),
        ("matrix.xlsx", "columns inbound, as the labels say"),
        ("turkish.csv", "Windows-1254"),
    ],
)
def test_assumptions_are_said(cli, flows, said):
    assert said in cli("convert", flows, "--doors", "doors.csv")[2]


def test_moves_have_no_quantity(cli):
    status, _, err = cli("solve", "moves.csv", "--doors", "doors.csv")
    assert (status, err.count("\n")) == (2, 1)
    assert "--count-rows" in err


def test_names_and_doors_are_intact(cli):
    instance = json.loads(cli("convert", "turkish.csv", "--doors", "doors.csv")[1])
    assert {"Şırnak", "Iğdır", "İzmir"} < set(instance["inbound"]["trucks"])
    assert instance["outbound"]["doors"][4] == {
        "name": "K5",
        "capacity": 159,
        "closed": True,
        "x": 4,
    }


def test_options_for_the_flows_do_not_spoil_the_door_table(cli):
    options = ["--encoding", "cp1254", "--separator", ";", "--decimal", ","]
    out = cli("solve", "turkish.csv", *options, *DOCKS[0].split(), "--json")[1]
    assert json.loads(out)["objective"] == 5174
