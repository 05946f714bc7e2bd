"""Imports run one way, and the command starts without its heavy libraries."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import colgen

ROOT = Path(colgen.__file__).parent
SOLVER = ("dock", "run", "solver", "exact", "heuristic", "bounding")


def imports(file):
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            yield from (f"{prefix}{alias.name}." for alias in node.names)


@pytest.mark.parametrize(
    ("folder", "forbidden"),
    [
        ("batch", ("cli",)),
        ("files", ("cli", "batch", *SOLVER)),
        ("files/cells", ("files.tables",)),
        ("report", ("cli", "batch", "files", *SOLVER)),
    ],
)
def test_imports_run_one_way(folder, forbidden):
    # The live progress line follows a run.
    files = set((ROOT / folder).rglob("*.py")) - {ROOT / "report" / "progress.py"}
    prefixes = tuple(f"colgen.{name}." for name in forbidden)
    assert files
    assert not [(f.name, name) for f in files for name in imports(f) if name.startswith(prefixes)]


def test_the_command_starts_without_heavy_libraries():
    command = [sys.executable, "-X", "importtime", "-m", "colgen", "--help"]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "colgen.cli" in loaded
    assert not loaded & {"openpyxl", "distributed", "jinja2", "matplotlib", "psutil"}
