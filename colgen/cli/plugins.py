"""Loading the functions that a command line names. Nothing else ever loads code."""

import functools
import importlib
import importlib.util
import sys
from collections.abc import Callable
from pathlib import Path
from types import ModuleType

from colgen.batch.job import Plugin
from colgen.model.validation import InputError, located, quoted


def load(flag: str, reference: str) -> Callable[..., object]:
    """`file.py:name` or `module:name`. An error in the user's own code keeps its traceback."""
    where, _, name = reference.rpartition(":")
    with located(f"{flag} {reference}"):
        if not where or not name:
            raise InputError("expected file.py:name or module:name")
        module = _from_file(Path(where).resolve()) if where.endswith(".py") else _by_name(where)
        if not hasattr(module, name):
            raise InputError(f"{where} has nothing called {quoted(name)}")
        found: object = getattr(module, name)
        if not callable(found):
            raise InputError(f"{quoted(name)} is not a function")
    return found


def pack(flag: str, reference: str) -> Plugin:
    """For another machine. A file travels whole; a module must be installed there."""
    where, _, name = reference.rpartition(":")
    module = None if where.endswith(".py") else where
    file = where if module is None else getattr(_by_name(module), "__file__", None)
    return Plugin(flag, name, module, Path(file).read_bytes() if file else b"")


@functools.cache
def _from_file(path: Path) -> ModuleType:
    if not path.is_file():
        raise InputError("there is no such file")
    # The name is its own, so that a file called random.py does not replace that module.
    spec = importlib.util.spec_from_file_location(f"colgen_plugin_{len(sys.modules)}", path)
    assert spec is not None
    assert spec.loader is not None
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    sys.path.append(str(path.parent))
    spec.loader.exec_module(module)
    return module


def _by_name(name: str) -> ModuleType:
    if not all(part.isidentifier() for part in name.split(".")):
        raise InputError("expected file.py:name or module:name")
    sys.path.append(str(Path.cwd()))
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError as error:
        if not f"{name}.".startswith(f"{error.name}."):
            raise
        raise InputError(f"there is no module {quoted(name)}") from None
