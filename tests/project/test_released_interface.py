"""What has been released keeps working. tests/released/ lists the names, and is never edited."""

import dataclasses
import inspect
import json
import shutil
from pathlib import Path

import click
import pytest

import fdhcg
from fdhcg.cli import console
from fdhcg.cli.config import long_options
from tests.support.commands import COMMANDS
from tests.support.files import write
from tests.support.paths import CONFIGS, DATA, PAPER, ROOT

RELEASED = json.loads((ROOT / "tests/released/interface-1.json").read_text())


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_flags_and_config_keys(command):
    options = {flag: each for each in COMMANDS[command].params for flag in each.opts}
    for flag, kind in RELEASED["flags"][command].items():
        option = options[flag]
        if isinstance(kind, list):
            assert set(kind) <= set(option.type.choices)
        else:
            assert (option.is_flag, option.multiple) == (kind == "switch", kind == "repeated")
            assert not isinstance(option.type, click.Choice)
        if flag.startswith("--") and flag != "--config":
            assert flag[2:] in long_options(COMMANDS[command])


def test_exit_codes():
    names = "DONE", "DIFFERENCE", "BAD_INPUT", "LIMITED", "INTERRUPTED", "BROKEN_PIPE"
    assert [getattr(console, name) for name in names] == [0, 1, 2, 3, 130, 141]


def test_the_api_takes_every_released_argument_at_its_released_default():
    assert set(RELEASED["names"]) <= set(fdhcg.__all__)
    for name, released in RELEASED["fields"].items():
        assert [f.name for f in dataclasses.fields(getattr(fdhcg, name))][
            : len(released)
        ] == released
    fdhcg.score(PAPER, out="r")
    calls = {
        "score": [PAPER],
        "verify": ["r"],
        "what_if": ["r", write("new.csv", "dmu,input,output\nF,2,4\n")],
        "frontier": [DATA / "cutting-patterns.csv", "order"],
    }
    for name, released in RELEASED["functions"].items():
        function, by_name = (
            getattr(fdhcg, name),
            dict(zip(released["positional"], calls[name], strict=True)),
        )
        assert {*by_name, *released["keywords"]} <= set(inspect.signature(function).parameters)
        plain, spelt_out = function(*calls[name]), function(**by_name, **released["keywords"])
        assert repr(plain) == repr(spelt_out)


def test_columns_keys_and_files(cli):
    shutil.copytree(DATA, "data")
    shutil.copytree(CONFIGS, "configs")
    for run in RELEASED["runs"]:
        arguments = run["command"].split()
        assert cli(*arguments, "--format", "csv").out.splitlines()[0] == run["csv"]
        document = json.loads(cli(*arguments, "--format", "json").out)
        assert set(run["json"]) <= set(document[0] if isinstance(document, list) else document)
        for name, opening in run.get("files", {}).items():
            data = Path(arguments[-1], name).read_bytes()
            if name.endswith(".csv"):
                assert data.decode().splitlines()[0] == opening
            elif opening:
                assert set(opening) <= set(json.loads(data))
