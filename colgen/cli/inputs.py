"""The instances that a command is given, as files, folders and patterns."""

import glob
import os
from argparse import Namespace
from collections.abc import Collection
from pathlib import Path

from colgen.batch.folder import is_result, place_of
from colgen.cli import shared
from colgen.files import findings
from colgen.files.tables import book
from colgen.model.validation import InputError
from colgen.report.wording import natural

_SUFFIXES = (".json", ".txt", *book.SUFFIXES)
_HIDDEN = (".", "~$")  # the second is Excel's mark on a file that it has open


def sources(arguments: Namespace) -> list[str]:
    """Each file once."""
    companions = {place_of(file) for file in shared.table_options(arguments).files()}
    files = [
        file
        for argument in arguments.files
        for match in _matches(argument)
        for file in (instances_in(match, companions) if os.path.isdir(match) else [match])  # noqa: PTH112
    ]
    # A pattern such as *.csv also matches what an earlier run has written.
    files = [file for file in files if not findings.is_our_csv(Path(file))] or files
    return list({place_of(file): file for file in files}.values())


def instances_in(folder: str, companions: Collection[Path] = ()) -> list[str]:
    """In natural order. Neither our own results count, nor the tables that options name."""

    def is_instance(file: Path) -> bool:
        if file.suffix.lower() not in _SUFFIXES or file.name.startswith(_HIDDEN) or file.is_dir():
            return False
        is_ours = is_result(file) or findings.is_our_csv(file)
        return not is_ours and place_of(str(file)) not in companions

    try:
        files = sorted(map(str, filter(is_instance, Path(folder).iterdir())))
    except OSError as error:
        raise InputError(f"{folder}: cannot read this folder: {error.strerror}") from None
    if not files:
        raise InputError(f"{folder}: this folder has no instance, as {', '.join(_SUFFIXES)}")
    return sorted(files, key=natural)


def _matches(argument: str) -> list[str]:
    """The files that a pattern matches, since the shells of Windows pass it on as it is."""
    if os.path.lexists(argument) or glob.escape(argument) == argument:
        return [argument]
    # Brackets may be part of a name, as in "week [2]/*.json". Path.glob takes no absolute pattern.
    for pattern in (argument.replace("[", "[[]"), argument):
        if files := sorted(glob.glob(pattern)):  # noqa: PTH207
            return files
    raise InputError(f"{argument}: no file matches this pattern")
