"""The relaxator plugin, which searches all patterns once the root's column generation has ended."""

from collections.abc import Callable
from typing import Any

from pyscipopt import SCIP_RESULT
from pyscipopt.scip import Relax

from colgen.exact.scip.session import Session, guarded
from colgen.run.ending import Ending
from colgen.run.state import Run

# The sweep or the enumeration.
Search = Callable[[Run], Ending]

# Where the search cannot finish, branching seldom can, so it is left only the rest.
_SHARE_OF_TIME = 0.9


class SearchRelaxator(Relax):
    def __init__(self, session: Session, search: Search):
        self.session = session
        self.search = search

    @guarded
    def relaxexec(self) -> dict[str, Any]:
        session, run = self.session, self.session.run
        if session.has_searched:
            return {"result": SCIP_RESULT.DIDNOTRUN}
        session.has_searched = True
        if not run.bound.is_settled:
            with session.memory_unwatched():  # the search keeps to the limit by itself
                self.search(run.allotted(_SHARE_OF_TIME))
        if run.bound.is_settled:
            return {"result": SCIP_RESULT.CUTOFF}
        run.clock.checkpoint()
        return {"result": SCIP_RESULT.SUCCESS, "lowerbound": run.bound.value * session.scale}
