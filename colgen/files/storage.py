"""Text in and out of the file system."""

import codecs
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from colgen.problem.validation import InputError

# UTF-32's marks come first, because one of them begins with UTF-16's.
_MARKED_ENCODINGS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)


def read_text(path: Path) -> str:
    """The text of a file in UTF-8, or in the encoding that its byte-order mark names."""
    with _as_input_error("read"):
        data = path.read_bytes()
    marked = (name for marks, name in _MARKED_ENCODINGS if data.startswith(marks))
    encoding = next(marked, "utf-8")
    try:
        text = data.decode(encoding).removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line}: not {encoding.upper()} text; save it as UTF-8") from None
    if "\0" in text:
        raise InputError("not UTF-8 text, for it holds zero bytes; save it as UTF-8")
    if not text.strip():
        raise InputError("the file is empty")
    return text


def replace_text(path: Path, text: str) -> None:
    """Write beside `path`, then rename, so that no reader ever sees half a file."""
    with _as_input_error("write"), _draft_for(path) as (draft, target):
        with draft.open("w", encoding="utf-8", newline="\n") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)


def require_writable(path: Path) -> None:
    with _as_input_error("write"), _draft_for(path) as (_, target):
        if target.exists() and not target.is_file():
            raise InputError("cannot write it: it is a folder or a device, not a file")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError("cannot write it: it is read-only")


@contextmanager
def _draft_for(path: Path) -> Iterator[tuple[Path, Path]]:
    """A new empty file, and the file that it is to replace: for a link, the link's target."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".colgen-{secrets.token_hex(6)}.tmp")
    draft.touch(exist_ok=False)
    try:
        yield draft, target
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def _as_input_error(verb: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot {verb} it: {error.strerror or error}") from None
