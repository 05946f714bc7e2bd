"""Tables as LaTeX, for any engine and font encoding. Users' names are never taken for commands."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from colgen.report.table import Row, Table, text_of

_HEADING = r"% To \input. It needs \usepackage{booktabs}. With graphicx too, wide tables shrink."
_CONTINUED = r"\addtocounter{table}{-1}\caption{Continued.}"
_ROWS_PER_PAGE, _COLUMNS_PER_PAGE = 40, 12
# A table that is too wide shrinks to the line, if the document has loaded the means for that.
_FIT = (
    r"\providecommand{\resizebox}[3]{#3}",
    r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
)

_SIGNS = {sign: f"\\{sign}" for sign in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    '"': r"\texttt{\char34}",
    # At the start of a row, these would be arguments of the command that ended the last one.
    "[": "{[}",
    "*": "{*}",
    "–": "--",
    "—": "---",
    "’": "'",
    "−": "$-$",
    "×": r"$\times$",
}
_LETTERS = {"ı": "i", "ß": "ss", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L", "æ": "ae", "Æ": "AE"}
# By their combining characters. The ogonek is missing from TeX's default encoding.
_ACCENTS = {
    "\u0300": "`",
    "\u0301": "'",
    "\u0302": "^",
    "\u0303": "~",
    "\u0304": "=",
    "\u0306": "u",
    "\u0307": ".",
    "\u0308": '"',
    "\u030a": "r",
    "\u030b": "H",
    "\u030c": "v",
    "\u0327": "c",
}
_LIGATURE = re.compile(r"([-',])(?=\1)")


def document(tables: Iterable[Table], name: str) -> str:
    """The tables are labelled `tab:NAME-1` and so on."""
    floats, name = [], re.sub("[^A-Za-z0-9]+", "-", name)
    for number, table in enumerate(tables, 1):
        first, *others = (page for strip in _strips(table) for page in _pages(strip))
        caption = rf"\caption{{{_escaped(table.caption)}}}\label{{tab:{name}-{number}}}"
        floats += [_float(first, caption), *(_float(page, _CONTINUED) for page in others)]
    return "\n\n".join([_HEADING, *floats])


def _strips(table: Table) -> Iterator[Table]:
    """Shrinking would make a wide table illegible, so each strip has only some of its groups."""
    shared = start = table.n_ungrouped
    widest = max((width for _, width in table.groups), default=1)
    n_groups = max(1, (_COLUMNS_PER_PAGE - shared) // widest)
    for first in range(0, max(len(table.groups), 1), n_groups):
        groups = table.groups[first : first + n_groups]
        end = start + sum(width for _, width in groups)
        yield table.with_columns([*range(shared), *range(start, end)])._replace(groups=groups)
        start = end


def _pages(table: Table) -> Iterator[Table]:
    for first in range(0, max(len(table.rows), 1), _ROWS_PER_PAGE):
        end = first + _ROWS_PER_PAGE
        footer = table.footer if end >= len(table.rows) else ()
        yield table._replace(rows=table.rows[first:end], footer=footer)


def _float(table: Table, caption: str) -> str:
    lines = [
        r"\begin{table}[htbp]",
        r"\centering\small\setlength{\tabcolsep}{4pt}",
        caption,
        r"\smallskip",
        *_FIT,
        rf"\begin{{tabular}}{{l{'r' * (len(table.columns) - 1)}}}",
        r"\toprule",
        *_group_titles(table),
        _line(table.columns),
        r"\midrule",
        *map(_line, table.rows),
        *([r"\midrule", *map(_line, table.footer)] if table.footer else []),
        r"\bottomrule",
        r"\end{tabular}}",
        r"\end{table}",
    ]
    return "\n".join(lines)


def _group_titles(table: Table) -> Sequence[str]:
    titles, rules, end = [""] * table.n_ungrouped, "", table.n_ungrouped
    for title, width in table.groups:
        titles.append(rf"\multicolumn{{{width}}}{{c}}{{{_escaped(title)}}}")
        rules += rf"\cmidrule(lr){{{end + 1}-{end + width}}}"
        end += width
    return [" & ".join(titles) + r" \\", rules] if table.groups else []


def _line(row: Row) -> str:
    return " & ".join(map(_escaped, row)) + r" \\"


def _escaped(cell: object) -> str:
    text = unicodedata.normalize("NFC", text_of(cell))
    # An empty group keeps TeX from making a dash of the two hyphens of a flag.
    pieces = _LIGATURE.sub("\\1\0", text).split("\0")
    return "{}".join("".join(map(_character, piece)) for piece in pieces)


def _character(character: str) -> str:
    if character in _SIGNS or character.isascii():
        return _SIGNS.get(character, character)
    if character in _LETTERS:
        return rf"{{\{_LETTERS[character]}}}"
    parts = unicodedata.normalize("NFD", character)
    base, marks = parts[0], parts[1:]
    if base.isascii() and base.isalpha() and marks in _ACCENTS:
        return rf"\{_ACCENTS[marks]}{{{base}}}"
    # pdfTeX stops at a character that it has no font for. XeTeX and LuaTeX read them all.
    return rf"\ifdefined\Umathcode {character}\else(U+{ord(character):04X})\fi{{}}"
