"""A random day in any spelling and format comes back exactly, or is refused with its cause."""

import csv
import random
import re
from datetime import UTC, datetime, timedelta, timezone
from itertools import pairwise
from typing import NamedTuple

import pandas as pd
import polars as pl
import pytest

import colgen
from tests.seeds import seeds
from tests.tables import workbooks
from tests.tables.workbooks import ods_cell, xlsx_cell

HOUR, DAY = 3600, 86_400
LANES = [{"From": name, "To": to, "Qty": 1} for name, to in zip("ABCD", "XYXY", strict=True)]
DAY_0, DAY_0_OF_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)
# What a refusal may be about. Each is a doubt that the user can settle.
CAUSES = re.compile(
    "could be the time .* times=.clock|no clear clock times|could be on .* day_start="
    "|(could begin the day|is before the day starts).* day_start="
)


class When(NamedTuple):
    midnight: datetime
    seconds: int

    @property
    def moment(self):
        return self.midnight + timedelta(seconds=self.seconds)

    @property
    def days(self):
        return self.seconds // DAY

    def __format__(self, form):
        return format(self.moment, form)

    def since(self, day_0):
        return (self.moment - day_0).total_seconds()

    def in_zone(self, rng):
        offset = timedelta(minutes=rng.choice([-480, -210, 0, 60, 120, 345, 780]))
        return self.moment.replace(tzinfo=UTC).astimezone(timezone(offset))


def nearly(t, rng):
    """As Excel's strict form stores a moment."""
    return t.moment - timedelta(microseconds=rng.randrange(2))


def iso_length(seconds, rng):
    hours, rest = divmod(int(seconds), HOUR)
    before = divmod(int(seconds) - 1, 60)
    return rng.choice(
        [
            f"PT{hours:02}H{rest // 60:02}M{rest % 60:02}S",
            f"P{hours // 24}DT{hours % 24}H{rest}S",
            f"PT{before[0]}M{before[1]}.9999999S" if seconds else "PT0S",
        ]
    )


def counts(wrap):
    """The ways in which a spreadsheet's number holds a time."""
    return {
        "clock": lambda t, rng: wrap(t.seconds % DAY / DAY, "h:mm"),
        "days": lambda t, rng: wrap(t.seconds / DAY, rng.choice(workbooks.FORMATS[1:])),
        "date": lambda t, rng: wrap(t.since(DAY_0) / DAY, rng.choice(workbooks.FORMATS[1:])),
    }


def counts_from_1904(wrap):
    return counts(wrap) | {"date": lambda t, rng: wrap(t.since(DAY_0_OF_1904) / DAY, "h:mm")}


