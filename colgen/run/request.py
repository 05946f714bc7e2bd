"""What a caller asks for, and how it calls that off."""

import functools
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from types import FrameType

import attrs

from colgen.model.fixings import Fixings
from colgen.model.instance import Instance
from colgen.model.plan import Plan
from colgen.run.ending import Ending
from colgen.run.options import Options

_Handler = Callable[[int, FrameType | None], object]


class StopSwitch:
    """Ctrl-C or the callback throws it. Runs that share one stop together."""

    def __init__(self) -> None:
        self.cause: Ending | None = None

    def throw(self, cause: Ending) -> None:
        self.cause = self.cause or cause

    @contextmanager
    def on_signals(self) -> Iterator[None]:
        """Ctrl-C throws it, unless the caller handles that. So does any handler that raises.

        A handler's exception surfaces wherever the program stands. A finalizer, an import or an
        `except` can lose it there, so it is kept, and raised again at the end.
        """
        errors: list[BaseException] = []

        def handle(handler: _Handler, number: int, frame: FrameType | None) -> None:
            if (number, handler) == (signal.SIGINT, signal.default_int_handler):
                self.throw(Ending.INTERRUPT)
                return
            try:
                handler(number, frame)
            except BaseException as error:
                errors.append(error)
                self.throw(Ending.INTERRUPT)
                raise

        try:
            with _handlers_wrapped(handle):
                yield
        finally:
            if errors:
                raise errors[-1]


@contextmanager
def _handlers_wrapped(handle: Callable[[_Handler, int, FrameType | None], None]) -> Iterator[None]:
    """Those that are written in Python. They run only on the main thread."""

    def restore(number: int, handler: _Handler, wrapper: _Handler) -> None:
        if signal.getsignal(number) is wrapper:  # or else the caller has set another since
            signal.signal(number, handler)

    is_main = threading.current_thread() is threading.main_thread()
    with ExitStack() as restoring:
        for number in signal.valid_signals() if is_main else ():
            if callable(handler := signal.getsignal(number)):
                wrapper = functools.partial(handle, handler)
                restoring.callback(restore, number, handler, wrapper)
                signal.signal(number, wrapper)
        yield


@attrs.frozen
class Request:
    instance: Instance
    options: Options
    stop: StopSwitch = attrs.field(factory=StopSwitch)
    starts: Sequence[Plan] = ()  # each has a cost, but may break a rule
    fixings: Fixings = attrs.field(factory=Fixings)
    seconds_spent: float = 0.0  # on preparing it, which count as the run's own
    known_bound: tuple[float, str] | None = None  # and where it is from
    seeks_diagnosis: bool = True  # whether to work out what an infeasible instance lacks
    needs_root_bound: bool = False  # even where a proof would come sooner without it
