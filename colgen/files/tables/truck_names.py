"""Which column of a table of trucks names them as the flows do.

The flows may go to a destination, while the table has both a Truck and a Destination. If both are
numbered, the wrong column finds trucks too, and gives each the times of another.
"""

from collections.abc import Collection, Iterable

from colgen.files.cells.names import Names, name_key
from colgen.files.cells.row import Row
from colgen.files.tables import time_words, vocabulary
from colgen.files.tables.header import Table
from colgen.files.tables.options import TableOptions
from colgen.model.instance import Instance, Side
from colgen.model.trailers import whole_name


def name_columns(
    titles: list[str], timed: Collection[int], options: TableOptions | None
) -> dict[int, int | None]:
    """Those that may name trucks, the likeliest first, each with the side that its title gives."""
    titles = ["" if n in timed else title for n, title in enumerate(titles)]
    own = vocabulary.columns_for("truck", titles) or vocabulary.columns_for("name", titles)
    ends = [vocabulary.columns_for(role, titles) for role in ("from", "to")]
    if all(ends) and not own:
        return {}  # a list of lanes
    keys = [name_key(title) for title in titles]
    for end, chosen in enumerate((options.from_column, options.to_column) if options else ()):
        ends[end] += [n for n, key in enumerate(keys) if chosen and key == name_key(chosen)]
    found: dict[int, int | None] = dict.fromkeys(own)
    for side, columns in (*enumerate(ends), (None, vocabulary.columns_for("lane", titles))):
        found |= {column: side for column in columns if column not in found}
    return found


def names_of(side: Side) -> Names:
    """Its trucks, and the origins or destinations that were split into trailers."""
    return Names([*{name for t in side.trucks for name in (t.name, whole_name(t.name))}])


class KnownTrucks:
    def __init__(self, instance: Instance, titles: tuple[str, str]):
        """The titles are those of the flows' columns of inbound and outbound trucks."""
        self._titles = [name_key(title) for title in titles]
        self._names = [names_of(instance.inbound), names_of(instance.outbound)]

    def column_in(
        self,
        table: Table,
        naming: dict[int, int | None],
        timed: list[int],
        side: int | None,
        rows: Iterable[Row],
    ) -> int:
        """For rows that are all of this side, or all of no stated side."""
        rows, first = list(rows), next(iter(naming))
        found = {
            column: self._found(rows, column, own if side is None else side)
            for column, own in naming.items()
            if side is None or own in (None, side)
        }
        if side is None:
            # Here a Destination may be an inbound truck's, so it never stands in for the Truck.
            rivals = [n for n in found if found[n] and not _agrees(found[first], found[n])]
            for other in () if rivals else found:
                if found[other].keys() - found[first].keys():
                    _doubt_whose_times(table, first, other, timed)
        else:
            first = next(filter(found.get, found), first)
            rivals = [n for n in found if not found[n].items() <= found.get(first, {}).items()]
            for column in (first, *rivals):
                if name_key(table.titles[column]) == self._titles[side]:
                    return column
        if rivals:
            advice = "rename or remove all but one" + ", or add a Side column" * (side is None)
            raise table.sheet.error(
                table.header,
                f"{table.listing([first, *rivals])} could each name the trucks of the flows, and "
                f"they disagree; {advice}",
            )
        return first

    def _found(self, rows: list[Row], column: int, side: int | None) -> dict[tuple[int, int], str]:
        """The truck of each row and side, if there is one. Trailers count as their whole."""
        return {
            (row.number, own): whole_name(name)
            for row in rows
            for own, names in enumerate(self._names)
            if side in (None, own) and (name := names.find(row.text(column)))
        }


def _doubt_whose_times(table: Table, first: int, other: int, timed: list[int]) -> None:
    """The other column names further trucks, so some of the times may be theirs."""
    left, right = sorted((first, other))
    both = table.listing([left, right])
    if any(left < n < right for n in timed) and max(timed) > right:
        cause = f"{both} each name trucks and have times beside them; give each its own table"
        raise table.sheet.error(table.header, cause)
    if due := time_words.columns_for("departure", table.titles):
        table.sheet.warn(
            f"{both} each name trucks, and {table.listing(due)} is used only for those under "
            f"{table.listing([first])}; give the others rows of their own"
        )


def _agrees(one: dict[tuple[int, int], str], other: dict[tuple[int, int], str]) -> bool:
    return bool(one) and all(one[key] == other[key] for key in one.keys() & other.keys())
