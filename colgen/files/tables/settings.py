"""A workbook's sheet of settings, which stand in for options."""

from typing import Any

from colgen.files.cells.numbers import Numbers, number_list
from colgen.files.cells.sheet import Sheet
from colgen.files.tables import vocabulary
from colgen.problem import validation as valid
from colgen.problem.instance import rate_list
from colgen.problem.validation import located, quoted

_PHRASES = {
    "name": ("name", "ad", "isim"),
    "time_unit": ("time unit", "zaman birimi"),
    "workers": ("workers", "isci sayisi"),
    "unload_rates": ("unload rates", "unloading rates", "bosaltma sureleri"),
    "load_rates": ("load rates", "loading rates", "yukleme sureleri"),
    "max_door_time": ("max door time", "max time"),
    "crossing": ("crossing", "gecis suresi"),
    "pace": ("pace", "tempo"),
}
_KEYS = {phrase: key for key, phrases in _PHRASES.items() for phrase in phrases}


def read_settings(sheet: Sheet) -> dict[str, Any]:
    """A row holds a setting's name, then its value. Rates may take a cell each."""
    settings: dict[str, Any] = {}
    for row in sheet.rows:
        label = row.text(0)
        key = _KEYS.get(vocabulary.phrase(label))
        filled = max(column for column, text in enumerate(row.texts()) if text)
        cells = [row.cell(column) for column in range(1, filled + 1)]
        if not cells or vocabulary.phrase(label) in ("setting", "option", "ayar"):
            continue
        if key is None:
            known = ", ".join(phrases[0] for phrases in _PHRASES.values())
            raise sheet.error(row, f"unknown setting {quoted(label)}; the settings are {known}")
        if key in settings:
            raise sheet.error(row, f"the setting {quoted(label)} is repeated")
        if key in ("name", "time_unit"):
            settings[key] = row.text(1)
        elif key.endswith("rates"):
            if "" in row.texts()[1:filled]:
                raise sheet.error(row, f"{label}: there is a gap among them")
            rates = number_list(sheet, row, cells, label)
            with located(f"{sheet.place(row)}: {label}"):
                settings[key] = rate_list(rates)
        else:
            convert = valid.count() if key == "workers" else valid.amount
            settings[key] = Numbers(sheet, [(row, cells[0])]).read(row, cells[0], label, convert)
    return settings
