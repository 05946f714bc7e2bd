"""What the terminal, the page, the workbook and the Gantt chart say about a day."""

import attrs
import openpyxl
import pytest
from matplotlib.figure import Figure

import colgen
from colgen import Door, DoorPlan, Instance, Plan, Progress, Side, Statistics, Truck
from colgen.cli.live import _in_plain_words
from colgen.model.workload import Change
from colgen.report import comparison, facts, status
from colgen.report.crowding import crowding_warning
from colgen.report.drawing.chart import Chart
from colgen.run.options import Options
from colgen.run.request import Request
from tests.planned_docks import dealt, result_of, terminal
from tests.test_report import flowing, in_page, in_terminal

# B takes 0 to 25. A comes at 10, and takes 25 to 40. Its freight is over at 50, and B's at 45.
# X then takes 50 to 80, which is 20 past its departure.
DAY = Instance(
    inbound=Side([Truck("A", arrival=10), "B"], [Door("1", max_time=45), "2"], [1], setup=5),
    outbound=Side([Truck("X", departure=60)], ["3"], [1]),
    flows=[[10], [20]],
    transfer=[[1], [1]],
    time_unit="min",
    time_zero="23:10",
    shift=90,
)
LATE = Plan([DoorPlan("1", 1, ["B", "A"])], [DoorPlan("3", 1, ["X"])])
RELAXED = attrs.evolve(DAY, outbound=Side(["X"], ["3"], [1]))


@pytest.mark.parametrize("shown", [in_terminal, in_page])
def test_order_times_and_late_trucks_are_shown(shown):
    text = flowing(shown(DAY, result_of(DAY, LATE, minimised="delay")))
    assert text.index("B 23:10 23:10 23:35") < text.index("A 23:20 23:35 23:50")
    for expected in (
        "40 of 45",
        "X outbound 3 00:10 +1d 00:30 +1d 20 min",
        "Total time 90 min Finish 00:30 +1d; the shift ends at 00:40 +1d",
        "Delay 20 min, with 1 truck late",
        "optimal: no plan has a shorter delay",
    ):
        assert expected in text


@pytest.mark.parametrize(
    ("instance", "minimised", "share", "conclusion", "bound"),
    [
        (RELAXED, "total", 0.9, "save at most 10.00% of the total time", "81 min: no plan takes"),
        (RELAXED, "finish", 1, "no plan finishes earlier", "00:30 +1d: no plan finishes earlier"),
        (RELAXED, "finish", 0.75, "could finish at most 20 min earlier", "00:10 +1d"),
        (RELAXED, "delay", 1, "optimal: every truck is on time", ""),
        (DAY, "delay", 0.25, "save at most 15 min of the delay", "5 min: no plan has a shorter"),
        (
            DAY,
            "delay",
            0,
            "perhaps have every truck on time, but none was found",
            "no delay: it is",
        ),
    ],
)
def test_the_status_speaks_of_the_objective(instance, minimised, share, conclusion, bound):
    work = Statistics(stopped_by="time limit")
    result = result_of(instance, LATE, share, minimised=minimised, statistics=work)
    assert conclusion in status.conclusion(instance, result)
    shown = dict(facts.of_result(instance, result)).get("Lower bound", "")
    assert shown.startswith(bound)
    assert bool(shown) == bool(bound)


@pytest.mark.parametrize(
    ("objective", "value", "line"),
    [
        ("total", 80, "best so far 80, at most 25.00% to save"),
        ("finish", 80, "best finish so far 00:30 +1d, at most 20 min to save"),
        ("delay", 0, "every truck is on time"),
    ],
)
def test_the_live_line_speaks_of_the_objective(objective, value, line):
    now = Progress(seconds=1, phase="", objective=value, bound=0.75 * value, columns=0, nodes=0)
    assert _in_plain_words(Request(DAY, Options(objective=objective)), now).plain == line


def test_check_names_a_late_truck_under_every_objective(cli, tmp_path):
    files = tmp_path / "day.json", tmp_path / "plan.json"
    colgen.write(DAY, files[0])
    colgen.write(LATE, files[1])
    for objective, code, words in (("total", 1, "is late by 20"), ("delay", 0, "X outbound 3")):
        found, out, _ = cli("check", *files, "--objective", objective)
        assert found == code
        assert words in flowing(out)
        assert "A 23:20 23:35 23:50" in flowing(out)
    code, _, err = cli("bounds", files[0])
    assert (code, err.count("\n")) == (2, 1)
    assert "cannot take a clock" in err


