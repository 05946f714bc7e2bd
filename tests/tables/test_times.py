"""Trucks' times as planners write them."""

import json
import re
from datetime import UTC, datetime, time, timedelta

import openpyxl
import pytest

import colgen
from colgen import InputError
from tests.conftest import EXAMPLE, INSTANCES
from tests.tables.conftest import FAULTS

FLOWS = [["From", "To", "Qty"], ["A", "X", 10], ["B", "X", 20], ["B", "Y", 5]]
LANES = [dict(zip(FLOWS[0], row, strict=True)) for row in FLOWS[1:]]
TITLES = ["Truck", "Arrival", "Departure"]


def day(first, second, due, **options):
    """When A and B arrive, and when X leaves."""
    rows = [{"Truck": "A", "ETA": first}, {"Truck": "B", "ETA": second}]
    rows.append({"Truck": "X", "Cut-off": due})
    return colgen.read(LANES, doors=(2, 2), trucks=rows, **{"time_unit": "min"} | options)


def times(dock):
    first, second = dock.inbound.trucks[:2]
    return dock.time_zero, first.arrival, second.arrival, dock.outbound.trucks[0].departure


@pytest.mark.parametrize(
    "spelt",
    [
        *("18:30", "18:30:00", "6.30 pm", "6:30PM", "6:30\u202fp.m.", "630pm", "18h30", "18.30h"),
        *("ÖS 6:30", "1830 hrs", "0 days 18:30:00", "1899-12-30 18:30", "１８：３０", "18.30.00"),
        *(time(18, 30), timedelta(hours=18.5)),
    ],
    ids=repr,
)
def test_the_spellings_of_a_time(spelt):
    assert times(day("noon", "12:15 pm", spelt)) == ("12:00", 0, 15, 390)


@pytest.mark.parametrize(
    ("cells", "options", "expected"),
    [
        (("0630", 700, "1400"), {}, ("06:30", 0, 30, 450)),
        (("6h", "6h30", "6pm"), {}, ("06:00", 0, 30, 720)),
        (("12am", "12:30 am", "12pm"), {}, ("00:00", 0, 30, 720)),
        (("14:00", "15:00", "24:00"), {"time_unit": "h"}, ("14:00", 0, 1, 10)),
        (("06:00", "11:00", "00:00"), {}, ("06:00", 0, 300, 1080)),
        ((0, 45, 480), {}, (None, 0, 45, 480)),
        ((0, "1,5", 8), {"day_start": "6", "time_unit": "h"}, ("06:00", 0, 1.5, 8)),
        (("0 min", "90 min", "8 hours"), {}, (None, 0, 90, 480)),
        (("6.30", 7, 14.15), {"times": "clock"}, ("06:30", 0, 30, 465)),
        (("6.30", 7, 14.15), {"times": "numbers"}, (None, 6.3, 7, 14.15)),
        ((0.25, 0.2708333333, 0.5), {"times": "clock"}, ("06:00", 0, 30, 360)),
        ((46083.25, 46083.5, 46084), {"times": "clock"}, ("2026-03-02 06:00", 0, 360, 1080)),
        # Nights.
        (("22:00", "01:00", "05:30"), {}, ("22:00", 0, 180, 450)),
        (("00:30", "23:00", "05:30"), {}, ("23:00", 90, 0, 390)),
        (("20:00", "21:00", "05:30"), {}, ("20:00", 0, 60, 570)),
        (("22:00", "25:00", "05:30 +1"), {}, ("22:00", 0, 180, 450)),
        (("05:00", "06:00", "19:00"), {}, ("05:00", 0, 60, 840)),
        (("06:00", "21:00", None), {"day_start": "20:00"}, ("20:00", 600, 60, None)),
        (("05:45", "07:00", "06:00"), {"day_start": "06:00"}, ("06:00", 1425, 60, 1440)),
        (("05:45", "07:00", "14:00"), {"day_start": time(6)}, ("06:00", 0, 60, 480)),
        # Dates.
        (
            (datetime(2026, 3, 2, 22), datetime(2026, 3, 3), "3 Mar 2026 5:30 am"),
            {},
            ("2026-03-02 22:00", 0, 120, 450),
        ),
        (("03/04/2026 06:00", "3/4/2026 7:00", None), {}, ("06:00", 0, 60, None)),
        (("12/04/2026 23:00", "13/04/2026 1:00", None), {}, ("2026-04-12 23:00", 0, 120, None)),
        (
            ("03/04/2026 23:00", "04/04/2026 1:00", None),
            {"day_start": "2026-04-03 22:00"},
            ("2026-04-03 22:00", 60, 180, None),
        ),
        (
            ("2026-03-03 01:00", "2026-03-03T02:00:00", None),
            {"day_start": "22:00"},
            ("2026-03-02 22:00", 180, 240, None),
        ),
        (
            ("2026-03-02T06:00Z", datetime(2026, 3, 2, 7, tzinfo=UTC), None),
            {},
            ("2026-03-02 06:00", 0, 60, None),
        ),
    ],
    ids=lambda value: "" if isinstance(value, dict) else str(value[0]),
)
def test_times_become_numbers_from_the_days_start(cells, options, expected):
    assert times(day(*cells, **options)) == expected


