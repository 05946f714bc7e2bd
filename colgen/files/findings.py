"""Writing what was found on many instances, in the form that the file's name asks for."""

import codecs
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from colgen.files import writing
from colgen.files.cells.delimited import csv_bytes
from colgen.report import latex, markdown
from colgen.report.table import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SUFFIXES = (".csv", ".md", ".tex", ".svg", ".png", ".pdf")
_OUR_HEADER = codecs.BOM_UTF8 + b"input,instance,"

Record = Mapping[str, object]


class Findings(Protocol):
    def records(self) -> Sequence[Record]:
        """Every figure, for a program. The first two keys are `input` and `instance`."""

    def tables(self) -> Sequence[Table]:
        """The figures for a reader."""

    def plot(self, ax: "Axes") -> None: ...


def write(findings: Findings, paths: Sequence[str]) -> None:
    """Each is written even if another cannot be."""
    with ExitStack() as deliveries:
        for path in reversed(paths):
            deliveries.callback(_write, findings, path)


def _write(findings: Findings, path: str) -> None:
    suffix = writing.suffix_of(path)
    if suffix == ".csv":
        data = as_csv(findings.records())
    elif suffix == ".md":
        data = f"{markdown.document(findings.tables())}\n".encode()
    elif suffix == ".tex":
        data = f"{latex.document(findings.tables(), Path(path).stem)}\n".encode()
    else:
        from colgen.report.pictures import curve_picture

        data = curve_picture(findings.plot, suffix)
    writing.save(path, data)


def as_csv(records: Sequence[Record]) -> bytes:
    def cell(value: object) -> object:
        # A file's name may hold bytes that are no text.
        return value.encode(errors="backslashreplace").decode() if isinstance(value, str) else value

    keys = list(dict.fromkeys(key for record in records for key in record))
    return csv_bytes([keys, *([cell(record.get(key)) for key in keys] for record in records)])


def is_our_csv(path: Path) -> bool:
    """Such a file is no instance, and may be replaced."""
    if path.suffix.lower() == ".csv" and path.is_file():
        with suppress(OSError), path.open("rb") as file:
            return file.read(len(_OUR_HEADER)) == _OUR_HEADER
    return False
