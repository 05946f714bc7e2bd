import attrs
import pytest

import colgen
import formulations
from colgen import Door, Instance, Side
from colgen.dock.numbered import Dock
from colgen.run.options import Options
from colgen.run.state import Run
from colgen.scip.session import Session
from formulations import ika, ka, tight
from formulations.framework.compact import CompactModel
from tests.conftest import EXAMPLE

TRUCKS, DOORS, CREWS = 8, 4, 5
SHARED_ROWS = 2 * TRUCKS + 2 * TRUCKS * DOORS  # (2), (3), (6), (7)


@pytest.mark.parametrize(
    ("formulation", "crews", "rows_per_door", "other_rows"),
    [
        (ka, (3, 3), 1, 0),
        (ika, None, 1 + TRUCKS + 1 + CREWS + TRUCKS + CREWS * TRUCKS, 1),
        (tight, None, 1 + TRUCKS + CREWS * TRUCKS + CREWS, 1),
    ],
)
def test_the_models_have_exactly_the_printed_rows(formulation, crews, rows_per_door, other_rows):
    run = Run.start(Dock.of(colgen.read(EXAMPLE, crews=crews)), Options())
    with Session(run, "test") as session:
        formulation.build(CompactModel(session))
        assert session.model.getNConss() == SHARED_ROWS + 2 * DOORS * rows_per_door + other_rows


def test_ka_takes_single_rates_and_refuses_a_choice(example):
    classic = colgen.read(EXAMPLE, unload_rates=0, load_rates=0, max_crew=1)
    assert formulations.solve(classic, "ka").objective == 5174
    for instance in (example, attrs.evolve(example, workers=0)):
        with pytest.raises(colgen.InputError, match="fixed crews"):
            formulations.solve(instance, "ka")


@pytest.mark.parametrize("name", formulations.NAMES)
def test_scips_tolerance_lets_no_overload_through(name):
    instance = Instance(
        inbound=Side(["A", "B"], [Door("near", capacity=1e6 - 0.01), "far"]),
        outbound=Side(["X"], ["O"]),
        flows=[[5e5], [5e5]],
        transfer=[[1], [3]],
    )
    result = formulations.solve(instance, name)
    assert (result.status, result.objective) == ("optimal", 2e6)
