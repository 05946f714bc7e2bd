import json
import os
from pathlib import Path

import pytest

import colgen
from colgen import InputError
from colgen.cli import shared
from colgen.files import writing
from tests.conftest import EXAMPLE
from tests.random_instances import random_instance

TEXT = "2 2 1 3\n\n1 0 2\n0 3 4\n\n8\n9\n\n3 7\n7 7\n1 3 6\n10\n"


@pytest.fixture
def read(tmp_path):
    def read(content, name="dock.json", **options):
        file = tmp_path / name
        if not isinstance(content, str | bytes):
            content = json.dumps(content)
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        return colgen.read(file, **options)

    return read


@pytest.mark.parametrize("seed", range(30))
def test_instances_survive_a_round_trip(tmp_path, seed):
    instance = random_instance(seed)
    colgen.write(instance, tmp_path / "dock.json")
    assert colgen.read(tmp_path / "dock.json") == instance


def test_plans_are_read_bare_or_from_a_result(tmp_path, example):
    result = colgen.solve(example)
    for content in (result, result.plan):
        colgen.write(content, tmp_path / "plan.json")
        assert colgen.read_plan(tmp_path / "plan.json") == result.plan
        assert json.loads((tmp_path / "plan.json").read_text())["version"] == 1


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
def test_marked_encodings(read, document, encoding):
    document["inbound"]["trucks"][0] = "Şişli"
    instance = read(json.dumps(document, ensure_ascii=False).encode(encoding))
    assert instance.inbound.trucks[0].name == "Şişli"


@pytest.mark.parametrize(
    "text", [TEXT, TEXT.replace("\n", "\t\r\n"), TEXT + "1 1 0", TEXT.replace("\n", " ")]
)
def test_benchmark_text(read, text):
    instance = read(text, "dock.txt")
    assert instance.flows.tolist() == [[1, 0, 2], [0, 3, 4]]
    assert instance.transfer.tolist() == [[8], [9]]
    assert instance.outbound.doors == (colgen.Door("1", capacity=10),)
    assert [truck.name for truck in instance.outbound.trucks] == ["1", "2", "3"]
    assert (instance.name, instance.inbound.rates, instance.worker_total) == ("dock", (0,), 3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TEXT[:16], "line 4: the file ends in the flows, after 4 of 6"),
        ("1000000000 1 1 1000000000 5", "header.s inbound trucks: must be at most 5000"),
        (TEXT.replace("3 7", "3 8"), "line 9: inbound truck 2 is said to carry 8, .* up to 7"),
        (TEXT.replace("1 3 6", "1 3 5"), "line 11: outbound truck 3"),
        (TEXT.replace("\n8", "\nnan"), "line 6: transfer times: expected a number, found 'nan'"),
        (TEXT.replace("\n8", "\n-8"), "line 6: transfer times: must not be negative"),
        (TEXT.replace("2 2 1", "2 0 1"), "line 1: header.s doors: must be at least 1"),
        (TEXT.replace("10", "10 10"), "line 12: '10' follows the outbound capacities"),
        (TEXT + TEXT, "line 13: '2' follows"),
        (" \n", "the file is empty"),
    ],
)
def test_bad_benchmark_text(read, text, message):
    with pytest.raises(InputError, match=f"dock.txt: .*{message}"):
        read(text, "dock.txt")


