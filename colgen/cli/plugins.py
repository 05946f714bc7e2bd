"""Loading the functions that a command line names. Nothing else ever loads code."""

import functools
import importlib
import importlib.util
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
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
    """For another process or machine, with all that it imports."""
    from colgen.batch import dependencies

    load(flag, reference)  # which may add to the places that its imports come from
    where, _, name = reference.rpartition(":")
    if where.endswith(".py"):
        path = Path(where).resolve()
        return Plugin(flag, name, None, path.read_bytes(), str(path), dependencies.of_file(path))
    file = getattr(_by_name(where), "__file__", None)
    source = Path(file).read_bytes() if file else b""
    return Plugin(flag, name, where, source, dependencies=dependencies.of_module(where))


@contextmanager
def apart() -> Iterator[None]:
    """What is loaded inside is forgotten, as if in a process of its own.

    Two versions of a pricer may each have a neighbour of the same name.
    """
    path, known = list(sys.path), set(sys.modules)
    _from_file.cache_clear()
    try:
        yield
    finally:
        added = {Path(folder).resolve() for folder in sys.path if folder not in path}
        theirs = {name for name in sys.modules.keys() - known if _roots_of(name) & added}
        for name in [name for name in sys.modules if name.partition(".")[0] in theirs]:
            del sys.modules[name]
        sys.path[:] = path
        _from_file.cache_clear()


def _roots_of(name: str) -> set[Path]:
    spec = None if "." in name else getattr(sys.modules[name], "__spec__", None)
    places = (spec.submodule_search_locations or [spec.origin]) if spec else ()
    return {Path(place).parent.resolve() for place in places if place}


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
