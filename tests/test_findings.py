"""The CSV, the tables and the plots of many runs."""

import csv
import math
import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from matplotlib.figure import Figure

from colgen import InputError
from colgen.files import findings
from colgen.report import latex, profile
from colgen.report.bounds import Bounds, BoundsOfMany
from colgen.report.entry import Entry
from colgen.report.experiment import Experiment
from colgen.report.table import Table

AWKWARD = "=[Şube]_5% &lt; $x$ #{a} \\input <b>|*漢 --cuts"


def run(source, method, seconds, status="optimal", seed=0, objective=100, gap=0.0, **work):
    has_plan = status in ("optimal", "feasible")
    figures = {"objective": objective, "gap": gap} if has_plan else {"objective": None, "gap": None}
    document = {"status": status, "seconds": seconds, "statistics": work} | figures
    return Entry(source, method, document, seed=seed)


def rows_of(table):
    return [dict(zip(table.columns, row, strict=True)) for row in table.rows]


def profile_of(experiment):
    experiment.plot(ax := Figure(layout="constrained").add_subplot())
    return [line.get_xydata().tolist() for line in ax.lines]


def test_the_means_charge_a_run_that_gives_up_with_the_whole_limit():
    entries = [
        run("a", "steady", 1, nodes=0),
        run("a", "quitter", 0.1, "feasible", gap=0.5, stopped_by="memory limit"),
        run("b", "steady", 7, nodes=80),
        Entry("b", "quitter", error="it crashed", seed=0),
    ]
    steady, quitter = rows_of(Experiment(entries, time_limit=60).by_method())
    # √(2 × 8) − 1, and √(10 × 90) − 10
    assert (steady["Proven"], steady["Seconds"], steady["Nodes"]) == ("2 of 2", "3.00", 20)
    assert (quitter["Failed"], quitter["Seconds"], quitter["Gap"]) == (1, "60.00", "50.00%")


def test_an_instance_has_one_row_for_all_its_seeds():
    entries = [run("a.json", "bp", 1), run("a.json", "bp", 7, "feasible", 1, 110, gap=0.1)]
    (row,) = Experiment(entries, time_limit=7).by_instance().rows
    assert row == ("a", "100", "1 of 2", "105", "5.00%", "3.00", 0)


def test_a_profile_steps_at_each_ratio_to_the_quickest():
    entries = [
        *(run("a", "x", 1), run("a", "y", 3)),
        *(run("b", "x", 8), run("b", "y", 4)),
        *(run("c", "x", 5), run("c", "y", 1, "feasible")),
        *(run("d", "x", 9, "unknown"), run("d", "y", 9, "feasible")),
        *(Entry("unreadable", method, error="no JSON", seed=0) for method in "xy"),
    ]
    x, y = profile_of(Experiment(entries, time_limit=9))
    assert (x[:-1], y[:-1]) == ([[1, 0.5], [2, 0.75]], [[1, 0.25], [3, 0.5]])
    assert (x[-1][1], y[-1][1]) == (0.75, 0.5)


def test_a_ratio_of_two_instants_is_a_tie():
    ratios = profile.ratios({"x": [0.0, math.inf], "y": [0.004, math.inf]})
    assert ratios == {"x": [1, math.inf], "y": [1, math.inf]}


def test_a_lone_method_is_drawn_against_its_seconds():
    (line,) = profile_of(Experiment([run("a", "x", 2), run("b", "x", 6)], time_limit=9))
    assert line[:-1] == [[1, 0], [2, 0.5], [6, 1]]


def test_a_mean_share_is_over_the_same_instances_for_each_bound():
    def bounds(source, **lps):
        return Bounds(source, {"status": "optimal", "objective": 200, "ika_lp": 100} | lps)

    rows = [bounds("a", pattern_lp=180, side_lp=199), bounds("b", pattern_lp=120)]
    shares = BoundsOfMany([*rows, Bounds("c", {}, "no JSON")]).tables()[1]
    means = rows_of(shares._replace(rows=shares.footer))
    assert [(row["Instance"], row["Pattern LP"], row["Side LP"]) for row in means] == [
        ("Mean of 2 instances", "50.00%", None),
        ("Mean of 1 instance", "80.00%", "99.00%"),
    ]


