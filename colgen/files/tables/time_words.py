"""The English and Turkish titles of times. Unlike others, they do not show a row to be a header."""

from colgen.files.cells import zones
from colgen.files.tables.vocabulary import has_only, phrases, words

ROLES = ("arrival", "departure", "setup")

_SIDE_WORDS = {"inbound": 0, "incoming": 0, "gelen": 0, "outbound": 1, "outgoing": 1, "giden": 1}
_TIME_FILLER = frozenset(_SIDE_WORDS) | phrases(
    "time times date datetime timestamp at by of the truck trailer vehicle planned scheduled sched "
    "expected estimated est local min mins minutes saat saati zaman zamani tarih tarihi planlanan "
    "tahmini beklenen kamyon arac"
)
_TIME_ROLES = {
    "arrival": (
        phrases(
            "arrival arrivals arrive arrives arriving arr eta sta appointment appt earliest ready "
            "release checkin varis gelis giris randevu"
        ),
        _TIME_FILLER,
    ),
    "departure": (
        phrases(
            "departure departures depart departs departing dep etd std cutoff cut cpt due deadline "
            "latest leave leaves dispatch kalkis cikis ayrilis hareket termin"
        ),
        _TIME_FILLER | phrases("off out must son"),
    ),
    "setup": (
        phrases("setup changeover docking hazirlik yanasma"),
        _TIME_FILLER | phrases("duration sure suresi"),
    ),
    "order": (phrases("order sequence seq turn sira sirasi"), phrases("no nr number at door kapi")),
    "start": (phrases("start starts begin baslangic baslama"), _TIME_FILLER),
    "end": (phrases("end ends finish bitis"), _TIME_FILLER),
}
# What did happen counts only in a table that does not say what was planned.
_ACTUAL = phrases("actual act real gerceklesen fiili")
_ACTUAL_TITLES = {
    "ata": "arrival",
    "atd": "departure",
    "arrived": "arrival",
    "departed": "departure",
}
# Titles whose words mean nothing of the kind one by one.
_TIME_PHRASES = {
    "arrival": phrases(
        "time_in in_time check_in check_in_time gate_in available_from window_start"
    ),
    "departure": phrases("time_out out_time check_out check_out_time gate_out window_end"),
    "setup": phrases("set_up set_up_time"),
}
_DAY = phrases("day weekday gun gunu")
_DATE = _DAY | phrases("date tarih tarihi")
_CLOCK = phrases("time saat saati")
# Dates that say nothing of the day on which freight is handled.
_PAPERWORK = phrases(
    "booked booking created creation entered ordered invoice invoiced printed exported updated "
    "modified expiry expires rezervasyon kayit olusturma fatura"
)
_TRUCK_SHEETS = phrases(
    "trucks truck trailers vehicles times schedule timetable appointments arrivals departures "
    "kamyonlar araclar tirlar saatler randevular"
)


def columns_for(role: str, titles: list[str]) -> list[int]:
    planned = [words(zones.IN_TITLE.sub("", title)) for title in titles]
    actual = [
        tuple(_ACTUAL_TITLES.get(word, word) for word in title if word not in _ACTUAL)
        for title in planned
    ]
    found = [n for n, title in enumerate(planned) if _is_time(title, role)]
    return found or [n for n, title in enumerate(actual) if _is_time(title, role)]


def _is_time(title: tuple[str, ...], role: str) -> bool:
    return " ".join(title) in _TIME_PHRASES.get(role, ()) or has_only(title, *_TIME_ROLES[role])


def day_columns_for(role: str, titles: list[str]) -> list[int]:
    """Such as Departure day."""
    return [
        n
        for n, title in enumerate(map(words, titles))
        if _DAY.intersection(title) and _is_time(tuple(w for w in title if w not in _DAY), role)
    ]


def names_date(title: str) -> bool:
    return not _DATE.isdisjoint(words(title)) and _CLOCK.isdisjoint(words(title))


def is_paperwork(title: str) -> bool:
    return not _PAPERWORK.isdisjoint(words(title))


def is_time_title(title: str) -> bool:
    return any(columns_for(role, [title]) for role in ROLES)


def is_filler(text: str) -> bool:
    return _TIME_FILLER.union(_ACTUAL).issuperset(words(text))


def side_in_title(title: str) -> int | None:
    """Of a column of times, such as Outbound arrival."""
    return next((_SIDE_WORDS[word] for word in words(title) if word in _SIDE_WORDS), None)


def names_truck_sheet(name: str) -> bool:
    return has_only(words(name), _TRUCK_SHEETS.union(_SIDE_WORDS), phrases("and ve"))
