"""The number formats of XLSX and XLS that make a stored number something else."""

import re
from collections.abc import Mapping, Sequence
from datetime import date

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from colgen.files.cells import dates
from colgen.files.cells.row import Cell

# ECMA-376, part 1, 18.8.30: East Asian dates, which a file need not spell out.
_BUILT_IN = BUILTIN_FORMATS | dict.fromkeys([*range(27, 37), *range(50, 59)], "yyyy-mm-dd")


class Formats:
    def __init__(self, by_style: Sequence[int], own_codes: Mapping[int, str], from_1904: bool):
        codes = dict(enumerate(own_codes.get(key) or _BUILT_IN.get(key, "") for key in by_style))
        self._dates = {style for style, code in codes.items() if is_date_format(code)}
        self._durations = {style for style in self._dates if is_timedelta_format(codes[style])}
        self._digits = {n: len(code) for n, code in codes.items() if re.fullmatch("00+", code)}
        self._epoch = MAC_EPOCH if from_1904 else WINDOWS_EPOCH

    def shown(self, number: float, style: int) -> Cell:
        if style in self._dates and 0 <= number < (date.max - self._epoch.date()).days:
            # To the second, as 08:00 may be stored as a little less.
            serial = round(number * 86_400) / 86_400
            return dates.shown(from_excel(serial, self._epoch, style in self._durations))
        if style in self._digits and number.is_integer() and number >= 0:
            return str(int(number)).zfill(self._digits[style])  # 7 shown as 007 is a name
        return number
