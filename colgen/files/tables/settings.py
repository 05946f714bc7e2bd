"""A workbook's sheet of settings, which stand in for options."""

import re
from collections.abc import Collection
from typing import Any

from colgen.files.cells.numbers import Numbers, number_list
from colgen.files.cells.row import ERRORS, NOTHING, Row, width
from colgen.files.cells.sheet import Sheet
from colgen.files.cells.times import exact, spelling
from colgen.files.tables import vocabulary
from colgen.files.tables.options import CLOCK_OPTIONS
from colgen.files.tables.stated import Stated
from colgen.files.tables.units import TimeUnits, seconds_in_title
from colgen.model import validation as valid
from colgen.model.instance import LOADINGS, rate_list
from colgen.model.option_names import flag_of
from colgen.model.validation import located, quoted

_PHRASES = {
    "name": ("name", "ad", "isim"),
    "time_unit": ("time unit", "zaman birimi"),
    "workers": ("workers", "isci sayisi"),
    "unload_rates": ("unload rates", "unloading rates", "bosaltma sureleri"),
    "load_rates": ("load rates", "loading rates", "yukleme sureleri"),
    "max_door_time": ("max door time", "max time", "azami kapi suresi"),
    "crossing": ("crossing", "gecis suresi"),
    "pace": ("pace", "tempo"),
    "day_start": ("day start", "day starts", "shift start", "vardiya baslangici", "gun baslangici"),
    "shift": ("shift end", "shift ends", "end of shift", "shift", "vardiya sonu", "vardiya bitisi"),
    "setup": ("setup", "setup time", "hazirlik suresi"),
    "inbound_setup": ("inbound setup", "gelen hazirlik suresi"),
    "outbound_setup": ("outbound setup", "giden hazirlik suresi"),
    "loading": ("loading", "yukleme sekli"),
}
_KEYS = {phrase: key for key, phrases in _PHRASES.items() for phrase in phrases}
_HEADINGS = ("setting", "settings", "option", "parameter", "ayar")


def read_settings(
    sheet: Sheet, where: str, replaced: Collection[str], units: TimeUnits, wants_times: bool
) -> dict[str, Any]:
    """A row holds a setting's name, then its value. Rates may take a cell each."""
    labels = _label_column(sheet)
    beside_labels = range(labels + 1, width(sheet.rows))
    columns = list(beside_labels)
    headers = [row for row in sheet.rows if _is_header(row, labels)]
    rows = [row for row in sheet.rows if row not in headers]
    sheet.unmerge(rows)
    settings: dict[str, Any] = {}
    unit_columns: list[int] = []
    for row in sheet.rows:
        label = row.text(labels)
        key = _KEYS.get(vocabulary.phrase(label))
        is_title = headers and row.number < headers[0].number
        if row in headers:
            sheet.use_as_header([row])
            columns = _value_columns(sheet, row, beside_labels)
            unit_columns = vocabulary.columns_for("measure", row.texts())
        elif key is None or (is_title and key in CLOCK_OPTIONS):  # a title may name the shift
            if label and not is_title and any(map(row.text, columns)):
                known = ", ".join(phrases[0] for phrases in _PHRASES.values())
                raise sheet.error(row, f"unknown setting {quoted(label)}; the settings are {known}")
        elif not (own := _filled(row, columns, key)):
            sheet.use([row], [labels], ignoring=[n for n in columns if row.text(n) in NOTHING])
            if key == "day_start":  # as in the template, whose Trucks sheet is surely meant
                settings.setdefault("times", "yes")
        elif (option := "setup" if key.endswith("setup") else key) in replaced:
            sheet.leave_out([row], f"{flag_of(option)} replaces it")
        elif key in CLOCK_OPTIONS and not wants_times:
            sheet.leave_out([row], "--times no")
        elif key in settings:
            raise sheet.error(row, f"the setting {quoted(label)} is repeated")
        elif key in CLOCK_OPTIONS:
            sheet.use([row], [labels, *own])
            unit = seconds_in_title(label, *map(row.text, unit_columns))
            stated = Stated(key, spelling(row.cell(own[0])), None, where, "", label, unit)
            settings[key] = _of_clock(sheet, row, own[0], stated)
        else:
            sheet.use([row], [labels, *own])
            settings[key] = _value(sheet, row, own, key, label)
            if key not in ("name", "workers"):
                beside = own if key == "time_unit" else unit_columns
                units.check(sheet, row, label, *map(row.text, beside))
    return settings


