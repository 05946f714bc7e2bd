import csv
import re
from xml.etree import ElementTree

import openpyxl
import pytest
from matplotlib.figure import Figure

import colgen
from colgen import Door, Instance, Side
from tests.conftest import EXAMPLE
from tests.random_instances import random_instance

NAMES = [
    "=1+1",
    "<b>&</b>",
    "[red]",
    "$x$",
    "$\\bad{$",
    "007",
    "7",
    "a\x1b[2J",
    "'=q",
    "@a",
    " +x",
    'Şü;",\r\n',
    "_x0041_",
]


@pytest.fixture(scope="module")
def awkward():
    side = Side(NAMES, [Door(name, max_trucks=1) for name in NAMES], [2, 1])
    flows = colgen.generate((len(NAMES),) * 2).flows
    instance = Instance(
        name="<script>document.title='run'</script>",
        time_unit="<i>$",
        inbound=side,
        outbound=side,
        flows=flows,
        transfer=flows,
    )
    return instance, colgen.solve(instance, method="heuristic", iterations=400)


def written(tmp_path, suffix, instance, content):
    colgen.write(content, tmp_path / f"plan{suffix}", instance)
    return tmp_path / f"plan{suffix}"


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_a_plan_written_and_read_back_is_the_same(tmp_path, awkward, suffix):
    instance, result = awkward
    file = written(tmp_path, suffix, instance, result)
    assert colgen.read_plan(file) == colgen.read_plan(file, instance) == result.plan


def test_no_name_is_a_formula(tmp_path, awkward):
    with written(tmp_path, ".csv", *awkward).open(encoding="utf-8-sig", newline="") as file:
        cells = [cell for row in csv.reader(file) for cell in row]
    assert {"'=1+1", "007"} < set(cells)
    assert not any(cell.lstrip().startswith(("=", "+", "-", "@")) for cell in cells)

    book = openpyxl.load_workbook(written(tmp_path, ".xlsx", *awkward))
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert {"=1+1", "007"} < {cell.value for cell in cells}
    assert not any(cell.data_type == "f" for cell in cells)


def test_names_stay_text_in_a_picture(tmp_path, awkward):
    texts = set(ElementTree.parse(written(tmp_path, ".svg", *awkward)).getroot().itertext())
    assert {"<b>&</b>", "$x$", "$\\bad{$", "007", "a\\x1b[2J"} < texts
    assert written(tmp_path, ".png", *awkward).read_bytes().startswith(b"\x89PNG")


def test_the_report_stands_alone(tmp_path, example):
    page = written(tmp_path, ".html", example, colgen.solve(example)).read_text()
    for expected in ("<svg", "9977", "Lower bound", "Busiest door", "not the finishing time"):
        assert expected in page
    assert not re.search(r'<(link|img)|(src|href)="[^#]|url\([^#]', page)


def test_the_plots_draw_on_a_given_ax(example):
    left, right = Figure().subplots(1, 2)
    result = colgen.solve(example)
    assert colgen.plot_dock(example, result.plan, left) is left
    assert {"I1", "O4", "crew 2"} < {text.get_text() for text in left.texts}
    assert colgen.plot_staffing({24: result}, ax=right, time_unit="$") is right
    assert right.lines[0].get_xydata().tolist() == [[24, 9977]]


@pytest.mark.parametrize("seed", range(6))
def test_any_plan_can_be_drawn(tmp_path, seed):
    instance = random_instance(seed)
    result = colgen.solve(instance)
    page = written(tmp_path, ".html", instance, result).read_text()
    assert ("<svg" in page) == (result.plan is not None)
    assert result.status in page


def test_every_output_from_one_solve(cli, tmp_path):
    files = [
        tmp_path / f"plan.{suffix}" for suffix in ("json", "CSV", "xlsx", "html", "svg", "png")
    ]
    assert cli("solve", EXAMPLE, *(part for file in files for part in ("-o", file)))[0] == 0
    assert all(file.stat().st_size > 200 for file in files)
    assert [cli("check", EXAMPLE, file)[0] for file in files[:3]] == [0, 0, 0]


def test_without_a_plan_an_old_sheet_stays(cli, tmp_path):
    (tmp_path / "plan.csv").write_text("old")
    status, _, err = cli("solve", EXAMPLE, "--workers", 2, "-o", tmp_path / "plan.csv")
    assert (status, (tmp_path / "plan.csv").read_text()) == (1, "old")
    assert "was not written" in err


@pytest.mark.parametrize("option", ["--doors", "--distances", "--allowed", "--baseline"])
def test_no_input_is_overwritten(cli, tmp_path, option):
    file, link = tmp_path / "input.csv", tmp_path / "link.csv"
    file.write_text("kept")
    link.symlink_to(file)
    status, _, err = cli("solve", EXAMPLE, option, file, "-o", link)
    assert (status, file.read_text()) == (2, "kept")
    assert "will not be overwritten" in err