def test_rounding_is_neither_a_gap_nor_a_loss():
    lps = {"ika_lp": 100, "side_lp": 100 - 1e-9}
    assert Bounds("a", lps | {"objective": 200}).share_closed("side_lp") == 0
    assert Bounds("a", lps | {"objective": 100 + 1e-9}).share_closed("side_lp") is None


@pytest.fixture(params=["runs", "bounds"])
def awkward(request):
    source = f"{AWKWARD}.json"
    if request.param == "runs":
        return Experiment([run(source, f"_{AWKWARD}", 1), run(source, AWKWARD, 2)], math.inf)
    lps = {"status": "optimal", "objective": 9, "ika_lp": 1, "side_lp": 8}
    return BoundsOfMany([Bounds(source, lps)])


def test_users_text_stays_text(awkward, tmp_path):
    files = {suffix: tmp_path / f"out{suffix}" for suffix in findings.SUFFIXES}
    findings.write(awkward, list(map(str, files.values())))
    with files[".csv"].open(encoding="utf-8-sig") as file:
        assert next(csv.DictReader(file))["instance"] == f"'{AWKWARD}"
    markdown, tex = (files[suffix].read_text(encoding="utf-8") for suffix in (".md", ".tex"))
    assert r"| =\[Şube]\_5% \&lt; \$x\$ #{a} \\input \<b>\|\*漢 --cuts |" in markdown
    assert r"={[}\c{S}ube]\_5\% \&lt; \$x\$ \#\{a\} \textbackslash{}input \textless{}b" in tex
    assert "-{}-cuts" in tex
    assert AWKWARD[-20:] in "".join(ElementTree.parse(files[".svg"]).getroot().itertext())
    assert (files[".pdf"].read_bytes()[:4], files[".png"].read_bytes()[1:4]) == (b"%PDF", b"PNG")


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize("packages", ["booktabs", "booktabs,graphicx"])
def test_the_latex_compiles(awkward, tmp_path, packages):
    findings.write(awkward, [str(tmp_path / "tables.tex")])
    paper = rf"\documentclass{{article}}\usepackage{{{packages}}}"
    (tmp_path / "paper.tex").write_text(paper + r"\begin{document}\input{tables}\end{document}")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    assert done.returncode == 0, done.stdout.decode(errors="replace")


def test_a_table_too_large_for_a_page_is_continued_and_loses_no_cell():
    groups = [(f"method {number}", 4) for number in range(5)]
    rows = [[f"r{row}c{column}" for column in range(21)] for row in range(45)]
    text = latex.document([Table("Runs", ["x"] * 21, rows, groups)], "my runs")
    cells = re.findall(r"r\d+c\d+", text)
    assert set(cells) == {cell for row in rows for cell in row}
    assert (cells.count("r0c0"), cells.count("r0c20")) == (3, 1)
    assert (text.count(r"\label{tab:my-runs-1}"), text.count("Continued")) == (1, 5)


@pytest.mark.parametrize(
    "found",
    [
        Experiment([Entry("a", method, error="no JSON", seed=0) for method in "xy"], math.inf),
        BoundsOfMany([Bounds("a", {}, "no JSON")]),
    ],
)
def test_every_file_is_written_though_all_runs_failed_and_one_path_is_bad(found, tmp_path):
    files = [tmp_path / f"out{suffix}" for suffix in findings.SUFFIXES]
    with pytest.raises(InputError, match="missing"):
        findings.write(found, [str(tmp_path / "missing" / "out.md"), *map(str, files)])
    assert all(file.stat().st_size for file in files)
    assert "failed" in (tmp_path / "out.tex").read_text(encoding="utf-8")