@pytest.mark.parametrize(
    ("cells", "options", "message"),
    [
        (("6.30", "7.15", None), {}, "row 1: '6.30' under 'ETA' could be the time 06:30 or a num"),
        ((630, 700, 1400), {}, "could be the time 06:30 or a number; .* times=.clock"),
        ((0.2708333333, 0.5, None), {}, "could be the time 06:30"),
        (("06:00", 45, None), {}, "row 2: '45' .* no clock time, but '06:00' in row 1 is"),
        (("06:00", "06:00-08:00", None), {}, "row 2: .* may be a window"),
        (("06:00", "13:00 am", None), {}, "is no time such as"),
        (("06:00", "6:75", None), {}, "is no time such as"),
        ((-5, 0, None), {}, "row 1: ETA: must not be negative"),
        (("03/04/2026 23:00", "04/04/2026 1:00", None), {}, "on 2026-04-03 or 2026-03-04"),
        (("13/04/2026 23:00", "04/14/2026 1:00", None), {}, "in another order"),
        (("2026-03-02 06:00", "07:00", None), {}, "has a date, or lacks one"),
        (("2026-03-02T06:00Z", "2026-03-02 08:00 CET", None), {}, "another time zone"),
        (("2026-03-02 06:00", datetime(2026, 3, 2, 7, tzinfo=UTC), None), {}, "time zone"),
        (("06:00", "21:00", None), {}, "follow a night from 21:00; .* day_start="),
        ((None, None, "14:00"), {}, "no inbound truck has one; .* day_start="),
        ((0, 30, None), {"shift": "14:00"}, "shift: '14:00' is a clock time, but"),
        (("06:00", "07:00", None), {"shift": "8h"}, "write 08:00 or 8 hours"),
        (("06:00", "07:00", None), {"shift": "1400"}, "could be the time 14:00"),
        (("06:00", "07:00", None), {"shift": "0.58333333"}, "could be the time 14:00"),
        (("06:00", "07:00", None), {"setup": "10:00"}, "could be hours or minutes"),
        (("06:00", "07:00", None), {"time_unit": None}, "unit is not known; give time_unit="),
        (("06:00", "07:00", None), {"time_unit": "ticks"}, "unit is 'ticks'"),
        (("06:00", "07:00", None), {"arrival_column": "Gate"}, "no column 'Gate'"),
    ],
    ids=range(23),
)
def test_what_is_in_doubt_is_refused(cells, options, message):
    with pytest.raises(InputError, match=message):
        day(*cells, **options)


@pytest.mark.parametrize(
    ("trucks", "message"),
    [
        ("Truck,ETA,Due\nA,08:00,07:00\n", "line 2: truck 'A': its departure, 07:00, .* 08:00"),
        ("Truck,ETA,Due\nA,6:00,\nX,9:00,8:00\n", "line 3: .* 08:00, is before its arrival, 09:00"),
        ("Truck,ETA\nA,6:00\na,7:00\n", "line 3: .* '7:00' here, but '6:00' in line 2"),
        ("Truck,ETA,Arrival\nA,6:00,7:00\n", "could each be the arrival column"),
        ("Truck,ETA\n,6:00\n", "line 2: it has times, but no truck"),
        ("Truck,ETA\nQ,6:00\n", "none of its trucks has freight: 'Q'"),
        ("Truck,ETA\nA,#N/A\n", "holds the error #N/A"),
        ("Truck,When\nA,6:00\n", "expected a column called Truck, and Arrival"),
    ],
    ids=range(8),
)
def test_a_fault_in_a_table_of_trucks_has_its_place(read, trucks, message):
    with pytest.raises(InputError, match=message):
        read({"Flows": FLOWS}, trucks=trucks, time_unit="min")


@pytest.mark.parametrize(
    ("spelt", "minutes"),
    [(10, 10), ("0:10", 10), ("10 dk", 10), ("1h30", 90), ("90 s", 1.5), (timedelta(0, 600), 10)],
)
def test_the_spellings_of_a_setup(spelt, minutes):
    dock = colgen.read(EXAMPLE, time_unit="min", setup=(spelt, 2))
    assert (dock.inbound.setup, dock.outbound.setup) == (minutes, 2)


