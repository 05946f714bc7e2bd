"""Made-up files in shapes that were found in public files and bug reports."""

import json

import pytest

import colgen
from colgen import InputError
from tests.conftest import INSTANCES
from tests.tables.conftest import FAULTS, lanes


def folder(name, **options):
    files = {kind: FAULTS / name / f"{kind}.csv" for kind in ("doors", "allowed")}
    given = {kind: file for kind, file in files.items() if file.exists()}
    return colgen.read(FAULTS / name / "flows.csv", **{"doors": (2, 2)} | given | options)


def workbook(name, **options):
    return colgen.read(FAULTS / "workbooks" / f"{name}.xlsx", **options)


def test_a_no_does_not_allow_a_door():
    assert colgen.solve(folder("allowed-no-ignored")).objective == 20


@pytest.mark.parametrize(("yes", "no"), [("1", "0"), ("true", "false")])
def test_nor_does_a_zero_or_a_false(tmp_path, yes, no):
    text = (FAULTS / "allowed-no-ignored/allowed.csv").read_text()
    (tmp_path / "allowed.csv").write_text(text.replace("yes", yes).replace("no", no))
    given = folder("allowed-no-ignored", allowed=tmp_path / "allowed.csv")
    assert given == folder("allowed-no-ignored")


def test_margins_called_all_are_no_trucks():
    assert folder("matrix-all-margins").flows.tolist() == [[10, 5], [7, 8]]


def test_a_door_on_both_sides_gets_a_warning(said):
    assert folder("same-door-both-sides").transfer.shape == (4, 4)
    assert "both sides have 'D1', 'D2', 'D3', 'D4' at the same position" in said()


def test_rows_that_lack_an_end(said):
    with pytest.raises(InputError, match=r"2 rows with 7 units.*skip_incomplete=True"):
        folder("blank-end-rows")
    assert folder("blank-end-rows", skip_incomplete=True).flows.sum() == 25
    assert "without 2 incomplete rows holding 7 units" in said()


def test_a_dock_type_is_a_side():
    assert [door.name for door in folder("door-header-refusal").outbound.doors] == ["D2"]


def test_another_format_is_told_which_are_read():
    with pytest.raises(InputError, match="reads JSON, benchmark text, or a table as CSV"):
        colgen.read(FAULTS / "not-a-table/dock.dzn", doors=(2, 2))
    with pytest.raises(InputError, match="distances= takes a table as CSV"):
        folder("not-a-table", distances=FAULTS / "not-a-table/dist.json")


def test_the_advice_for_flows_without_doors_gives_each_truck_a_door(cli):
    flows = FAULTS / "no-limit-all-at-one-door/flows.csv"
    advice = "--doors 3x3 --max-trucks 1"
    assert advice in cli("solve", flows)[2]
    assert json.loads(cli("solve", flows, *advice.split(), "--json")[1])["objective"] == 2


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("formula-stored-as-zero", "cell C5: its formula has no saved value"),
        ("formula-as-name", "cell B2: its formula has no saved value"),
        ("error-as-name", "cell B2: it holds the error #N/A"),
    ],
)
def test_a_cell_without_a_value_is_named(name, message):
    with pytest.raises(InputError, match=message):
        workbook(name, doors=(2, 2))


@pytest.mark.parametrize(
    ("name", "first"),
    [
        *((name, "A") for name in ("strict", "merged-origin")),
        *((f"style-{fault}", "A") for fault in ("colour", "empty-fill", "font-family")),
        ("escaped-emoji", "A🚚"),
        ("dates-from-1904", "2026-03-02 08:00"),
    ],
)
def test_unusual_workbooks_are_read(name, first):
    expected = {(first, "X"): 10, (first, "Y"): 20, ("B", "X"): 30, ("B", "Y"): 40}
    assert lanes(workbook(name, doors=(2, 2))) == expected


def test_a_cell_without_an_address_follows_the_one_before():
    assert workbook("cell-without-address", doors=(2, 2)).flows.tolist() == [[1, 2, 3], [0, 5, 0]]


def test_a_merged_capacity_reaches_every_door():
    dock = workbook("merged-capacity")
    assert [door.capacity for door in dock.inbound.doors + dock.outbound.doors] == [70] * 4


def test_fractions_are_one_rate_each():
    assert workbook("rate-fraction").inbound.rates == (1.5, 1, 0.75)
    assert workbook("door-rate-fraction").inbound.doors[0].rates == (2, 1, 0.75)


@pytest.mark.parametrize("name", ["settings-not-at-a1", "extra-column"])
def test_untidy_settings_are_read(name, example):
    dock = workbook(name)
    assert (dock.inbound.rates, dock.outbound.rates) == ((7, 5, 4, 3, 2), (8, 6, 4, 3, 2))
    assert (dock.workers, dock.time_unit) == (24, "min")
    assert dock.transfer.tolist() == example.transfer.tolist()


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        ("allowed-hidden", ["Not used sheet 'Allowed' (hidden)", "unhide it"]),
        ("settings-hidden", ["Not used sheet 'Settings' (hidden)", "no handling time"]),
        ("load-blank", ["Warning: loading has no rates"]),
        ("rates-perhour", ["unloading 30 50 66", "rise with more workers for unloading, loading"]),
        ("rates-leftover", ["5 workers unloading 2 1.2 0.9 3 2", "workers for unloading;"]),
        ("rates-one", ["1 worker unloading 2 loading 2.5", "'Load rates' has one rate"]),
        ("rate-note", ["unloading 2 1.2 0.9 loading", "column H ('measured in May' in row 3)"]),
        ("extra-column", ["Not used sheet 'Settings': column 'Remarks'"]),
    ],
)
def test_the_notes_show_what_was_read(name, phrases, said):
    workbook(name)
    assert [phrase for phrase in phrases if phrase not in said()] == []


def test_the_notes_of_an_ordinary_day(cli):
    limits = ("--max-door-time", 150, "--split-at", 80, "--max-trucks", "any,2")
    assert cli("convert", INSTANCES / "day/nocap.xlsx", *limits)[2].splitlines() == [
        "Read nocap.xlsx",
        "  Flows      sheet 'Flows': from 'From' to 'To', quantity in 'Quantity'",
        "  Freight    40 inbound and 30 outbound trucks, 814 units of freight",
        "  Split      outbound 'Chicago', 'Atlanta' into 5 trailers of at most 80",
        "  Doors      12 inbound and 18 outbound",
        "  Limits     inbound: max time 150",
        "             outbound: most trucks 2, max time 150",
        "  Transfer   0.6 + 0.02 x distance, from positions",
        "  Workers    45",
        "  Rates      min/unit   1 worker  2 workers  3 workers",
        "             unloading         2        1.2        0.9",
        "             loading         2.5        1.5        1.2",
    ]
