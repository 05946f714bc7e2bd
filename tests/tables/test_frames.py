"""Tables that a program holds."""

import datetime

import pandas as pd
import polars as pl
import pytest

import colgen
from colgen import InputError
from tests.tables.conftest import lanes

MONDAY = datetime.date(2026, 3, 2)
RECORDS = [
    {"From": "A", "To": "X", "Qty": 10, "Day": MONDAY},
    {"From": "A", "To": "Y", "Qty": 5, "Day": MONDAY},
    {"From": "B", "To": "X", "Qty": 7, "Day": MONDAY},
    {"From": "B", "To": "Y", "Qty": 8, "Day": MONDAY + datetime.timedelta(1)},
]
LANES = {(record["From"], record["To"]): record["Qty"] for record in RECORDS}
KINDS = pytest.mark.parametrize("frame", [list, pd.DataFrame, pl.DataFrame])


@KINDS
def test_every_table_may_be_a_frame(frame):
    doors = [(1, "in", 30), (2, "in", None), (3, "out", None)]
    dock = colgen.read(
        frame(RECORDS),
        doors=frame([dict(zip(("Door", "Side", "Capacity"), door, strict=True)) for door in doors]),
        distances=frame([{"From": n, "To": 3, "Distance": n / 2} for n in (1, 2)]),
        allowed=frame([{"Truck": "A", "Doors": [2]}]),
        where={"Day": MONDAY},
    )
    assert dock.flows.tolist() == [[10, 5], [7, 0]]
    assert [door.capacity for door in dock.inbound.doors] == [30, None]
    assert dock.transfer.tolist() == [[0.5], [1]]
    assert dock.inbound.trucks[0].doors == ("2",)


@KINDS
def test_a_missing_name_is_no_truck(frame):
    flows = frame([*RECORDS, {"From": None, "To": "X", "Qty": 2, "Day": MONDAY}])
    with pytest.raises(InputError, match=r"flows: row 5: .*skip_incomplete=True"):
        colgen.read(flows, doors=(1, 1))


@pytest.mark.parametrize(
    "shape",
    [
        lambda table: table.pivot_table("Qty", "From", "To", "sum", margins=True),
        lambda table: table.pivot_table(["Qty"], "From", "To", "sum"),
        lambda table: table.pivot_table("Qty", "To", "From", "sum"),
        lambda table: table.groupby(["From", "To"])[["Qty"]].sum(),
        lambda table: table.sort_values("Qty").convert_dtypes(),
    ],
    ids=range(5),
)
def test_what_pandas_makes_of_a_list(shape, tmp_path):
    table = shape(pd.DataFrame(RECORDS))
    assert lanes(colgen.read(table, doors=(1, 1))) == LANES
    table.to_excel(tmp_path / "flows.xlsx")
    assert lanes(colgen.read(tmp_path / "flows.xlsx", doors=(1, 1))) == LANES


@KINDS
def test_a_plans_rows_make_a_frame_that_reads_back(frame):
    plan = colgen.Plan([colgen.DoorPlan("1", 2, ["A", "007"])], [colgen.DoorPlan("1", 1, ["X"])])
    assert plan.rows()[0] == {"side": "inbound", "truck": "A", "door": "1", "crew": 2}
    assert colgen.read_plan(frame(plan.rows())) == plan


@pytest.mark.parametrize(("flows", "message"), [([], "empty"), ([[1, 2]], "a list of dicts")])
def test_what_is_no_table(flows, message):
    with pytest.raises(InputError, match=message):
        colgen.read(flows, doors=(1, 1))
