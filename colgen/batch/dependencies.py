"""What a user's code depends on, so that no result outlives a change to any of it.

The code is read and not run, since an import inside a function may come only late in a solve. In
doubt a file counts, which at worst costs a solve. The standard library's `modulefinder` would not
do: it fails on namespace packages, and goes through every library.
"""

import ast
import hashlib
import importlib
import importlib.util
import itertools
import os
import pkgutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib.machinery import EXTENSION_SUFFIXES, SOURCE_SUFFIXES, ModuleSpec, PathFinder
from pathlib import Path

from colgen.batch.job import Dependency

_NOT_THE_USERS = {*sys.stdlib_module_names, "colgen", "formulations", "__main__"}
_INSTALL_FOLDERS = {"site-packages", "dist-packages"}
_IMPORTERS = {"import_module", "__import__"}
_MAIN_GUARD = "__name__ == '__main__'"


def of_file(path: Path) -> tuple[Dependency, ...]:
    """Imports are looked for on `sys.path` as it is, so the file should have been loaded."""
    search = _Search()
    search.read(path, package="")
    return search.dependencies


def of_module(name: str) -> tuple[Dependency, ...]:
    """The module itself is one of them."""
    search = _Search()
    search.follow(name)
    return search.dependencies


class _Search:
    def __init__(self) -> None:
        importlib.invalidate_caches()
        self._found: set[Dependency] = set()
        self._specs: dict[str, ModuleSpec | None] = {}
        self._nearby: list[str] = []  # folders that a function may yet add to `sys.path`

    @property
    def dependencies(self) -> tuple[Dependency, ...]:
        return tuple(sorted(self._found))

    def follow(self, name: str) -> ModuleSpec | None:
        """Count a module and the packages above it. Only the user's own gives its spec back."""
        if name in self._specs:
            return self._specs[name]
        parent, _, last = name.rpartition(".")
        folders = _folders(self.follow(parent)) if parent else None
        if name not in self._specs:  # or else its package has imported it
            self._specs[name] = spec = self._find(last, folders)
            if spec and _is_installed(spec):
                self._specs[name] = None
                self._found.add(Dependency(name, _digest(_code_of(spec))))
            elif spec and spec.origin and spec.has_location:
                self._count_own(name, Path(spec.origin), is_package=bool(_folders(spec)))
        return self._specs[name]

    def _count_own(self, name: str, file: Path, is_package: bool) -> None:
        package = name if is_package else name.rpartition(".")[0]
        place = "/".join([*filter(None, package.split(".")), file.name])
        if not file.is_file():  # but in an archive, which counts as a whole
            self._found.add(Dependency(place, _digest(file.parents)))
            return
        self._found.add(Dependency(place, _digest([file]), str(file), file.read_bytes()))
        self.read(file, package)

    def read(self, file: Path, package: str) -> None:
        try:
            nodes = list(_nodes(ast.parse(file.read_bytes())))
        except (SyntaxError, ValueError):  # it is compiled, or else a solve will report it
            return
        texts = sorted({_text(node) for node in nodes} - {""})
        folders = _folders_named(texts, file.parent)
        self._nearby += map(str, folders)
        for name in _imports(nodes, package):
            self._follow_all(name)
        if any(map(_imports_by_computed_name, nodes)):
            beside = (module.name for module in pkgutil.iter_modules([str(file.parent)]))
            for name in (*beside, *(text.strip(".") for text in texts)):
                self._follow_all(f"{name}.*")
                self._follow_all(f"{package}.{name}.*")
        for folder, text in itertools.product(folders, texts):
            if os.path.isfile(folder / text):  # noqa: PTH113
                self._found.add(Dependency(text, _digest([folder / text])))

    def _follow_all(self, name: str) -> None:
        """A star stands for the modules of a package."""
        spec = self.follow(package := name.removesuffix(".*"))
        for module in pkgutil.iter_modules(_folders(spec)) if name != package else ():
            self.follow(f"{package}.{module.name}")

    def _find(self, name: str, folders: list[str] | None) -> ModuleSpec | None:
        """Without importing anything. `folders` are those of its package, if it has one."""
        if not name.isidentifier() or (folders is None and name in _NOT_THE_USERS):
            return None
        if folders is not None:
            return PathFinder.find_spec(name, folders)
        with suppress(ImportError, ValueError):
            return importlib.util.find_spec(name) or PathFinder.find_spec(name, self._nearby)
        return None


def _folders(spec: ModuleSpec | None) -> list[str]:
    return list(spec.submodule_search_locations or ()) if spec else []


def _is_installed(spec: ModuleSpec) -> bool:
    """Such a package counts by all of its code, and what it imports is not followed."""
    places = _folders(spec) or [spec.origin or ""]
    return all(_INSTALL_FOLDERS.intersection(Path(place).parts) for place in places)


def _code_of(spec: ModuleSpec) -> list[Path]:
    if not (folders := _folders(spec)):
        return [Path(spec.origin or "")]
    suffixes = (*SOURCE_SUFFIXES, *EXTENSION_SUFFIXES)
    files = (file for folder in folders for file in Path(folder).rglob("*"))
    return sorted(file for file in files if file.name.endswith(suffixes))


def _digest(files: Iterable[Path]) -> str:
    whole = hashlib.sha256()
    for file in files:
        with suppress(OSError), file.open("rb") as stream:
            whole.update(hashlib.file_digest(stream, "sha256").digest())
    return whole.hexdigest()


def _nodes(node: ast.AST) -> Iterator[ast.AST]:
    """All but those that run only when the file is a script."""
    waiting = [node]
    while waiting:
        yield (node := waiting.pop())
        is_guard = isinstance(node, ast.If) and ast.unparse(node.test) == _MAIN_GUARD
        waiting += getattr(node, "orelse", []) if is_guard else ast.iter_child_nodes(node)


def _imports(nodes: Iterable[ast.AST], package: str) -> Iterator[str]:
    """What follows `from … import` is tried too, as it may be a module."""
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = _absolute("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names if module)
        elif (argument := _argument_of_importer(node)) is not None:
            yield _absolute(_text(argument), package)


def _absolute(name: str, package: str) -> str:
    with suppress(ImportError):
        return importlib.util.resolve_name(name, package)
    return ""


def _imports_by_computed_name(node: ast.AST) -> bool:
    argument = _argument_of_importer(node)
    return argument is not None and not _text(argument)


def _argument_of_importer(node: ast.AST) -> ast.AST | None:
    if not isinstance(node, ast.Call):
        return None
    called = getattr(node.func, "attr", None) or getattr(node.func, "id", None)
    return next(iter(node.args), node) if called in _IMPORTERS else None


def _text(node: ast.AST) -> str:
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else ""


def _folders_named(texts: Iterable[str], own: Path) -> list[Path]:
    """The code's folder, the one above it, the working one, and any that it names in those."""
    roots = (own, own.parent, Path.cwd())
    places = dict.fromkeys(root / text for text in ("", *texts) for root in roots)
    return list(filter(os.path.isdir, places))  # which, unlike `Path.is_dir`, takes any text
