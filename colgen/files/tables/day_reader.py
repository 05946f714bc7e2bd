"""Gathering the times of a day from the tables, the settings and the options.

A file's own columns and sheets may be there for another purpose. So unless the user has asked for
a clock in some way, they are taken only if they read without a fault, and otherwise get a warning.
"""

from collections.abc import Iterator
from typing import Any

import attrs

from colgen.files.cells.sheet import Sheet
from colgen.files.cells.times import DAY
from colgen.files.tables import time_words, truck_table
from colgen.files.tables.book import Book
from colgen.files.tables.input_tables import InputTables
from colgen.files.tables.notes import Notes
from colgen.files.tables.options import CLOCK_OPTIONS
from colgen.files.tables.overview import describe_times
from colgen.files.tables.stated import Stated
from colgen.files.tables.time_columns import LaneTimes
from colgen.files.tables.time_digits import sure_time
from colgen.files.tables.timing import with_times
from colgen.files.tables.truck_names import KnownTrucks
from colgen.model.instance import Instance
from colgen.model.option_names import naming_flags
from colgen.model.validation import InputError, located, quoted
from colgen.model.wall_clock import seconds_per

_LONGEST_UNASKED = 2 * DAY


class DayReader:
    def __init__(self, inputs: InputTables):
        self.inputs, self.options = inputs, inputs.options
        # What the file of flows has, which its reader fills in.
        self.settings: dict[str, Any] = {}
        self.in_lanes: tuple[str, LaneTimes] | None = None  # and where they are
        self.unit_in_titles: str | None = None
        self.end_titles = ("", "")

    def apply(self, instance: Instance) -> Instance:
        options, notes = self.options, Notes()
        if options.time_unit is not None:
            with naming_flags():
                instance = attrs.evolve(instance, time_unit=options.time_unit)
        is_asked = bool(options.given() & CLOCK_OPTIONS or self.settings.keys() & CLOCK_OPTIONS)
        sheets = self._sheets()
        if not (is_asked or sheets or self.in_lanes):
            return instance
        try:
            timed = self._timed(instance, sheets, notes, is_asked)
        except InputError as error:
            if is_asked:
                raise
            self.inputs.notes.add("Not used", "the trucks' times (--times no, if they are none)")
            self.inputs.notes.warn(f"the trucks' times are left out: {error}")
            if self.in_lanes and (warning := self.in_lanes[1].if_unused):
                self.inputs.notes.warn(warning)
            return instance
        if timed != instance:
            describe_times(notes, timed)
        self.inputs.notes.extend(notes)
        return timed

    def _timed(
        self, instance: Instance, sheets: list[tuple[Book, Sheet]], notes: Notes, is_asked: bool
    ) -> Instance:
        options, stated = self.options, []
        known = KnownTrucks(instance, self.end_titles)
        bare = dict.fromkeys(book for book, _ in sheets if options.trucks)
        for book, sheet in sheets:
            with book.reading(sheet, "Times"):
                own = truck_table.read_truck_table(sheet, book.place_of(sheet), options, known)
            stated += own
            if own:
                bare.pop(book, None)
            notes.add("Times", *_sources(book.title_of(sheet), stated, book.place_of(sheet)))
        in_lanes = self._of_lanes({each.role for each in stated}, notes, is_asked)
        stated += in_lanes
        for role in ("arrival", "departure"):
            if (title := options.column_for(role)) and all(s.role != role for s in stated):
                raise InputError(f"--{role}-column: no column {quoted(title)} holds anything")
        for book in bare:
            raise InputError(f"{book.label}: it holds no times")
        if not (stated := stated + list(self._of_day())):
            return self._with_loading(instance)

        if not instance.time_unit and self.unit_in_titles:
            instance = attrs.evolve(instance, time_unit=self.unit_in_titles)
        timed = self._with_loading(with_times(instance, stated, options.times, notes))
        if not is_asked:
            _require_one_day(timed, stated[0], bool(in_lanes))
            notes.add("Times", "to plan without them, use --times no")
        return timed

    def _sheets(self) -> list[tuple[Book, Sheet]]:
        if self.options.trucks is None:
            return self._own_sheets()
        found: dict[tuple[Book, Sheet], None] = {}
        for number, origin in enumerate(self.options.trucks, 1):
            book = self.inputs.companion("trucks", origin, number)
            tables = [s for s in book.sheets_of(None, "trucks") if self._is_table(s)]
            if not tables and len(book.visible) > 1:
                raise InputError(f"{book.label}: no sheet holds trucks; there are {book.listing()}")
            if book is not self.inputs.main:
                self.inputs.replace("trucks")
            found |= dict.fromkeys((book, sheet) for sheet in tables or book.visible)
        return list(found)

    def _own_sheets(self) -> list[tuple[Book, Sheet]]:
        if (main := self.inputs.main) is None:
            return []
        named = [s for s in main.visible if time_words.names_truck_sheet(s.name or "")]
        tables = list(filter(self._is_table, named))
        if self.options.times != "no":
            return [(main, sheet) for sheet in main.sheets_of(None, "trucks") if sheet in tables]
        for sheet in tables:
            main.dismiss(sheet, "--times no")
        return []

    def _is_table(self, sheet: Sheet) -> bool:
        return truck_table.find_truck_table(sheet, self.options) is not None

    def _of_lanes(self, replaced: set[str], notes: Notes, is_asked: bool) -> list[Stated]:
        if self.in_lanes is None:
            return []
        where, times = self.in_lanes
        table, columns = times.table, times.columns
        if unused := [column.number for column in columns if column.role in replaced]:
            notes.warn(
                f"the times under {table.listing(unused)} of the flows are not used, as a table "
                "of trucks replaces them"
            )
        columns = [column for column in columns if column.role not in replaced]
        with located(where):
            if columns and not is_asked and self.options.average_over:
                raise InputError("--average-over mixes days; to use them still, give --times yes")
            stated = list(times._replace(columns=columns).stated(where))
        if stated and not is_asked and not any(sure_time(s.text) for s in stated):
            raise stated[0].refusal(
                "may be no time; if it is, give --times numbers or --times clock"
            )
        notes.add("Times", *_sources("the flows", stated, where))
        return stated

    def _of_day(self) -> Iterator[Stated]:
        for role in ("day_start", "shift"):
            if (value := getattr(self.options, role)) is not None:
                yield Stated.by_option(role, value)
            elif setting := self.settings.get(role):
                yield setting
        for side, key in enumerate(("inbound_setup", "outbound_setup")):
            if self.options.setup is not None:
                yield Stated.by_option("setup", self.options.setup[side], side)
            elif setting := self.settings.get(key) or self.settings.get("setup"):
                yield setting._replace(role="setup", side=side)

    def _with_loading(self, instance: Instance) -> Instance:
        loading = self.options.loading or self.settings.get("loading")
        return attrs.evolve(instance, loading=loading) if loading else instance


def _sources(heading: str, stated: list[Stated], where: str) -> list[str]:
    columns = {f"{s.role} in {quoted(s.title)}": None for s in stated if s.where == where}
    return [f"{heading}:" * bool(heading), *columns] if columns else []


def _require_one_day(instance: Instance, first: Stated, is_from_lanes: bool) -> None:
    """The times of a week's export, or of a journey's two ends, are not a day's at this dock."""
    advice = "to use them still, give --times yes"
    inbound, outbound = instance.inbound.trucks, instance.outbound.trucks
    last = max(truck.departure or truck.arrival for truck in inbound + outbound)
    if instance.time_zero and last * (seconds_per(instance.time_unit) or 0) > _LONGEST_UNASKED:
        raise InputError(f"{first.where}: they cover more than two days; {advice}")
    missed = [
        instance.due(outbound[to]) <= inbound[start].arrival
        for start, to in zip(*instance.flows.nonzero(), strict=True)
        if is_from_lanes
    ]
    if 2 * sum(missed) > len(missed):
        raise InputError(f"{first.where}: most lanes would leave before they arrive; {advice}")
