"""Times reach the truck that they are meant for, or else the user is warned."""

import json
import re

import pytest

import colgen
from colgen import InputError
from tests.tables.conftest import FAULTS

DOCK = ["--doors=2x2", "--unload-rates=2", "--load-rates=2", "--max-crew=1", "--pace=0"]
FLOWS = [["From", "To", "Qty"], ["A", "X", 10], ["B", "Y", 20]]
NUMBERED = [["Truck", "Destination", "Qty"], ["A", 1, 4], ["B", 2, 3]]
OPEN_SLOTS = [["A", "X", 1, "open"]] * 300
DISTANCES = "From,To,Distance,Closes\n" + "".join(
    f"I{i},O{o},1,09:00\n" for i in "12" for o in "12"
)
BY_TRUCK = {"from_column": "Truck", "to_column": "Destination"}


@pytest.fixture
def solved(cli):
    def solved(*arguments):
        options = [*DOCK, "--time-unit=min", "--objective=finish", "--json"]
        result = json.loads(cli("solve", *arguments, *options)[1])
        return result["status"], result["objective"]

    return solved


@pytest.fixture
def warned(caplog):
    return lambda: " ".join(r.message for r in caplog.records if r.levelname == "WARNING")


def departures(dock):
    return [truck.departure for truck in dock.outbound.trucks]


@pytest.mark.parametrize("names", [("out", "in"), ("in", "out"), ("in", "out", "in")])
def test_tables_of_trucks_are_joined(solved, names):
    folder = FAULTS / "second-trucks-dropped"
    tables = [f"--trucks={folder / name}.csv" for name in names]
    assert solved(folder / "flows.csv", *tables) == ("infeasible", None)


def test_joined_tables_must_agree_and_hold_times(read):
    first, second = [{"Truck": "A", "ETA": 5}], [{"Truck": "X", "Due": 90}]
    dock = read({"Flows": FLOWS}, trucks=[first, second])
    assert (dock.inbound.trucks[0].arrival, departures(dock)) == (5, [90, None])
    with pytest.raises(InputError, match=r"trucks 2: row 1: .* '7' here, but '5' in trucks: row 1"):
        read({"Flows": FLOWS}, trucks=[first, [{"Truck": "A", "ETA": 7}]])
    with pytest.raises(InputError, match="trucks 2: it holds no times"):
        read({"Flows": FLOWS}, trucks=[first, [{"Truck": "B", "ETA": None}]])


def test_a_route_is_an_outbound_truck(solved):
    assert solved(FAULTS / "outbound-sheet-ignored/day.xlsx") == ("infeasible", None)


@pytest.mark.parametrize("title", ["Route", "Route ID", "Lane", "Hat", "Customer", "Run"])
def test_the_titles_of_outbound_trucks(read, title):
    flows = [["From", "Run", "Qty"], *FLOWS[1:]]
    sheets = {"Flows": flows, "Outbound": [[title, "Cut-off"], ["Y", 90]]}
    assert departures(read(sheets, to_column="Run")) == [None, 90]


