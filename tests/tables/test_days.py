"""Doors' limits, trailers, and plans that carry over to another day."""

import csv
import json

import openpyxl
import pytest

import colgen
from colgen import DoorPlan, InputError, Plan
from tests.conftest import EXAMPLE, INSTANCES
from tests.tables.conftest import FAULTS
from tests.test_interface import STORED

DAY = FAULTS / "day"
TOMORROW = INSTANCES / "day/tomorrow.xlsx"
FLOWS = "From,To,Qty\nA,X,6\nB,X,5\nB,Y,1\n"


def limits(dock, field):
    return [getattr(door, field) for door in dock.inbound.doors + dock.outbound.doors]


@pytest.mark.parametrize(
    ("given", "expected"), [(2, [5, 2, 2]), ((None, 1), [5, None, 1]), ((3, "any"), [5, 3, None])]
)
def test_max_trucks_is_for_doors_that_state_none(read, given, expected):
    doors = "Door,Side,Most trucks\nI1,in,5\nI2,in,\nO1,out,\n"
    assert limits(read(FLOWS, doors=doors, max_trucks=given), "max_trucks") == expected


def test_a_doors_own_time_comes_before_the_option_and_that_before_the_setting(read):
    sheets = {
        "Flows": [["From", "To", "Qty"], ["A", "X", 1]],
        "Doors": [["Door", "Side", "Max time (min)"], ["I", "in", 30], ["O", "out"]],
        "Settings": [["Max door time", 60]],
    }
    assert limits(read(sheets, doors=None), "max_time") == [30, 60]
    assert limits(read(sheets, doors=None, max_door_time=45), "max_time") == [30, 45]


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("--max-trucks=0", "--max-trucks: must be at least 1"),
        ("--max-trucks=1,2,3", "--max-trucks: expected one limit"),
        ("--max-trucks=many", "expected the form 2 or any,1"),
        ("--max-door-time=-1", "--max-door-time: must not be negative"),
        ("--split-at=0", "--split-at: must be above 0"),
        ("--split-at=0.5", "--split-at: must be at least 1"),
        ("--where=a=b", "--where is for a table of flows"),
    ],
)
def test_a_bad_limit_is_named(cli, option, message):
    status, _, err = cli("convert", EXAMPLE, option)
    assert status == 2
    assert message in err


def test_only_a_longest_time_needs_format_2(cli):
    assert (
        json.loads(cli("convert", EXAMPLE, "--max-trucks", 3, "--split-at", 99)[1])["version"] == 1
    )
    assert json.loads(cli("convert", EXAMPLE, "--max-door-time", 900)[1])["version"] == 2


def test_format_2_opens_whole(tmp_path):
    dock = colgen.read(STORED / "instance-2.json")
    assert limits(dock, "max_time") == [112.5, None]
    colgen.write(dock, tmp_path / "again.json")
    assert colgen.read(tmp_path / "again.json") == dock


def test_the_released_template_and_the_present_one_hold_the_same(cli, tmp_path, said):
    cli("template", tmp_path / "template-1.xlsx")
    dock = colgen.read(STORED / "template-1.xlsx")
    assert colgen.read(tmp_path / "template-1.xlsx") == dock
    assert "Not used" not in said()

    book = openpyxl.load_workbook(tmp_path / "template-1.xlsx")
    assert (book["Settings"]["A3"].value, book["Doors"]["I1"].value) == (
        "Max door time",
        "Max time",
    )
    assert [cell.value for cell in book["Settings"][8][1:3]] == ["1 worker", "2 workers"]
    book["Settings"]["B3"], book["Doors"]["I2"] = 480, 240
    book.save(tmp_path / "timed.xlsx")
    assert limits(colgen.read(tmp_path / "timed.xlsx"), "max_time") == [240] + [480] * 7


