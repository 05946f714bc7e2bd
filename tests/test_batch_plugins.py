"""A user's code in a batch: what goes along with it, and what a result depends on."""

import json
import shutil
from pathlib import Path

import pytest

from colgen.batch.job import Job
from colgen.batch.process import run_job
from colgen.cli import plugins
from tests.batches import write_day
from tests.conftest import EXAMPLE

FEE = "from rates import FEE\ndef fee(pattern):\n    return FEE * len(pattern.trucks)\n"


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def job_of(reference):
    with plugins.apart():
        return Job(EXAMPLE.read_text(), ("solve",), (plugins.pack("--rule", reference),))


@pytest.mark.parametrize("reference", ["rule.py:fee", "rule:fee"])
@pytest.mark.parametrize(
    ("code", "changed"),
    [
        ("import rates", "rates.py"),
        ("import indirect", "rates.py"),
        ("def later():\n    import rates", "rates.py"),
        ("from tariff import day", "tariff/night.py"),
        ("import loose.fees", "loose/fees.py"),
        ("import importlib\nimportlib.import_module('rates')", "rates.py"),
        ("def later(name):\n    __import__(name)", "rates.py"),
        ("import pathlib\nFEES = pathlib.Path(__file__).parent / 'fees.csv'", "fees.csv"),
    ],
)
def test_a_fingerprint_follows_what_the_code_reads(tmp_path, monkeypatch, reference, code, changed):
    files = {
        "rule.py": f"{code}\ndef fee(pattern):\n    return 0\n",
        "indirect.py": "import rates",
        "tariff/__init__.py": "",
        "tariff/day.py": "from . import night",
    }
    unread = ("rates.py", "tariff/night.py", "loose/fees.py", "fees.csv", "notes.txt")
    write(tmp_path, files | dict.fromkeys(unread, "1"))
    monkeypatch.chdir(tmp_path)
    before = job_of(reference).fingerprint
    write(tmp_path, {"notes.txt": "22"})
    assert job_of(reference).fingerprint == before
    write(tmp_path, {changed: "22"})
    assert job_of(reference).fingerprint != before


def test_a_fingerprint_follows_an_installed_package_and_not_the_folder(tmp_path, monkeypatch):
    installed = tmp_path / "site-packages"
    write(installed, {"rates/__init__.py": "FEE = 1", "rates/deep.py": "1"})
    monkeypatch.syspath_prepend(installed)
    for folder in "ab":
        write(tmp_path / folder, {"rule.py": "def fee(pattern):\n    import rates"})
    before = job_of(f"{tmp_path}/a/rule.py:fee")
    assert job_of(f"{tmp_path}/b/rule.py:fee").fingerprint == before.fingerprint
    assert before.plugins[0].own_modules == []
    write(installed, {"rates/deep.py": "22"})
    assert job_of(f"{tmp_path}/a/rule.py:fee").fingerprint != before.fingerprint


@pytest.mark.slow
@pytest.mark.usefixtures("without_dask")
def test_a_rule_finds_its_neighbour_and_no_proof_outlives_a_change_to_it(cli, tmp_path):
    optimum = write_day(day := tmp_path / "day.json", 1)
    write(tmp_path / "code", {"rule.py": FEE})

    def solved():
        rule = ["--rule", f"{tmp_path}/code/rule.py:fee"]
        (row,) = json.loads(cli("batch", day, "--out", tmp_path / "out", "--json", *rule)[1])
        return row["status"], row["objective"], row["unchanged"]

    for fee in (1, 10):
        write(tmp_path / "code", {"rates.py": f"FEE = {fee}"})
        assert solved() == ("optimal", optimum + 12 * fee, False)
    assert solved() == ("optimal", optimum + 120, True)


@pytest.mark.slow
@pytest.mark.parametrize("on_the_worker", [None, "FEE = 500"])
def test_a_job_runs_the_code_that_its_fingerprint_has(tmp_path, on_the_worker):
    write(tmp_path / "code", {"rule.py": FEE, "rates/__init__.py": "from .own import FEE"})
    write(tmp_path / "code", {"rates/own.py": "FEE = 1"})
    job = job_of(f"{tmp_path}/code/rule.py:fee")
    if on_the_worker:
        write(tmp_path / "code", {"rates/own.py": on_the_worker})
    else:
        shutil.rmtree(tmp_path / "code")
    assert run_job(job).document["objective"] == 9977 + 16


@pytest.mark.slow
@pytest.mark.usefixtures("without_dask")
def test_each_method_has_its_own_neighbours(cli, tmp_path):
    write_day(day := tmp_path / "day.json", 1)
    for name in ("old", "new"):
        helper = f"from colgen.pricing import Priced\ndef {name}(door):\n    return Priced([])"
        write(tmp_path / name, {"mine.py": f"from helper import {name}", "helper.py": helper})
    methods = [f"bp --pricer '{tmp_path / name}/mine.py:{name}'" for name in ("old", "new")]
    rows = json.loads(cli("batch", day, "--out", tmp_path, "--json", "--methods", *methods)[1])
    results = [json.loads(Path(row["file"]).read_text()) for row in rows]
    assert [next(iter(each["statistics"]["pricer_seconds"])) for each in results] == ["old", "new"]
