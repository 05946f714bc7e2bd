"""The README's code runs, and the manual's links lead somewhere."""

import re
from pathlib import Path

import pytest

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
