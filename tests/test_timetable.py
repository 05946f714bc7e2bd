import json

import attrs
import pytest

import colgen
from colgen import Door, DoorPlan, Instance, Plan, Side, Truck, Visit
from colgen.files import json_instance
from tests import brute_force, brute_force_days
from tests.random_days import random_day, random_plan
from tests.test_interface import STORED

B_FIRST = Plan([DoorPlan("I1", 2, ["B", "A"])], [DoorPlan("O1", 2, ["X"])])


@pytest.fixture
def day():
    """A brings 10 at 30, with a setup of 5, and B 20 at once. X takes both, with a setup of 4."""
    return colgen.read(STORED / "instance-3.json")


def changed(day, label, **fields):
    """With these fields on the side's first truck."""
    side = getattr(day, label)
    trucks = [attrs.evolve(side.trucks[0], **fields), *side.trucks[1:]]
    return attrs.evolve(day, **{label: attrs.evolve(side, trucks=trucks)})


def test_timetables_against_brute_force():
    for seed in range(60):
        day = random_day(seed, most_trucks=6, most_doors=3)
        plan = random_plan(day, seed)
        expected, verdict = brute_force_days.timetable(day, plan), colgen.check(day, plan)
        visits = {
            (label, visit.truck): (visit.door, pytest.approx(visit.start), pytest.approx(visit.end))
            for label in ("inbound", "outbound")
            for visit in getattr(verdict.timetable, label)
        }
        assert visits == expected.visits, seed
        assert (verdict.finish, verdict.delay) == pytest.approx((expected.finish, expected.delay))
        assert any("is late" in fault for fault in verdict.violations) == (expected.delay > 0)


def test_the_check_passes_exactly_the_plans_that_the_brute_force_counts():
    for seed in range(40):
        day = random_day(seed, most_trucks=2)
        plans = {random_plan(day, draw) for draw in range(12)}
        found = brute_force_days.outcomes(day)
        for verdict in (colgen.check(day, plan, objective="delay") for plan in plans):
            figures = pytest.approx((verdict.total, verdict.finish, verdict.delay))
            assert not verdict.feasible or any(each[:3] == figures for each in found), seed
        if not found:
            assert not any(colgen.check(day, plan, objective="delay").feasible for plan in plans)


def test_without_a_clock_the_two_brute_forces_agree():
    for seed in range(10):
        instance = colgen.generate((3, 3), (2, 2), slack=30, seed=seed)
        best = brute_force_days.best(instance, "total")
        assert (best and best[0]) == brute_force.optimum(instance)


def test_a_staged_truck_starts_when_its_last_lane_is_there(day):
    verdict = colgen.check(attrs.evolve(day, loading="staged"), B_FIRST)
    assert verdict.timetable.inbound == (Visit("B", "I1", 0, 20), Visit("A", "I1", 30, 45))
    assert verdict.timetable.outbound == (Visit("X", "O1", 45 + 5, 50 + 4 + 45),)
    assert (verdict.total, verdict.finish, verdict.delay) == (30 + 15 + 45, 99, 9)
    (late,) = verdict.violations
    assert all(words in late for words in ("X", "late by 9 min", "07:39", "departure", "07:30"))


def test_a_live_truck_loads_as_its_freight_comes(day):
    # B's lane is there at 30, and all 30 units take 45 from then. The setup comes before.
    assert colgen.check(day, B_FIRST).timetable.outbound == (Visit("X", "O1", 26, 75),)
    # A's lane is there at 70, and alone takes 15.
    assert colgen.check(changed(day, "inbound", arrival=50), B_FIRST).finish == 85


def test_the_order_at_a_door_counts_and_each_late_truck_is_named(day):
    plan = attrs.evolve(B_FIRST, inbound=[DoorPlan("I1", 2, ["A", "B"])])
    verdict = colgen.check(day, plan)
    assert (verdict.finish, verdict.delay) == (105, 40)
    assert [fault.split(" is late")[0] for fault in verdict.violations] == [
        "inbound truck 'B'",
        "outbound truck 'X'",
    ]
    forgiving = colgen.check(day, plan, objective="delay")
    assert (forgiving.feasible, forgiving.objective) == (True, 40)