# A name starts with what the spelling tells: the clock alone, the days since the first, or a date.
TEXTS = {
    "clock": lambda t, rng: f"{t:%H:%M:%S}",
    "clock, 12 hours": lambda t, rng: f"{t:%I:%M:%S %p}",
    "clock, dots": lambda t, rng: f"{t:%H.%M.%S}",
    "clock, digits": lambda t, rng: f"{t:%H%M%S}",
    "clock, number": lambda t, rng: f"{t:%H%M%S}".lstrip("0") or "0",
    "clock, Python's date": lambda t, rng: f"1900-01-01 {t:%H:%M:%S}",
    "clock, minutes with h": lambda t, rng: f"{t:%Hh%M}",
    "clock, minutes with a dot": lambda t, rng: f"{t:%H.%M}",
    "clock, minutes in digits": lambda t, rng: f"{t:%H%M}",
    "days, after": lambda t, rng: f"{t:%H:%M:%S}" + f" +{t.days}d" * bool(t.days),
    "days, bracketed": lambda t, rng: f"{t:%I:%M:%S %p}" + f" (+{t.days})" * bool(t.days),
    "days, as hours": lambda t, rng: f"{t.seconds // HOUR}:{t:%M:%S}",
    "days, as pandas": lambda t, rng: f"{t.days} days {t:%H:%M:%S}",
    "days, as Python": lambda t, rng: str(timedelta(seconds=t.seconds)),
    "days, as .NET": lambda t, rng: f"{t.days}." * bool(t.days) + f"{t:%H:%M:%S}",
    "days, as ISO": lambda t, rng: iso_length(t.seconds, rng),
    "days, as openpyxl": lambda t, rng: f"1900-01-0{t.days} " * bool(t.days) + f"{t:%H:%M:%S}",
    "date": lambda t, rng: nearly(t, rng).isoformat(),
    "date, day first": lambda t, rng: f"{t:%d/%m/%Y %H:%M:%S}",
    "date, month first": lambda t, rng: f"{t:%m/%d/%y %I:%M:%S %p}",
    "date, mixed": lambda t, rng: format(t, rng.choice(["%F %T", "%d/%m/%Y %T", "%d.%m.%Y %T"])),
    "date, words": lambda t, rng: f"{t:%a %d %b %Y, %H:%M:%S}",
    "date, basic": lambda t, rng: f"{t:%Y%m%dT%H%M%S}",
    "date, digits": lambda t, rng: f"{t:%Y%m%d%H%M%S}",
    "date, minutes in digits": lambda t, rng: f"{t:%Y%m%d%H%M}",
    "date, serial": lambda t, rng: repr(t.since(DAY_0) / DAY),
    "date, Unix": lambda t, rng: f"{t.since(datetime(1970, 1, 1)):.0f}",
    "date, Unix in ms": lambda t, rng: f"{t.since(datetime(1970, 1, 1)):.0f}000",
    "date, offsets": lambda t, rng: t.in_zone(rng).isoformat(),
    "date, offsets from GMT": lambda t, rng: f"{t.in_zone(rng):%F %T GMT%z}",
}
VALUES = {
    "clock": lambda t, rng: t.moment.time(),
    "days": lambda t, rng: timedelta(seconds=t.seconds, microseconds=-rng.randrange(2)),
    "date": nearly,
    "date, offsets": lambda t, rng: t.in_zone(rng),
}
STRICT = {
    "clock": lambda t, rng: xlsx_cell(
        nearly(t, rng).time() if t.seconds % DAY else "00:00:00", "h:mm", "d"
    ),
    "days": lambda t, rng: xlsx_cell(iso_length(t.seconds, rng), "[h]:mm:ss", "d"),
    "days, from day 0": lambda t, rng: xlsx_cell(f"{When(DAY_0, t.seconds):%FT%T}", "h:mm", "d"),
    "date": lambda t, rng: xlsx_cell(nearly(t, rng).isoformat(), "m/d/yy h:mm", "d"),
    "date, offsets": lambda t, rng: xlsx_cell(t.in_zone(rng).isoformat(), "m/d/yy h:mm", "d"),
}


def ods_spellings(day_0):
    return {
        "clock": lambda t, rng: ods_cell("time", iso_length(t.seconds % DAY, rng)),
        "days": lambda t, rng: ods_cell("time", iso_length(t.seconds, rng)),
        "days, from day 0": lambda t, rng: ods_cell("date", f"{When(day_0, t.seconds):%FT%T}"),
        "date": lambda t, rng: rng.choice(
            [
                ods_cell("date", nearly(t, rng).isoformat()),
                ods_cell("time", iso_length(t.since(day_0), rng)),
            ]
        ),
    }


def as_csv(file, rows):
    with file.open("w", newline="") as stream:
        csv.writer(stream).writerows(rows)
    return file


def as_records(file, rows):
    return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]


def as_frame(kind):
    def write(file, rows):
        records = [
            {k: None if v == "" else v for k, v in r.items()} for r in as_records(file, rows)
        ]
        return kind(records)

    return write


def with_dates_apart(file, rows):
    """A cell is a date and a time."""
    cells = [[name, *(arrival or ("", "")), *(due or ("", ""))] for name, arrival, due in rows[1:]]
    titles = ["Truck", "Arrival date", "Arrival time", "Departure date", "Departure time"]
    return as_records(file, [titles, *cells])


