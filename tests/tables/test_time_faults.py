"""Times that are easily misread, each with its right value."""

from datetime import datetime, time, timedelta

import attrs
import numpy as np
import openpyxl
import pytest

import colgen
from colgen import InputError
from tests.tables import workbooks
from tests.tables.conftest import FAULTS, lanes
from tests.tables.test_times import LANES, day, times
from tests.tables.workbooks import ods_cell, xlsx_cell

DOCK = {"doors": (2, 2), "time_unit": "min"}


def read_fault(file, flows="flows.csv", **options):
    return colgen.read((FAULTS / file).with_name(flows), trucks=FAULTS / file, **DOCK | options)


@pytest.mark.parametrize(
    ("file", "time_zero", "arrivals"),
    [
        ("next-day-dropped/plus1d.csv", "06:00", [0, 60, 1500]),
        ("next-day-dropped/over24.csv", "06:00", [0, 60, 1500]),
        ("next-day-dropped/over24.xlsx", "06:00", [0, 60, 1500]),
        ("next-day-dropped/midnights.csv", "00:00", [0, 720, 1440]),
        ("midnight-cell/trucks.xlsx", "10:00", [0, 120, 840]),
        ("midnight-cell/text.csv", "10:00", [0, 120, 840]),
        ("digit-timestamps/hhmmss.csv", "08:00", [0, 90, 360]),
        ("digit-timestamps/compact.csv", "2026-03-02 08:00", [0, 90, 360]),
        ("dst-offsets/trucks.csv", "2026-03-29 00:30", [0, 60, 120]),
        ("iso-settles-date-order/trucks.csv", "2026-05-04 06:10", [0, 15, 35]),
    ],
)
def test_arrivals_in_files(file, time_zero, arrivals):
    dock = read_fault(file)
    assert (dock.time_zero, [t.arrival for t in dock.inbound.trucks]) == (time_zero, arrivals)


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("xlsx-day-dropped/trucks.xlsx", ("06:00", 1470, None)),
        ("xlsx-day-dropped/trucks-1904.xlsx", ("06:00", 1470, None)),
        ("xlsx-day-dropped/trucks-elapsed.xlsx", ("06:00", 1470, None)),
        ("xlsx-day-dropped/trucks.ods", ("06:00", 1470, None)),
        ("strict-time-truncated/trucks.xlsx", ("10:00", 60, None)),
        ("strict-time-truncated/trucks-transitional.xlsx", ("10:00", 60, None)),
        ("strict-duration/trucks.xlsx", ("10:00", 120, 11)),
        ("ods-1904-null-date/trucks.ods", ("2026-03-02 06:00", 180, None)),
        ("ods-1904-null-date/trucks.xlsx", ("2026-03-02 06:00", 180, None)),
        ("ods-duration-forms/short.ods", ("06:00", 360, 1.5)),
        ("ods-duration-forms/full.ods", ("06:00", 360, 1.5)),
    ],
)
def test_a_departure_and_a_setup_in_workbooks(file, expected):
    dock = read_fault(file)
    (inbound,), (outbound,) = dock.inbound.trucks, dock.outbound.trucks
    assert (dock.time_zero, outbound.departure, inbound.setup) == expected


def test_freight_that_comes_a_day_late_makes_the_day_infeasible():
    dock = read_fault("next-day-dropped/impossible.csv", "impossible-flows.csv")
    assert times(dock) == ("06:00", 0, 1590, 360)
    assert colgen.solve(dock).status == "infeasible"


def test_unix_seconds_are_refused_until_they_are_called_clock_times():
    with pytest.raises(InputError, match=r"could be the time 2026-03-02 08:00 .* times=.clock"):
        read_fault("digit-timestamps/unix.csv")
    dock = read_fault("digit-timestamps/unix.csv", times="clock")
    assert dock == read_fault("digit-timestamps/compact.csv")


