"""`--scip`: SCIP's parameters from text, and its output kept off standard output."""

import difflib
import os
import re
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from colgen.model.validation import InputError, located, quoted

_STDOUT, _STDERR = 1, 2
_KINDS = {bool: "true or false", int: "a whole number", float: "a number"}


def parameters(settings: Sequence[str]) -> dict[str, object]:
    """Each is NAME=VALUE. The value gets its parameter's type, and is tried on an empty model."""
    if not settings:
        return {}
    from pyscipopt import Model

    model = Model()
    found: dict[str, object] = {}
    defaults = model.getParams()
    for setting in settings:
        name, equals, text = setting.partition("=")
        with located(f"--scip {setting}"):
            if not equals:
                raise InputError("expected NAME=VALUE, such as limits/nodes=1")
            if name not in defaults:
                close = difflib.get_close_matches(name[:80], defaults, n=1)
                hint = f"; did you mean {close[0]}?" if close else ""
                raise InputError(f"SCIP has no parameter {quoted(name)}{hint}")
            value = _typed(text, type(defaults[name]))
            if found.setdefault(name, value) != value:
                raise InputError("this parameter is given twice, with different values; keep one")
            _require_accepted(model, name, value)
    return found


def _typed(text: str, kind: type) -> object:
    if kind is str:
        return text
    with suppress(KeyError, ValueError):
        value = {"true": True, "false": False}[text.lower()] if kind is bool else kind(text)
        if value == value:  # SCIP would take NaN
            return value
    raise InputError(f"expected {_KINDS[kind]}")


def _require_accepted(model: Any, name: str, value: object) -> None:
    # SCIP tells what a parameter allows only in the complaint that it prints.
    with tempfile.TemporaryFile() as complaint:
        with _diverted(_STDERR, complaint.fileno()), suppress(TypeError, ValueError, OverflowError):
            model.setParam(name, value)
            return
        complaint.seek(0)
        allowed = re.search(r"Must be (in .*)\.", complaint.read().decode(errors="replace"))
    raise InputError(f"it must be {allowed[1]}" if allowed else "SCIP does not take this value")


@contextmanager
def log_aside() -> Iterator[None]:
    """SCIP writes to the process's standard output, past Python's."""
    with _diverted(_STDOUT, _STDERR):
        yield


@contextmanager
def _diverted(descriptor: int, to: int) -> Iterator[None]:
    sys.stdout.flush()
    saved = os.dup(descriptor)
    os.dup2(to, descriptor)
    try:
        yield
    finally:
        os.dup2(saved, descriptor)
        os.close(saved)
