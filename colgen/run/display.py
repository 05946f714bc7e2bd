"""What the caller is shown while it waits."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from colgen.model.progress import Progress
from colgen.run.journal import LogEntry

COMPILE_NOTICE = "Compiling parts of the solver, once each. The time limit does not count this."


class Display:
    """This one is for calls from Python, and only logs. The command has a live one."""

    def follow(self, look: Callable[[], Progress], log: Sequence[LogEntry] = ()) -> None:
        """A run has started. Any thread may call `look` at any time, and see `log` grow."""

    @contextmanager
    def compiling(self) -> Iterator[Callable[[float], None]]:
        """Yield a function that takes the share that is done."""
        logging.getLogger("colgen").warning(COMPILE_NOTICE)
        yield lambda _: None
