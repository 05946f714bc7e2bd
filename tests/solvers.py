"""OR-Tools has no wheel for the newest Python, where its tests are skipped."""

import importlib.util

import pytest

import formulations

needs_ortools = pytest.mark.skipif(not importlib.util.find_spec("ortools"), reason="no ortools")
SOLVERS = [
    pytest.param(name, marks=[needs_ortools] * (name == "cpsat")) for name in formulations.SOLVERS
]
