"""Whatever holds data is used, named in the notes, or refused."""

import logging

import pytest

import colgen
from colgen import InputError
from tests.tables.conftest import lanes

FLOWS = [["From", "To", "Qty"], ["A", "X", 10], ["B", "Y", 20]]
PLAIN = "From,To,Qty\nA,X,10\nB,Y,20\n"
DOORS = [["Door", "Side"], ["I1", "in"], ["O1", "out"]]
SQUARE = {("A", "X"): 10, ("A", "Y"): 5, ("B", "X"): 7, ("B", "Y"): 8}
LIST = "From,To,Qty\nA,X,10\nA,Y,5\nB,X,7\nB,Y,8\n"


@pytest.mark.parametrize(
    ("flows", "options", "named"),
    [
        ("From,To,Qty,Status\nA,X,1,cancelled\n", {}, "column 'Status'"),
        ("Week 3\n" + PLAIN, {}, "line 1 ('Week 3')"),
        (",X,Y,\nA,1,2,late\nB,3,5,\n", {}, "column 4 ('late' in line 2)"),
        ({"S": [["", "X", "Y"], ["A", 1, 2], ["B", 3, 5, None, None, "late"]]}, {}, "column F"),
        (PLAIN, {"doors": "Door,Side,Height\nI,in,3\nO,out,4\n"}, "doors.csv: column 'Height'"),
        (PLAIN, {"doors": "Door,Side,Max trailer length\nI,in,3\nO,out,\n"}, "trailer length'"),
        (PLAIN, {"allowed": "Truck,Door,Until\nA,I1,noon\n"}, "allowed.csv: column 'Until'"),
        (PLAIN, {"doors": (1, 1), "distances": "from,to,m\nI1,O1,2\nI1,,3\n"}, "line 3 ('I1, 3')"),
        (PLAIN, {"doors": (1, 1), "distances": "from,to,m\nI1,O1,2\nI9,O1,3\n"}, "lacks: 'I9'"),
        (
            PLAIN,
            {"doors": {"Doors": DOORS, "Allowed": [["Truck", "Door"], ["A", "I1"]]}},
            "'Allowed'",
        ),
        ({"Flows": FLOWS, "Doors": DOORS}, {}, "sheet 'Doors' (doors= replaces it)"),
        ({"Flows": FLOWS, "Late": FLOWS}, {}, "sheet 'Late' (the flows are in 'Flows'"),
        ({"Flows": FLOWS, "Notes": [["Door 2 is shut"]]}, {}, "sheet 'Notes' (remarks)"),
        ({"Flows": FLOWS, "Misc": [["Pace", 2]]}, {}, "'Misc' (no known name or header)"),
        ({"Flows": FLOWS, "Settings": [["Pace", 2, 3]]}, {}, "column C ('3' in row 1)"),
        ({"Flows": FLOWS, "Settings": [["Pace", 2]]}, {"pace": 3}, "row 1 (pace= replaces it)"),
    ],
    ids=range(16),
)
def test_what_is_not_used_is_named(read, said, flows, options, named):
    read(flows, **options)
    assert named in said()


def test_a_tidy_table_has_nothing_unused_and_no_warning(read, said):
    read({"Flows": FLOWS, "Doors": DOORS, "Allowed": [["Truck", "Doors"]]}, doors=None)
    assert "30 units" in said()
    assert "Not used" not in said()
    assert "Warning" not in said()


def test_a_program_hears_warnings_without_asking(read, caplog):
    read(PLAIN, unload_rates=[1, 2], load_rates=[2, 1])
    assert [record.levelno for record in caplog.records] == [logging.WARNING]


def test_a_plans_unused_cells_are_named(read, said):
    rows = [{"Truck": "A", "Door": "I1", "Shift": 2}, {"Truck": "B", "Door": None}]
    assert len(colgen.read_plan(rows, read(PLAIN)).inbound) == 1
    assert "column 'Shift', row 2 ('B')" in said()


