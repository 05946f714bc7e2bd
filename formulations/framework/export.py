"""A formulation as an LP or MPS file, for any other solver."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

from colgen import InputError, Instance
from colgen.files import writing
from colgen.model.constraints import Constraint
from colgen.run.options import Options
from colgen.run.request import Request
from colgen.run.state import Run
from colgen.scip.scaling import Scaling
from colgen.scip.session import Session
from formulations.framework.compact import CompactModel
from formulations.framework.formulation import Formulation
from formulations.framework.own_problem import Build


def write(
    instance: Instance, given: str | Build, path: str, constraints: Sequence[Constraint] = ()
) -> None:
    writing.require_writable(path, writing.MODEL_SUFFIXES)
    options = Options(time_limit=None, memory_limit=None, constraints=constraints)
    run = Run.start(Request(instance, options).dock(), options)
    if not all(side.n_doors for side in run.dock.sides):
        raise InputError("every door of a side is closed, so there is no model")
    formulation = Formulation.of(given, run.dock, run.options)
    name = formulation.name
    with Session(run, name, Scaling()) as session, tempfile.TemporaryDirectory() as folder:
        formulation.build(CompactModel(session, as_given=True))
        session.model.setProbName(name)
        draft = Path(folder, f"model{writing.suffix_of(path)}")
        session.model.writeProblem(str(draft), verbose=False)
        writing.save(path, draft.read_bytes())
