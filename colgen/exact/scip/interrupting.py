"""Ending the LP that SCIP is in. Its library has a call for that, which PySCIPOpt does not wrap."""

import ctypes
import functools
from contextlib import suppress
from pathlib import Path
from typing import Any

import pyscipopt.scip
from pyscipopt import SCIP_STAGE, Model

_pointer_in = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


def interrupt_lp(model: Model) -> None:
    """For any thread. Where the call cannot be found, the LP runs on to its end or time limit."""
    if model.getStage() == SCIP_STAGE.SOLVING and (interrupt := _library_call()):
        interrupt(_pointer_in(model.to_ptr(give_ownership=False), b"scip"), True)


@functools.cache
def _library_call() -> Any:
    # Linux and macOS find it through the module that links the library. Windows needs the file.
    module = Path(pyscipopt.scip.__file__)
    for library in (module, *module.parent.with_name("pyscipopt.libs").glob("*scip*.dll")):
        with suppress(OSError, AttributeError):
            call = ctypes.CDLL(str(library)).SCIPinterruptLP
            call.argtypes = (ctypes.c_void_p, ctypes.c_uint)
            return call
    return None
