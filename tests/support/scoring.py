"""Scores through the API, and reads the exact results."""

import tempfile
from fractions import Fraction
from pathlib import Path

import pytest

import fdhcg

ORIENTATIONS = ["input", "output"]
SOLVERS = ["cbc", "native"]


def exact(column):
    return [Fraction(text) if text else None for text in column]


def score_and_verify(data, **options):
    with tempfile.TemporaryDirectory() as folder:
        result = fdhcg.score(data, out=Path(folder, "report"), **options)
        assert fdhcg.verify(Path(folder, "report")).failures == ()
    return result


def outcomes(scores, prefix=""):
    pairs = zip(exact(scores[f"{prefix}score_exact"]), scores[f"{prefix}status"], strict=True)
    return [value if status == "optimal" else status for value, status in pairs]


both_ways = pytest.mark.parametrize(
    ("solver", "orientation"), [(s, o) for s in SOLVERS for o in ORIENTATIONS]
)
