"""Where the diagram puts doors and names."""

import itertools

import numpy as np
import pytest

from colgen.report.drawing import lettering, views
from colgen.report.drawing.floor import lay_out
from colgen.report.drawing.layout import Subject
from tests.planned_docks import dealt, dock, placed, terminal

SPOTS = {
    "tee": [(x, 0) for x in range(20)] + [(x, -y) for x in (7, 12) for y in range(1, 11)],
    "hall": [(x, y) for y in (0, 9) for x in range(1, 13)]
    + [(x, y) for x in (0, 13) for y in range(1, 9)],
    "upright": [(x, y) for x in (0, 500) for y in range(20)],
    "one wall": [(x, 0) for x in range(40)],
    "one spot": [(1, 1)] * 40,
    "nearly one spot": [(1e-9, 0)] + [(x // 2, x % 2) for x in range(39)],
    "unknown": [(None, None)] * 40,
}


def test_doors_are_drawn_where_they_are():
    spots = [(0, 0), (10, 0), (0, 30), (20, 20)]
    floor = lay_out(placed(dock(2, ["A"], ["X"]), spots))
    assert (10 * floor.spots).tolist() == [list(spot) for spot in spots]
    assert len(np.unique(lay_out(dock(1, ["A"], ["X"])).spots, axis=0)) == 2


@pytest.mark.parametrize("shape", SPOTS)
def test_each_door_is_on_one_page_and_nothing_overlaps(shape):
    instance = placed(terminal(20, 70), SPOTS[shape])
    pages = views.pages(Subject(instance, dealt(instance)))
    assert sorted(door for view in pages for door in view.doors) == list(range(40))
    assert len(pages) <= 2
    for view in pages:
        boxes = [view.layout.corners(np.array([door])) for door in view.doors]
        for one, other in itertools.combinations(boxes, 2):
            assert (np.minimum(one[1], other[1]) - np.maximum(one[0], other[0])).min() < 1


def test_long_names_keep_their_ends_and_long_lists_say_what_they_omit():
    seventh, last = lettering.short_names(f"{'Consolidated ' * 9}{n}" for n in (17, 7))
    assert (seventh[:5], seventh[-2:], last[-2:]) == ("Conso", " 7", "17")
    *shown, rest = " ".join(lettering.block([f"T{n}" for n in range(99)], 2, 18)).split(", ")
    assert rest == f"+{99 - len(shown)} more"