@pytest.mark.parametrize(
    "content",
    [
        ",X,Y,All\nA,10,5,15\nB,7,8,15\n",
        ",All,X,Y\nAll,30,17,13\nA,15,10,5\nB,15,7,8\n",
        ",X,Y,Yhteensä\nA,10,5,15\nB,7,8,15\nYhteensä,17,13,30\n",
        ",X,Y\nA,10,5\nB,7,8\nWeek 12,17,13\n",
        ",X,Y\nA,10,5\nNorth total,10,5\nB,7,8\nSouth total,7,8\nTotal,17,13\n",
        ",X,Y\nA,10,5\nSubtotal,10,5\nB,7,8\nSubtotal,7,8\nTotal,17,13\n",
        "Sum of Pallets,Column Labels,,\nRow Labels,X,Y,Grand Total\nA,10,5,15\nB,7,8,15\n",
        ",X,Y,Supply\nA,10,5,15\nB,7,8,15\nDemand,17,13,\n",
        LIST.replace("Qty\n", "Qty\nYhteensä,Yhteensä,30\n"),
        LIST + "All,All,30\n",
        LIST + "All,,30\n",
        LIST + "Yhteensä,,30\n",
        LIST + "Yhteensä,Yhteensä,30\n",
        LIST + "A,All,15\nB,All,15\nAll,X,17\nAll,Y,13\nAll,All,30\n",
        "From,To,Qty\nA,X,10\nA,Y,5\nA,,15\nB,X,7\nB,Y,8\nB,,15\n,,30\n",
    ],
    ids=range(15),
)
def test_a_total_is_known_by_its_sums(read, said, content):
    assert lanes(read(content)) == SQUARE
    assert "Not used" in said()


@pytest.mark.parametrize(
    ("content", "freight"),
    [
        (",X,Y,All\nA,10,5,1\nB,7,8,2\nAll,3,4,5\n", 45),
        (",X,Y\nA,1,2\nB,2,1\nC,3,3\n", 12),
        (",Rome,Oslo,Bern\nA,1,2,3\n", 6),
        (",Rome,Oslo,Bern\nRome,0,1,1\nOslo,1,0,1\nBern,1,1,0\n", 6),
        (",X,Y,Z\nA,1,0,1\nB,0,1,1\nC,1,1,2\n", 8),
        (",X,Y\nA,1,2\nTotal Logistics,4,4\nTotal,5,6\n", 11),
        ("From,To,Qty\nAll,X,10\nB,X,10\n", 20),
        ("From,To,Qty\nA,X,10\nB,Y,10\nC,Z,20\n", 40),
        (LIST + "A,All,15\n", 45),
    ],
    ids=range(9),
)
def test_a_truck_that_resembles_a_total_stays(read, content, freight):
    assert read(content).flows.sum() == freight


def test_margins_that_have_gone_stale_are_refused(read):
    with pytest.raises(InputError, match="'All' looks like a total, but only some"):
        read(",X,Y,All\nA,11,5,15\nB,7,8,15\nAll,17,13,30\n")


def test_a_matrix_that_lost_its_labels_is_refused(read):
    with pytest.raises(InputError, match="cannot tell which of 'X', 'Y'"):
        read("X,Y\n10,5\n7,8\n")


def test_totals_of_counted_rows_and_of_doors(read):
    doors = "Door,Side,Capacity\nI1,in,3\nI2,in,3\nTotal,in,6\nO1,out,6\n"
    dock = read("From,To\nA,X\nB,Y\nTotal,2\n", doors=doors, count_rows=True)
    assert (dock.flows.tolist(), dock.transfer.shape) == ([[1, 0], [0, 1]], (2, 1))


@pytest.mark.parametrize(
    ("flows", "warning"),
    [
        (",X,Y\nA,10,5\nB,7,8\nAverage,8.5,6.5\n", "'Average' is read as a truck"),
        (",X,Y,Capacity\nA,10,5,40\nB,7,8,40\n", "'Capacity' is read as a truck"),
        (",X,Y\nA,1,5\nB,7,8\nEast,8,13\nC,1,2\nD,3,4\nWest,4,6\n", "'West' is the sum of the 2"),
        ("From,To,Qty,UOM\nA,X,5,PAL\nB,Y,200,KG\n", "quantities in 'KG', 'PAL' were added up"),
        ("From,To,Qty\n1.23457E+11,X,5\n", "'1.23457E+11' looks like a long number"),
    ],
    ids=range(5),
)
def test_freight_that_may_be_none_gets_a_warning(read, said, flows, warning):
    read(flows)
    assert f"Warning: {warning}" in said()


@pytest.mark.parametrize(
    ("flows", "options", "message"),
    [
        (",X,Y\nA,1,2\n\n,Z,W\nB,3,5\n", {}, "line 4: .* header of a second matrix"),
        ("From,To\nA,X\nTO,FROM\nY,B\n", {"count_rows": True}, "line 3: .* a second header"),
        (",From,X,Y\n0,101,10,5\n1,102,7,8\n", {}, "cannot tell which of 'From', 'X', 'Y'"),
        ({"S": [FLOWS[0], ["A", "X", 1, 2], "C1:D1"]}, {}, "'Qty' is merged over several columns"),
    ],
    ids=range(4),
)
def test_cells_under_the_wrong_title_are_refused(read, flows, options, message):
    with pytest.raises(InputError, match=message):
        read(flows, **options)