def test_every_plan_says_what_goes_on_which_trailer(read, tmp_path, said):
    dock = read(FLOWS, doors=(1, 1), split_at=6)
    plan = Plan([DoorPlan("I1", 1, ["A", "B"])], [DoorPlan("O1", 1, ["X 1/2", "X 2/2", "Y"])])
    result = colgen.Result(status="feasible", plan=plan, times=colgen.check(dock, plan).times)
    files = [tmp_path / f"plan.{suffix}" for suffix in ("xlsx", "csv", "json")]
    for file in files:
        colgen.write(result, file, dock)
        assert colgen.read_plan(file, dock) == plan
    assert "Not used" not in said()

    cargo = [("outbound", "X 1/2", "A", 6), ("outbound", "X 2/2", "B", 5)]
    assert list(openpyxl.load_workbook(files[0])["Trailers"].values)[1:] == cargo
    rows = csv.DictReader(files[1].read_text("utf-8-sig").splitlines())
    assert [row["Carries"] for row in rows] == ["", "", "A: 6", "B: 5", ""]
    assert [tuple(lane.values()) for lane in json.loads(files[2].read_text())["trailers"]] == cargo


def test_a_plan_of_destinations_only():
    dock = colgen.read(DAY / "day.xlsx")
    plan = colgen.read_plan(DAY / "destonly.csv", dock, partial=True)
    assert (plan.inbound, plan.outbound[0].door, plan.outbound[0].trucks[0]) == (
        (),
        "21",
        "Chicago",
    )
    assert sum(len(entry.trucks) for entry in plan.outbound) == 30


def test_yesterdays_plan_is_read_whole_but_fails_the_check(cli):
    yesterday = colgen.read_plan(DAY / "day-plan.xlsx", colgen.read(DAY / "day.xlsx"))
    dock = colgen.read(TOMORROW)
    assert colgen.read_plan(DAY / "day-plan.xlsx", dock, partial=True) == yesterday
    status, out, _ = cli("check", TOMORROW, DAY / "day-plan.xlsx")
    assert status == 1
    assert "is not in the instance" in out


def test_the_planners_guide_from_one_morning_to_the_next(cli, tmp_path):
    limits = ["--max-door-time", 150, "--split-at", 80]
    quickly = [*limits, "--method", "heuristic", "--iterations", 2000, "--threads", 1]
    today, plan = INSTANCES / "day/nocap.xlsx", tmp_path / "plan.xlsx"
    first = json.loads(cli("solve", today, *quickly, "-o", plan, "--json")[1])
    assert cli("check", today, plan, *limits)[0] == 0

    files = [tmp_path / "next.json", tmp_path / "next.html"]
    out = cli("solve", TOMORROW, *quickly, "--keep", plan, "-o", files[0], "-o", files[1])[1]
    before, now = (
        {entry["door"]: set(entry["trucks"]) for entry in result["plan"]["outbound"]}
        for result in (first, json.loads(files[0].read_text()))
    )
    assert now == before
    for text in (out, *(file.read_text("utf-8") for file in files)):
        assert "keep 33 trucks at their doors" in text


def test_a_partial_plan_may_lack_crews_and_name_absent_trucks(read, said, tmp_path):
    dock = read(FLOWS, doors="Door,Side\n1,in\n1,out\n", load_rates=[2, 1], unload_rates=[2, 1])
    rows = [{"Truck": "x", "Door": 1}, {"Truck": "Gone", "Door": 1}]
    expected = Plan([], [DoorPlan("1", 0, ["X"])])
    assert colgen.read_plan(rows, dock, partial=True) == expected
    assert "no freight today for 'Gone'" in said()
    with pytest.raises(InputError, match="nothing under Crew"):
        colgen.read_plan(rows[:1], dock)
    with pytest.raises(InputError, match="holds the error #N/A"):
        colgen.read_plan([*rows, {"Truck": "#N/A", "Door": 1}], dock, partial=True)

    (tmp_path / "plan.json").write_text('{"outbound": [{"door": "1", "trucks": ["X"]}]}')
    assert colgen.read_plan(tmp_path / "plan.json", dock, partial=True) == expected
    with pytest.raises(InputError, match="'inbound' is missing"):
        colgen.read_plan(tmp_path / "plan.json", dock)
