"""`auto` goes on where CBC is absent or broken, and `--solver cbc` says how to get one."""

import os
import sys
import threading
from pathlib import Path

import pulp
import pytest

import fdhcg
from fdhcg.lp import cbc
from tests.support.files import write
from tests.support.paths import BRANCHES, CONFIGS, DATA, PAPER

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the stand-ins are shell scripts")
FOREIGN_PROGRAM = b"\xcf\xfa\xed\xfe\x07\x00\x00\x01"  # how one for an Intel Mac starts
PAPER_SCORE = "3/5"


@pytest.fixture(autouse=True)
def forget_earlier_trials(monkeypatch):
    monkeypatch.setattr(cbc, "_tried", {})
    monkeypatch.delenv("FDHCG_CBC", raising=False)


def program(content, name="cbc"):
    path = write(name, content if isinstance(content, bytes) else f"#!/bin/sh\n{content}\n")
    path.chmod(0o755)
    return str(path.resolve())


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "CBC was not found"),
        (FOREIGN_PROGRAM, "cannot be started"),
        ("kill -KILL $$", "crashed"),
        ("exit 0", "no readable answer"),
        ("echo what > answer", "no readable answer"),
        ("echo Optimal - objective value 0 > answer", "a wrong answer"),
    ],
)
def test_a_broken_cbc(cli, monkeypatch, content, message):
    monkeypatch.setenv("FDHCG_CBC", program(content) if content else "no-such-program")
    assert cli("score", PAPER, "--format", "csv").scores["C"] == PAPER_SCORE
    outcome = cli("score", PAPER, "--solver", "cbc")
    assert outcome.code == 2
    assert message in outcome.err
    assert "install CBC" in outcome.err


def test_a_cbc_that_hangs(cli, monkeypatch):
    monkeypatch.setenv("FDHCG_CBC", program("exec sleep 600"))
    monkeypatch.setattr(cbc, "_TRIAL_SECONDS", 0)
    assert "does not answer" in cli("score", PAPER, "--solver", "cbc").err


@pytest.mark.parametrize(
    ("table", "method"), [(BRANCHES, "branch"), (BRANCHES, "branch-cut"), (PAPER, "cuts")]
)
def test_every_method_gives_the_same_proven_scores(cli, monkeypatch, table, method):
    arguments = "score", table, "--method", method, "--format", "csv", "--out", "report"
    expected = cli(*arguments).scores
    monkeypatch.setenv("FDHCG_CBC", "no-such-program")
    assert cli(*arguments).scores == expected
    assert fdhcg.verify("report")
    assert '"solver": "cbc"' not in Path("report/run.json").read_text()


def test_production_sets_need_none(cli, monkeypatch):
    arguments = (
        "score",
        DATA / "route.csv",
        "--technology",
        CONFIGS / "paths.yaml",
        "--format",
        "csv",
    )
    expected = cli(*arguments).scores
    monkeypatch.setenv("FDHCG_CBC", "no-such-program")
    assert cli(*arguments).scores == expected


def test_explain_needs_none(cli, monkeypatch):
    monkeypatch.setenv("FDHCG_CBC", "no-such-program")
    outcome = cli("explain", PAPER, "--dmu", "C")
    assert outcome.code == 0
    assert PAPER_SCORE in outcome.out


def test_a_crash_on_one_model_is_made_good_in_fractions(cli, monkeypatch):
    real = cbc.find_program(threading.Event())
    once = f'[ -e "$0.ran" ] && exit 1; touch "$0.ran"; exec "{real}" "$@"'
    monkeypatch.setenv("FDHCG_CBC", program(once))
    assert cli("score", PAPER, "--solver", "cbc", "--format", "csv").scores["C"] == PAPER_SCORE


def test_an_installed_cbc_is_used_where_pulps_cannot_start(monkeypatch):
    real = cbc.find_program(threading.Event())
    installed = program(f'exec "{real}" "$@"', "bin/cbc")
    monkeypatch.setattr(cbc, "_tried", {})
    monkeypatch.setattr(pulp.PULP_CBC_CMD, "pulp_cbc_path", program(FOREIGN_PROGRAM))
    monkeypatch.setattr(cbc.sysconfig, "get_path", lambda _: "")
    monkeypatch.setenv("PATH", os.path.dirname(installed))
    assert cbc.find_program(threading.Event()) == installed