def test_a_name_on_both_sides_needs_its_side(read):
    flows = "From,To,Qty\nRome,Rome,1\n"
    with pytest.raises(InputError, match="add a Side column"):
        read(flows, trucks="Truck,ETA\nRome,5\n")
    dock = read(flows, trucks="Kamyon;Yön;Varış saati;Kalkış\nRome;gelen;5;\nRome;giden;;90\n")
    assert (dock.inbound.trucks[0].arrival, dock.outbound.trucks[0].departure) == (5, 90)
    sheets = {
        "Inbound": [TITLES, ["Rome", 5]],
        "Outbound": [["Destination", "Due"], ["Rome", 90]],
    }
    assert read(flows, trucks=sheets) == dock


def test_dates_may_stand_in_a_column_of_their_own(read):
    trucks = "Truck,Date,Arrival\nA,2026-03-02,06:00\nB,2026-03-03,07:00\n"
    dock = read({"Flows": FLOWS}, trucks=trucks, time_unit="h")
    assert times(dock) == ("2026-03-02 06:00", 0, 25, None)


def test_a_workbook_holds_the_whole_day(read, said):
    trucks = [[*TITLES, "Setup (s)"], ["A", time(22)], ["B", time(0), None, 90], ["Gone", time(9)]]
    trucks.append(["X", None, timedelta(hours=29.5)])
    settings = [["Time unit", "min"], ["Day start", time(21, 30)], ["Shift end", time(6)]]
    settings += [["Setup", time(0, 10)], ["Outbound setup", 4], ["Loading", "Live"]]
    sheets = {"Flows": FLOWS, "Trucks": trucks, "Settings": settings}
    dock = read(sheets)
    assert times(dock) == ("21:30", 30, 150, 480)
    assert (dock.shift, dock.loading, dock.inbound.setup, dock.outbound.setup) == (
        510,
        "live",
        10,
        4,
    )
    assert dock.inbound.trucks[1].setup == 1.5
    assert "arrive 22:00 to 00:00 +1d" in said()
    assert "no freight today for 'Gone'" in said()
    assert "Not used" not in said()
    assert read(sheets, shift="5am").shift == 450
    assert not read(sheets, times=False).has_clock


@pytest.mark.parametrize("suffix", ["ods", "xls"])
def test_times_as_libreoffice_saves_them(suffix):
    """Their formats show too little: minutes and seconds, or a time without its date."""
    dock = colgen.read(FAULTS.parent / f"saved/times.{suffix}", doors=(1, 1))
    assert times(dock) == ("2026-03-02 22:00", 0, 120, 450)
    assert (dock.shift, dock.inbound.trucks[0].setup) == (480, 10)


def test_columns_of_a_list_belong_to_the_two_ends(read, said):
    flows = "From,To,Qty,ETA,Cut-off\nA,X,1,6:00,9:00\nB,X,1,6:30,\nB,Y,1,06:30 am,10:00\n"
    assert times(read(flows, time_unit="min")) == ("06:00", 0, 30, 180)
    assert "Not used" not in said()
    assert not read(flows, time_unit="min", times="no").has_clock
    assert "Not used columns 'ETA', 'Cut-off'" in said()
    named = flows.replace("ETA", "At gate")
    assert times(read(named, time_unit="min", arrival_column="at gate")) == ("06:00", 0, 30, 180)
    newer = read(flows, time_unit="min", trucks="Truck,ETA\nA,7:00\nB,8:00\n")
    assert times(newer) == ("07:00", 0, 60, 120)
    with pytest.raises(InputError, match=r"line 4: .* '07:30 am' here, but '6:30' in line 3"):
        read(flows.replace("06:30", "07:30"), time_unit="min", shift="14:00")