def test_a_day_of_months_is_refused_until_the_user_vouches_for_it(said):
    with pytest.raises(InputError, match=r"row 4: .* is 266 days before .* times=.yes"):
        read_fault("swapped-day-month/trucks.xlsx")
    assert read_fault("swapped-day-month/trucks.xlsx", times="yes").inbound.trucks[2].arrival == 0
    assert "is 266 days before" in said()


def test_an_objective_does_not_vouch_for_the_times(cli):
    flows, trucks = (FAULTS / "swapped-day-month" / name for name in ("flows.csv", "trucks.xlsx"))
    options = ["--doors=2x2", "--time-unit=min", "--objective=finish"]
    status, _, error = cli("solve", flows, "--trucks", trucks, *options)
    assert status == 2
    assert "or if that is meant, give --times yes" in error


@pytest.mark.parametrize(
    ("cells", "options", "expected"),
    [
        (("06:00", "22:00", "01:00 +1d"), {"day_start": "06:00"}, ("06:00", 0, 960, 1140)),
        (("06:00", "1 days 07:00:00", "2d 08:00"), {}, ("06:00", 0, 1500, 3000)),
        (("06:00", "107:00", "07:00 + 1d"), {}, ("06:00", 0, 6060, 1500)),
        (("06:00:00", "1.07:00:00", None), {}, ("06:00", 0, 1500, None)),
        (("06:00", "P1DT7H", None), {}, ("06:00", 0, 1500, None)),
        (("PT08H00M00S", "P0DT9H30M0S", None), {"times": "clock"}, ("08:00", 0, 90, None)),
        (("PT10M", "PT1H", None), {"times": "numbers"}, (None, 10, 60, None)),
        (("06:00", "55:00", None), {}, ("06:00", 0, 2940, None)),
        (("08:00", "24:00", None), {}, ("08:00", 0, 960, None)),
        (("22:00", "01:00 +1d", "05:30"), {}, ("22:00", 0, 180, 450)),
        (("05:00", "05:00 +1d", None), {"day_start": "06:00"}, ("06:00", 0, 1380, None)),
        (("06:00", "27:00", None), {"day_start": "06:00"}, ("06:00", 0, 1260, None)),
        (("07:00 +1d", "08:00 +1d", None), {"day_start": "06:00 +1d"}, ("06:00", 60, 120, None)),
        ((timedelta(hours=6), np.timedelta64(31, "h"), None), {}, ("06:00", 0, 1500, None)),
        ((time(6), datetime(1900, 1, 1, 7), None), {}, ("06:00", 0, 1500, None)),
        (("1900-01-01 06:00", "1900-01-02 07:00", None), {}, ("06:00", 0, 1500, None)),
        (("12/30/1899 22:00", "12/30/1899 01:00", None), {}, ("22:00", 0, 180, None)),
        ((0.25, 0.2916666667, 1.75), {"times": "clock"}, ("06:00", 0, 60, 2160)),
        ((80000, 93000, 140000), {"times": "clock"}, ("08:00", 0, 90, 360)),
        ((0, 20160, None), {"times": "numbers"}, (None, 0, 20160, None)),
        ((0, 30, 999999), {}, (None, 0, 30, 999999)),
        ((time(22), time(23), time(23, 59, 59, 999999)), {}, ("22:00", 0, 60, 120)),
        (("06:00 UTC+1", "06:00Z", "09:00 GMT+2"), {}, ("06:00", 0, 60, 120)),
        (
            ("2026-03-08 01:30 -0500", "2026-03-08 03:30 -0400", "2026-03-08 06:00 UTC-04:00"),
            {},
            ("2026-03-08 01:30", 0, 60, 210),
        ),
        (("06:00Z", "08:00+01:00", None), {"day_start": "08:00+03:00"}, ("08:00", 60, 120, None)),
    ],
    ids=lambda value: "" if isinstance(value, dict) else str(value[1]),
)
def test_days_digits_and_offsets(cells, options, expected):
    assert times(day(*cells, **options)) == expected


