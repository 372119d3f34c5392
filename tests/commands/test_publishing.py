"""A full disk, other files at --out and parallel calls cost no report and no file."""

import os
import resource
from pathlib import Path

import pytest

import fdhcg
from tests.support.commands import (
    PATIENCE,
    run_program,
    start,
)
from tests.support.files import read_rows, snapshot, write
from tests.support.paths import BRANCHES, PAPER


@pytest.mark.parametrize("room", [600, 9_000])
def test_a_full_disk_spares_the_earlier_report(cli, room):
    cli("score", PAPER, "--out", "report", "--solver", "native")
    earlier = snapshot("report")
    arguments = "score", BRANCHES, "--out", "report", "--solver", "native"
    outcome = run_program(
        *arguments, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
    )
    assert outcome.code == 2
    assert "cannot be written" in outcome.err
    assert snapshot("report") == earlier
    assert cli(*arguments, "--resume").code == 0
    assert fdhcg.verify("report")


def test_out_never_touches_other_files(cli):
    write("mine/scores.csv", "precious")
    for out in ("mine", "mine/scores.csv", "."):
        assert cli("score", PAPER, "--out", out).code == 2
    assert snapshot("mine") == {"scores.csv": b"precious"}

    write("report.partial/scores.csv", "precious")
    cli("score", PAPER, "--out", "report", "--influence")
    write("report/notes/a.txt", "precious")
    write("report/designs.csv", "precious")
    assert cli("score", BRANCHES, "--out", "report").code == 0
    assert len(read_rows("report/scores.csv")) == 24
    assert not Path("report/influence.csv").exists()
    for path in ("report/notes/a.txt", "report/designs.csv", "report.partial/scores.csv"):
        assert Path(path).read_text() == "precious"


def test_parallel_calls_in_one_folder():
    processes = [start(table) for table in (PAPER, BRANCHES) * 2]
    for process in processes:
        told = process.communicate(timeout=PATIENCE)[1]
        assert process.returncode == 0, told
    assert fdhcg.verify("report")
    assert sorted(os.listdir()) == ["report", "scratch"]
