"""One run of the command, with all that it needs, so that a worker needs no disk of ours."""

import hashlib
import json
from typing import Any, NamedTuple

import attrs

INTERRUPTED = "the batch was interrupted"


class Plugin(NamedTuple):
    flag: str  # such as --rule
    name: str
    module: str | None  # if the worker is to import it by name
    source: bytes  # or else the file to load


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
        plugins = [(*plugin[:3], plugin.source.hex()) for plugin in self.plugins]
        facts = json.dumps([self.instance, self.arguments, plugins])
        return hashlib.sha256(facts.encode()).hexdigest()


@attrs.frozen(kw_only=True)
class Outcome:
    document: dict[str, Any] | None = None  # what the command printed
    error: str | None = None  # or why there is none
    wall_seconds: float | None = None
    peak_gigabytes: float | None = None
    machine: dict[str, Any] | None = None
