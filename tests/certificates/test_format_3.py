"""Samples of format 3, as version 0.3.0 wrote them but for the page. Never regenerate them."""

import shutil

import pytest

import fdhcg
from tests.support.files import read_rows
from tests.support.paths import BRANCHES, ROOT
from tests.support.stored_reports import assert_verifies_whole

SAMPLES = ROOT / "tests/format-3"
REPORTS = [
    *("frh", "crs", "vrs", "nirs", "ndrs", "fdh", "cost", "super-sbm", "super-sbm-vrs"),
    *("weights", "weights-vrs", "ratio-and-losses", "groups"),
    *("luenberger", "sbm-index", "scale-index", "merge"),
]


@pytest.mark.parametrize("name", REPORTS)
def test_a_report_verifies_whole_with_both_checkers(cli, monkeypatch, name):
    assert_verifies_whole(cli, monkeypatch, SAMPLES / name)


def test_a_checkpoint_with_settled_cases_resumes(cli):
    shutil.copytree(SAMPLES / "checkpoint", "report.partial")
    study = "--hull", "vrs", "--scale", "--slacks"
    assert "8 units done" in cli("score", BRANCHES, *study, "--out", "report", "--resume").err
    assert cli("verify", "report", "--data", BRANCHES).code == 0


@pytest.mark.parametrize("name", ["directional-input", "directional-input-index"])
def test_the_old_directional_efficiency_verifies_with_a_note(cli, monkeypatch, name):
    assert_verifies_whole(cli, monkeypatch, SAMPLES / name)
    assert (
        "Note: the report takes the efficiency to be 1/(1 + β)" in cli("verify", SAMPLES / name).out
    )
    assert len(fdhcg.verify(SAMPLES / name).notes) == 1
    assert fdhcg.verify(SAMPLES / "luenberger").notes == ()


def test_weights_on_a_fixed_column_verify_with_a_note(cli, monkeypatch):
    assert_verifies_whole(cli, monkeypatch, SAMPLES / "weights-fixed")
    assert "Note: --weights ties the fixed column" in cli("verify", SAMPLES / "weights-fixed").out


def test_super_sbm_on_fdh_verifies_by_its_old_questions_with_todays_scores(cli, monkeypatch):
    assert_verifies_whole(cli, monkeypatch, SAMPLES / "super-sbm-fdh")
    shutil.copytree(SAMPLES / "checkpoint-super-sbm-fdh", "report.partial")
    study = "--hull", "fdh", "--measure", "sbm", "--orientation", "both", "--super"
    assert "started again" in cli("score", BRANCHES, *study, "--out", "report", "--resume").err
    assert cli("verify", "report").code == 0
    assert read_rows("report/scores.csv") == read_rows(SAMPLES / "super-sbm-fdh/scores.csv")
