import subprocess
import sys
import zipfile

from tests.conftest import INSTANCES


def test_the_wheel_holds_both_packages_and_their_data(tmp_path):
    command = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(command, cwd=INSTANCES.parent, check=True, capture_output=True)
    (wheel,) = tmp_path.glob("*.whl")
    names = set(zipfile.ZipFile(wheel).namelist())
    assert {"colgen/py.typed", "formulations/ika.py"} < names
    assert {f"colgen/report/web/page.{kind}" for kind in ("html", "css")} < names
    assert "colgen/report/web/lookup.js" in names
    assert not any("__pycache__" in name or name.startswith(("tests", "bench")) for name in names)
