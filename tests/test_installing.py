import subprocess
import sys
import tomllib
import zipfile

from packaging.requirements import Requirement

from tests.conftest import INSTANCES


def required(extra, **machine):
    project = tomllib.loads((INSTANCES.parent / "pyproject.toml").read_text())["project"]
    listed = project["optional-dependencies"][extra] if extra else project["dependencies"]
    for each in map(Requirement, listed):
        if each.name == "colgen":
            yield from (inner for name in each.extras for inner in required(name, **machine))
        elif not each.marker or each.marker.evaluate(machine):
            yield each


def test_the_tests_ask_for_ortools_only_where_it_has_a_wheel():
    for version, has_wheel in (("3.14", True), ("3.15", False)):
        names = {each.name for each in required("test", python_version=version)}
        assert ("ortools" in names) == has_wheel


def test_only_an_intel_mac_is_held_to_an_older_numba():
    for chip, takes_newer in (("x86_64", False), ("arm64", True)):
        needs = required(None, sys_platform="darwin", platform_machine=chip)
        assert all("0.63" in n.specifier for n in needs if n.name == "numba") == takes_newer


def test_the_wheel_holds_both_packages_and_their_data(tmp_path):
    command = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(command, cwd=INSTANCES.parent, check=True, capture_output=True)
    (wheel,) = tmp_path.glob("*.whl")
    names = set(zipfile.ZipFile(wheel).namelist())
    assert {"colgen/py.typed", "formulations/ika.py"} < names
    assert {f"colgen/report/web/page.{kind}" for kind in ("html", "css")} < names
    assert "colgen/report/web/lookup.js" in names
    assert not any("__pycache__" in name or name.startswith(("tests", "bench")) for name in names)
