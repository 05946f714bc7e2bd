"""The rows of a list that are no plain lane: totals, remarks, and rows that lack an end."""

import bisect
import functools
import math
from typing import NamedTuple

from colgen.files.cells.numbers import Numbers, is_number
from colgen.files.cells.row import Row, is_remark
from colgen.files.tables import vocabulary
from colgen.files.tables.freight import Lane
from colgen.files.tables.header import Table
from colgen.files.tables.margins import agrees
from colgen.model.validation import quoted
from colgen.report.wording import counted


class OddRow(NamedTuple):
    row: Row
    ends: tuple[str, str]


class OddRows:
    def __init__(self, table: Table, numbers: Numbers, quantity: int | None, lanes: list[Lane]):
        self.table, self.sheet, self.numbers = table, table.sheet, numbers
        self.quantity = quantity
        self.lanes = lanes
        self._breaks: list[int] = []  # the numbers of the odd rows

    def settle(self, odd: list[OddRow], skip_incomplete: bool) -> list[Lane]:
        """All the lanes, with those of trucks that are only called Total."""
        self._breaks = [0, *(row.number for row, _ in odd)]
        totals, lacking, real = [], [], []
        for entry in odd:
            row, ends = entry
            if all(ends) and not (self._parts(entry) or all(map(vocabulary.is_total, ends))):
                real.append(Lane(row, *ends, self._amount(row)))
                self.sheet.note(f"{self.sheet.place(row)} as a lane, not a total")
            elif all(ends) or self._is_called_total(entry):
                totals.append(entry)
            elif not self._is_aside(entry):
                lacking.append(entry)

        if self._are_totals(lacking):
            totals, lacking = totals + lacking, []
        others = [lane.quantity for lane in real]
        if lacking and not any(lacking[-1].ends):
            skipped = [self._stated(row) or 0.0 for row, _ in lacking[:-1]]
            if skipped and self._parts(lacking[-1], others + skipped):
                totals.append(lacking.pop())
        others += self._skip(lacking, skip_incomplete)
        self._check(totals, others)
        self.sheet.leave_out(sorted(row for row, _ in totals), "totals")
        return self._without_total_at(0, self._without_total_at(-1, self.lanes + real))

    def _stated(self, row: Row) -> float | None:
        if self.quantity is None and any(map(vocabulary.is_total, row.texts())):
            counts = map(self.numbers.find, row.cells)
            return next((count for count in counts if count == len(self.lanes)), None)
        return self.numbers.find(row.cell(self.quantity))

    def _amount(self, row: Row) -> float:
        if self.quantity is None:
            return 1.0
        self.sheet.require_values([row], [self.quantity])
        return self.numbers.read(row, row.cell(self.quantity), "quantity")

    @functools.cached_property
    def _by_truck(self) -> dict[tuple[int, str] | None, list[float]]:
        """Under `None` is every quantity."""
        groups: dict[tuple[int, str] | None, list[float]] = {None: []}
        for lane in self.lanes:
            for key in (None, *enumerate(lane.ends)):
                groups.setdefault(key, []).append(lane.quantity)
        return groups

    @functools.cached_property
    def _sum(self) -> float:
        return math.fsum(self._by_truck[None])

    def _parts(self, entry: OddRow, others: list[float] | None = None) -> list[float]:
        """What the row is the sum of, if anything: its truck's lanes, those above it, or all."""
        stated = self._stated(entry.row)
        if stated is None:
            return []
        groups = [self._by_truck[end] for end in enumerate(entry.ends) if end in self._by_truck]
        if not groups or self._is_called_total(entry):
            previous = self._breaks[bisect.bisect_left(self._breaks, entry.row.number) - 1]
            start, stop = (
                bisect.bisect(self.lanes, number, key=lambda lane: lane.row.number)
                for number in (previous, entry.row.number)
            )
            groups.append([lane.quantity for lane in self.lanes[start:stop]])
            if stated >= 0.99 * self._sum:  # to spare adding up all again for each subtotal
                groups += [self._by_truck[None], self._by_truck[None] + (others or [])]
        return next((parts for parts in groups if parts and agrees(stated, parts)), [])

    def _trucks(self, entry: OddRow) -> set[str]:
        return {end for side, end in enumerate(entry.ends) if (side, end) in self._by_truck}

    def _are_totals(self, lacking: list[OddRow]) -> bool:
        """A row that lacks an end may match a sum by chance, so all must, and one clearly."""
        if not lacking or not all(map(self._parts, lacking)):
            return False
        words = [text for row, _ in lacking for text in row.texts() if text and not is_number(text)]
        is_bare = not words and not any(end for _, ends in lacking for end in ends)
        if is_bare or any(map(vocabulary.may_be_total, words)):
            return True
        most = max(len(self._parts(entry)) for entry in lacking)
        if is_clear := most > 1 if lacking[1:] else most > 2 and not self._trucks(lacking[0]):
            places = self.sheet.places([row for row, _ in lacking])
            self.sheet.warn(f"{places}: left out as totals, for they match the sums of other rows")
        return is_clear

    def _is_called_total(self, entry: OddRow) -> bool:
        texts = [text for text in entry.row.texts() if text]
        titles = {texts[0], *entry.ends} - self._trucks(entry)
        return any(map(vocabulary.is_total, texts)) or any(map(vocabulary.mentions_total, titles))

    def _is_aside(self, entry: OddRow) -> bool:
        """A remark, or a row of units under the header."""
        row, ends = entry
        is_first = row is self.table.first_row and self.quantity is not None
        return is_remark(row) or (
            is_first and not any(ends) and not any(map(is_number, row.texts()))
        )

    def _skip(self, lacking: list[OddRow], is_wanted: bool) -> list[float]:
        """The freight of the rows that lack an end."""
        rows = [row for row, _ in lacking]
        amounts = [1.0 if self.quantity is None else self._stated(row) or 0.0 for row in rows]
        freight = f"{math.fsum(amounts):.12g} units"
        if lacking and not is_wanted:
            row, ends = lacking[0]
            what = "one end of its lane" if any(ends) else "both ends of a lane (as FROM-TO)"
            raise self.sheet.error(
                row,
                f"{quoted(', '.join(filter(None, row.texts())))} lacks {what}; in all, "
                f"{counted(len(rows), 'row')} with {freight} {'lack' if rows[1:] else 'lacks'} an "
                "end; fill in the names, or leave such rows out with --skip-incomplete",
            )
        if lacking:
            self.sheet.note(f"without {counted(len(rows), 'incomplete row')} holding {freight}")
        self.sheet.leave_out(rows, "incomplete")
        return amounts

    def _check(self, totals: list[OddRow], others: list[float]) -> None:
        """Subtotals may be of groups that are not known. A lone total must be a sum."""
        stated = [(entry, self._stated(entry.row)) for entry in totals]
        wrong = [(e.row, value) for e, value in stated if value and not self._parts(e, others)]
        if len(totals) == 1 and wrong:
            row, value = wrong[0]
            if not any(agrees(value, parts) for parts in self._by_truck.values()):
                whole = self._sum + sum(others)
                raise self.sheet.error(
                    row, f"the total is {value:.12g}, but the rows add up to {whole:.12g}"
                )
        elif wrong:
            places = self.sheet.places([row for row, _ in wrong])
            self.sheet.warn(f"the totals in {places} match no sum of the rows that were read")

    def _without_total_at(self, end: int, lanes: list[Lane]) -> list[Lane]:
        """A first or last row that has the sum of the others, under names that no other has."""
        if len(lanes) < 3:
            return lanes
        edge, others = lanes[end], lanes[:-1] if end else lanes[1:]
        if edge.quantity < 0.99 * sum(lane.quantity for lane in others[:100]):
            return lanes  # which spares adding up a long list
        is_sum = edge.quantity and agrees(edge.quantity, [lane.quantity for lane in others])
        if not (is_sum and {name for lane in others for name in lane.ends}.isdisjoint(edge.ends)):
            return lanes
        if edge.origin == edge.destination or any(map(vocabulary.may_be_total, edge.ends)):
            self.sheet.leave_out([edge.row], "totals")
            return others
        place = self.sheet.place(edge.row)
        self.sheet.warn(
            f"{place} is the sum of the others, but is read as a lane; if it is none, call it Total"
        )
        return lanes
