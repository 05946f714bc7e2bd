"""The README's code runs, and the manual's links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

import colgen

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def prose(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    broken = []
    for name, anchor in re.findall(r"\]\((?!https?:)([\w./-]*)#?([^)\s]*)\)", prose(page)):
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{name}#{anchor}")
    assert broken == []


def test_the_readmes_pricer(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    [code] = re.findall(r"(?s)```python\n(.*?)```", PAGES[0].read_text(encoding="utf-8"))
    names = {}
    exec(code, names)
    assert capsys.readouterr().out == "optimal 9977.0\n"
    assert "best_two" in names["result"].statistics.pricer_seconds


def test_the_readmes_bounds(cli):
    _, out, _ = cli("bounds", ROOT / "instances" / "example.json")
    table = re.search(r"(?s)```\n(Bound .*?)```", PAGES[0].read_text(encoding="utf-8"))[1]
    assert set(table.splitlines()) <= set(out.splitlines())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("output", "plot", "row"),
    [("tables.tex", "profile.pdf", "bp & 6 of 6"), ("bounds.tex", "bounds.pdf", "Mean of")],
)
def test_from_a_folder_to_tables_and_a_plot(cli, tmp_path, monkeypatch, output, plot, row):
    monkeypatch.chdir(tmp_path)
    Path("docks").mkdir()
    for seed in (1, 2):
        colgen.write(colgen.generate((4, 4), (2, 2), slack=40, seed=seed), f"docks/{seed}.json")
    page = (ROOT / "docs" / "batch.md").read_text(encoding="utf-8")
    [command] = re.findall(rf"(?m)^colgen (.* -o {output}.*)", page)
    assert cli(*shlex.split(command))[0] == 0
    assert row in Path(output).read_text(encoding="utf-8")
    assert Path(plot).read_bytes().startswith(b"%PDF")
