"""Scores through the API, and reads the exact results."""

import tempfile
from fractions import Fraction
from pathlib import Path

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
