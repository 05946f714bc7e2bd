"""The folder of a batch's results. Each names its input, so none is taken for another's."""

import hashlib
import json
import os
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import attrs

from colgen.batch.job import Job, Outcome
from colgen.files import json_syntax, writing
from colgen.model.validation import InputError


class ResultFolder:
    def __init__(self, path: str, inputs: Sequence[str]):
        self.path = Path(path)
        try:
            self.path.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{path}: cannot make this folder: {error.strerror}") from None
        writing.require_writable(str(self.path / "result.json"), (".json",))
        # Some file systems ignore case.
        self._stems = Counter(Path(file).stem.casefold() for file in inputs)

    def file_for(self, source: str) -> Path:
        """`<stem>.json`, or with a suffix from the input's path if that name is not free."""
        stem, origin = Path(source).stem, self._origin(source)
        suffix = hashlib.sha256(os.fsencode(origin)).hexdigest()[:8]
        plain, suffixed = self.path / f"{stem}.json", self.path / f"{stem}-{suffix}.json"
        for file in (plain, suffixed):
            if _read(file).get("batch", {}).get("input") == origin:
                return file
        if self._stems[stem.casefold()] == 1 and not os.path.lexists(plain):
            return plain
        if os.path.lexists(suffixed):
            raise InputError(f"{suffixed} is not this input's result, and will not be overwritten")
        return suffixed

    def earlier_result(self, source: str, job: Job) -> dict[str, Any] | None:
        """The stored result, if its input and options were the same and it ran to its end."""
        document = _read(self.file_for(source))
        is_same = document.get("batch", {}).get("fingerprint") == job.fingerprint
        return document if is_same and not was_interrupted(document) else None

    def store(self, source: str, job: Job, outcome: Outcome) -> tuple[Path, dict[str, Any]]:
        """Return the file, and what it holds."""
        assert outcome.document is not None
        facts = attrs.asdict(outcome, filter=attrs.filters.exclude("document", "error"))
        batch = {"input": self._origin(source), "fingerprint": job.fingerprint} | facts
        file, document = self.file_for(source), outcome.document | {"batch": batch}
        writing.save(str(file), json_syntax.dump(document).encode())
        return file, document

    def _origin(self, source: str) -> str:
        """From the folder, so that the two can be moved together, and run from anywhere."""
        file = place_of(source)
        with suppress(ValueError):  # on another drive
            file = Path(os.path.relpath(file, self.path.resolve()))
        return file.as_posix()


def was_interrupted(document: dict[str, Any]) -> bool:
    statistics = document.get("statistics")
    return isinstance(statistics, dict) and statistics.get("stopped_by") == "interrupt"


def is_result(file: Path) -> bool:
    return file.suffix == ".json" and bool(_read(file))


def subfolder_for(path: str, method: str | None, seed: int | None = None) -> str:
    """Where methods or seeds are compared, each has its own, under a name any system can hold."""
    if method is not None:
        name = re.sub(r"[^a-z0-9@-]+", "_", method.lower())[-60:]
        if name != method:
            name += f"-{hashlib.sha256(os.fsencode(method)).hexdigest()[:8]}"
        path = str(Path(path, name))
    return path if seed is None else str(Path(path, f"seed-{seed}"))


def place_of(source: str) -> Path:
    """The same however the path is spelled. A link to a file counts as an input of its own."""
    return Path(source).parent.resolve() / Path(source).name


def _read(file: Path) -> dict[str, Any]:
    """A batch's result, or nothing for any other file."""
    with suppress(OSError, ValueError, RecursionError):
        document = json.loads(file.read_bytes())
        if isinstance(document, dict) and isinstance(document.get("batch"), dict):
            return document if {"status", "objective", "gap", "seconds"} <= document.keys() else {}
    return {}