@pytest.mark.parametrize(
    ("place", "value", "message"),
    [
        ("flows/2/1", -1, "flows: row 3: column 2: must not be negative"),
        ("flows/2/1", float("nan"), "flows: row 3: column 2: expected a number, found nan"),
        ("flows/2/1", "7", "column 2: expected a number, found '7'"),
        ("flows/2/1", True, "column 2: expected a number, found True"),
        ("flows/2/1", 10**400, "column 2: .* is too large"),
        ("flows/2", [1], "flows: row 3 has 1 values, but row 1 has 8"),
        ("flows", [], "flows: expected 8 rows of 8"),
        ("flows", None, "the key 'flows' is missing"),
        ("transfer", [[1]], "transfer: expected 4 rows of 4"),
        ("transfer/0/0", float("inf"), "transfer: row 1: column 1: inf is too large"),
        ("worker", 3, "unknown key 'worker'; did you mean 'workers'"),
        ("workers", 2.5, "workers: expected a whole number"),
        ("version", 4, "version: this colgen reads formats up to 3, not 4"),
        ("inbound", [], "inbound: expected an object"),
        ("inbound/rates", [], "inbound: rates: expected 1 to 100 rates"),
        ("inbound/trucks/1", "M1", "inbound: trucks: the name 'M1' is repeated"),
        ("inbound/trucks/1", 7, "inbound: trucks: item 2: name: expected text"),
        ("inbound/trucks/1", "\ud800", "not valid Unicode"),
        ("inbound/trucks/1", {"name": "T", "doors": ["O1"]}, "truck 'T': .* no door 'O1'"),
        ("outbound/doors/3/size", 1, "outbound: doors: item 4: unknown key 'size'"),
        ("outbound/doors/3/closed", "no", "item 4: closed: expected true or false"),
        ("outbound/doors/3/workers", 6, "outbound: door 'O4': its fixed crew is 6"),
    ],
)
def test_bad_json_values(read, document, place, value, message):
    *parents, last = (int(part) if part.isdigit() else part for part in place.split("/"))
    holder = document
    for part in parents:
        holder = holder[part]
    holder[last] = value
    with pytest.raises(InputError, match=f"dock.json: .*{message}"):
        read(document)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (EXAMPLE.read_text()[:300], "line 5, column 16: .*may be cut off"),
        (EXAMPLE.read_text().replace('"I2",', '"I2", "name": "I9",'), "item 2: the key 'name' is"),
        ("[" * 100_000, "nested too deeply"),
        ('{"workers": ' + "9" * 5000 + "}", "too many digits"),
        (b'{\n"name": "\xde"}', "line 2: not UTF-8"),
    ],
    ids=["cut off", "repeated key", "nested", "digits", "code page"],
)
def test_bad_json_syntax(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_options_replace_only_side_wide_values(read, document):
    del document["workers"], document["inbound"]["rates"]
    document["inbound"]["doors"][0] |= {"workers": 3}
    document["inbound"]["doors"][1] |= {"rates": [9, 8]}
    instance = read(document, unload_rates=7, round_rates=True, load_rates=[4, 3], crews=(2, 1))
    assert instance.inbound.rates == (7, 5, 4, 3, 2)
    assert instance.inbound.doors[1].rates == (9, 8)
    assert [door.workers for door in instance.inbound.doors] == [3, 2, 2, 2]
    assert instance.worker_total == 9 + 4


def test_a_failed_write_leaves_the_old_file(tmp_path, example, monkeypatch):
    file = tmp_path / "dock.json"
    file.write_text("old")

    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="cannot write it: No space left"):
        colgen.write(example, file)
    assert [entry.read_text() for entry in tmp_path.iterdir()] == ["old"]


def test_writing_follows_a_link_and_keeps_the_mode(tmp_path, example):
    file, link = tmp_path / "dock.json", tmp_path / "link.json"
    file.write_text("old")
    file.chmod(0o600)
    link.symlink_to(file)
    colgen.write(example, link)
    assert link.is_symlink()
    assert (colgen.read(file), file.stat().st_mode & 0o777) == (example, 0o600)


@pytest.fixture
def lock(monkeypatch):
    """Hold a file as Excel does on Windows: it seems writable, but cannot be opened or replaced."""

    def lock(file):
        def refusing(function):
            def call(*arguments, **options):
                if file in arguments:
                    raise PermissionError(13, "Permission denied")
                return function(*arguments, **options)

            return call

        monkeypatch.setattr(os, "open", refusing(os.open))
        monkeypatch.setattr(Path, "replace", refusing(Path.replace))

    return lock


def test_trying_an_output_changes_nothing(tmp_path):
    (file := tmp_path / "plan.xlsx").write_text("old")
    os.utime(file, (1, 1))
    for name in ("plan.xlsx", "new.xlsx"):
        writing.require_writable(str(tmp_path / name), (".xlsx",))
    assert [(old.read_text(), old.stat().st_mtime) for old in tmp_path.iterdir()] == [("old", 1)]


def test_a_locked_output_is_found_before_the_solve(cli, lock, tmp_path):
    (file := tmp_path / "plan.xlsx").write_text("old")
    lock(file)
    status, out, err = cli("solve", EXAMPLE, "-o", file)
    assert (status, out) == (2, "")
    assert "open in another program, such as Excel; close it" in err
    assert [entry.read_text() for entry in tmp_path.iterdir()] == ["old"]


def test_a_plan_is_saved_beside_an_output_that_was_locked_meanwhile(
    cli, lock, example, monkeypatch, tmp_path
):
    (file := tmp_path / "plan.xlsx").write_text("old")
    solve = shared.solve_with_progress
    monkeypatch.setattr(shared, "solve_with_progress", lambda *a, **_: lock(file) or solve(*a))
    status, _, err = cli("solve", EXAMPLE, "-o", file)
    (spare,) = set(tmp_path.iterdir()) - {file}
    assert (status, file.read_text(), spare.suffix) == (2, "old", ".xlsx")
    assert f"such as Excel; the new one was saved as {spare}" in err
    assert colgen.check(example, colgen.read_plan(spare)).objective == 9977
