"""The number formats of XLSX and XLS that make a stored number something else."""

import re
from collections.abc import Mapping, Sequence
from datetime import date, timedelta

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from colgen.files.cells.row import Cell
from colgen.files.cells.stored_times import Abridged, counted, shown

# ECMA-376, part 1, 18.8.30: East Asian and Thai dates and times, which a file need not spell out.
_BUILT_IN = BUILTIN_FORMATS | dict.fromkeys(
    [*range(27, 37), *range(50, 59), *range(71, 82)], "yyyy-mm-dd"
)
_WITH_COLON = r'[#0]{1,2}(?:\\:|":")[#0]{2}(?:;.*)?'  # which shows 130 as 01:30


class Formats:
    def __init__(self, by_style: Sequence[int], own_codes: Mapping[int, str], from_1904: bool):
        codes = dict(enumerate(own_codes.get(key) or _BUILT_IN.get(key, "") for key in by_style))
        self._dates = {style: code.lower() for style, code in codes.items() if is_date_format(code)}
        self._digits = {n: len(code) for n, code in codes.items() if re.fullmatch("00+", code)}
        self._colons = {n for n, code in codes.items() if re.fullmatch(_WITH_COLON, code)}
        self._epoch = MAC_EPOCH if from_1904 else WINDOWS_EPOCH

    def shown(self, number: float, style: int) -> Cell:
        if style in self._dates and 0 <= number < (date.max - self._epoch.date()).days:
            return self._time(number, self._dates[style])
        if style in self._digits and number.is_integer() and number >= 0:
            return str(int(number)).zfill(self._digits[style])  # 7 shown as 007 is a name
        if style in self._colons and number.is_integer() and number >= 0:
            return Abridged.of(f"{number:.0f}", "{:02}:{:02}".format(*divmod(int(number), 100)))
        return number

    def _time(self, number: float, code: str) -> str:
        serial = round(number * 86_400) / 86_400  # 08:00 may be stored as a little less
        is_length = is_timedelta_format(code)
        name = shown(from_excel(serial, self._epoch, is_length))
        exact = counted(timedelta(serial), self._epoch)
        if not (is_length or "s" in code):
            exact = exact.removesuffix(":00")
        if "-" in exact and not ("h" in code or ":" in code):
            exact = exact.removesuffix(" 00:00")  # a date alone
        return Abridged.of(name, exact)
