"""What a caller asks for, and how it calls that off."""

import signal
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import attrs

from colgen.problem.instance import Instance
from colgen.problem.plan import Plan
from colgen.problem.ties import Ties
from colgen.run.ending import Ending
from colgen.run.options import Options


class StopSwitch:
    """Ctrl-C or the callback throws it. Runs that share one stop together."""

    def __init__(self) -> None:
        self.cause: Ending | None = None

    def throw(self, cause: Ending) -> None:
        self.cause = self.cause or cause

    @contextmanager
    def on_ctrl_c(self) -> Iterator[None]:
        """Unless the caller handles that signal already."""
        if (
            threading.current_thread() is not threading.main_thread()
            or signal.getsignal(signal.SIGINT) is not signal.default_int_handler
        ):
            yield
            return
        signal.signal(signal.SIGINT, lambda *_: self.throw(Ending.INTERRUPT))
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)


@attrs.frozen
class Request:
    instance: Instance
    options: Options
    stop: StopSwitch = attrs.field(factory=StopSwitch)
    starts: Sequence[Plan] = ()  # each has a cost, but may break a rule
    ties: Ties = attrs.field(factory=Ties)
    seconds_spent: float = 0.0  # on preparing it, which count as the run's own
    known_bound: tuple[float, str] | None = None  # and where it is from
    seeks_remedy: bool = True  # whether to work out what an infeasible instance lacks
    needs_root_bound: bool = False  # even where a proof would come sooner without it
