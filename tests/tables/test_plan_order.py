"""A plan's order, start and end in its sheets."""

import attrs
import pytest

import colgen
from colgen import DoorPlan, InputError, Instance, Plan, Side, Truck

DAY = Instance(
    inbound=Side(["A", "B", Truck("C", arrival=30)], ["I"], [1]),
    outbound=Side(["X"], ["O"], [1]),
    flows=[[10], [20], [5]],
    transfer=[[0]],
    time_unit="min",
    time_zero="23:00",
)
PLAIN = attrs.evolve(DAY, inbound=Side(["A", "B", "C"], ["I"], [1]), time_zero=None)
PLAN = Plan([DoorPlan("I", 1, ["C", "A", "B"])], [DoorPlan("O", 1, ["X"])])


def lines(content, instance, tmp_path):
    colgen.write(content, tmp_path / "plan.csv", instance)
    return (tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()


def order_read(instance=DAY, **columns):
    rows = [
        {"Truck": truck, "Door": "I"} | {title: cells[n] for title, cells in columns.items()}
        for n, truck in enumerate("ABC")
    ]
    return "".join(colgen.read_plan(rows, instance).inbound[0].trucks)


def test_a_days_sheets_have_clock_times_and_read_back_however_they_are_sorted(tmp_path, said):
    header, *rows = lines(PLAN, DAY, tmp_path)
    assert header.startswith("Side,Truck,Door,Crew,Order,Start,End,")
    assert rows[2].startswith("inbound,B,I,1,3,23:45,00:05 +1d,")
    (tmp_path / "plan.csv").write_text("\n".join([header, *sorted(rows)]))
    colgen.write(PLAN, tmp_path / "plan.xlsx", DAY)
    for name in ("plan.csv", "plan.xlsx"):
        assert colgen.read_plan(tmp_path / name, DAY) == colgen.read_plan(tmp_path / name) == PLAN
    assert "Not used" not in said()
    assert "Warning" not in said()


def test_without_a_clock_only_another_objective_brings_the_order(tmp_path):
    released = "Side,Truck,Door,Crew,Truck load,Door load,Working time (min)"
    assert lines(PLAN, PLAIN, tmp_path)[0] == released
    verdict = colgen.check(PLAIN, PLAN)
    result = colgen.Result(
        status="feasible",
        plan=PLAN,
        times=verdict.times,
        timetable=verdict.timetable,
        minimised="finish",
    )
    header, *rows = lines(result, PLAIN, tmp_path)
    assert "Order,Start (min),End (min)" in header
    assert rows[1].startswith("inbound,A,I,1,2,5,15,")
    (tmp_path / "plan.csv").write_text("\n".join([header, *sorted(rows)]))
    assert colgen.read_plan(tmp_path / "plan.csv", PLAIN) == PLAN


def test_an_edited_order():
    assert order_read(Order=[10, "1,5", -1]) == "CBA"
    assert order_read() == order_read(Order=[None] * 3) == "ABC"
    assert order_read(PLAIN, Order=["PO 7", "PO 7", None]) == "ABC"
    with pytest.raises(InputError, match="row 3: door 'I' has 2 under 'Order' here and in row 1"):
        order_read(Order=[2, 1, 2])
    with pytest.raises(InputError, match="row 2: 'Order': expected its turn at door 'I'"):
        order_read(Order=[2, None, 1])


def test_an_edited_start_changes_nothing_and_gets_a_warning(said):
    assert order_read(Order=[1, 2, 3], Start=["23:00", "23:40", "23:20"]) == "ABC"
    assert "in the order of 'Order', and not of 'Start'" in said()
