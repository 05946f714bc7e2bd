"""One run of the command, with all that it needs, so that a worker needs no disk of ours."""

import hashlib
import json
from pathlib import Path
from typing import Any, NamedTuple

import attrs

INTERRUPTED = "the batch was interrupted"


class Dependency(NamedTuple):
    """A module that a plugin imports, or a file that it names."""

    name: str  # the same on any machine; for a module, its place in a folder of `sys.path`
    digest: str
    path: str = ""  # of a module of the user's own, which travels along
    source: bytes = b""

    @property
    def root(self) -> str:
        """The folder that it is imported from."""
        return str(Path(self.path).parents[self.name.count("/")])


class Plugin(NamedTuple):
    flag: str  # such as --rule
    name: str
    module: str | None  # if the worker is to import it by name
    source: bytes  # or else the file to load
    path: str = ""  # where that file lies on the user's machine
    dependencies: tuple[Dependency, ...] = ()

    @property
    def own_modules(self) -> list[Dependency]:
        return [each for each in self.dependencies if each.path]


@attrs.frozen
class Job:
    instance: str  # as JSON
    arguments: tuple[str, ...]  # the command's name, then its options
    plugins: tuple[Plugin, ...] = ()
    # The solver keeps its own limits. These are for when it does not.
    most_seconds: float = float("inf")
    most_gigabytes: float = float("inf")

    @property
    def fingerprint(self) -> str:
        """Changes with anything that the answer may depend on."""
        plugins = [
            (*plugin[:3], plugin.source.hex(), *(each[:2] for each in plugin.dependencies))
            for plugin in self.plugins
        ]
        facts = json.dumps([self.instance, self.arguments, plugins])
        return hashlib.sha256(facts.encode()).hexdigest()


@attrs.frozen(kw_only=True)
class Outcome:
    document: dict[str, Any] | None = None  # what the command printed
    error: str | None = None  # or why there is none
    wall_seconds: float | None = None
    peak_gigabytes: float | None = None
    machine: dict[str, Any] | None = None
