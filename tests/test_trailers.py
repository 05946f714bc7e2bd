import itertools
import math

import numpy as np
import pytest

from colgen import InputError, Instance, Side, Truck
from colgen.model.trailers import split, whole_of


def dock(flows, destinations=None):
    n_inbound, n_outbound = np.shape(flows)
    return Instance(
        inbound=Side([f"A{n}" for n in range(n_inbound)], ["I"]),
        outbound=Side(destinations or [f"X{n}" for n in range(n_outbound)], ["O1", "O2"]),
        flows=flows,
        transfer=[[1, 2]],
    )


def trailers_for(lanes, most):
    """Of one destination, whose origins are small enough to stay as they are."""
    return split(dock([[lane] for lane in lanes]), most).flows.T


def gathering(side):
    """A row for each truck from before the split, with a 1 for each of its trailers."""
    wholes = [(whole_of(truck.name) or [truck.name])[0] for truck in side.trucks]
    return np.array([[own == whole for own in wholes] for whole in dict.fromkeys(wholes)], float)


@pytest.mark.parametrize(
    ("name", "whole"),
    [
        ("Chicago 1/3", ("Chicago", 1)),
        ("St. Louis 1/2 12/12 (2)", ("St. Louis 1/2", 12)),
        *((name, None) for name in ("Chicago", "1/3", "Chicago 4/3", "Chicago 1/1", "A 0/2")),
    ],
)
def test_a_trailers_name_tells_its_whole(name, whole):
    assert whole_of(name) == whole


@pytest.mark.parametrize("seed", range(60))
def test_a_split_keeps_every_lane_in_the_fewest_trailers(seed):
    random = np.random.default_rng(seed)
    shape = random.integers(1, 9, 2)
    flows = (random.uniform(0, 60, shape) * (random.random(shape) < 0.7)).round(seed % 3 * 2)
    flows /= 3 if seed % 6 == 5 else 1
    most = float(random.integers(15, 120))
    after = split(dock(flows), most)

    inbound, outbound = gathering(after.inbound), gathering(after.outbound)
    assert inbound @ after.flows @ outbound.T == pytest.approx(flows, abs=1e-8)
    for axis, gathered in ((1, inbound), (0, outbound)):
        assert after.flows.sum(axis).max() <= most * (1 + 1e-10)
        fewest = [max(1, math.ceil(load / most)) for load in flows.sum(axis)]
        assert gathered.sum(1).tolist() == fewest
    pieces_of_whole_lanes = after.flows[inbound.T @ (flows % 1 == 0) @ outbound > 0]
    assert (pieces_of_whole_lanes % 1 == 0).all()
    assert after == split(dock(flows), most)


@pytest.mark.parametrize("seed", range(60))
def test_no_split_cuts_fewer_lanes(seed):
    lanes = np.random.default_rng(seed).integers(5, 20, 6).tolist()
    count = 2 + seed % 2
    most = max(math.ceil(sum(lanes) / count), *lanes)
    cut = count  # as a lane's place
    fewest = min(
        places.count(cut)
        for places in itertools.product(range(count + 1), repeat=len(lanes))
        if np.bincount(places, lanes, count)[:count].max() <= most
    )
    assert ((trailers_for(lanes, most) > 0).sum(0) > 1).sum() == fewest


@pytest.mark.parametrize(
    ("lanes", "most", "loads"),
    [
        ([9] * 9 + [3] * 3, 80, [45, 45]),
        ([30, 30, 20, 20, 20], 80, [60, 60]),
        ([70, 20], 80, [20, 70]),
        ([50, 50, 50], 80, [75, 75]),
        ([2, 2, 1], 2.5, [1, 2, 2]),
        ([9.5, 9.5, 1], 10, [10, 10]),
        ([0.1, 0.2], 0.3, [0.3]),
    ],
)
def test_trailers_are_even_where_that_cuts_no_further_lane(lanes, most, loads):
    assert sorted(trailers_for(lanes, most).sum(1)) == pytest.approx(loads)


def test_trailers_keep_their_doors_and_take_no_other_trucks_name():
    trucks = [Truck("X", doors=["O2"]), "X 2/2"]
    assert split(dock([[5, 1], [5, 1]], trucks), 6).outbound.trucks == (
        Truck("X 1/2 (2)", doors=["O2"]),
        Truck("X 2/2 (2)", doors=["O2"]),
        Truck("X 2/2"),
    )


@pytest.mark.parametrize(("most", "message"), [(1, "limit is 5,000"), (0.5, "at least 1")])
def test_trailers_that_are_too_small_are_refused(most, message):
    with pytest.raises(InputError, match=message):
        split(dock([[1e12]]), most)
