import attrs
import numpy as np
import pytest

from colgen import Door, Instance, Side, Truck
from colgen.dock.line import find_line
from colgen.dock.numbered import Dock
from colgen.dock.symmetry import is_own_mirror_image
from tests.random_instances import LINES, random_transfer


def dock_with(transfer, closed=()):
    inbound, outbound = (
        Side(["T"], [Door(str(door), closed=door in closed) for door in range(count)])
        for count in np.shape(transfer)
    )
    return Dock.of(Instance(inbound=inbound, outbound=outbound, flows=[[1]], transfer=transfer))


def rebuilt(door_terms, sections):
    times = door_terms[0][:, None] + door_terms[1]
    for (k, other_k), length in sections:
        rows, columns = np.indices(times.shape)
        times += length * ((rows < k) != (columns < other_k))
    return times


@pytest.mark.parametrize("kind", LINES)
@pytest.mark.parametrize("seed", range(40))
def test_every_line_is_found_and_rebuilt(seed, kind):
    random = np.random.default_rng(seed)
    transfer = random_transfer(random, random.integers(1, 12, 2), kind)
    line = find_line(dock_with(transfer))
    in_order = transfer[np.ix_(*(side.doors for side in line.dock.sides))]
    assert rebuilt(line.door_terms, line.sections) == pytest.approx(in_order)


def test_other_docks_are_no_lines():
    star = 2 - 2 * np.eye(3)
    squared = (np.arange(4)[:, None] - np.arange(4)) ** 2
    assert find_line(dock_with(star)) is None
    assert find_line(dock_with(squared)) is None
    assert find_line(dock_with(star, closed=[2])) is not None


@pytest.mark.parametrize(
    "change",
    [{"capacity": 160}, {"max_trucks": 2}, {"workers": 2}, {"rates": [9]}, {"closed": True}],
)
def test_any_difference_between_the_ends_breaks_the_mirror(example, change):
    assert is_own_mirror_image(Dock.of(example))
    first, *others = example.outbound.doors
    outbound = attrs.evolve(example.outbound, doors=[attrs.evolve(first, **change), *others])
    assert not is_own_mirror_image(Dock.of(attrs.evolve(example, outbound=outbound)))


def test_a_pinned_truck_breaks_the_mirror(example):
    trucks = [Truck("M1", doors=["I4"]), *example.inbound.trucks[1:]]
    inbound = attrs.evolve(example.inbound, trucks=trucks)
    assert not is_own_mirror_image(Dock.of(attrs.evolve(example, inbound=inbound)))
