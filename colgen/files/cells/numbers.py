"""Numbers as people type them. The decimal mark is decided for many cells at once."""

import re
import unicodedata
from collections.abc import Callable, Sequence

from colgen.files.cells.row import Cell, Row, column_cells, tidy
from colgen.files.cells.sheet import Sheet
from colgen.model import validation as valid
from colgen.model.limits import LARGEST_NUMBER
from colgen.model.validation import InputError, quoted


def _pattern(decimal: str, grouping: str) -> re.Pattern[str]:
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?:[{grouping} '’][0-9]{{3}})+"
    fraction = rf"[{decimal}][0-9]+"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:[{decimal}][0-9]*)?|{fraction})(?:[eE][+-]?[0-9]+)?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_SIMPLE = {mark: re.compile(rf"[0-9]+(?:[{mark}][0-9]+)?").fullmatch for mark in ".,"}
_TO_ASCII = str.maketrans("−０１２３４５６７８９．，", "-0123456789.,")
_TO_PYTHON = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}

# A bare 3/4 may be a date or a list, so only `number_list` takes it for a fraction.
_MIXED_NUMBER = re.compile(
    r"([0-9]{1,15}) ([0-9]{1,3})/([1-9][0-9]{0,2})|([0-9]{0,15}) ?([¼-¾⅐-⅞])"
)
_FRACTION = re.compile(r"[0-9]+/[0-9]+")


def value_of(cell: Cell, decimal: str) -> float | None:
    if not isinstance(cell, str):
        return cell
    if _SIMPLE[decimal](cell):
        return float(cell.replace(",", "."))
    text = tidy(cell).translate(_TO_ASCII)
    if _PATTERNS[decimal].fullmatch(text):
        return float(text.translate(_TO_PYTHON[decimal]))
    if found := _MIXED_NUMBER.fullmatch(text):
        if found[5]:
            return int(found[4] or 0) + unicodedata.numeric(found[5])
        whole, above, below = map(int, found.groups()[:3])
        return whole + above / below if above < below else None
    return None


def is_number(cell: Cell) -> bool:
    return value_of(cell, ".") is not None or value_of(cell, ",") is not None


class Numbers:
    """Reads the given cells, all with one decimal mark."""

    def __init__(self, sheet: Sheet, cells: Sequence[tuple[Row, Cell]]):
        self.sheet = sheet
        # Each distinct text is looked at once, with the first row that has it.
        texts = {cell: row for row, cell in reversed(cells) if isinstance(cell, str)}
        readings = {mark: {text: value_of(text, mark) for text in texts} for mark in ".,"}
        self.decimal = self._decimal_mark(texts, readings)
        self._values = readings[self.decimal]
        if self.decimal == "," and any("," in text for text in texts):
            sheet.note("decimal commas")

    def find(self, cell: Cell) -> float | None:
        return self._values[cell] if cell in self._values else value_of(cell, self.decimal)

    def read(
        self, row: Row, cell: Cell, what: str, convert: Callable[[float], float] = valid.amount
    ) -> float:
        value = self.find(cell)
        try:
            if value is None:
                raise InputError(self._complaint(tidy(cell)))
            return convert(value)
        except InputError as error:
            raise self.sheet.error(row, f"{what}: {error}") from None

    def read_column(self, rows: Sequence[Row], column: int, what: str) -> list[float]:
        """Amounts. Only a column that has a fault is read cell by cell, to find its place."""
        cells = column_cells(rows, column)
        values = {cell: self.find(cell) for cell in set(cells)}
        amounts = {c: v for c, v in values.items() if v is not None and 0 <= v <= LARGEST_NUMBER}
        if len(amounts) == len(values):
            return [amounts[cell] for cell in cells]
        return [self.read(row, row.cell(column), what) for row in rows]

    def _complaint(self, text: str) -> str:
        if not text:
            return "it is empty"
        if text.startswith("="):
            return f"{quoted(text)} is a formula with no saved value; type the number"
        if is_number(text):
            return f"{quoted(text)} does not suit the decimal mark {self.decimal!r} (--decimal)"
        return f"expected a number, found {quoted(text)}"

    def _decimal_mark(
        self, texts: dict[str, Row], readings: dict[str, dict[str, float | None]]
    ) -> str:
        sheet, point, comma = self.sheet, readings["."], readings[","]
        if sheet.decimal and sheet.insists_on_decimal:
            return sheet.decimal
        need_point = sum(comma[text] is None and point[text] is not None for text in texts)
        need_comma = sum(point[text] is None and comma[text] is not None for text in texts)
        if need_point or need_comma:
            return "." if need_point >= need_comma else ","
        doubtful = [text for text in texts if point[text] != comma[text]]
        if not doubtful or sheet.decimal:
            return sheet.decimal or "."

        # A spreadsheet writes "," between cells where the decimal mark is ".", and ";" where it
        # is ",". That settles 1.250 or 1,250, unless the file could have come from elsewhere.
        marks = {mark for text in doubtful for mark in ".," if mark in text}
        usual = {",": ".", ";": ","}.get(sheet.separator or "")
        if usual and marks == {usual}:
            sheet.note(f"{tidy(doubtful[-1])} as {value_of(doubtful[-1], usual):g} (--decimal)")
            return usual
        unmarked = [value for text, value in point.items() if value and "," not in text]
        if usual == "." and marks == {","} and unmarked and max(unmarked) < 1000:
            sheet.note(f"{tidy(doubtful[-1])} as {point[doubtful[-1]]:g} (--decimal)")
            return "."
        text = doubtful[-1]
        raise sheet.error(
            texts[text],
            f"{quoted(tidy(text))} could be {point[text]:g} or {comma[text]:g}; "
            "say which mark is the decimal one with --decimal . or --decimal ,",
        )


def number_list(sheet: Sheet, row: Row, cells: Sequence[Cell], what: str) -> list[float]:
    """Numbers in several cells, or in one such as `7; 4,9; 3/4` or `7,5,4`."""
    parts: list[Cell] = []
    for cell in cells:
        if not isinstance(cell, str):
            parts.append(cell)
            continue
        items = re.split(r"\s*[;|]\s*|,\s+", tidy(cell).strip("[]"))
        is_alone = len(cells) == len(items) == 1
        for item in filter(None, items):
            pieces = _pieces(item, sheet.decimal, is_alone, may_hold_commas=len(items) == 1)
            if pieces is None:
                advice = "write 0.75 for 3/4, and ; between numbers"
                advice = advice if "/" in item else "settle it with --decimal"
                raise sheet.error(
                    row, f"{what}: {quoted(item)} could be one number or two or more; {advice}"
                )
            parts += filter(None, pieces)
    numbers = Numbers(sheet, [(row, part) for part in parts])
    return [numbers.read(row, part, what) for part in parts]


def _pieces(
    text: str, decimal: str | None, is_alone: bool, may_hold_commas: bool
) -> list[str] | None:
    """The numbers in a text that has none of the clear marks between them. `None` if in doubt."""
    fraction = f"0 {text}" if _FRACTION.fullmatch(text) else text
    if _MIXED_NUMBER.fullmatch(fraction) and is_number(fraction):
        return None if is_alone and "/" in text else [fraction]
    if "/" in text:
        pieces = re.split(" ?/ ?", text)
        return pieces if is_alone and not any(" " in piece for piece in pieces) else None
    if " " in text or not may_hold_commas:
        return text.split()
    if text.count(",") == 1 and "." not in text and not decimal:
        return None
    return text.split(",") if decimal != "," or text.count(",") > 1 else [text]
