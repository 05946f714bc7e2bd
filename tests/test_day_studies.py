"""`staffing`, `compare`, `tradeoff` and `batch` on days small enough to work out by hand."""

import io
import json
from argparse import Namespace

import attrs
import openpyxl
import pytest

import colgen
from colgen import Instance, Result, Side, Truck
from colgen.batch.claims import contradictions
from colgen.cli import batch, variants
from colgen.cli.staffing import _how_many
from colgen.cli.tradeoff import _as_typed
from colgen.files import json_plan
from colgen.report.batch import Entry, show_summary
from colgen.report.terminal import Terminal
from colgen.run.options import Options
from colgen.studies.staffing import Curve
from tests.planned_docks import dealt, result_of
from tests.test_report import flowing

# With 2, 3, 4, 5 and 6 workers, it finishes after 80, 60, 40, 30 and 20 minutes.
CHAIN = Instance(
    inbound=Side(["A"], ["1"], [4, 2, 1]),
    outbound=Side(["X"], ["2"], [4, 2, 1]),
    flows=[[10]],
    transfer=[[0]],
    time_unit="min",
    time_zero="13:15",
    shift=45,
)
# One unloading door gives a finish of 50 and a total of 60. Both give 45.004 and 65.004.
FORK = attrs.evolve(
    CHAIN,
    inbound=Side(["A", "B"], ["near", "far"], [1]),
    outbound=Side(["X"], ["out"], [1]),
    flows=[[10], [10]],
    transfer=[[1], [1.5004]],
    shift=None,
)


@pytest.fixture
def run(cli, tmp_path):
    def run(command, instance, *options):
        colgen.write(instance, tmp_path / "day.json")
        code, out, _ = cli(command, tmp_path / "day.json", "--threads", 1, *options)
        return code, flowing(out)

    return run


@pytest.mark.parametrize(
    ("objective", "values"),
    [("finish", {4: 40, 5: 30, 6: 20}), ("delay", {2: 35, 3: 15, 4: 0})],
)
def test_staffing_by_each_objective(objective, values):
    results = colgen.staffing(CHAIN, objective=objective, threads=1)
    assert {workers: result.objective for workers, result in results.items()} == values
    assert {result.status for result in results.values()} == {"optimal"}


@pytest.mark.parametrize("objective", ["total", "delay"])
def test_staffing_says_how_many_are_done_by_the_shifts_end(run, objective):
    code, out = run("staffing", CHAIN, "--objective", objective)
    assert code == 0
    assert out.endswith("To be done by 14:00, 4 workers will do. With 3 it is proven impossible.")
    _, out = run("staffing", attrs.evolve(CHAIN, shift=15), "--objective", objective)
    assert "No number of workers is enough to be done by 13:30." in out


def test_staffing_tells_not_found_from_impossible():
    found, lost = result_of(CHAIN, dealt(CHAIN)), Result(status="unknown", reason="no time")
    late = result_of(CHAIN, dealt(CHAIN, crew=1), 0, minimised="delay")

    def answer(results):
        ends = {"most_tried": 4, "most_useful": 6, "with_most": results[4]}
        return _how_many(CHAIN, Curve(results=results, too_few=None, is_flat_beyond=False, **ends))

    for fewer in (lost, late):
        assert "With 3 no such plan was found, but it is not proven" in answer({3: fewer, 4: found})
        assert "even with 4 workers. It is not proven impossible" in answer({4: fewer})
    assert answer({4: found}).endswith("Fewer were not tried.")


def test_compare_speaks_of_the_objective(run):
    day = attrs.evolve(CHAIN, workers=6)
    _, out = run("compare", day, "--objective", "delay", "--crews", "1,1")
    assert "Workers Delay Total time Finish Free crews save" in out
    assert "1,1 optimal 2 35 min 80 min 14:35 35 min" in out


def test_each_plan_of_a_tradeoff_can_be_had(run, tmp_path):
    outputs = [part for kind in ("json", "xlsx", "svg") for part in ("-o", tmp_path / f"t.{kind}")]
    code, out = run("tradeoff", FORK, *outputs)
    assert code == 0
    assert "1 14:00 65.004 min - optimal 14:00:01" in out
    assert "2 14:05 60 min 5.004 min optimal 14:05" in out
    results = json.loads((tmp_path / "t.json").read_text())
    assert [result["finish"] for result in results] == pytest.approx([45.004, 50])
    assert ">14:02<" in (tmp_path / "t.svg").read_text()
    sheet = openpyxl.load_workbook(tmp_path / "t.xlsx")["Plan 1"]
    titles, *rows = sheet.values
    plan = colgen.read_plan([dict(zip(titles, row, strict=True)) for row in rows], FORK)
    assert colgen.check(FORK, plan).finish == pytest.approx(45.004)


def test_a_shift_is_printed_as_it_must_be_typed():
    typed = ["14:00", '"01:10 +1d"', "356.25", "11.45 --times numbers"]
    assert list(map(_as_typed, ["14:00", "01:10 +1d", "356.25", "11.45"])) == typed


def test_a_tradeoff_without_a_plan_says_why(run, tmp_path):
    hurried = attrs.evolve(FORK, outbound=Side([Truck("X", departure=5)], ["out"], [1]))
    code, out = run("tradeoff", hurried, "-o", tmp_path / "t.png")
    assert code == 1
    assert "infeasible: " in out
    assert not (tmp_path / "t.png").exists()


def test_a_batch_passes_on_only_an_objective_that_is_not_the_default():
    def flags(**options):
        return batch._job_template(
            variants.parse("auto", Namespace()), Options(**options)
        ).arguments

    assert "--objective" not in flags()
    assert "--objective finish" in " ".join(flags(objective="finish"))


def test_a_batch_shows_and_compares_the_objective():
    def entry(crew):
        result = result_of(CHAIN, dealt(CHAIN, crew=crew), minimised="delay")
        document = json_plan.document(result)
        return Entry.of("day", None, CHAIN, "delay")._replace(document=document, file="out")

    stream = io.StringIO()
    show_summary(Terminal(stream), [entry(1)], "delay")
    assert "Total time Finish Delay Gap" in flowing(stream.getvalue())
    assert "day optimal 80 14:35 35 0.00%" in flowing(stream.getvalue())
    one, two, three = ((f"a crew of {crew}", entry(crew).document) for crew in (1, 2, 3))
    assert not contradictions([two, three])
    assert len(contradictions([one, two])) == 1
