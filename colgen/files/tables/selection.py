"""The rows of a list that `--where` keeps, and the days that they cover."""

from collections.abc import Collection

from colgen.files.cells import dates
from colgen.files.cells.names import first_spellings, name_key
from colgen.files.cells.numbers import value_of
from colgen.files.cells.row import Row, column_cells, column_texts, is_remark
from colgen.files.cells.sheet import some
from colgen.files.cells.times import time_in
from colgen.files.tables import time_words, vocabulary
from colgen.files.tables.freight import Lane
from colgen.files.tables.header import Table
from colgen.files.tables.options import TableOptions
from colgen.model.validation import InputError, located, quoted


class Selection:
    def __init__(self, table: Table, options: TableOptions):
        self.table, self.sheet = table, table.sheet
        self.wanted: dict[int, list[str]] = {}
        for title, values in (options.where or {}).items():
            self.wanted.setdefault(table.named(title, "--where"), []).extend(values)
        self.warning_if_untimed: str | None = None
        over = options.average_over
        self.averaged = None if over is None else table.named(over, "--average-over")

    @property
    def columns(self) -> list[int | None]:
        return [*self.wanted, self.averaged]

    def kept(self, rows: list[Row]) -> list[Row]:
        """Those that have one of the wanted values in each column."""
        sheet = self.sheet
        for column, values in self.wanted.items() if rows else ():
            sheet.require_values(rows, [column])
            texts, title = column_texts(rows, column), quoted(self.table.titles[column])
            with located(f"--where: {title}"):
                matching = self._matching(dict.fromkeys(texts), values, title)
            others = [row for row, text in zip(rows, texts, strict=True) if text not in matching]
            rows = [row for row, text in zip(rows, texts, strict=True) if text in matching]
            sheet.note(f"where {title} is {some(map(quoted, sorted(matching)), most=3)}")
            sheet.leave_out(others, f"another {title}")
            if blank := [row for row in others if not row.text(column) and not _is_aside(row)]:
                sheet.warn(f"--where left out {sheet.places(blank)}, with nothing under {title}")
        return rows

    def by_day(self, lanes: list[Lane], column: int) -> dict[str, list[Lane]]:
        """Or by whatever else the column holds."""
        rows, title = [lane.row for lane in lanes], self.table.titles[column]
        texts = column_texts(rows, column)
        if "" in texts:
            cause = f"--average-over: {quoted(title)} is empty"
            raise self.sheet.error(rows[texts.index("")], cause)
        are_dates = dates.is_date(texts[0]) or vocabulary.has_role("day", title)
        day_of = (dates.days_of if are_dates else first_spellings)(dict.fromkeys(texts))
        days: dict[str, list[Lane]] = {}
        for text, lane in zip(texts, lanes, strict=True):
            days.setdefault(day_of[text], []).append(lane)
        noun = ("day" if are_dates else "value") + "s" * (len(days) > 1)
        self.sheet.note(f"averaged over {len(days):,} {noun} of {quoted(title)}")
        return days

    def _matching(self, texts: Collection[str], values: list[str], title: str) -> set[str]:
        found = {value: _same_date(texts, value) or _alike(texts, value) for value in values}
        missing = some(quoted(value) for value in values if not found[value])
        if not any(found.values()):
            raise InputError(
                f"no row has {missing or 'a value of an empty list'}; "
                f"there are {some(map(quoted, texts), most=8)}"
            )
        if missing:
            self.sheet.warn(f"--where: no row has {missing} under {title}")
        return set().union(*found.values())

    def warn_of_days(self, rows: list[Row], ends: Collection[int], timed: Collection[int]) -> None:
        titles, counts = self.table.titles, {}
        for column, title in enumerate(titles):
            first = next(filter(None, (row.text(column) for row in rows[:100])), "")
            if column not in ends and (vocabulary.has_role("day", title) or dates.is_date(first)):
                if column in self.wanted:
                    return  # the user has chosen the days
                if first and not time_words.is_paperwork(title):
                    counts[column] = dates.count_days(map(str, set(column_cells(rows, column))))
        nearest = min((_distance_from_dock(titles[column]) for column in counts), default=0)
        telling = [column for column in counts if _distance_from_dock(titles[column]) == nearest]
        if several := [column for column in telling if counts[column] > 1]:
            column = min(several, key=counts.__getitem__)
            warning = (
                f"{counts[column]:,} days in {quoted(titles[column])} were added up; "
                "pick one with --where, or take their mean with --average-over"
            )
            if column in timed and counts[column] == 2:  # as the times of one night are
                self.warning_if_untimed = warning
            else:
                self.sheet.warn(warning)


def _distance_from_dock(title: str) -> int:
    """Freight that arrives on one day is that day's, whenever it was ordered or is delivered."""
    if time_words.columns_for("arrival", [title]):
        return 0
    is_day = vocabulary.has_role("day", title) and "order" not in vocabulary.words(title)
    return 1 if is_day or time_words.columns_for("departure", [title]) else 2


def _is_aside(row: Row) -> bool:
    return is_remark(row) or any(map(vocabulary.is_total, row.texts()))


def _alike(texts: Collection[str], value: str) -> set[str]:
    """Or else as numbers, since 7 may have become 7.0 or 007."""
    key, number = name_key(value), value_of(value, ".") if len(value) < 16 else None
    same = {text for text in texts if name_key(text) == key}
    return same or {text for text in texts if number is not None and value_of(text, ".") == number}


def _second_of(moment: str) -> int:
    """An end such as -05:00 may be an offset or close a window. Either way the time comes first."""
    time = time_in(moment) or time_in(moment.rpartition("-")[0].rstrip())
    return time.seconds if time else 0


def _same_date(texts: Collection[str], value: str) -> set[str]:
    """A day takes in all its times. 3/4/2026 is read in whichever order finds rows."""
    wanted = {order: own[value] for order, own in dates.readings([value]).items() if own}
    second, found = _second_of(value), []
    for order, days in dates.readings(texts).items() if wanted else ():
        day = wanted.get(order) or next(iter(wanted.values()))
        rows = {text for text, own in days.items() if own == day}
        if ":" in value:
            rows = {text for text in rows if _second_of(text) == second}
        if rows and rows not in found:
            found.append(rows)
    if len(found) > 1:
        one, other = (quoted(min(rows)) for rows in found)
        raise InputError(f"{quoted(value)} could be {one} or {other}; spell it as the file does")
    return found[0] if found else dates.as_serial_numbers(texts, wanted.values())
