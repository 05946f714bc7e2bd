"""Tables as GitHub's Markdown. Users' names are never taken for markup."""

import re
from collections.abc import Iterable, Sequence

from colgen.report.table import Row, Table, text_of

_MARKUP = re.compile(r"[\\|<*_`\[~$]|&(?=#?\w+;)")


def document(tables: Iterable[Table]) -> str:
    return "\n\n".join(map(_with_caption, tables))


def table(columns: Sequence[str], rows: Iterable[Row], n_left: int = 1) -> str:
    head, *body = ([escaped(cell) for cell in row] for row in (columns, *rows))
    rule = ["---"] * n_left + ["---:"] * (len(columns) - n_left)
    return "\n".join(f"| {' | '.join(line)} |" for line in (head, rule, *body))


def _with_caption(whole: Table) -> str:
    # Markdown has only one row of titles.
    prefixes = [""] * whole.n_ungrouped
    prefixes += [f"{title}: " for title, width in whole.groups for _ in range(width)]
    columns = [prefix + column for prefix, column in zip(prefixes, whole.columns, strict=True)]
    return f"{escaped(whole.caption)}\n\n{table(columns, [*whole.rows, *whole.footer])}"


def escaped(cell: object) -> str:
    return _MARKUP.sub(r"\\\g<0>", text_of(cell))
