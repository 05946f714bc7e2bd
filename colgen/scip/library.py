"""Calls of SCIP's library that PySCIPOpt does not wrap. One that cannot be found does nothing."""

import ctypes
import functools
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import pyscipopt.scip
from pyscipopt import SCIP_STAGE, Model, Variable

_pointer_in = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


def interrupt_lp(model: Model) -> None:
    """End the LP that SCIP is in, from any thread."""
    if model.getStage() == SCIP_STAGE.SOLVING:
        _switch("SCIPinterruptLP")(_pointer_in(model.to_ptr(give_ownership=False), b"scip"), True)


def let_age(column: Variable) -> None:
    """Let a column that is in no row yet leave the LP when idle. SCIP prices it back in itself."""
    _switch("SCIPvarSetRemovable")(column.ptr(), True)


@functools.cache
def _switch(name: str) -> Callable[[int, bool], object]:
    # Linux and macOS find it through the module that links the library. Windows needs the file.
    module = Path(pyscipopt.scip.__file__)
    for library in (module, *module.parent.with_name("pyscipopt.libs").glob("*scip*.dll")):
        with suppress(OSError, AttributeError):
            call = ctypes.PyDLL(str(library))[name]
            call.argtypes = (ctypes.c_void_p, ctypes.c_uint)
            return call
    return lambda *_: None
