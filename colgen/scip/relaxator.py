"""The relaxator plugin, which runs the sweep once the root's column generation has ended."""

from typing import Any

from pyscipopt import SCIP_RESULT
from pyscipopt.scip import Relax

from colgen.problem.line import Line
from colgen.scip.session import Session, guarded
from colgen.sweep.passes import sweep

# Where the sweep cannot finish, branching seldom can, so it is left only the rest.
_SHARE_OF_TIME = 0.9


class SweepRelaxator(Relax):
    def __init__(self, session: Session, line: Line):
        self.session = session
        self.line = line

    @guarded
    def relaxexec(self) -> dict[str, Any]:
        session, run = self.session, self.session.run
        if session.has_searched:
            return {"result": SCIP_RESULT.DIDNOTRUN}
        session.has_searched = True
        with session.memory_unwatched():  # the sweep keeps to the limit by itself
            sweep(run, self.line, _SHARE_OF_TIME)
        if run.is_settled:
            return {"result": SCIP_RESULT.CUTOFF}
        run.checkpoint()
        run.stopped_by = None
        return {"result": SCIP_RESULT.SUCCESS, "lowerbound": run.bound * session.scale}