def test_a_truck_is_due_at_the_earlier_of_its_departure_and_the_shift(day):
    (late,) = colgen.check(attrs.evolve(day, shift=70), B_FIRST).violations
    assert "late by 5 min" in late
    assert "the shift's end" in late


def test_setups_count_towards_a_doors_time_but_not_the_total(day):
    verdict = colgen.check(changed(day, "inbound", setup=6), B_FIRST)
    assert verdict.total == 90
    assert verdict.violations == ("inbound door 'I1' works for 36, over its longest time of 35",)


def test_a_truck_waits_only_for_freight_and_one_of_no_length_still_waits_for_its_door():
    day = Instance(
        inbound=Side([Truck("A", arrival=50), Truck("B", arrival=51)], ["I"], [1]),
        outbound=Side(["empty", "X"], ["O"], [1]),
        flows=[[0, 4], [0, 0]],
        transfer=[[2]],
    )
    plan = Plan([DoorPlan("I", 1, ["A", "B"])], [DoorPlan("O", 1, ["empty", "X"])])
    timetable = colgen.check(day, plan).timetable
    times = [(visit.start, visit.end) for visit in timetable.inbound + timetable.outbound]
    assert times == [(50, 54), (54, 54), (0, 0), (62, 66)]


@pytest.mark.parametrize(("due", "is_met"), [(0.3, True), (0.3 - 2e-10, True), (0.3 - 1e-9, False)])
def test_the_margin_on_a_due_time(due, is_met):
    side = Side([Truck("T", arrival=0.1, setup=0.2)], [Door("D")])
    day = Instance(inbound=side, outbound=side, flows=[[0]], transfer=[[0]], shift=due)
    verdict = colgen.check(day, Plan(*[[DoorPlan("D", 1, ["T"])]] * 2))
    assert (verdict.feasible, verdict.delay == 0) == (is_met, is_met)


def test_a_departure_before_an_arrival_is_bad_input(cli, tmp_path):
    assert Truck("A", arrival=30, departure=30).departure == 30
    document = json.loads((STORED / "instance-3.json").read_text())
    document["inbound"]["trucks"][0]["departure"] = 29.5
    (path := tmp_path / "day.json").write_text(json.dumps(document))
    status, _, error = cli("check", path, STORED / "result-3.json")
    assert (status, error.count("\n")) == (2, 1)
    assert "truck 'A': its departure, 29.5, is before its arrival, 30" in error


def test_days_and_the_order_of_their_plans_survive_json(tmp_path):
    for seed in range(20):
        colgen.write(day := random_day(seed), tmp_path / "day.json")
        colgen.write(plan := random_plan(day, seed), tmp_path / "plan.json")
        assert colgen.read(tmp_path / "day.json") == day
        assert colgen.read_plan(tmp_path / "plan.json") == plan


def test_only_a_field_of_the_clock_raises_the_version(example):
    def version(instance):
        return json.loads(json_instance.dump(instance))["version"]

    defaults = changed(attrs.evolve(example, loading="staged"), "inbound", arrival=0)
    assert json_instance.dump(defaults) == json_instance.dump(example)
    assert (version(example), version(colgen.read(STORED / "instance-2.json"))) == (1, 2)
    for fields in ({"shift": 0}, {"loading": "live"}, {"time_zero": "06:00", "time_unit": "h"}):
        assert version(attrs.evolve(example, **fields)) == 3
    for fields in ({"arrival": 1}, {"departure": 0}, {"setup": 0}):
        assert version(changed(example, "outbound", **fields)) == 3
    assert version(attrs.evolve(example, inbound=attrs.evolve(example.inbound, setup=1))) == 3


def test_files_of_format_3_open_whole(day, cli):
    assert (day.time_zero, day.shift, day.loading) == ("06:00", 120, "live")
    assert day.inbound.trucks == (Truck("A", arrival=30), Truck("B", departure=25, setup=0))
    assert (day.inbound.setup, day.outbound.setup) == (5, 4)
    result = STORED / "result-3.json"
    assert colgen.read_plan(result) == B_FIRST
    status, out, _ = cli("check", STORED / "instance-3.json", result, "--json")
    stored, checked = json.loads(result.read_text()), json.loads(out)
    assert (status, checked["finish"], checked["delay"]) == (0, 75, 0)
    assert checked["timetable"] == stored["timetable"]
