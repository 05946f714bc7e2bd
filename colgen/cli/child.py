"""A batch job's process: the command, which also ends if the worker that started it is lost.

Its first argument is the worker's process id. On Windows its own parent may be a venv's launcher.
The second is a JSON list of the folders that the user's modules are imported from.
"""

import json
import logging
import os
import sys
import threading
import time
from contextlib import suppress

import psutil

from colgen.batch.process import descendants, kill
from colgen.cli import main

_POLL_SECONDS = 0.5


def _end_with(worker_id: int) -> None:
    # Waiting on a pipe would be simpler, but on Windows that blocks the loading of numpy's DLLs.
    with suppress(psutil.NoSuchProcess):
        worker = psutil.Process(worker_id)
        while worker.is_running() and worker.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_POLL_SECONDS)
    kill(descendants(psutil.Process()))
    os._exit(1)


if __name__ == "__main__":
    logging.disable()  # nobody would read it, and some warnings are given only once
    threading.Thread(target=_end_with, args=[int(sys.argv[1])], daemon=True).start()
    sys.path += json.loads(sys.argv[2])
    sys.exit(main(sys.argv[3:]))