@pytest.mark.parametrize(
    ("settings", "title", "message"),
    [
        ([["Time unit", "min"]], "Max time (h)", "is in hours, but 'Time unit' is in minutes"),
        ([["Setting", "Value", "Unit"], ["Pace", 2, "s/m"]], "Rates (min)", "'Pace' is in seconds"),
        ([["Load rates (pallets per hour)", 30]], "Rates", "must be the time for one unit"),
    ],
)
def test_times_in_different_units_are_refused(read, settings, title, message):
    doors = [["Door", "Side", title], ["I", "in", 2], ["O", "out", 2]]
    with pytest.raises(InputError, match=message):
        read({"Flows": FLOWS, "Doors": doors, "Settings": settings}, doors=None)


def test_a_row_of_units_under_the_doors_header(read, said):
    doors = "Door,Side,Max time,Rates\n,,min,{}\nI,in,１５０,2\nO,out,,\n"
    assert read(PLAIN, doors=doors.format("min/pallet")).inbound.doors[0].max_time == 150
    assert "line 2 ('min, min/pallet')" in said()
    with pytest.raises(InputError, match="'Rates' is in seconds, but 'Max time' is in minutes"):
        read(PLAIN, doors=doors.format("s"))


def test_units_that_agree_and_a_capacity_in_trucks(read):
    doors = [["Door", "Side", "Max time (mins)", "Capacity (trailers)", "Enabled"]]
    doors += [["I", "in", 90, 2, True], ["O", "out", None, None, False]]
    settings = [["Load rates (min/pallet)", 2, 1], ["Time unit", "minutes"]]
    dock = read({"Flows": FLOWS, "Doors": doors, "Settings": settings}, doors=None)
    assert dock.inbound.doors == (colgen.Door("I", max_time=90, max_trucks=2),)
    assert dock.outbound.doors[0].closed


@pytest.mark.parametrize("row", ["〃,X,4", ",X,17", "Z,,4", "NULL,X,4", "A,(blank),4", ",,4"])
def test_a_row_that_lacks_an_end_is_no_total_by_chance(read, row):
    with pytest.raises(InputError, match=r"line 6.*1 row with .* skip_incomplete=True"):
        read(f"{LIST}{row}\n")
    assert lanes(read(f"{LIST}{row}\n", skip_incomplete=True)) == SQUARE


@pytest.mark.parametrize("total", ["Total,,34", ",,34"])
def test_a_total_counts_the_incomplete_rows(read, said, total):
    assert lanes(read(f"{LIST},X,4\n{total}\n", skip_incomplete=True)) == SQUARE
    assert "1 incomplete row holding 4 units" in said()


@pytest.mark.parametrize(
    "header",
    [
        "from_locn,to_locn,NBR_OF_CASES",
        *(f"From,To,{title}" for title in ("Product Weight", "handling_unit", "Sum of Pallets")),
    ],
)
def test_titles_of_real_exports(read, header):
    assert lanes(read(f"{header}\nA,X,3\n")) == {("A", "X"): 3}


def test_a_loose_title_gives_way_to_a_plain_one_and_is_no_label_number(read):
    assert read("From,To,Product Weight,Pallets\nA,X,900,3\n").flows.sum() == 3
    with pytest.raises(InputError, match="count_rows=True"):
        read("From,To,handling_unit\nA,X,10004711\nA,X,10004712\n")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"doors": "door,wall\nD1,a\n"}, "no column is called Side; there are 'door', 'wall'"),
        ({"doors": "slot,side\nD1,in\n"}, "no column is called Door; there are 'slot', 'side'"),
        ({"doors": "door,side\nD1,both\n"}, "a door serves one side"),
        ({"doors": "door,side\nD1,in/out\n"}, "a door serves one side"),
        ({"doors": "door,side,rates,rate 1\nD1,in,3,4\n"}, "keep one kind"),
        ({"doors": "door,side\n#REF!,in\nD2,out\n"}, "line 2: column 1: it holds the error #REF!"),
        ({"doors": "door,side\n#¡REF!,in\nD2,out\n"}, "it holds the error #¡REF!"),
        ({"allowed": "truck,slot\nA,I1\n"}, "no column is called Door; there are 'truck', 'slot'"),
        ({"allowed": "truck,door\n#N/A,I1\n"}, "it holds the error #N/A"),
    ],
)
def test_a_refusal_names_its_cause(read, options, message):
    with pytest.raises(InputError, match=message):
        read(PLAIN, **options)
