import pytest

import colgen
from colgen import InputError
from tests.tables.conftest import FAULTS

FLOWS = "From,To,Qty\nA,X,10\n"


def doors_of_a(read, allowed, **options):
    return read(FLOWS, **{"doors": (4, 2)} | options, allowed=allowed).inbound.trucks[0].doors


@pytest.mark.parametrize(
    ("title", "yes", "no"),
    [
        ("Allowed", "1", "0"),
        ("Permitted", "TRUE", "FALSE"),
        ("Can use?", "✓", "✗"),
        ("İzinli", "evet", "hayır"),
        ("OK", "x", ""),
    ],
)
def test_a_column_of_yes_and_no(read, title, yes, no):
    assert doors_of_a(read, f"Truck,Door,{title}\nA,I1,{yes}\nA,I2,{no}\n") == ("I1",)


@pytest.mark.parametrize(
    "allowed",
    [
        "Truck,Door,Allowed\nA,I2-I3,no\n",
        "Truck,Door,Forbidden\nA,I2,yes\nA,I3,yes\nA,I4,no\n",
        ",I1,I2,I3,I4\nA,,no,no,\n",
    ],
)
def test_a_truck_that_is_only_told_no_keeps_the_other_doors(read, allowed):
    assert doors_of_a(read, allowed) == ("I1", "I4")


@pytest.mark.parametrize(
    ("allowed", "message"),
    [
        ("Truck,Door,Flag\nA,I1,1\nA,I2,0\n", "'Flag' says yes or no; call it Allowed"),
        ("Truck,Door,Not allowed\nA,I1,x\n", "'Not allowed' may forbid doors"),
        ("Truck,Door,Rule\nA,I1,deny\n", "'Rule' may forbid doors"),
        ("Truck,Doors,Except\nA,I1-I4,I2\n", "'Except' may forbid doors"),
        ("Truck,Door,Allowed,Forbidden\nA,I1,x,\nA,I2,,x\n", "'Forbidden' may forbid doors"),
        ("Blocked doors\nTruck,Door\nA,I1\n", "'Blocked doors' may mean doors to avoid"),
        ({"Forbidden": [["Truck", "Door"], ["A", "I1"]]}, "'Forbidden' may mean doors to avoid"),
        ({"Avoid": [[None, "I1", "I2"], ["A", "x"]]}, "'Avoid' may mean doors to avoid"),
        ("Truck,Door,Allowed\nA,I1,maybe\n", "line 2: expected yes or no"),
        ("Truck,Door,Allowed\nA,I1,\nA,I2,no\n", "line 2: expected yes or no"),
        ("Truck,Door,Allowed\nA,I1,yes\nA,I1,no\n", "both yes and no"),
        (",I1,I2,I3,I4\nA,0,0,0,0\n", "no to every door for truck 'A'"),
        (",A,X\nI1,x,\nO1,,x\n", "has no door 'A'"),
        ("Truck,Door\nA,I2-I9\n", "has no door 'I2-I9'"),
        ("Truck,Door\nA,2026-01-04\n", "turns 1-4 into a date"),
        ("Truck,Door,Side\nX,O1,inbound\n", "has no door 'O1'"),
        ("Truck,Door\n,I1\n", "no truck"),
    ],
)
def test_a_doubtful_rule_is_refused(read, allowed, message):
    with pytest.raises(InputError, match=message):
        doors_of_a(read, allowed)


def test_an_empty_column_of_answers_gets_a_warning(read, said):
    assert doors_of_a(read, "Truck,Door,Allowed\nA,I1,\n") == ("I1",)
    assert "nothing is under 'Allowed', so each row is read as allowing" in said()


def test_a_closing_line_is_no_truck(read):
    assert doors_of_a(read, "Truck,Door,Allowed\nA,I1,yes\nA,I2,no\n-----\n") == ("I1",)


def test_a_reason_or_a_title_is_no_verdict(read):
    allowed = "Do not edit\nTruck,Door,Reason\nA,I1,the others are closed at night\n"
    assert doors_of_a(read, allowed) == ("I1",)


def test_a_sheet_that_is_guessed_to_hold_allowed_doors_says_so(read, said):
    read({"Flows": [["From", "To", "Qty"], ["A", "X", 1]], "Old": [["Truck", "Door"], ["A", "I1"]]})
    assert "sheet 'Old': taken by its header for the only doors" in said()


@pytest.mark.parametrize("cell", ["I2-I4", "i2 – 4", "I4..I2", "I2 to I3; I4", "I2 I3 - I4"])
def test_a_range_of_doors(read, cell):
    assert doors_of_a(read, f"Truck,Doors\nA,{cell}\n") == ("I2", "I3", "I4")


@pytest.mark.parametrize(
    ("cell", "doors"), [("1-3", ("1-3",)), ("D-08-D-11", ("D-08", "D-11")), ("1 to 3", ("1", "3"))]
)
def test_a_doors_own_name_is_no_range(read, cell, doors):
    table = "Door,Side\n1,in\n3,in\n1-3,in\nD-08,in\nD-11,in\nO,out\n"
    assert doors_of_a(read, f"Truck,Doors\nA,{cell}\n", doors=table) == doors


def test_a_standing_row_without_freight_is_a_note(said):
    dock = colgen.read(FAULTS / "day/allowed-absent.xlsx")
    assert all(truck.doors is None for truck in dock.outbound.trucks)
    assert "no freight today for 'Denver'" in said()


def test_allowed_doors_carry_over_to_trailers():
    dock = colgen.read(FAULTS / "day/allowed-range.xlsx", split_at=80)
    assert {truck.name: truck.doors for truck in dock.outbound.trucks if truck.doors} == {
        f"Chicago {n}/3": ("21", "22", "23", "24") for n in (1, 2, 3)
    }


def test_a_trailer_may_have_doors_of_its_own(read):
    dock = read(FLOWS, split_at=5, allowed="Truck,Doors\nA,I1\nA 2/2,I2\n")
    assert [truck.doors for truck in dock.inbound.trucks] == [("I1",), ("I2",)]
