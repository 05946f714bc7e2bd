import logging
from pathlib import Path

import openpyxl
import pytest

import colgen

FAULTS = Path(__file__).parent / "faults"


@pytest.fixture
def read(tmp_path):
    """Reads text as CSV, and a dict of sheets as a workbook. A row like "A2:A3" merges cells."""

    def saved(name, content):
        if isinstance(content, dict):
            book = openpyxl.Workbook()
            book.remove(book.active)
            for title, rows in content.items():
                sheet = book.create_sheet(title)
                for row in rows:
                    if isinstance(row, str):
                        sheet.merged_cells.add(row)
                    else:
                        sheet.append(row)
            book.save(tmp_path / f"{name}.xlsx")
            return tmp_path / f"{name}.xlsx"
        file = tmp_path / f"{name}.csv"
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        return file

    def read(content, doors=(2, 2), **options):
        options["doors"] = doors
        for kind in ("doors", "distances", "allowed", "trucks"):
            if isinstance(options.get(kind), str | dict):
                options[kind] = saved(kind, options[kind])
        return colgen.read(saved("flows", content), **options)

    return read


def lanes(instance):
    return {
        (origin.name, destination.name): freight
        for origin, row in zip(instance.inbound.trucks, instance.flows, strict=True)
        for destination, freight in zip(instance.outbound.trucks, row, strict=True)
        if freight
    }


@pytest.fixture
def said(caplog):
    """The notes so far, on one line."""
    caplog.set_level(logging.INFO, "colgen")
    return lambda: " ".join(" ".join(caplog.messages).split())