@pytest.mark.parametrize(
    ("cells", "options", "message"),
    [
        (("22:00", "01:00", "05:30 +1d"), {}, "'01:00' .* the first day or the next"),
        (("00:30", "13:00", "22:00"), {}, "could begin the day, or follow a night from 13:00"),
        (("0 days 22:00:00", "0 days 01:00:00", None), {}, "the first day or the next"),
        (("01:00", "02:00 +1d", None), {"day_start": "20:00"}, "write 01:00 \\+1d"),
        (("06:00", "07:00", None), {"shift": datetime(1900, 1, 1, 14)}, "without the date"),
        (("2026-03-02 06:00", "2025-03-02 07:00", "2026-03-02 09:00"), {}, "row 2: .* 365 days"),
        (("2026-03-02 06:00", "2026-03-02 07:00", "2026-04-02 09:00"), {}, "row 3: .* 31 days"),
        (("2026-03-02 06:00", None, None), {"day_start": "2026-02-03 06:00"}, "27 days"),
        (("2026-01-01 06:00", "04/05/2026 07:00", None), {}, "2026-05-04 or 2026-04-05"),
        (("2026-03-02T06:00+1", "2026-03-02T07:00+2", None), {}, "is no time"),
        (("06:00", "1.07:00", None), {}, "is no time"),
        (("2026-03-02 06:00", "2026-03-02 07:00 - 08:00", None), {}, "may be a window"),
        (("2026-03-02 06:00-05:00", None, None), {}, "may be a window.* UTC-05:00"),
        (("2026-03-02 06:00", "2026-03-02 22:00 02:00", None), {}, "is no time"),
        (("PT08H00M00S", None, None), {"day_start": "06:00"}, "could be the time 08:00"),
        ((80000, 93000, 140000), {}, "could be the time 08:00"),
        ((0.2916666667, 0.5, 1.75), {}, "could be the time 07:00"),
        ((28800, 34200, 50400), {}, "would be 20 days after time 0; .* times=.numbers"),
        ((None, None, 17724384), {}, "days after time 0"),
        (("00:30+02:00", "06:00Z", "23:00Z"), {}, "on another day in UTC\\+02:00"),
        (("06:00Z", "08:00+01:00", None), {"shift": "14:00"}, "^shift: .* has no offset"),
        (("06:00", "07:00", None), {"shift": "7h30"}, "write 07:30 or 7 h 30 min"),
        (("06:00", "07:00", None), {"shift": "140000"}, "could be the time 14:00"),
    ],
    ids=lambda value: "" if isinstance(value, dict | str) else str(value[1]),
)
def test_what_could_be_a_misreading_is_refused(cells, options, message):
    with pytest.raises(InputError, match=message):
        day(*cells, **options)


@pytest.mark.parametrize(
    ("first", "shift", "mode", "minutes"),
    [
        (0, "7h30", None, 450),
        (0, "8h", None, 480),
        ("06:00", "7h30", "numbers", 450),
        ("06:00", "8h", "numbers", 480),
        ("06:00", "7h30", "clock", 90),
        ("06:00", "8h", "clock", 120),
        ("06:00", "7 h 30 min", None, 450),
        ("6h00", "14h", None, 480),
        ("2026-03-02 06:00", "14:00 +1d", None, 1920),
        ("2026-03-02 06:00", "202603021400", None, 480),
    ],
)
def test_the_shifts_end(first, shift, mode, minutes):
    assert day(first, None, None, shift=shift, times=mode).shift == minutes


def titled(arrival, departure):
    trucks = [{"Truck": "A", arrival: "06:00"}, {"Truck": "X", departure: "09:00"}]
    return colgen.read(LANES, trucks=trucks, **DOCK).outbound.trucks[0].departure


