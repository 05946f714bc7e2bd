"""`colgen template`."""

import argparse
import os

from colgen.files import writing
from colgen.files.tables import template
from colgen.model.validation import InputError
from colgen.report.terminal import Terminal

SUMMARY = "write a workbook to fill in, with the paper's example in it"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "file", nargs="?", metavar="FILE", help="a new .xlsx file (default dock.xlsx)"
    )
    where.add_argument("-o", "--output", metavar="FILE", help="the same")


def run(arguments: argparse.Namespace) -> int:
    path = arguments.output or arguments.file or "dock.xlsx"
    writing.require_writable(path, (".xlsx",))
    if os.path.lexists(path):
        raise InputError(f"{path}: it exists already and may hold your own data; pick another name")
    writing.save(path, template.dump())
    Terminal().line(f"Wrote {path}. Fill it in, then run: colgen solve {path} -o report.html")
    return 0
