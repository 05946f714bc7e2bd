"""A formulation as an LP or MPS file, for any other solver."""

import tempfile
from pathlib import Path

from colgen import InputError, Instance
from colgen.dock.numbered import Dock
from colgen.files import writing
from colgen.run.options import Options
from colgen.run.state import Run
from colgen.scip.scaling import Scaling
from colgen.scip.session import Session
from formulations.framework.compact import CompactModel
from formulations.framework.formulation import Build, Formulation


def write(instance: Instance, given: str | Build, path: str) -> None:
    writing.require_writable(path, writing.MODEL_SUFFIXES)
    run = Run.start(Dock.of(instance), Options(time_limit=None, memory_limit=None))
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
