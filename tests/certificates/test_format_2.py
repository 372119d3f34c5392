"""Samples of format 2, as version 0.2.0 wrote them but for the page. Never regenerate them."""

import shutil

import pytest

from tests.support.paths import PAPER, ROOT
from tests.support.stored_reports import assert_verifies_whole

SAMPLES = ROOT / "tests/format-2"
REPORTS = [
    *("analyses", "cost", "revenue", "sbm", "direction", "cuts", "lattice"),
    *("malmquist", "merge", "frontier", "technology"),
]


@pytest.mark.parametrize("name", REPORTS)
def test_a_report_verifies_whole_with_both_checkers(cli, monkeypatch, name):
    assert_verifies_whole(cli, monkeypatch, SAMPLES / name)


def test_a_checkpoint_resumes(cli):
    shutil.copytree(SAMPLES / "checkpoint", "report.partial")
    analyses = "--slacks", "--super", "--compare", "--influence"
    assert "3 units done" in cli("score", PAPER, *analyses, "--out", "report", "--resume").err
    assert cli("verify", "report", "--data", PAPER).code == 0