@pytest.mark.parametrize(
    ("arrival", "departure", "minutes"),
    [
        ("Arrival (UTC)", "Departure (UTC+1)", 120),
        ("Arrival (UTC)", "Departure (UTC + 1)", 120),
        ("arrival_utc", "Departure GMT-01:30", 270),
        ("Arrival (CET)", "Cut-off CET", 180),
        ("actual_arrival_time", "actual_departure_time", 180),
        ("ATA", "ATD", 180),
    ],
)
def test_titles(arrival, departure, minutes):
    assert titled(arrival, departure) == minutes


@pytest.mark.parametrize("zone", ["CET", "local", "Europe/Berlin"])
def test_a_zone_with_no_offset_is_not_taken_for_another(zone):
    with pytest.raises(InputError, match=r"may be in another time zone .* UTC\+01:00"):
        titled("Arrival (UTC)", f"Departure ({zone})")


def test_a_planned_time_comes_before_an_actual_one():
    trucks = [{"Truck": "A", "actual_arrival_time": "06:20", "planned_arrival_time": "06:00"}]
    assert colgen.read(LANES, trucks=trucks, **DOCK).time_zero == "06:00"


@pytest.mark.parametrize(
    ("title", "text"),
    [
        ("Setup (mm:ss)", "01:30"),
        ("Setup (min:sec)", "1:30"),
        ("Setup", "PT1M30S"),
        ("Setup (in seconds)", 90),
    ],
)
def test_a_setup_in_minutes_and_seconds(title, text):
    dock = colgen.read(LANES, trucks=[{"Truck": "A", title: text}], **DOCK)
    assert dock.inbound.trucks[0].setup == 1.5


@pytest.mark.parametrize(
    ("title", "minutes"),
    [
        *((title, 120) for title in ("ETA (decimal hours)", "ETA (h after start)", "eta_hours")),
        *(("ETA (days)", 2880), ("ETA (h:mm)", 2), ("Second ETA", 2), ("Varış saat", 2)),
    ],
)
def test_the_unit_in_a_title(title, minutes):
    dock = colgen.read(LANES, trucks=[{"Truck": "A", title: 2}], arrival_column=title, **DOCK)
    assert dock.inbound.trucks[0].arrival == minutes


def test_tables_that_each_state_one_day_keep_them(said):
    def table(truck, title, clock, day):
        return [{"Truck": truck, title: clock, "Date": f"2026-03-0{day}"}]

    def read(*tables, **options):
        return times(colgen.read(LANES, trucks=tables, **DOCK, **options))

    first, second = table("A", "ETA", "22:00", 2), table("B", "ETA", "23:00", 3)
    assert read(first, table("X", "Due", "23:00", 3)) == ("2026-03-02 22:00", 0, 0, 1500)
    assert read(second, day_start="2026-03-02 22:00") == ("2026-03-02 22:00", 0, 1500, None)
    assert "the day after" not in said()
    assert read(first, table("X", "Due", "05:00", 2)) == ("22:00", 0, 0, 420)
    assert "'05:00' under 'Due' is taken for the day after '2026-03-02'" in said()


@pytest.mark.parametrize(
    ("title", "cells", "is_warned"),
    [
        ("Day offset", (0, 1), True),
        ("Next day", ("", "yes"), True),
        ("Service date", ("2026-03-02", "2026-03-03"), True),
        ("Time zone", ("UTC", "UTC+2"), True),
        ("AM/PM", ("AM", "PM"), True),
        ("Arrival day", ("+1", "+1"), True),
        ("Datum", ("02.03.2026", "03.03.2026"), True),
        ("When", ("Mon", "Tue"), True),
        ("Plus", ("", "+1d"), True),
        ("Half", ("a.m.", "p.m."), True),
        ("Zone", ("UTC", "CET"), True),
        ("Zone", ("North", "West"), False),
        ("Phone", ("+4412345", "+4412346"), False),
        ("Time zone", ("UTC", "UTC"), False),
        ("Booking date", ("2026-02-02", "2026-02-03"), False),
    ],
)
def test_a_column_that_qualifies_the_times_gets_a_warning(said, title, cells, is_warned):
    rows = [{"Truck": t, "ETA": "06:00", title: c} for t, c in zip("AB", cells, strict=True)]
    colgen.read(LANES, trucks=rows, **DOCK)
    assert (f"'{title}' is not used; if it changes" in said()) == is_warned