@pytest.mark.parametrize(
    ("sheets", "options", "warning"),
    [
        ({"Outbound": [["Wave", "Cut-off"], ["X", "09:00"]]}, {}, "'Outbound' holds times.*Truck"),
        ({"Outbound": [["Wave", "Due (min)"], ["X", 90]]}, {}, "'Outbound' holds times"),
        ({"Sheet2": [["Truck", "Due"], ["X", 90]]}, {}, "'Sheet2' holds times.*call it Trucks"),
        ({"Sheet2": [["Truck", "Due"], ["X", "PT9H"]]}, {}, "'Sheet2' holds times"),
        ({"Flows": [[*FLOWS[0], "ETA"], ["A", "X", 1, "PT6H"]]}, {}, "left out.*under 'ETA'"),
        ({"Plan B": [["X", "9:00 am"]]}, {}, "'Plan B' holds times"),
        ({"Trucks": [["Truck", "Due"], ["X", 90]]}, {"trucks": "Truck,ETA\nA,5\n"}, "replaces it"),
        ({"Trucks": [["Truck", "ETA", "Gone by"], ["A", 5, "09:00"]]}, {}, "under 'Gone by'"),
        ({"Trucks": [["Truck", "Door", "ETA"], ["A", "I1", 5]]}, {}, "'ETA' .* allowed doors"),
        ({"Flows": [[*FLOWS[0], "Slot"], ["A", "X", 1, "06:00"]]}, {}, "under 'Slot' are not"),
        (
            {"Flows": [[*FLOWS[0], "ETA"], ["A", "X", 1, 5]]},
            {"trucks": "Truck,ETA\nX,7\n"},
            "under 'ETA' of the flows are not used",
        ),
        ({}, {"doors": "Door,Side,Opens\n1,in,06:00\n2,out,\n"}, "under 'Opens' are not used"),
        ({}, {"trucks": "Truck,ETA,setup_s\nA,5,90\n"}, "under 'setup_s' are not used"),
        ({"Outbound": [["Tour", "Abfahrt"], ["X", "0900"]]}, {}, "'Outbound' may hold times"),
        ({}, {"distances": DISTANCES}, "under 'Closes' are not used"),
        ({"Outbound": [["Route", "X", "Y"], ["Cut-off", 90, 99]]}, {}, "'Outbound' holds times"),
        ({"Outbound": [["Route", "Window"], ["X", "08:00-09:00"]]}, {}, "'Outbound' holds times"),
        ({"Departures": [["Destination", "Time"], ["X", 90]]}, {}, "'Departures' holds times"),
        ({"Flows": [["", "X", "ETA"], ["A", 1, 30]]}, {}, "'ETA' is read as a truck"),
        ({"Flows": [[*FLOWS[0], "Slot"], *OPEN_SLOTS, ["A", "X", 1, "by 6:00"]]}, {}, "'Slot'"),
        (
            {"Flows": [[*FLOWS[0], "", "Route", "Due"], ["A", "X", 1, "", "Y", "09:00"]]},
            {"day_start": "06:00", "time_unit": "min"},
            "under 'Due' are not used",
        ),
        ({}, {"trucks": "Trailer,Route,ETA,Cut-off\nA,X,5,90\n"}, "only for those under 'Trailer'"),
    ],
    ids=range(22),
)
def test_times_that_are_not_used_get_a_warning(read, warned, sheets, options, warning):
    read({"Flows": FLOWS} | sheets, **options)
    assert re.search(warning, warned())


def test_other_cells_get_no_warning_and_nor_do_times_that_are_turned_down(read, warned):
    flows = [[*FLOWS[0], "Departure", "Driver", "Due"], ["A", "X", 1, "Leeds", 630, "2026-03-02"]]
    read({"Flows": flows, "Drivers": [["Name", "Phone"], ["Al", 1230]]})
    flows = [[*FLOWS[0], "Slot"], ["A", "X", 1, "06:00"]]
    read({"Flows": flows, "Old": [["Truck", "Due"], ["X", "09:00"]]}, times="no")
    assert warned() == ""


def test_times_go_by_the_column_that_the_flows_use(solved):
    options = ["--sheet", "Pallets", "--from-column", "Truck", "--to-column", "Destination"]
    assert solved(FAULTS / "truck-id-as-destination/dock.xlsx", *options) == ("optimal", 116)


@pytest.mark.parametrize(
    "table",
    [
        [["Truck", "Due", "Destination"], [1, 30, 2], [2, 200, 1]],
        [["Trailer", "Due", "Destination"], ["T7", 30, 2], ["T8", 200, 1]],
        [["Truck", "Due", "Destination"], [2, 30, "Hull"], [1, 200, "York"]],
        [["Truck", "Due", "Route"], [2, 30, 2], [1, 200, 1]],
    ],
    ids=range(4),
)
def test_the_column_that_names_the_trucks(read, table):
    assert departures(read({"Flows": NUMBERED, "Outbound": table}, **BY_TRUCK)) == [200, 30]


