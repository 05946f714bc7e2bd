"""Tables that look like something else."""

import re
import subprocess
import sys

import pytest

import colgen
from colgen import InputError
from tests.conftest import EXAMPLE
from tests.tables.conftest import lanes


@pytest.mark.parametrize(
    ("header", "route", "options", "expected", "is_doubtful"),
    [
        ("Trailer,Route", "CHI-01", {}, ("T1", "CHI-01"), False),
        ("Trailer,Route", "R101", {}, ("T1", "R101"), False),
        ("Truck no,Lane", "CHI/01", {}, ("T1", "CHI/01"), False),
        ("Origin,Route ID", "12-3", {}, ("T1", "12-3"), False),
        ("Araç,Hat", "IST_34", {}, ("T1", "IST_34"), False),
        ("Wagon,Route", "CHI-01", {"from_column": "Wagon"}, ("T1", "CHI-01"), False),
        ("Trailer,Route", "CHI-01", {"to_column": "Route"}, ("T1", "CHI-01"), False),
        ("Trailer,Route", "CHI-N", {}, ("T1", "CHI-N"), True),
        ("Trailer,Lane", "ALD-KST", {}, ("ALD", "KST"), True),
        ("Trailer,Route", "ALD -> 7", {}, ("ALD", "7"), False),
        ("Trailer,Route", "CHI-01", {"lane_column": "Route"}, ("CHI", "01"), False),
        ("Driver,Route", "ALD-KST", {}, ("ALD", "KST"), False),
        ("Driver,Lane", "DC-101", {}, ("DC", "101"), True),
    ],
    ids=range(13),
)
def test_a_route_beside_a_truck(read, said, header, route, options, expected, is_doubtful):
    assert lanes(read(f"{header},Pallets\nT1,{route},5\n", **options)) == {expected: 5}
    assert ("is taken for" in said()) == is_doubtful


def test_a_route_beside_a_destination_is_refused(read):
    with pytest.raises(InputError, match="cannot tell which"):
        read("Route,Destination,Pallets\nCHI-01,X,5\n")


@pytest.mark.parametrize(
    ("title", "route"), [("Container", "CHI-01"), ("Load ID", "01-CHI"), ("Carrier", "CHI-01A")]
)
def test_a_numbered_route_beside_an_unknown_title_is_refused(read, title, route):
    with pytest.raises(InputError, match=f"'{route}' under 'Route' could be one truck or two"):
        read(f"{title},Route,Pallets\nT1,{route},5\n")
    assert lanes(read("Route,Pallets\nDC-101,5\n")) == {("DC", "101"): 5}


@pytest.mark.parametrize(
    ("several", "one", "is_warned"),
    [
        *(
            (title, "Arrival", False)
            for title in ("Booked", "Order date", "Delivery date", "Stamp")
        ),
        *((title, "Remark", False) for title in ("Booked", "Booking date", "created_at")),
        ("Order date", "Ship date", False),
        *((title, "Exported", True) for title in ("Date", "Order date", "Datum")),
        ("Arrival date", "Order date", True),
        ("Date", "Stamp", True),
    ],
)
def test_only_the_days_at_the_dock_count_as_added_up(read, said, several, one, is_warned):
    rows = [f"T{n},X,1,2026-02-2{n} 10:00,2026-03-02 0{n}:00" for n in range(3)]
    read("\n".join([f"From,To,Qty,{several},{one}", *rows]), time_unit="min")
    assert (f"3 days in '{several}' were added up" in said()) == is_warned


@pytest.mark.parametrize(
    "name",
    [
        *("Zürich", "Köln", "Malmö", "Liège", "Besançon", "Coruña", "Córdoba", "Århus", "Örebro"),
        *("Västerås", "Orléans", "Málaga", "Nîmes", "Gießen", "Évry", "Überlingen", "Tromsø"),
    ],
)
def test_mac_roman_is_not_taken_for_windows(read, name):
    text = f"From,To,Qty\n{name},X,5\n"
    with pytest.raises(InputError, match=r"line 2: .*mac-roman"):
        read(text.encode("mac-roman"))
    assert lanes(read(text.encode("mac-roman"), encoding="mac-roman")) == {(name, "X"): 5}
    assert lanes(read(text.encode("cp1252"))) == {(name, "X"): 5}


@pytest.mark.parametrize(
    "name", ["Košice", "Šibenik", "Niš", "O’Hare", "Leeds–Hull", "Bœuf", "5 €"]
)
def test_the_rarer_letters_of_windows_still_pass(read, name):
    assert lanes(read(f"From,To,Qty\n{name},X,5\n".encode("cp1252"))) == {(name, "X"): 5}


@pytest.mark.parametrize(
    ("separator", "cell", "name"),
    [
        (",", '="007"', "007"),
        (";", '"=""007"""', "007"),
        (",", "=A1", "=A1"),
        ("\t", '"Big" Joe', '"Big" Joe'),
        ("\t", '"Big"-"Joe"', '"Big"-"Joe"'),
        ("\t", '"""Big"" Joe"', '"Big" Joe'),
        ("\t", '"Big\t""Joe"" B"', 'Big "Joe" B'),
    ],
)
def test_quotes_in_a_cell(read, separator, cell, name):
    rows = [("From", "To", "Qty"), (cell, "X", "5"), ("B", cell, "6")]
    assert lanes(read("\n".join(map(separator.join, rows)))) == {(name, "X"): 5, ("B", name): 6}


def test_a_declared_separator_must_be_able_to_separate(read):
    with pytest.raises(InputError, match="line 1: a quotation mark cannot separate"):
        read('sep="\nFrom"To"Qty\nA"X"5\n')
    assert lanes(read("sep=\r\nFrom,To,Qty\r\nA,X,5\r\n")) == {("A", "X"): 5}


@pytest.mark.parametrize("text", ["4\n2\n6 3 8 5\n9 4\n2 0 3\n2 1 2\n", "1 1 1 1\n5\n2\n7 9 5 9\n"])
def test_numbers_in_another_layout_are_told_which_was_tried(tmp_path, text):
    (file := tmp_path / "day.txt").write_text(text)
    with pytest.raises(InputError, match="read as benchmark text, in this layout: the counts"):
        colgen.read(file)


def test_the_kept_trucks_are_mentioned_once(read):
    dock = read("From,To,Qty\nA,X,10\n", "Door,Side,Closed\nD1,in,yes\nD2,in,no\nD3,out,no\n")
    kept = colgen.read_plan([{"Truck": "A", "Door": "D1"}, {"Truck": "X", "Door": "D3"}], dock)
    reason = colgen.solve(dock, keep=kept).reason
    assert reason.count("among the plans that keep 2 trucks at their doors") == 1


@pytest.mark.slow
@pytest.mark.parametrize(
    "command", [("solve", EXAMPLE), ("staffing", EXAMPLE, "--between=24,25"), ("template",)]
)
def test_a_workbook_that_cannot_be_written_is_one_line(tmp_path, command):
    resource = pytest.importorskip("resource")
    done = subprocess.run(
        [sys.executable, "-B", "-m", "colgen", *command, "-o", tmp_path / "plan.xlsx"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1024, 1024)),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 2
    assert re.search(
        r"colgen: error: .*plan.xlsx: cannot write it: File too large\n\Z", done.stderr
    )
    assert "Traceback" not in done.stderr
    assert not list(tmp_path.iterdir())
