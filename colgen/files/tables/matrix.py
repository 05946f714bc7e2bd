"""A labelled matrix, of flows, distances or allowed doors."""

import re
from typing import NamedTuple

from colgen.files.cells.names import name_key
from colgen.files.cells.numbers import is_number
from colgen.files.cells.row import Row, column_texts
from colgen.files.cells.sheet import Sheet
from colgen.files.tables import vocabulary
from colgen.files.tables.header import Table
from colgen.model.validation import quoted

_DIRECTION = re.compile(r"(from|to|gelen|giden)[\s:]+(?=\S)", re.IGNORECASE)


class Matrix(NamedTuple):
    header: Row
    corner: str
    label_column: int
    rows: list[tuple[str, Row]]  # by label, which may be empty or name a total
    columns: list[tuple[str, int]]
    row_side: int | None  # which side the labels say the rows are


def find_matrix(sheet: Sheet) -> Matrix | None:
    """`None` if no row looks like a row of column labels."""
    most = _last_column(sheet)
    # Titles above the matrix are narrower than its labels, which leave out at most a total.
    start = next((n for n, row in enumerate(sheet.rows) if _is_label_row(row, most)), None)
    if start is None or start == len(sheet.rows) - 1:
        return None
    table = Table(sheet, sheet.rows[start], sheet.rows[start + 1 :])
    labelled = [column for column, title in enumerate(table.titles) if title]
    first = min(
        next(n for n, text in enumerate(row.texts()) if text) for row in sheet.rows[start + 1 :]
    )
    body = table.body(across={column for column in labelled if column > first})
    if not body:
        return None
    corner = table.header.text(first)
    if is_number(corner):
        return None
    # Under several rows of titles, pandas gives the rows' own title a row to itself.
    if vocabulary.side_of(body[0].text(first)) is not None and _last_used(body[0]) == first:
        sheet.use_as_header([table.header, body[0]])
        corner, body = body[0].text(first), body[1:]

    sheet.require_values([table.header], range(first + 1, most + 1))
    sheet.require_values(body, [first])

    columns = [(table.header.text(column), column) for column in range(first + 1, most + 1)]
    columns = [column for column in columns if not vocabulary.has_role("remark", column[0])]
    rows = [(row.text(first), row) for row in body]
    banner = sheet.rows[start - 1].texts()[first + 1 :] if start else []
    hints = {
        _side_of_corner(corner),
        _side_of_labels([label for label, _ in rows]),
        _opposite(_side_of_labels([label for label, _ in columns])),
        *(_opposite(vocabulary.side_of(text)) for text in banner),
    } - {None}
    if any(vocabulary.side_of(text) is not None for text in banner):
        sheet.use_as_header([table.header, sheet.rows[start - 1]])
    if len(hints) > 1:
        raise sheet.error(table.header, "the labels put the rows and the columns on the same side")

    return Matrix(
        table.header,
        corner,
        first,
        list(zip(_bare([label for label, _ in rows]), body, strict=True)),
        list(zip(_bare([label for label, _ in columns]), (n for _, n in columns), strict=True)),
        hints.pop() if hints else None,
    )


def _last_column(sheet: Sheet) -> int:
    """Without notes that stand apart, beyond an empty column."""
    last = max(map(_last_used, sheet.rows))
    for column in range(last, 1, -1):
        texts = set(column_texts(sheet.rows, column)) - {""}
        if any(is_number(text) or vocabulary.answer(text) is not None for text in texts):
            break
        if not texts:
            last = column - 1
    return last


def _last_used(row: Row) -> int:
    return max(column for column, text in enumerate(row.texts()) if text)


def _is_label_row(row: Row, most: int) -> bool:
    texts = row.texts()
    used = sum(map(bool, texts))
    is_banner = most > 1 and all(vocabulary.side_of(text) is not None for text in texts if text)
    return (
        _last_used(row) >= max(most - 1, 1)
        and (used > 1 or most == _last_used(row))
        and not is_banner
    )


def _opposite(side: int | None) -> int | None:
    return None if side is None else 1 - side


def _side_of_corner(text: str) -> int | None:
    """In `From \\ To`, or `From` alone, the first word is about the rows."""
    sides = (vocabulary.side_of_word(word) for word in vocabulary.words(text) if word != "in")
    return next((side for side in sides if side is not None), None)


def _side_of_labels(labels: list[str]) -> int | None:
    """The side that every label begins with, as in `FROM ALD` or `Out3`."""
    leading = (vocabulary.words(label)[:1] for label in _real(labels))
    sides = {
        vocabulary.side_of_word(word[0].rstrip("0123456789")) if word else None for word in leading
    }
    return sides.pop() if len(sides) == 1 else None


def is_name(label: str) -> bool:
    return bool(label) and not vocabulary.is_total(label)


def _real(labels: list[str]) -> list[str]:
    return [label for label in labels if is_name(label) and not vocabulary.may_be_total(label)]


def _bare(labels: list[str]) -> list[str]:
    """Without a `FROM` or `TO` that they all begin with."""
    if not all(map(_DIRECTION.match, _real(labels))):
        return labels
    return [
        label[found.end() :] if (found := _DIRECTION.match(label)) else label for label in labels
    ]


def require_distinct(sheet: Sheet, matrix: Matrix) -> None:
    across = [(label, matrix.header) for label, _ in matrix.columns]
    for kind, labelled in (("row", matrix.rows), ("column", across)):
        seen = set()
        for label, row in labelled:
            if name_key(label) in seen and is_name(label):
                raise sheet.error(
                    row,
                    f"the matrix's {kind} label {quoted(label)} is repeated; give each its own "
                    "name, or, if this is a list, use --from-column and --to-column",
                )
            seen.add(name_key(label))
