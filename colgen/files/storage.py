"""Bytes and text in and out of the file system."""

import codecs
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from colgen.model.limits import LARGEST_FILE
from colgen.model.validation import InputError

# UTF-32's marks come first, because one of them begins with UTF-16's.
_MARKED_ENCODINGS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8-sig"),
)
_ADVICE = "save it as UTF-8, or name its --encoding"
_LOCKED = "cannot write it: it is probably open in another program, such as Excel"


def read_bytes(path: Path) -> bytes:
    with _as_input_error("read"), path.open("rb") as file:
        # A pipe or a device states no size, so the read is capped too.
        is_small = os.fstat(file.fileno()).st_size <= LARGEST_FILE
        data = file.read(LARGEST_FILE + 1) if is_small else b""
    if not is_small or len(data) > LARGEST_FILE:
        raise InputError(f"the file is over {LARGEST_FILE // 2**20} MB, which is the limit")
    return data


def marked_encoding(data: bytes) -> str | None:
    return next((name for marks, name in _MARKED_ENCODINGS if data.startswith(marks)), None)


def is_unicode(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return marked_encoding(data) is not None
    return True


def decode(data: bytes, encoding: str | None = None) -> str:
    """Text in the encoding that its byte-order mark names, or else the given one, or UTF-8."""
    encoding = marked_encoding(data) or encoding or "utf-8"
    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        name = encoding.upper().removesuffix("-SIG")
        raise InputError(f"line {line}: not {name} text; {_ADVICE}") from None
    if "\0" in text:
        raise InputError(f"not text, for it holds zero bytes; {_ADVICE}")
    if not text.strip():
        raise InputError("the file is empty")
    return text


def replace(path: Path, data: bytes) -> None:
    """Write beside `path`, then rename, so that no reader ever sees half a file."""
    with _as_input_error("write"), _draft_for(path) as (draft, target):
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        try:
            draft.replace(target)
        except PermissionError:
            # The data may have taken a long solve.
            spare = draft.rename(target.with_stem(f"{target.stem}-{secrets.token_hex(3)}"))
            raise InputError(f"{_LOCKED}; the new one was saved as {spare}") from None


def require_writable(path: Path) -> None:
    with _as_input_error("write"), _draft_for(path) as (_, target):
        if target.exists():
            try:
                # This changes nothing, and only this shows a lock on Windows.
                os.close(os.open(target, os.O_WRONLY))
            except PermissionError:
                raise InputError(f"{_LOCKED}; close it, or choose another name") from None


@contextmanager
def _draft_for(path: Path) -> Iterator[tuple[Path, Path]]:
    """A new empty file, and the file that it is to replace: for a link, the link's target."""
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise InputError("cannot write it: it is a folder or a device, not a file")
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError("cannot write it: it is read-only")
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
