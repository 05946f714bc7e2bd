"""What the tests of batches share."""

import json
import time

import colgen

AT_THE_ENDS = """
from colgen import Cut

def ends(instance):
    side = instance.inbound
    for truck, door in enumerate((0, -1)):
        yield Cut([("inbound", side.doors[door].name, side.trucks[truck].name)], equals=1)
"""


def write_day(path, seed):
    path.parent.mkdir(exist_ok=True)
    instance = colgen.generate((6, 6), (3, 3), slack=30, seed=seed)
    colgen.write(instance, path)
    return colgen.solve(instance).objective


def objectives(folder):
    files = folder.glob("*.json")
    return {file.name: json.loads(file.read_text())["objective"] for file in files}


def wait_for(condition):
    give_up = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < give_up
        time.sleep(0.02)
    return value