@pytest.mark.parametrize(
    ("remark", "is_warned"),
    [
        *((text, True) for text in ("+1", "next day", "D+1", "2026-03-03", "PM", "UTC+5.5")),
        *((text, False) for text in ("planned", "local time", "hh:mm", "HHMM", "24h", "CET")),
    ],
)
def test_what_a_title_adds_to_its_times_gets_a_warning(said, remark, is_warned):
    colgen.read(LANES, trucks=[{"Truck": "A", f"ETA ({remark})": "0600"}], **DOCK)
    assert (f"'{remark}' in 'ETA ({remark})' is not used" in said()) == is_warned


@pytest.mark.parametrize("days", [("Monday", "Tuesday"), ("Mon 2 March 2026", "Tue 3 March 2026")])
def test_days_that_stand_as_headings_get_a_warning(read, said, days):
    trucks = "Truck,ETA\n{}\nA,06:00\n{}\nB,07:00\n".format(*days)
    read("From,To,Qty\nA,X,1\nB,X,1\n", trucks=trucks, **DOCK)
    assert f"the heading '{days[1]}' is not used" in said()


def test_a_column_of_dates_gives_only_the_day():
    def read(*clocks):
        stamps = ("2026-03-02 05:11", "2026-03-03T00:00:00Z")
        rows = zip("AB", stamps, clocks, strict=True)
        trucks = [{"Truck": truck, "Date": stamp, "ETA": clock} for truck, stamp, clock in rows]
        return times(colgen.read(LANES, trucks=trucks, **DOCK))

    assert read("06:00", "07:00") == ("2026-03-02 06:00", 0, 1500, None)
    with pytest.raises(InputError, match="may be a window"):
        read("06:00 - 07:00", "06:00 - 07:00")


def test_a_number_that_an_ods_file_shows_with_a_colon_is_a_clock_time(tmp_path):
    cell = '<table:table-cell office:value-type="float" office:value="{}"><text:p>{}</text:p>'
    early, late = (cell.format(*c) + "</table:table-cell>" for c in ((130, "1:30"), (400, "04:00")))
    file = workbooks.ods(tmp_path / "trucks.ods", [["Truck", "ETA"], ["A", early], ["B", late]])
    assert times(colgen.read(LANES, trucks=file, **DOCK)) == ("01:30", 0, 150, None)


@pytest.mark.parametrize("code", [r"00\:00", '0":"00', r"#\:##;@"])
def test_a_number_that_is_shown_with_a_colon_is_a_clock_time(tmp_path, code):
    book = openpyxl.Workbook()
    for row in ["Truck", "ETA"], ["A", 130], ["B", 400]:
        book.active.append(row)
    book.active["B2"].number_format = book.active["B3"].number_format = code
    book.save(file := tmp_path / "trucks.xlsx")
    assert times(colgen.read(LANES, trucks=file, **DOCK)) == ("01:30", 0, 150, None)


def test_time_0_may_be_in_iso_form():
    dock = attrs.evolve(day(0, 0, None), time_zero="2026-03-02T06:00")
    assert dock.time_zero == "2026-03-02 06:00"


def test_midnights_are_times_unless_the_title_calls_them_dates():
    midnight = datetime(2026, 3, 3)
    assert times(day("2026-03-02 22:00", None, midnight)) == ("2026-03-02 22:00", 0, 0, 120)
    trucks = [{"Truck": "A", "Arrival date": midnight, "Arrival time": time(6)}]
    assert colgen.read(LANES, trucks=trucks, **DOCK).time_zero == "2026-03-03 06:00"


