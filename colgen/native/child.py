"""A process that compiles the kernel named on each line of its input, and answers with a line."""

import gc
import importlib
import logging
import sys

if __name__ == "__main__":
    gc.set_threshold(100_000)  # the compiler makes millions of objects, and few are garbage
    logging.disable()  # what the user must be told is left for the parent to tell
    for line in sys.stdin:
        module, name = line.split()
        getattr(importlib.import_module(module), name).compile()
        print(flush=True)
