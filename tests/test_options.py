"""No option is dropped, and a message names each as it was given."""

import json
import re

import attrs
import pytest

import colgen
from colgen import InputError
from colgen.cli import _COMMANDS
from colgen.cli.parser import Parser
from colgen.files.tables.options import TableOptions
from colgen.model.option_names import in_keywords, verbatim
from tests.conftest import EXAMPLE

LANES = [{"From": "A", "To": "X", "Quantity": 1}, {"From": "B", "To": "X", "Quantity": 2}]


@pytest.mark.parametrize("command", _COMMANDS, ids=lambda module: module.__name__)
def test_every_repeated_option_joins_its_values_or_is_refused(command):
    def parser():
        command.add_arguments(fresh := Parser())
        return fresh

    for action in parser()._actions:
        if not action.option_strings or action.nargs == 0:
            continue
        is_listed = str(action.metavar).startswith("{")
        choices = action.metavar[1:].split(",") if is_listed else list(action.choices or "12")
        own, flag = parser(), action.option_strings[0]
        for each in own._actions:
            each.required = False
        try:
            arguments = own.parse_args([flag, choices[0], flag, choices[1]])
        except InputError as error:
            assert "given twice" in str(error), flag  # noqa: PT017
        else:
            assert len(getattr(arguments, action.dest)) == 2, flag


def test_only_another_value_is_refused(cli):
    assert json.loads(cli("convert", EXAMPLE, "--workers=9", "--workers=9")[1])["workers"] == 9
    for command, *options in (
        ("convert", "--workers=9", "--workers=8"),
        ("solve", "--scip=limits/nodes=1", "--scip=limits/nodes=2"),
    ):
        status, _, error = cli(command, EXAMPLE, *options)
        assert (status, "given twice" in error) == (2, True)


@pytest.mark.parametrize(
    ("message", "reworded"),
    [
        ("give --time-unit s, min or h", 'give time_unit="s", "min" or "h"'),
        ("use --count-rows if each row is one", "use count_rows=True if each row is one"),
        ("such as --doors 3x3 --max-trucks 1", "such as doors=(3, 3) max_trucks=1"),
        ("--where: no row has '--sheet'", "where: no row has '--sheet'"),
        (verbatim("it's --sheet.csv") + ": see --sheet", "it's --sheet.csv: see sheet="),
    ],
)
def test_flags_become_keywords_but_not_in_the_users_text(message, reworded):
    assert in_keywords(message) == reworded


@pytest.mark.parametrize("keyword", attrs.fields_dict(TableOptions))
def test_python_is_never_told_of_a_flag(keyword, caplog):
    caplog.set_level("INFO", "colgen")
    messages = []
    for source, options in ((LANES, {"doors": (2, 2)}), (LANES, {}), (EXAMPLE, {})):
        for value in ("?", 1, True):
            try:
                colgen.read(source, **options | {keyword: value})
            except InputError as error:
                messages.append(str(error))
    assert messages
    assert not re.findall(".*(?:--[a-z]|\0).*", "\n".join(messages + caplog.messages))


def test_the_command_names_flags_and_python_keywords(cli, tmp_path):
    assert "--crews 3,3" in cli("export", EXAMPLE, "--method=ka", "-o", tmp_path / "ka.lp")[2]
    (file := tmp_path / "it's --here.csv").write_text("From,To\nA,X\n")
    assert f"{file}: line 1: no column is a quantity; use --count-rows" in cli("solve", file)[2]
    with pytest.raises(InputError, match=re.escape(f"{file}: line 1") + ".* use count_rows=True"):
        colgen.read(file)