def test_a_column_of_days_is_used_or_named(read, said):
    flows = "From,To,Qty\nA,X,1\nB,X,1\n"
    trucks = "Truck,Date,Weekday,ETA\nA,2026-03-02,Mon,06:00\nB,2026-03-03,Tue,07:00\n"
    assert times(read(flows, trucks=trucks, **DOCK)) == ("2026-03-02 06:00", 0, 1500, None)
    trucks = trucks.replace("Weekday", "Order date").replace("Mon", "2026-02-01")
    read(flows, trucks=trucks.replace("Tue", "2026-02-02"), **DOCK)
    assert "could each give the day of 'ETA'" in said()
    with pytest.raises(InputError, match="is no time"):
        read(flows, trucks="Truck,Date,ETA\nA,2026-03-02,0.25\nB,2026-03-03,0.25\n", **DOCK)


@pytest.mark.parametrize(
    ("write", "cell", "minutes"),
    [
        (workbooks.ods, ods_cell("time", "P1DT7H"), 1500),
        (workbooks.ods, ods_cell("time", "PT31H0-1M59.999S"), 1500),
        (workbooks.ods, ods_cell("time", "-PT1H"), None),
        (workbooks.ods, ods_cell("time", "P1M"), None),
        (workbooks.ods, ods_cell("time", "PT7H1.5M"), None),
        (workbooks.xlsx, xlsx_cell("PT6H59M59.9999999S", "h:mm", "d"), 60),
        (workbooks.xlsx, xlsx_cell("23:59:59.9999999", "h:mm", "d"), 1080),
        (workbooks.xlsx, xlsx_cell("1899-12-31T07:00:00", "h:mm", "d"), 1500),
        (workbooks.xlsx, xlsx_cell("soon", "h:mm", "d"), None),
    ],
    ids=range(9),
)
def test_a_stored_time_is_read_whole_or_refused_by_its_row(tmp_path, write, cell, minutes):
    trucks = write(tmp_path / "trucks.xlsx", [["Truck", "ETA"], ["A", "06:00"], ["B", cell]])
    if minutes is None:
        with pytest.raises(InputError, match=r"row 3: .* is no time"):
            colgen.read(LANES, trucks=trucks, **DOCK)
    else:
        assert times(colgen.read(LANES, trucks=trucks, **DOCK)) == ("06:00", 0, minutes, None)


@pytest.mark.parametrize(
    "file",
    [
        "ods-empty-formula/flows.ods",
        *(f"xls-empty-formula/flows.{s}" for s in ("xls", "ods", "xlsx")),
    ],
)
def test_a_formula_that_gave_empty_text_is_an_empty_cell(file):
    freight = {("Leeds", "North"): 5, ("Hull", "North"): 3, ("Hull", "West"): 4}
    assert lanes(colgen.read(FAULTS / file, doors=(1, 1))) == freight


def test_a_formula_of_text_with_no_value_at_all_is_refused(tmp_path):
    rows = [["From/To", "X", "Y"], ["A", "1", '<c t="str"><f>B2</f></c>']]
    with pytest.raises(InputError, match="cell C2: its formula has no saved value"):
        colgen.read(workbooks.xlsx(tmp_path / "flows.xlsx", rows), doors=(1, 1))


@pytest.mark.parametrize(
    "target", ["worksheets\\sheet1.xml", "\\xl\\worksheets\\Sheet1.xml", "worksheets/sheet%31.xml"]
)
def test_windows_paths_and_empty_attributes(tmp_path, target):
    rows = [["From", "To", "Qty"], ["A", "X", '<c r="" s="" t=""><v>5</v></c>']]
    file = workbooks.xlsx(tmp_path / "flows.xlsx", rows, target=target)
    assert lanes(colgen.read(file, doors=(1, 1))) == {("A", "X"): 5}
