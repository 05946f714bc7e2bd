"""Calls of SCIP's library that PySCIPOpt does not wrap. One that cannot be found does nothing."""

import ctypes
import functools
from collections.abc import Callable
from contextlib import suppress
from ctypes import c_double, c_uint, c_void_p
from pathlib import Path
from typing import Any

import pyscipopt.scip
from pyscipopt import SCIP_STAGE, Model, Variable

_pointer_in = ctypes.PYFUNCTYPE(c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


def interrupt_lp(model: Model) -> None:
    """End the LP that SCIP is in, from any thread."""
    if model.getStage() == SCIP_STAGE.SOLVING:
        _function("SCIPinterruptLP", c_void_p, c_uint)(_scip(model), True)


def let_age(column: Variable) -> None:
    """Let a column that is in no row yet leave the LP when idle. SCIP prices it back in itself."""
    _function("SCIPvarSetRemovable", c_void_p, c_uint)(column.ptr(), True)


def imply_bounds(model: Model, variable: Variable) -> None:
    """Keep its bounds, which the rows must imply, out of the LP until a node tightens them."""
    bounds = variable.getLbOriginal(), variable.getUbOriginal()
    for name, bound in zip(("SCIPchgVarLbLazy", "SCIPchgVarUbLazy"), bounds, strict=True):
        _function(name, c_void_p, c_void_p, c_double)(_scip(model), variable.ptr(), bound)


def _scip(model: Model) -> object:
    return _pointer_in(model.to_ptr(give_ownership=False), b"scip")


@functools.cache
def _function(name: str, *types: Any) -> Callable[..., object]:
    # Linux and macOS find it through the module that links the library. Windows needs the file.
    module = Path(pyscipopt.scip.__file__)
    for library in (module, *module.parent.with_name("pyscipopt.libs").glob("*scip*.dll")):
        with suppress(OSError, AttributeError):
            call = ctypes.PyDLL(str(library))[name]
            call.argtypes = types
            return call
    return lambda *_: None
