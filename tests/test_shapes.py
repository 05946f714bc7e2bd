import json

import numpy as np
import pytest

import colgen
from colgen.dock.infeasibility import obvious_obstacle
from colgen.dock.numbered import Dock
from colgen.model.shapes import SHAPES


@pytest.mark.parametrize("name", SHAPES)
def test_a_shape_repeats_by_seed_and_leaves_no_truck_empty(name):
    first, again, other = (colgen.generate(shape=name, seed=seed) for seed in (1, 1, 2))
    assert first == again
    assert not np.array_equal(first.flows, other.flows)
    assert first.flows.any(axis=0).all()
    assert first.flows.any(axis=1).all()
    assert obvious_obstacle(Dock.of(first)) is None


def test_freight_that_changes_arms_passes_the_junction():
    transfer = colgen.generate(shape="small-tee").transfer
    assert transfer[1, [0, 1, 5, 6, 17]].tolist() == [82, 70, 118, 142, 202]


def test_the_command_keeps_a_shapes_crews_unless_options_replace_them(cli):
    def crews(*options):
        drawn = json.loads(cli("generate", "--shape", "terminal", *options)[1])
        return drawn["workers"], drawn["inbound"]["rates"], drawn["outbound"]["rates"]

    rates = [90, 55, 42, 36]
    assert crews() == (80, rates, rates)
    assert crews("--workers", 60, "--load-rates", "7,5") == (60, rates, [7, 5])


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        (["--shape", "ring"], "--shape: expected one of one-each, "),
        (["--shape", "tee", "--trucks", "20x20"], "--trucks: cannot be given with a shape"),
        (["--shape", "tee", "--slack", "0"], "--slack: cannot be given with a shape"),
    ],
)
def test_a_shape_must_be_known_and_stand_alone(cli, options, complaint):
    status, _, error = cli("generate", *options)
    assert status == 2
    assert complaint in error
