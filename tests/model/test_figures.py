"""No figure is rounded into another claim."""

import json
from decimal import Decimal
from fractions import Fraction

import pytest

from fdhcg.model.figures import (
    amount_text,
    percent,
    score_cell,
    score_text,
    signed_percent,
    significant,
)
from tests.support.reading import TABLES


@pytest.mark.parametrize(("orientation", "score"), [("input", "1e-600"), ("output", "1e+600")])
def test_a_score_beyond_all_floats(cli, orientation, score):
    command = "score", TABLES / "tiny-score.csv", "--no-report", "--orientation", orientation
    assert cli(*command).out.splitlines()[-1].split()[:2] == ["B", score]
    document = json.loads(cli(*command, "--format", "json").out, parse_float=Decimal)
    assert [row["score"] for row in document["scores"]] == [1, Decimal(score)]


@pytest.mark.parametrize(
    ("spell", "value", "text"),
    [
        (score_text, "3/5", "0.6000"),
        (score_cell, "0.99999", "<1"),
        (score_cell, "1.000000000000000000001", ">1"),
        (score_text, "0.99999", "0.99999"),
        (score_text, "1.0000012", "1.000001"),
        (score_text, "0.999999999", "just under 1"),
        (score_text, "1.000000000000000000001", "just over 1"),
        (score_text, "0", "0.0000"),
        (score_text, "0.00002", "0.00002"),
        (score_text, "1350531.7", "1,350,532"),
        (score_text, "1.2345e-9", "1.23e-9"),
        (percent, "0.0000004", "0.00004%"),
        (percent, "0.999999999999999999999", "almost 100%"),
        (amount_text, "1350531.4", "1,350,531"),
        (amount_text, "100/3", "33.3333"),
        (percent, "1", "100.0%"),
        (percent, "1e600", "1e+602%"),
        (signed_percent, "-0.0000001", "0.0%"),
        (signed_percent, "-0.074", "-7.4%"),
        (lambda value: significant(value, 6), "1350531", "1,350,530"),
    ],
)
def test_spellings(spell, value, text):
    assert spell(Fraction(value)) == text