def test_a_baseline_is_compared_in_all_three():
    apart = Plan([DoorPlan("1", 1, ["B"]), DoorPlan("2", 1, ["A"])], LATE.outbound)
    change = Change.between(DAY, LATE, apart, (), "delay")
    assert (change.objective, change.total, change.time_saved, change.violations) == (20, 90, 0, ())
    assert Change.between(DAY, LATE, apart, (), "finish").violations
    rows = dict(comparison.figures(DAY, result_of(DAY, apart, minimised="delay"), change))
    assert rows["Total time"] == "90 min before, 90 min now"
    assert rows["Finish"] == "00:30 +1d before, 00:25 +1d now: 5 min earlier"
    assert rows["Delay"] == "20 min before, 15 min now: 5 min less"


def test_crowding_is_no_fault_where_time_was_weighed():
    def warning(instance, minimised):
        return crowding_warning(instance, result_of(instance, LATE, minimised=minimised))

    unlimited = attrs.evolve(RELAXED, inbound=attrs.evolve(DAY.inbound, doors=["1", "2"]))
    assert warning(unlimited, "total") is None
    assert warning(attrs.evolve(unlimited, shift=None), "finish") is None
    assert "--objective finish" in warning(attrs.evolve(unlimited, shift=None), "total")


def test_a_late_plan_can_be_written_and_looked_at(tmp_path):
    for name in ("day.svg", "day.dock.svg", "day.xlsx"):
        colgen.write(LATE, tmp_path / name, DAY)
    assert ">X +20<" in (tmp_path / "day.svg").read_text()
    assert "heaviest flows" in (tmp_path / "day.dock.svg").read_text()
    summary = dict(openpyxl.load_workbook(tmp_path / "day.xlsx")["Summary"].values)
    assert (summary["Total time"], summary["Finish"], summary["Delay"]) == (90, "00:30 +1d", 20)
    assert "every limit but the due times" in summary["Status"]
    assert summary["Late outbound X"].startswith("by 20 min")
    with pytest.raises(colgen.InputError, match="only 1"):
        colgen.write(LATE, tmp_path / "day.svg", attrs.evolve(DAY, workers=1))


def test_the_chart_puts_each_mark_at_its_time():
    ax = colgen.plot_timetable(DAY, LATE, Figure().add_subplot())
    _bands, *drawn = (
        [(path.vertices[:, 0].min(), path.vertices[:, 0].max()) for path in each.get_paths()]
        for each in ax.collections
    )
    unloading, loading, late, for_door, for_freight, to_departure = drawn
    assert (unloading, loading, late) == ([(0, 25), (25, 40)], [(50, 80)], [(60, 80)])
    assert (for_door, for_freight, to_departure) == ([(0, 0), (10, 25)], [(0, 50)], [(60, 80)])
    assert list(ax.lines[-1].get_xdata()) == [90, 90]
    texts = {text.get_text(): text.get_position()[0] for text in ax.texts}
    assert {"1, crew 1", "3, crew 1", "A", "B"} < texts.keys()
    assert (texts["23:30"], texts["00:00 +1d"]) == (20, 50)


def test_a_day_of_no_length_is_drawn():
    instance = attrs.evolve(DAY, inbound=Side(["A", "B"], ["1", "2"]), flows=[[0], [0]])
    first, last = colgen.plot_timetable(instance, LATE, Figure().add_subplot()).get_xlim()
    assert first < 0 < last


def test_a_large_day_has_each_door_on_one_page_and_no_line_per_truck():
    instance = attrs.evolve(terminal(45, 260), loading="live")
    pages = Chart.whole(instance, dealt(instance)).pages()
    doors = [row.stays[0].door for page in pages for row in page.rows if row.stays]
    assert doors == [str(n) for n in range(1, 91)]
    assert all(page.size[0] <= 770 and page.size[1] <= 498 for page in pages)
    text = in_terminal(instance, result_of(instance, dealt(instance)))
    assert "TRL-530225, TRL-530180," in flowing(text)
    assert "Start" not in text
