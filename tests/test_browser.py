"""The report in Chromium, on screen and on paper."""

import io
import math
import re
import shutil

import attrs
import pytest

import colgen
from colgen import Door, Side
from tests.planned_docks import dealt, dock, result_of, terminal

CHROMIUM = shutil.which("chromium")
pytestmark = [
    pytest.mark.skipif(not CHROMIUM, reason="needs chromium on the PATH"),
    pytest.mark.slow,
]


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def opened(browser, tmp_path):
    """Open a dock's report. Any error, or any request for another file, fails the test."""
    page, path, mishaps = browser.new_page(), tmp_path / "report.html", []
    page.on("pageerror", lambda error: mishaps.append(error))
    page.on("console", lambda message: mishaps.append(message.text))
    page.on("request", lambda request: request.url == path.as_uri() or mishaps.append(request))

    def open_report(instance):
        colgen.write(result_of(instance, dealt(instance)), path, instance)
        page.goto(path.as_uri())
        return page

    yield open_report
    page.close()
    assert not mishaps


def panel(page):
    return " ".join(page.inner_text("#lookup").split())


def printed(page):
    """Each sheet of paper's text, its smallest type in points, and how much of it is spanned."""
    from pypdf import PdfReader

    def read(sheet):
        sizes, spots = [], []

        def visit(text, outer, inner, _, size):
            if text.strip():
                sizes.append(size * math.hypot(*outer[:2]) * math.hypot(*inner[:2]))
                spots.append(outer[4] + inner[4] * outer[0] + inner[5] * outer[2])

        text = sheet.extract_text(visitor_text=visit)
        return text, min(sizes), (max(spots) - min(spots)) / float(sheet.mediabox.width)

    return [
        read(sheet) for sheet in PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True))).pages
    ]


def test_choosing_and_looking_up(opened):
    instance = dock(2, ["A", "B", "C"], ["Århus", "Oslo"], max_time=400)
    page = opened(attrs.evolve(instance, flows=[[20, 10], [30, 0], [0, 5]]))

    page.get_by_role("button", name="unloading door 1").click()
    assert "door time 140 of 400 min, person-hours 4.67" in panel(page)
    assert "Trucks A 30 units C 5 units Freight to door 3 20 door 4 15" in panel(page)
    assert page.locator(".lanes line").count() == 2

    page.locator(".sheet").get_by_role("button", name="B", exact=True).first.press("Enter")
    assert "30 units, at unloading door 2 Freight to Århus, door 3 30" in panel(page)

    page.keyboard.type("/arh")
    assert "Århus, door 3 outbound truck" in panel(page)
    page.keyboard.press("Enter")
    assert "Freight from B, door 2 30 A, door 1 20" in panel(page)
    assert page.locator(".whole .door.chosen").get_attribute("aria-label") == "loading door 3"

    page.keyboard.type("?")
    assert "No truck or door" in panel(page)
    page.keyboard.press("Escape")
    assert (page.input_value("#search"), page.locator(".chosen").count()) == ("", 0)


def test_names_stay_text(opened):
    names = ["</script><i>", "<!--<script>", '<g id="door-0">', "{{ 1 }}&amp;"]
    side = Side(names, [Door(name) for name in names], [2, 1])
    texts = {"name": "</title><b>", "time_unit": "<i>"}
    page = opened(attrs.evolve(dock(4, names, names), inbound=side, outbound=side, **texts))
    assert page.title() == texts["name"]
    for name in names:
        page.fill("#search", name)
        page.keyboard.press("ArrowDown")
        page.keyboard.press("Enter")
        assert page.text_content("#chosen h2") == f"unloading door {name}"
    assert page.locator("b, i").count() == 0


def test_a_hundred_doors_print_readably(opened):
    instance = terminal(50, 60)
    sheets = printed(opened(instance))
    assert min(smallest for _, smallest, _ in sheets) > 7.9

    diagrams = [(text, span) for text, _, span in sheets if "The dock from above" in text]
    assert len(diagrams) == 3
    assert min(span for _, span in diagrams) > 0.8
    assert len(re.findall(r"TRL-\d+", "".join(text for text, _ in diagrams))) == 60

    (unloading,) = (text for text, *_ in sheets if text.startswith("Unloading doors"))
    (loading,) = (text for text, *_ in sheets if text.startswith("Loading doors"))
    assert all(truck.name in unloading for truck in instance.inbound.trucks)
    assert all(truck.name in loading for truck in instance.outbound.trucks)


def test_thirty_doors_with_long_names_take_one_diagram_and_one_sheet(opened):
    names = [f"Consolidated Freightways of Northern Minnesota, trailer {n}" for n in range(20)]
    sheets = printed(opened(dock(15, names, ["X"])))
    assert min(smallest for _, smallest, _ in sheets) > 7.9
    assert sum("The dock from above" in text for text, *_ in sheets) == 1
    (unloading,) = (text for text, *_ in sheets if text.startswith("Unloading doors"))
    assert unloading.partition("The door of each")[0].count("Minnesota") == len(names)
