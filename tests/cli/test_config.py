"""Config files, and how they give way to flags."""

import os

import pytest

from tests.support.files import write
from tests.support.paths import PAPER


def test_a_config_gives_way_to_flags(cli):
    write("c/ref.csv", PAPER.read_text())
    config = write(
        "c/c.yaml",
        "orientation: output\nformat: csv\ndmu: [C]\nno_report: yes\nreference: ref.csv\n",
    )
    assert cli("score", PAPER, "--config", config).scores == {"C": "2"}
    assert cli(
        "score", PAPER, "--config", config, "--orientation", "input", "--dmu", "E"
    ).scores == {"E": "5/8"}
    assert "C scores 2" in cli("explain", PAPER, "--config", config).out
    assert os.listdir() == ["c"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("orientaton: input", "unknown key 'orientaton'. Did you mean 'orientation'?"),
        ("orientation: sideways", "c.yaml, orientation"),
        ("jobs: [1, 2]", "expected a single value"),
        ("slacks: perhaps", "c.yaml, slacks"),
        ("- a", "key: value"),
        ("jobs: 1\njobs: 2", "line 2: not valid YAML: the key 'jobs' appears twice"),
        ("inputs: !!python/object/apply:os.mkdir [made]", "are not allowed"),
        ("inputs: " + "[" * 5000, "not valid YAML"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_config(cli, text, message):
    outcome = cli("score", PAPER, "--config", write("c.yaml", text))
    assert (outcome.code, os.listdir()) == (2, ["c.yaml"])
    assert message in outcome.err
