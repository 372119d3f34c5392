"""The model is stated in sentences, on the page and by `verify`."""

import html
from pathlib import Path

import pytest

from tests.support.paths import DATA

RADIAL = "scored by the radial measure in input orientation"


@pytest.mark.parametrize(
    ("command", "sentences"),
    [
        ("score paper.csv", f"Each unit is {RADIAL}, against whole copies of all units."),
        (
            "score plants.csv --hull vrs --measure sbm --group year --fixed staff --super --scale",
            "Each unit is scored by the slacks-based measure of its inputs, against the VRS hull "
            "of all units of the same year. The model holds staff fixed. The study adds "
            "super-efficiency and returns to scale.",
        ),
        (
            "merge paper.csv --units C,E --max-copies 2",
            f"Each merger is {RADIAL}, against whole copies of all units. The model limits the "
            "copies of any one unit to 2.",
        ),
        (
            "malmquist plants.csv --period year --hull crs --measure directional",
            "A Malmquist index on the adjacent base measures change by year. Each unit is scored "
            "by the directional distance along its own amounts, against the CRS hull of all units.",
        ),
        (
            "malmquist plants.csv --period year --measure directional --orientation output",
            "A Malmquist-Luenberger index on the adjacent base measures change by year. Each unit "
            "is scored by the directional distance along its own outputs, against whole copies of "
            "all units.",
        ),
    ],
)
def test_the_model_reads_as_sentences(cli, command, sentences):
    name, file, *options = command.split()
    assert cli(name, DATA / file, *options, "--out", "report").code == 0
    assert f"\nModel: {sentences}\n" in cli("verify", "report").out
    assert sentences in html.unescape(Path("report/report.html").read_text())