def test_each_side_may_have_its_own_column_of_names(read):
    trucks = "Side,Truck,Destination,ETA,Due\nin,B,1,5,\nout,1,2,,30\n"
    dock = read({"Flows": NUMBERED}, trucks=trucks, **BY_TRUCK)
    assert (dock.inbound.trucks[1].arrival, departures(dock)) == (5, [None, 30])


def test_an_inbound_trucks_destination_and_a_trailers_name_raise_no_doubt(read):
    dock = read({"Flows": FLOWS}, trucks="Truck,Destination,ETA\nA,X,5\nB,Y,7\n")
    assert [truck.arrival for truck in dock.inbound.trucks + dock.outbound.trucks] == [5, 7, 0, 0]
    table = [["Truck", "To", "Due"], ["Y 1/2", "Y", 70], ["Y 2/2", "Y", 90]]
    assert departures(read({"Flows": FLOWS, "Outbound": table}, split_at=15)) == [None, 70, 90]


@pytest.mark.parametrize(
    "trucks",
    [
        "Truck,Due,Destination\n1,30,2\n2,200,1\n",
        "Truck,Due,Destination\nT7,30,2\n",
        "Truck,Due,Route,Side\n1,30,2,out\n",
    ],
    ids=range(3),
)
def test_two_columns_that_name_different_trucks_are_refused(trucks, read):
    with pytest.raises(InputError, match="could each name the trucks of the flows"):
        read({"Flows": NUMBERED}, trucks=trucks, **BY_TRUCK)


@pytest.mark.parametrize(
    ("trucks", "cause"),
    [
        ("Truck,ETA,,Route,Cut-off\nA,5,,X,90\n", "have times beside them"),
        ("Route,Cut-off,Truck,ETA\nX,90,A,5\n", "have times beside them"),
        ("Truck,ETA\nA,5\n\nRoute,Cut-off\nX,90\n", "line 4: it looks like a second header"),
    ],
    ids=range(3),
)
def test_two_tables_of_trucks_on_one_sheet_are_refused(read, trucks, cause):
    with pytest.raises(InputError, match=cause):
        read({"Flows": FLOWS}, trucks=trucks)


def test_the_days_that_a_plan_for_their_mean_overfills_are_named(cli, tmp_path):
    file, plan = FAULTS / "average-overfills/days.csv", tmp_path / "plan.json"
    dock = ["--doors=4x4", "--capacity=132"]
    _, _, notes = cli("solve", file, "--average-over=day", *dock, "-o", plan)
    days = ("d0", "d1", "d2")
    verdicts = {day: cli("check", file, plan, f"--where=day={day}", *dock)[1] for day in days}
    overfilled = [repr(day) for day in days if "capacity" in verdicts[day]]
    assert len(overfilled) == 2
    assert f"on 2 of the 3 days: {', '.join(overfilled)}. On" in notes
    assert "on 2 of the 3 days" in cli("check", file, plan, "--average-over=day", *dock)[2]
    assert "Warning" not in cli("solve", file, "--average-over=day", dock[0], "--capacity=999")[2]


def test_trailers_share_each_day_as_they_share_the_mean(cli, tmp_path):
    rows = ["2026-03-02 06:00,A,X,10", "2026-03-02 07:00,a,X,20", "3 Mar 2026,A,X,10"]
    (file := tmp_path / "days.csv").write_text("\n".join(["Date,From,To,Qty", *rows]))
    options = ["--average-over=Date", "--doors=2x2", "--capacity=12", "--split-at=10"]
    assert re.search("1 of the 2 days: '2026-03-02'. On .* 15", cli("solve", file, *options)[2])


def test_without_a_plan_the_warning_is_of_the_mean(warned):
    colgen.read(FAULTS / "average-overfills/days.csv", doors=(4, 4), average_over="day", slack=5)
    assert "the limits hold for the mean of 3 days" in warned()
