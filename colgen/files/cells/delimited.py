"""CSV and TSV: reading them in any encoding and with any separator, and writing them."""

import csv
import functools
import io
import itertools
import re
from collections.abc import Callable, Iterable, Sequence

from colgen.files import storage
from colgen.files.cells.row import Row, is_blank
from colgen.files.cells.sheet import Sheet, require_room
from colgen.model.validation import InputError, plain

# In order of preference: a comma in a file that also has semicolons is likely a decimal mark.
_SEPARATORS = "\t;|,"
_SAMPLE_ROWS = 60
_SIGNS = "[ƒ†‡ˆ‰‹›˜¡-¨ª¬¯±´¶-º¼-¿×÷]"
_GIBBERISH = re.compile(
    rf"[\ufffd\0]|[À-ÿĞğİıŞş]{{5}}|[^\W\d]{_SIGNS}|{_SIGNS}[^\0-\x7f]|[ÃÄÅ][\x80-¿ŸœŒ–]"
)
# The accented letters of Mac Roman and DOS lie where Windows has marks and the rarest letters.
_MISPLACED = re.compile(
    r"Ÿ|[a-z][ŠŒ]|[^\W\daeiouy]š(?![aeiouyÀ-ÿ])|[aeiou]–[aeiou]"
    r"|(?:[A-Za-z][‘“”•—›‚„]|[€…™ƒ†])[a-z]"
)
_TEXT_FORMULA = re.compile(r'="((?:[^"]|"")*)"')  # which keeps the zeros of ="007" in a spreadsheet
# A spreadsheet takes these for the start of a formula, unless an apostrophe comes first.
_FORMULA = re.compile(r"'*(\s*[=+\-@]|[\t\r])")


def parse(
    data: bytes,
    encoding: str | None,
    separator: str | None,
    insist: bool,
    is_header: Callable[[list[str]], bool],
) -> Sheet:
    """Unless told to `insist`, use the given encoding and separator only where they are needed.

    A separator is preferred if it yields a row that `is_header`.
    """
    notes: list[str] = []
    text = _decode(data, encoding, insist, notes)
    first_line = 1
    if declared := re.match(r'"?sep=([^\r\n])"?[ \t,;]*\r?\n', text, re.IGNORECASE):
        text, first_line = text[declared.end() :], 2
        separator = separator if separator and insist else declared[1]
        if separator == '"':
            raise InputError("line 1: a quotation mark cannot separate cells")
    elif not (separator and insist):
        marks = (separator or "") + _SEPARATORS
        separator = max(marks, key=lambda mark: _fitness(text, mark, is_header))
    require_room(text.count(separator) + text.count("\n"))

    reader = csv.reader(_lines(text, separator), delimiter=separator, strict=True)
    rows, number = [], first_line
    new_row = functools.partial(tuple.__new__, Row)  # twice as quick as Row()
    try:
        for cells in reader:
            if not is_blank(cells):
                rows.append(new_row((number, cells)))
            number = first_line + reader.line_num
    except csv.Error as error:
        raise InputError(f"line {number}: a quoted cell is broken or cut off ({error})") from None
    if not rows:
        raise InputError("the file is empty")
    if '="' in text:
        rows = [Row(row.number, [_as_shown(str(cell)) for cell in row.cells]) for row in rows]
    may_have_faults = "#" in text or "Err:" in text  # as each of `ERRORS` begins
    return Sheet(None, rows, separator, may_have_faults=may_have_faults, notes=notes)


def csv_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    """With a byte-order mark, without which Excel would not read it as UTF-8."""

    def safe(value: object) -> object:
        if isinstance(value, float):
            return plain(float(f"{value:.12g}"))
        return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value

    text = io.StringIO()
    csv.writer(text).writerows([safe(value) for value in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")


def unguarded(text: str) -> str:
    """Without the apostrophe that `csv_bytes` puts before what would pass for a formula."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _as_shown(cell: str) -> str:
    formula = _TEXT_FORMULA.fullmatch(cell.strip())
    return formula[1].replace('""', '"') if formula else cell


def _lines(text: str, separator: str) -> io.StringIO:
    """Without spaces outside a cell's quotes, which the csv module would take for text."""
    if ' "' in text or '" ' in text:
        edge = re.escape(separator)
        quoted_cell = rf'(?:^|(?<=[{edge}\r])) *("(?:[^"]|"")*+") *(?=[{edge}\r\n]|\Z)'
        text = re.sub(quoted_cell, r"\1", text, flags=re.MULTILINE)
    if separator == "\t" and '"' in text:
        # Many writers of TSV quote nothing, so a cell such as `"Big" Joe` is meant as it stands.
        whole, partly = r'"(?:[^"]|"")*+"(?![^\t\r\n])', r'("[^"\t\r\n]*"[^\t\r\n]+)'
        text = re.sub(rf"(?<![^\t\r\n])(?:{whole}|{partly})", _quoted_whole, text)
    return io.StringIO(text, newline="")


def _quoted_whole(cell: re.Match[str]) -> str:
    return '"{}"'.format(cell[1].replace('"', '""')) if cell[1] else cell[0]


def _fitness(
    text: str, separator: str, is_header: Callable[[list[str]], bool]
) -> tuple[bool, int, int]:
    reader = csv.reader(io.StringIO(text[:500_000], newline=""), delimiter=separator)
    try:
        rows = list(itertools.islice(reader, _SAMPLE_ROWS))
    except csv.Error:
        return False, 0, 0
    has_header = any(is_header(row) for row in rows[:12] if 1 < len(row) < 200)
    # A title line or two may hold any mark, so only large differences count.
    splits, splits_twice = (
        round(3 * sum(len(row) > n for row in rows) / len(rows)) for n in (1, 2)
    )
    return has_header, splits, splits_twice


def _decode(data: bytes, encoding: str | None, insist: bool, notes: list[str]) -> str:
    if encoding and insist:
        return storage.decode(data, encoding)
    if not storage.marked_encoding(data) and data[:200].count(0) > 0.3 * len(data[:200]):
        return storage.decode(data, "utf-16-le" if data[0] else "utf-16-be")
    if storage.is_unicode(data):
        return storage.decode(data)
    if encoding:
        return storage.decode(data, encoding)

    # Windows' Turkish and Western code pages agree on all but a few letters, and of those the
    # Turkish are the likelier. Text in any other code page comes out as strings of odd signs.
    text = data.decode("cp1254", errors="replace")
    if found := _GIBBERISH.search(text) or _MISPLACED.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise InputError(
            f"line {line}: the text is neither UTF-8 nor Windows-1254 throughout; "
            "name its --encoding, such as cp1250 or mac-roman, or save it as UTF-8"
        )
    notes.append("Windows-1254 text (--encoding)")
    return text
