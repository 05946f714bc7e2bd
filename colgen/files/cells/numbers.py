"""Numbers as people type them. The decimal mark is decided for many cells at once."""

import re
from collections.abc import Callable, Sequence

from colgen.files.cells.sheet import Cell, Row, Sheet, tidy
from colgen.problem import validation as valid
from colgen.problem.validation import InputError, quoted


def _pattern(decimal: str, grouping: str) -> re.Pattern[str]:
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?:[{grouping} '’][0-9]{{3}})+"
    fraction = rf"[{decimal}][0-9]+"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:[{decimal}][0-9]*)?|{fraction})(?:[eE][+-]?[0-9]+)?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_SIMPLE = {mark: re.compile(rf"[0-9]+(?:[{mark}][0-9]+)?").fullmatch for mark in ".,"}
_TO_PYTHON = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}


def value_of(cell: Cell, decimal: str) -> float | None:
    if not isinstance(cell, str):
        return cell
    if _SIMPLE[decimal](cell):
        return float(cell.replace(",", "."))
    text = tidy(cell).replace("−", "-")
    return (
        float(text.translate(_TO_PYTHON[decimal])) if _PATTERNS[decimal].fullmatch(text) else None
    )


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
            self._note("decimal commas")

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

    def _complaint(self, text: str) -> str:
        if not text:
            return "it is empty"
        if text.startswith("="):
            return "its formula has no saved value; open the file in a spreadsheet and save it"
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
            self._note(f"{tidy(doubtful[-1])} as {value_of(doubtful[-1], usual):g} (--decimal)")
            return usual
        unmarked = [value for text, value in point.items() if value and "," not in text]
        if usual == "." and marks == {","} and unmarked and max(unmarked) < 1000:
            self._note(f"{tidy(doubtful[-1])} as {point[doubtful[-1]]:g} (--decimal)")
            return "."
        text = doubtful[-1]
        raise sheet.error(
            texts[text],
            f"{quoted(tidy(text))} could be {point[text]:g} or {comma[text]:g}; "
            "say which mark is the decimal one with --decimal . or --decimal ,",
        )

    def _note(self, note: str) -> None:
        if note not in self.sheet.notes:
            self.sheet.notes.append(note)


def agrees(stated: float, parts: Sequence[float]) -> bool:
    """Whether a total matches its parts, which a sheet may show rounded."""
    total = sum(parts)
    is_whole = stated.is_integer() and all(part.is_integer() for part in parts)
    return abs(stated - total) <= (1e-12 if is_whole else 1e-3) * total


def number_list(sheet: Sheet, row: Row, cells: Sequence[Cell], what: str) -> list[float]:
    """Numbers in several cells, or in one such as `7; 4,9; 3,4` or `7,5,4`."""
    parts: list[Cell] = []
    for cell in cells:
        if not isinstance(cell, str):
            parts.append(cell)
            continue
        pieces = re.split(r"\s*[;/|]\s*|,?\s+", tidy(cell).strip("[]"))
        if len(pieces) == 1 and pieces[0].count(",") == 1 and "." not in cell and not sheet.decimal:
            raise sheet.error(
                row, f"{what}: {quoted(cell)} could be one number or two; settle it with --decimal"
            )
        if len(pieces) == 1 and (sheet.decimal != "," or cell.count(",") > 1):
            pieces = pieces[0].split(",")
        parts += filter(None, pieces)
    numbers = Numbers(sheet, [(row, part) for part in parts])
    return [numbers.read(row, part, what) for part in parts]
