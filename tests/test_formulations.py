import json
import shutil
import subprocess
import sys
from pathlib import Path

import attrs
import pytest

import colgen
import formulations
from colgen import Door, Instance, Side
from colgen.dock.numbered import Dock
from colgen.exact.scip.session import Session
from colgen.run.options import Options
from colgen.run.state import Run
from formulations import ika, ka, tight
from formulations.engine.compact import CompactModel
from tests import brute_force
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
    with Session(run, "test", reference=10_000) as session:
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


def test_a_new_formulation_is_one_file(tmp_path):
    package = shutil.copytree(Path(formulations.__file__).parent, tmp_path / "formulations")
    page = (Path(__file__).parent.parent / "docs" / "development.md").read_text(encoding="utf-8")
    (package / "mine.py").write_text(page.split("```python")[1].split("```")[0], encoding="utf-8")
    instance = colgen.generate((4, 4), (2, 2), slack=40, density=0.8)
    colgen.write(instance, tmp_path / "dock.json")
    command = [sys.executable, "-m", "colgen", "solve", "dock.json", "--method", "mine", "--json"]
    result = json.loads(subprocess.check_output(command, cwd=tmp_path))
    assert (result["proved_by"], result["objective"]) == (
        "the mine model",
        brute_force.optimum(instance),
    )