def _label_column(sheet: Sheet) -> int:
    """The one with the most names of settings, or else the first that holds anything."""
    cells = [(n, text) for row in sheet.rows for n, text in enumerate(row.texts()) if text]
    known = [n for n, text in cells if vocabulary.phrase(text) in _KEYS]
    return max(sorted(known), key=known.count, default=min(cells)[0])


def _is_header(row: Row, labels: int) -> bool:
    titles = [title for title in row.texts()[labels + 1 :] if title]
    is_named = vocabulary.phrase(row.text(labels)) in _HEADINGS
    return bool(titles) and (is_named or titles[0] == "Value" or vocabulary.crew_of(titles[0]) == 1)


def _value_columns(sheet: Sheet, header: Row, columns: range) -> list[int]:
    found = [
        column
        for column in columns
        if not any(vocabulary.has_role(role, header.text(column)) for role in ("remark", "unit"))
    ]
    for crew, column in enumerate(found, 1):
        if vocabulary.crew_of(header.text(column)) not in (None, crew):
            raise sheet.error(header, "the headings must count 1, 2, ... workers with no gap")
    return found


def _filled(row: Row, columns: list[int], key: str) -> list[int]:
    """The columns of the row's value, without the remarks that may follow it."""
    if key in ("name", "time_unit"):
        return [column for column in columns[:1] if row.text(column)]
    texts = [row.text(column) for column in columns]
    while texts and (texts[-1] in NOTHING or _is_prose(texts)):
        texts.pop()
    return columns[: len(texts) if key.endswith("rates") else min(len(texts), 1)]


def _is_prose(texts: list[str]) -> bool:
    """Of the last text. Next to a number, `0.9 min` is more likely a value with its unit."""
    *before, text = texts
    has_word = re.search(r"[^\W\d]{2}", text) is not None and text not in ERRORS
    return bool(before) and has_word and not (text[0].isdigit() and before[-1])


def _of_clock(sheet: Sheet, row: Row, column: int, stated: Stated) -> Stated | str:
    """A time is read later, along with those of the trucks."""
    if stated.role == "loading":
        with located(f"{sheet.place(row)}: {stated.title}"):
            return valid.one_of(LOADINGS)(stated.text.lower())
    if stated.role == "setup" and re.search("[,;]", stated.text):
        cause = "could be one time or two; write 2.5, or use Inbound setup and Outbound setup"
        raise sheet.error(row, f"{quoted(stated.text)} {cause}")
    cell = exact(row.cell(column))
    number = Numbers(sheet, [(row, cell)]).find(cell)
    return stated._replace(number=number, place=f"{sheet.place(row)}: {stated.title}")


def _value(sheet: Sheet, row: Row, columns: list[int], key: str, label: str) -> object:
    cells = [row.cell(column) for column in columns]
    if key in ("name", "time_unit"):
        return row.text(columns[0])
    if not key.endswith("rates"):
        convert = valid.count() if key == "workers" else valid.amount
        return Numbers(sheet, [(row, cells[0])]).read(row, cells[0], label, convert)
    if not all(map(row.text, columns)):
        raise sheet.error(
            row, f"{label}: there is a gap among them; fill it, or empty what follows"
        )
    rates = number_list(sheet, row, cells, label)
    if len(rates) == 1:
        sheet.warn(
            f"{quoted(label)} has one rate, so each of those doors gets 1 worker; "
            "add the rates for 2, 3, ... workers to allow larger crews"
        )
    with located(f"{sheet.place(row)}: {label}"):
        return rate_list(rates)
