"""A job's process: the command, which also ends if the worker that started it is lost."""

import os
import sys
import threading

from colgen.cli import main


def _end_with_parent() -> None:
    os.read(0, 1)  # the parent never writes, so this returns when the pipe closes
    os._exit(1)


if __name__ == "__main__":
    threading.Thread(target=_end_with_parent, daemon=True).start()
    sys.exit(main())
