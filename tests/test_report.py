"""What the terminal and the page say about a result."""

import html
import io
import re

import attrs
import openpyxl
import pytest

import colgen
from colgen import Door, DoorPlan, Instance, Plan, Result, Side, Statistics, Truck
from colgen.files.writing import write_result
from colgen.model.trailers import split
from colgen.model.workload import Change
from colgen.report import page, status
from colgen.report.crowding import crowding_warning
from colgen.report.person_time import PersonTime
from colgen.report.summary import show_result
from colgen.report.terminal import Terminal
from colgen.report.trailers import trailers
from colgen.report.wording import in_ranges, natural
from tests.planned_docks import dealt, dock, result_of, terminal

WITHIN = "move at most 5 trucks"


def in_terminal(instance, result, change=None):
    stream = io.StringIO()
    show_result(Terminal(stream), instance, result, change, verbose=False)
    return stream.getvalue()


def in_page(instance, result, change=None):
    main = page.render(instance, result, change).partition("<main>")[2].partition("</main>")[0]
    return html.unescape(re.sub("<.*?>", "", re.sub("</t[dh]>", " ", main), flags=re.DOTALL))


def flowing(text):
    return " ".join(text.split())


def small(**limits):
    """A and B send 50 to X, and A sends 10 to Y."""
    return attrs.evolve(dock(2, ["A", "B"], ["X", "Y"], **limits), flows=[[20, 10], [30, 0]])


def test_names_sort_as_people_count():
    names = ["Bergen", "10", "a10", "Århus", "2", "A9"]
    assert sorted(names, key=natural) == ["2", "10", "A9", "a10", "Århus", "Bergen"]
    assert in_ranges(["D10", "7", "D08", "3", "1", "2", "8", "D09"]) == "1 to 3, 7, 8, D08 to D10"


def test_the_terminal_lists_in_natural_order_within_80_columns():
    instance = terminal(15, 60, capacity=9000, max_time=40000)
    text = in_terminal(instance, result_of(instance, dealt(instance, 11)))
    doors = re.findall(r"^(\d+) ", text, re.MULTILINE)
    assert doors == [str(n) for n in (*range(1, 12), *range(16, 27))]
    assert "TRL-530000, TRL-530011, TRL-530022," in flowing(text)
    assert {"Unused: 12 to 15", "Unused: 27 to 30"} < set(text.splitlines())
    assert max(map(len, text.splitlines())) <= 80


@pytest.mark.parametrize("shown", [in_terminal, in_page])
def test_limits_person_hours_and_moves_are_shown(shown):
    instance = small(max_time=250)
    before, now = dealt(instance, 1, crew=1), dealt(instance)
    change = Change.between(instance, before, now, (), "total")
    change = attrs.evolve(change, compared_on="B was left out.")
    text = flowing(shown(instance, result_of(instance, now, within=WITHIN), change))
    for expected in (
        "Door time (min) Person-hours",
        "200 of 250 6.67",  # 50 units at 4 min, by a crew of 2
        "Total time 780 min before, 580 min now: 25.64% less",
        "Person-hours 12.00 before, 16.00 now: 33.33% more",
        "the total is not person-hours",
        "B was left out.",
        f"optimal: of the plans that {WITHIN}, none takes less time",
    ):
        assert expected in text
    assert re.search("B (inbound 1|1 →) 2 .*Y (outbound 3|3 →) 4", text)


def test_the_workbook_lists_the_moves(tmp_path):
    instance, path = small(), tmp_path / "plan.xlsx"
    change = Change.between(instance, dealt(instance, 1), dealt(instance), (), "total")
    write_result(result_of(instance, dealt(instance)), str(path), instance, change)
    rows = {row[:2] for sheet in openpyxl.load_workbook(path) for row in sheet.values}
    assert ("Move inbound B", "from door 1 to door 2") in rows


@pytest.mark.parametrize(
    ("unit", "title", "shown"),
    [("Min.", "Person-hours", "1.50"), ("s", "Person-hours", "0.025"), (None, "Person-time", "90")],
)
def test_person_time_is_in_hours_if_the_unit_is_known(unit, title, shown):
    people = PersonTime.of(attrs.evolve(small(), time_unit=unit))
    assert (people.title, people.shown(90)) == (title, shown)


