"""A cell means what the spreadsheet shows."""

import datetime
import sys
from pathlib import Path

import pytest
import xlsxwriter

import colgen
from colgen import Door, InputError
from tests.tables.conftest import lanes

SAVED = Path(__file__).parent / "saved"
HEADER = ["From", "To", "Qty"]


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_one_workbook_as_libreoffice_saves_it(suffix, said):
    file = SAVED / f"dock.{suffix}"
    dock = colgen.read(file)
    assert lanes(dock) == {
        ("Şile A", "X"): 10,
        ("Şile A", "Y"): 20,
        ("2026-03-02 08:00", "007"): 1.5,
    }
    assert dock.inbound.doors == (Door("I1", capacity=70), Door("I2", capacity=70, closed=True))
    assert "sheet 'Allowed' (hidden)" in said()
    assert "hidden rows were read too (row 4)" in said()
    with pytest.raises(InputError, match="cell D3: it holds the error #DIV/0!"):
        colgen.read(file, quantity_column="Broken")


def test_an_xls_formula_without_a_value_is_not_zero_freight():
    with pytest.raises(InputError, match="cell C3: its formula has no saved value"):
        colgen.read(SAVED / "uncalculated.xls", doors=(1, 1))


def test_xls_names_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "xlrd", None)
    with pytest.raises(InputError, match=r"pip install '\.\[xls\]'"):
        colgen.read(SAVED / "dock.xls")


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_a_workbook_that_is_cut_off(tmp_path, suffix):
    file = tmp_path / f"dock.{suffix}"
    file.write_bytes((SAVED / file.name).read_bytes()[:3000])
    with pytest.raises(InputError, match="not a whole"):
        colgen.read(file)


@pytest.mark.parametrize("from_1904", [False, True])
def test_both_date_systems(tmp_path, from_1904):
    with xlsxwriter.Workbook(tmp_path / "flows.xlsx", {"date_1904": from_1904}) as book:
        sheet = book.add_worksheet()
        sheet.write_row("A1", HEADER)
        sheet.write("A2", datetime.date(2026, 3, 2), book.add_format({"num_format": 14}))
        sheet.write("B2", datetime.time(8, 20), book.add_format({"num_format": "hh:mm"}))
        sheet.write("C2", 0.75, book.add_format({"num_format": "# ?/?"}))
    assert lanes(colgen.read(tmp_path / "flows.xlsx", doors=(1, 1))) == {
        ("2026-03-02", "08:20"): 0.75
    }


def test_a_merged_quantity_counts_once(read):
    rows = [[*HEADER, "Order"], ["A", "X", 10, 1], [None, None, None, 2], ["B", "X", 3, 3]]
    merged = read({"S": [*rows, "A2:A3", "B2:B3", "C2:C3"]})
    assert lanes(merged) == {("A", "X"): 10, ("B", "X"): 3}


@pytest.mark.parametrize(
    "rows",
    [
        [HEADER, ["A", "X", 10], ["A", "Y"], "C2:C3"],
        [[None, "X", "Y"], ["A", 10], ["B", 1, 2], "B2:C2"],
        [[None, "X", "Y"], ["A", 10, 1], ["B", None, 2], "B2:B3"],
    ],
)
def test_a_quantity_merged_over_several_lanes_is_refused(read, rows):
    with pytest.raises(InputError, match=f"merged over several lanes .{rows[-1]}"):
        read({"S": rows})


def test_merged_cells_in_the_other_tables(read):
    dock = read(
        {
            "Flows": [["Monday"], HEADER, ["A", "X", 1], ["B", "X", 2], "A1:C1"],
            "Doors": [
                ["Door", "Side"],
                ["I1", "in"],
                ["I2"],
                ["O1", "out"],
                ["O2"],
                "B2:B3",
                "B4:B5",
            ],
            "Distances": [[None, "O1", "O2"], ["I1", 4], ["I2", 5, 6], "B2:C2"],
            "Allowed": [["Truck", "Doors"], ["A", "I2"], ["B"], "B2:B3"],
            "Settings": [["Unload rates", 3, 2], ["Load rates"], "B1:B2", "C1:C2"],
        },
        doors=None,
    )
    assert dock.transfer.tolist() == [[4, 4], [5, 6]]
    assert [truck.doors for truck in dock.inbound.trucks] == [("I2",), ("I2",)]
    assert dock.outbound.rates == (3, 2)


@pytest.mark.parametrize(
    ("sheet", "rows", "cell"),
    [
        ("Flows", [[None, "X", "#REF!"], ["A", 1, 2]], "C1"),
        ("Flows", [[None, "X", "Y"], ["=Z1", 1, 2]], "A2"),
        ("Flows", [[None, "X", "Y"], ["A", 1, "#N/A"]], "C2"),
        ("Doors", [["Door", "Side", "Capacity"], ["I", "in", "=Z1"], ["O", "out"]], "C2"),
        ("Allowed", [["Truck", "Doors"], ["=Z1", "I"]], "A2"),
        ("Distances", [["From", "To", "Distance"], ["I", "O", 1], ["#N/A", "O", 1]], "A3"),
        ("Settings", [["Time unit", "=Z1"]], "B1"),
        ("Settings", [["Load rates", 3, "#DIV/0!"]], "C1"),
    ],
)
def test_a_cell_without_a_value_is_refused_in_every_table(read, sheet, rows, cell):
    sheets = {
        "Flows": [HEADER, ["A", "X", 1]],
        "Doors": [["Door", "Side"], ["I", "in"], ["O", "out"]],
    }
    with pytest.raises(InputError, match=f"sheet '{sheet}'.*cell {cell}"):
        read(sheets | {sheet: rows}, doors=None)


def test_an_error_in_an_unused_column_does_no_harm(read):
    assert read({"S": [[*HEADER, "Cost"], ["A", "X", 1, "#N/A"]]}).flows.sum() == 1


@pytest.mark.parametrize(
    ("rows", "rates"),
    [
        ([["Load rates", "1½", "1", "¾"]], (1.5, 1, 0.75)),
        ([["Load rates", "7/5/4"]], (7, 5, 4)),
        ([["Load rates", 3, 2, "from May"]], (3, 2)),
        ([["Dock 4", "May"], ["Setting", "Unit", "Value"], ["Load rates", "min", 3, 2]], (3, 2)),
        ([[None, "1 worker", "2 workers"], ["Load rates", 3, 2]], (3, 2)),
        ([["Load rates", "1 1/2 1 3/4"]], "could be one number or two"),
        ([["Load rates", "3/4"]], "write 0.75"),
        ([["Load rates", 3, None, 2]], "a gap"),
        ([["Load rates", 3, "2 min"]], "expected a number"),
        ([["Setting", "2 workers", "4 workers"], ["Load rates", 3, 2]], "must count 1, 2"),
        ([["Lode rates", 3, 2]], "unknown setting 'Lode rates'"),
        ([["Pace", 1], ["Lode rates", None, 2]], "unknown setting 'Lode rates'"),
    ],
)
def test_rates_as_people_type_them(read, rows, rates):
    sheets = {"Flows": [HEADER, ["A", "X", 1]], "Settings": rows}
    if isinstance(rates, str):
        with pytest.raises(InputError, match=rates):
            read(sheets)
    else:
        assert read(sheets).outbound.rates == rates