@pytest.mark.parametrize(
    ("flows", "note"),
    [
        ("From,To,Qty,Arrival\nA,X,1,2026-03-02\n", "Not used column 'Arrival'"),
        ("From,To,Qty,Departure\nA,X,1,Leeds\n", "Not used column 'Departure'"),
        ("From,To,Qty,Due\nA,X,1,3\n", "may be no time"),
        ("From,To,Qty,Arrival\nA,X,1,6:00\nA,Y,1,7:00\n", "left out: .* make them agree"),
        ("From,To,Qty,ETA\nA,X,1,2026-03-02 6:00\nB,Y,1,2026-03-06 7:00\n", "more than two days"),
        ("From,To,Qty,ETD,ETA\nA,X,1,6:00,9:00\n", "left out"),
        ("From,To,Qty,ETD,ETA\nA,X,1,7:00,8:00\nA,Y,1,7:00,8:00\nB,Z,1,9:00,6:00\n", "most lanes"),
        ("From,To,Qty,Date,ETA\nA,X,1,2026-03-02,6:00\nA,X,1,2026-03-03,6:00\n", "2 days in"),
        ({"Flows": FLOWS, "Trucks": [["Truck", "Driver"], ["A", "Al"]]}, "Not used sheet 'Trucks'"),
        ({"Flows": FLOWS, "Trucks": [["Truck", "Due"], ["A", "brakes"]]}, "left out"),
        ({"Flows": FLOWS, "Last week": [TITLES, ["A", "6:00"]]}, "call it Trucks"),
        ({"Trucks": [["Truck", "X", "Due"], ["A", 1, 2]], "Notes": [["Hi"]]}, "3 units"),
        ({"Flows": FLOWS, "Settings": [["Shift", "Late"], ["Setting", "Value"]]}, "Shift, Late"),
    ],
    ids=range(13),
)
def test_a_table_whose_times_are_not_the_docks_still_opens(read, said, flows, note):
    assert not read(flows, time_unit="min").has_clock
    assert re.search(note, said())


def test_trailers_have_the_times_of_their_whole_unless_they_have_their_own(read):
    dock = read({"Flows": FLOWS}, split_at=15, trucks="Truck,ETA,Due\nB,5,\nX,,90\nX 2/2,,70\n")
    assert [truck.arrival for truck in dock.inbound.trucks] == [0, 5, 5]
    assert [truck.departure for truck in dock.outbound.trucks] == [90, 70, None]


def test_the_options_go_with_any_file(cli, tmp_path):
    night, file = INSTANCES / "day/night", tmp_path / "day.json"
    given = [f"{night}-flows.csv", "--trucks", f"{night}-trucks.csv", "--doors=2x2"]
    assert cli("convert", *given, "--time-unit=min", "--setup=5,0:10", "-o", file)[0] == 0
    _, out, _ = cli("convert", file, "--shift=04:00", "--day-start=21:30", "--loading=live")
    dock = json.loads(out)
    assert (dock["time_zero"], dock["shift"], dock["loading"]) == ("21:30", 390, "live")
    assert dock["outbound"]["setup"] == 10
    assert {"name": "Coast", "arrival": 120, "departure": 315} in dock["outbound"]["trucks"]
    assert colgen.read(file, shift="04:00").shift == 360


def test_the_table_of_trucks_is_never_overwritten(cli, tmp_path):
    (trucks := tmp_path / "trucks.csv").write_text("Truck,ETA\nM1,5\n")
    assert "this is an input" in cli("solve", EXAMPLE, "--trucks", trucks, "-o", trucks)[2]


def test_a_fault_in_the_templates_times_is_refused(cli, tmp_path):
    cli("template", file := tmp_path / "dock.xlsx")
    book = openpyxl.load_workbook(file)
    book["Trucks"].append(["M1", None, "06:30"])
    book.save(file)
    assert colgen.read(file, time_unit="min", shift="14:00").shift == 450
    with pytest.raises(InputError, match=r"sheet 'Trucks': row 2: .* time_unit="):
        colgen.read(file)


def test_a_truck_called_total_keeps_its_times():
    lanes = [lane | {"To": lane["To"].replace("X", "Total")} for lane in LANES]
    trucks = [{"Truck": "A", "ETA": "06:00"}, {"Truck": "Total", "Cut-off": "07:30"}]
    dock = colgen.read(lanes, doors=(2, 2), trucks=trucks, time_unit="min")
    departures = {truck.name: truck.departure for truck in dock.outbound.trucks}
    assert departures == {"Total": 90, "Y": None}


def test_a_row_of_totals_gives_no_truck_a_time(caplog):
    trucks = [{"Truck": "A", "Setup": "0:10"}, {"Truck": "Total", "Setup": "26:10"}]
    dock = colgen.read(LANES, doors=(2, 2), trucks=trucks, time_unit="min")
    assert [truck.setup for truck in dock.inbound.trucks] == [10, None]
    assert "no freight today for 'Total'" in caplog.text


def test_a_time_under_the_other_sides_title_is_named(caplog):
    trucks = [
        {"Side": "inbound", "Truck": "A", "Inbound arrival": "06:00"},
        {"Side": "outbound", "Truck": "X", "Inbound arrival": "07:00"},
    ]
    dock = colgen.read(LANES, doors=(2, 2), trucks=trucks, time_unit="min")
    assert dock.outbound.trucks[0].arrival == 0
    assert "'Inbound arrival' is not used for 'X'" in caplog.text