def test_an_unproven_plan_says_how_much_better_another_could_be():
    instance, work = small(), Statistics(stopped_by="time limit")
    result = result_of(instance, dealt(instance), 0.97999, statistics=work)
    assert "a better plan could save at most 2.01% (time limit" in status.conclusion(
        instance, result
    )
    assert status.in_brief(instance, result) == "within 2.01%"
    assert "at most 100.00%" in status.conclusion(instance, attrs.evolve(result, bound=0))


def test_every_status_says_which_plans_it_speaks_of():
    results = [result_of(small(), dealt(small()), share) for share in (1, 0.5)]
    results += [Result(status=name, reason="why") for name in ("infeasible", "unknown")]
    for result in results:
        assert WITHIN not in status.conclusion(small(), result)
        assert f"the plans that {WITHIN}" in status.conclusion(
            small(), attrs.evolve(result, within=WITHIN)
        )


@pytest.mark.parametrize("option", ["keep", "start"])
@pytest.mark.parametrize("objective", ["total", "finish"])
def test_an_infeasible_run_says_only_once_which_plans_it_speaks_of(option, objective):
    inbound = colgen.Side(["A"], [colgen.Door("1", closed=True), "2"])
    outbound = colgen.Side(["X"], ["3"])
    instance = colgen.Instance(inbound=inbound, outbound=outbound, flows=[[1]], transfer=[[1]] * 2)
    options = {option: dealt(instance, crew=1), "max_moves": 0 if option == "start" else None}
    result = colgen.solve(instance, objective=objective, **options)
    assert result.status == "infeasible"
    assert result.reason.count(result.within) == 1
    assert status.conclusion(instance, result).count(result.within) == 1


def test_what_goes_on_each_trailer():
    instance = split(small(), 30)
    result = result_of(instance, dealt(instance))
    loads = {trailer.name: trailer.lanes for trailer in trailers(instance, "outbound")}
    assert list(loads) == ["X 1/2", "X 2/2"]
    assert sorted(loads.values(), key=str) == [{"A": 20}, {"B": 30}]
    name, door = ("X 1/2", 3) if "B" in loads["X 1/2"] else ("X 2/2", 4)
    assert f"{name} {door} 30 30 from B" in flowing(in_terminal(instance, result))
    page_says = f"{name}, at door {door}: 30 units from B, door 2 30"
    assert page_says in flowing(in_page(instance, result))


def test_a_date_in_a_name_makes_no_trailer():
    assert trailers(dock(1, ["Route 3/14", "Route 3/15"], ["X"]), "inbound") == []


def test_a_dock_without_limits_is_warned_of(cli, tmp_path):
    colgen.write(small(), tmp_path / "dock.json")
    code, out, _ = cli("solve", tmp_path / "dock.json", "-o", tmp_path / "report.html")
    assert code == 0
    for text in (flowing(out), (tmp_path / "report.html").read_text()):
        assert "everything goes to one door" in text
        assert "--max-door-time, --max-trucks or --capacity" in text


def test_the_warning_follows_the_cause():
    def warning(instance, n_used):
        return crowding_warning(instance, result_of(instance, dealt(instance, n_used))) or ""

    for limit in ("capacity", "max_trucks", "max_time"):
        assert not warning(small(**{limit: 999}), 1)
    half = attrs.evolve(small(), inbound=small(capacity=999).inbound)
    assert "every outbound truck goes to one door" in warning(half, 1)
    pinned = attrs.evolve(half.outbound, trucks=[Truck("X", doors=["3"]), "Y"])
    assert not warning(attrs.evolve(half, outbound=pinned), 1)
    # Only a rule would spread these trucks, but with freight straight across it is a tie.
    assert not warning(small(), 2)
    assert "could as well go" in warning(attrs.evolve(small(), flows=[[1, 0], [0, 1]]), 2)


def test_a_closed_door_is_told_from_an_unused_one():
    instance = Instance(
        inbound=Side(["A"], ["1", "2", Door("3", closed=True)]),
        outbound=Side(["X"], ["4"]),
        flows=[[1]],
        transfer=[[1]] * 3,
    )
    plan = Plan([DoorPlan("1", 1, ["A"])], [DoorPlan("4", 1, ["X"])])
    assert "Unused: 2\nClosed: 3\n" in in_terminal(instance, result_of(instance, plan))
