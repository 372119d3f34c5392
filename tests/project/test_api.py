"""The names and errors of the Python API."""

import os

import pytest

import fdhcg
from tests.support.paths import PAPER


def test_the_public_api():
    assert fdhcg.__all__ == [
        "FdhcgError",
        "Result",
        "Verification",
        "frontier",
        "malmquist",
        "merge",
        "score",
        "verify",
        "what_if",
    ]
    result = fdhcg.score(PAPER, dmu="C", id="dmu")
    assert (result.scores.score[0], result.peers.copies[0], result.influence) == (0.6, 1, None)
    assert os.listdir() == []
    with pytest.raises(TypeError, match="Did you mean 'orientation'"):
        fdhcg.score(PAPER, orientaton="output")
    with pytest.raises(fdhcg.FdhcgError, match="must be one of input, output"):
        fdhcg.score(PAPER, orientation="in")
