"""Workbooks that are written cell by cell, in forms that no Python library writes."""

import struct
from xml.sax.saxutils import escape
from zipfile import ZipFile

from openpyxl.styles.numbers import BUILTIN_FORMATS_REVERSE

FORMATS = ["General", "h:mm", "h:mm:ss", "[h]:mm:ss", "m/d/yy h:mm", "mm:ss"]
_TRANSITIONAL = ("http://schemas.openxmlformats.org/", "/2006")
_STRICT = ("http://purl.oclc.org/ooxml/", "")


def xlsx_cell(value, code="General", kind="n"):
    return f'<c s="{FORMATS.index(code)}" t="{kind}"><v>{value}</v></c>'


def xlsx(file, rows, settings="", strict=False, target="worksheets/sheet1.xml"):
    """A cell is text, or else its XML."""
    root, year = _STRICT if strict else _TRANSITIONAL
    main, links = f"{root}spreadsheetml{year}/main", f"{root}officeDocument{year}/relationships"

    def relations(**targets):
        items = (
            f'<Relationship Id="{k}" Type="{links}/{k}" Target="{t}"/>' for k, t in targets.items()
        )
        return f"<Relationships>{''.join(items)}</Relationships>"

    data = _xml(rows, "<row>{}</row>", '<c t="inlineStr"><is><t>{}</t></is></c>')
    styles = "".join(f'<xf numFmtId="{BUILTIN_FORMATS_REVERSE[code]}"/>' for code in FORMATS)
    parts = {
        "_rels/.rels": relations(officeDocument="xl/workbook.xml"),
        "xl/_rels/workbook.xml.rels": relations(worksheet=target, styles="styles.xml"),
        "xl/workbook.xml": f'<workbook xmlns="{main}" xmlns:r="{links}"><workbookPr {settings}/>'
        '<sheets><sheet name="Sheet" r:id="worksheet"/></sheets></workbook>',
        "xl/styles.xml": f'<styleSheet xmlns="{main}"><cellXfs>{styles}</cellXfs></styleSheet>',
        "xl/worksheets/sheet1.xml": f'<worksheet xmlns="{main}"><sheetData>{data}</sheetData>'
        "</worksheet>",
    }
    return _zipped(file, parts)


def ods_cell(kind, value, more=""):
    """It shows a time that it does not hold, so that no reader gets by on what is shown."""
    stored = f'office:value-type="{kind}" office:{kind}-value="{value}" {more}'
    return f"<table:table-cell {stored}><text:p>11:11</text:p></table:table-cell>"


def ods(file, rows, day_0="1899-12-30"):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    text = "<table:table-cell><text:p>{}</text:p></table:table-cell>"
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:calculation-settings><table:null-date table:date-value="{day_0}"/>'
        '</table:calculation-settings><table:table table:name="Sheet">'
        f"{_xml(rows, '<table:table-row>{}</table:table-row>', text)}"
        "</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    return _zipped(file, {"content.xml": content})


def xls(file, rows, from_1904=False):
    """A cell is text, or a number with its format. The records are those of [MS-XLS] 2.4."""

    def record(kind, layout, *fields):
        return struct.pack(f"<HH{layout}", kind, struct.calcsize(f"<{layout}"), *fields)

    def cell(row, column, value):
        if isinstance(value, str):
            text = value.encode("utf-16-le")
            return record(0x204, f"4HB{len(text)}s", row, column, 0, len(value), 1, text)
        return record(0x203, "3Hd", row, column, FORMATS.index(value[1]), value[0])

    head = record(0x809, "2H12x", 0x600, 5) + record(0x22, "H", from_1904)
    for code in FORMATS:
        head += record(0xE0, "3H14x", 0, BUILTIN_FORMATS_REVERSE[code], 0xFFF5)
    head += record(0x85, "IH2B5s", len(head) + 21, 0, 5, 0, b"Sheet") + record(0x0A, "")
    cells = (cell(r, c, value) for r, row in enumerate(rows) for c, value in enumerate(row))
    stream = head + record(0x809, "2H12x", 0x600, 16) + b"".join(cells) + record(0x0A, "")
    file.write_bytes(_compound_file(stream))
    return file


def _compound_file(stream):
    """After [MS-CFB]: a header, a sector of links, one for the directory, and then the stream."""
    size = max(4096, -len(stream) % 512 + len(stream))
    header = struct.pack(
        "<8s16x5H10x8ii", bytes.fromhex("d0cf11e0a1b11ae1"), 62, 3, 0xFFFE, 9, 6,
        1, 1, 0, 4096, -2, 0, -2, 0, 0,
    )  # fmt: skip
    links = [-3, -2, *range(3, size // 512 + 2), -2]

    def entry(name, kind, child, start, length):
        fields = (name.encode("utf-16-le"), 2 * len(name) + 2, kind, 1, -1, -1, child)
        return struct.pack("<64sH2B3i36x2i4x", *fields, start, length)

    directory = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, size)
    return (
        header.ljust(512, b"\xff")
        + struct.pack(f"<{len(links)}i", *links).ljust(512, b"\xff")
        + directory.ljust(512, b"\0")
        + stream.ljust(size, b"\0")
    )


def _xml(rows, row_form, text_form):
    def cell(text):
        return text if text.startswith("<") else text_form.format(escape(text))

    return "".join(row_form.format("".join(map(cell, row))) for row in rows)


def _zipped(file, parts):
    with ZipFile(file, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file