APART = {
    "date": lambda t, rng: (t.moment.date(), t.moment.time()),
    "date, at midnight": lambda t, rng: (f"{t:%F} 00:00:00", f"{t:%I:%M:%S %p}"),
    "date, digits": lambda t, rng: (f"{t:%Y%m%d}", f"{t:%H%M%S}"),
    "date, day first": lambda t, rng: (f"{t:%d/%m/%Y}", f"{t:%T}"),
}
FORMATS = {
    "text.csv": (as_csv, TEXTS),
    "lanes.csv": (as_csv, TEXTS),
    "values": (as_records, VALUES),
    "pandas": (as_frame(pd.DataFrame), VALUES),
    "polars": (as_frame(pl.DataFrame), VALUES),
    "dates apart": (with_dates_apart, APART),
    "1900.xlsx": (workbooks.xlsx, counts(xlsx_cell)),
    "1904.xlsx": (
        lambda *given: workbooks.xlsx(*given, 'date1904="1"'),
        counts_from_1904(xlsx_cell),
    ),
    "strict.xlsx": (lambda *given: workbooks.xlsx(*given, 'dateCompatibility="0"', True), STRICT),
    "1900.xls": (workbooks.xls, counts(lambda *cell: cell)),
    "1904.xls": (lambda *given: workbooks.xls(*given, True), counts_from_1904(lambda *cell: cell)),
    "1900.ods": (workbooks.ods, ods_spellings(DAY_0)),
    "1904.ods": (lambda *given: workbooks.ods(*given, "1904-01-01"), ods_spellings(DAY_0_OF_1904)),
}


def random_day(rng, spelling):
    """Four arrivals and then two departures, in seconds since the first midnight.

    A clock alone cannot tell a long day from a short night, so it gets at most 12 hours.
    """
    step = rng.choice([60, 1800] if "minutes" in spelling else [1, 60, 1800, 6 * HOUR])
    hours = rng.choice([6, 12] if spelling.startswith("clock") else [6, 12, 24, 30, 72])
    first = rng.randrange(0, DAY, step)
    ends = range(first + step, first + hours * HOUR + 1, step)
    if spelling.startswith("clock"):
        ends = ends[:-1] or ends
    departures = [rng.choice(ends) for _ in "XY"]
    arrivals = [first, *(rng.randrange(first, max(departures), step) for _ in "BCD")]
    rng.shuffle(arrivals)
    clock = sorted(arrivals + departures)
    pauses = [later - t for t, later in pairwise(clock) if t >= min(departures)]
    if clock[-1] < DAY and max(pauses, default=0) >= 12 * HOUR:
        return random_day(rng, spelling)  # it is written exactly as a night is
    return arrivals, departures


def tables_of(file, cells):
    """The times of A to D and then of X and Y, in a table of trucks or beside the lanes."""
    write = FORMATS[file.name][0]
    if file.name == "lanes.csv":
        rows = [[*lane.values(), cells[n], cells[4 + n % 2]] for n, lane in enumerate(LANES)]
        # A setup asks for a clock, so that a doubt is refused and not left out with a warning.
        return {"path": write(file, [[*LANES[0], "Arrival", "Departure"], *rows]), "setup": 0}
    rows = [[name, cell, ""] for name, cell in zip("ABCD", cells[:4], strict=True)]
    rows += [[name, "", cell] for name, cell in zip("XY", cells[4:], strict=True)]
    return {"path": LANES, "trucks": write(file, [["Truck", "Arrival", "Departure"], *rows])}


def read_back(**options):
    dock = colgen.read(doors=(1, 1), time_unit="s", **options)
    arrivals = [truck.arrival for truck in dock.inbound.trucks]
    return arrivals + [truck.departure for truck in dock.outbound.trucks]


def round_trip(rng, file, spelling):
    """Whether the day was read without being told more."""
    spellings = FORMATS[file.name][1]
    arrivals, departures = random_day(rng, spelling)
    midnight = datetime(2026, 1, 1) + timedelta(rng.randrange(365))
    cells = [spellings[spelling](When(midnight, t), rng) for t in arrivals + departures]
    tables = tables_of(file, cells)
    expected = [t - min(arrivals) for t in arrivals + departures]

    start = When(midnight, min(arrivals))
    told = format(start, "%F %T" if spelling.startswith("date") else "%T") + "Z" * (
        "offsets" in spelling
    )
    for options in ({}, {"times": "clock", "day_start": told}):
        try:
            found = read_back(**tables, **options)
        except colgen.InputError as error:
            cause = str(error)
        else:
            assert found == expected, (spelling, cells, options)
            return not options
        assert CAUSES.search(cause), (spelling, cells, cause)
    assert "no clear clock times" in cause, (spelling, cells, cause)
    return False


@pytest.mark.parametrize("seed", seeds(8))
@pytest.mark.parametrize("form", FORMATS)
def test_no_day_comes_back_different(form, seed, tmp_path):
    rng = random.Random(f"{form} {seed}")
    spellings = [*FORMATS[form][1]] * 4
    is_read = [round_trip(rng, tmp_path / form, spelling) for spelling in spellings]
    assert sum(is_read) > len(is_read) / 2
