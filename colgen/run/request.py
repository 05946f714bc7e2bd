"""What a caller asks for, and how it calls that off."""

import functools
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from types import FrameType

import attrs

from colgen.dock.numbered import Dock
from colgen.model.constraints import Constraints
from colgen.model.fixings import Fixings
from colgen.model.instance import Instance
from colgen.model.plan import Plan
from colgen.model.validation import InputError
from colgen.run.ending import Ending
from colgen.run.options import Options

_Handler = Callable[[int, FrameType | None], object]


class Terminated(KeyboardInterrupt):
    """SIGTERM, as from `docker stop` or Slurm."""


def _terminate(number: int, frame: FrameType | None) -> None:
    raise Terminated


_INTERRUPTS = ((signal.SIGINT, signal.default_int_handler), (signal.SIGTERM, _terminate))


@contextmanager
def sigterm_as_interrupt() -> Iterator[None]:
    """For the command alone. A program that calls colgen decides for itself what SIGTERM does."""
    with ExitStack() as restoring:
        if _is_main_thread() and signal.getsignal(signal.SIGTERM) is signal.SIG_DFL:
            restoring.callback(signal.signal, signal.SIGTERM, signal.SIG_DFL)
            signal.signal(signal.SIGTERM, _terminate)
        yield


def _is_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


class StopSwitch:
    """Ctrl-C or the callback throws it. Runs that share one stop together."""

    def __init__(self) -> None:
        self.cause: Ending | None = None
        self.interruption: BaseException | None = None  # what Ctrl-C or SIGTERM would have raised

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
            try:
                handler(number, frame)
            except BaseException as error:
                self.throw(Ending.INTERRUPT)
                if (number, handler) in _INTERRUPTS:
                    self.interruption = error
                else:
                    errors.append(error)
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

    with ExitStack() as restoring:
        for number in signal.valid_signals() if _is_main_thread() else ():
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
    # Those of the options, as rows. A request that is evolved from this one has the same.
    constraints: Constraints = attrs.field()

    @constraints.default
    def _constraints_of_the_options(self) -> Constraints:
        return Constraints.of(self.instance, self.options.constraints)

    def dock(self) -> Dock:
        rules, objective = self.options.rules, self.options.objective
        dock = Dock.of(self.instance, rules, self.fixings, objective, self.constraints)
        if dock.constraints and dock.is_timed:
            raise InputError("constraints: they cannot go with a clock, or any objective but total")
        return dock
