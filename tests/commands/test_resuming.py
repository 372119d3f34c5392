"""Checkpoints, and that the same command gives the same bytes."""

import os
import shutil
from pathlib import Path

import pytest

from benchmarks.generate import Recipe
from fdhcg.commands.solving import checkpoint, presolving, run
from fdhcg.commands.solving.checkpoint import Checkpoint
from fdhcg.search import searcher
from tests.support.files import read_rows, snapshot, write
from tests.support.paths import BRANCHES, PAPER, ROOT
from tests.support.studies import STUDIES

JOURNAL = Path("report.partial/journal.jsonl")


@pytest.fixture
def interrupted(cli, monkeypatch):
    def run_until(count, *arguments):
        add = Checkpoint.add

        def add_and_stop(self, case, records):
            add(self, case, records)
            if len(self.finished) == count:
                raise KeyboardInterrupt

        with monkeypatch.context() as patch:
            patch.setattr(Checkpoint, "add", add_and_stop)
            assert cli(*arguments, "--out", "report", "--jobs", 1).code == 130

    return run_until


@pytest.fixture
def searches(monkeypatch):
    """The kinds of the questions that are searched, in this process."""
    asked, answer = [], searcher.Searcher.answer

    def noting(self, question, *rest):
        asked.append(question.topic)
        return answer(self, question, *rest)

    monkeypatch.setattr(searcher.Searcher, "answer", noting)
    return asked


@pytest.mark.parametrize("study", STUDIES)
def test_a_resumed_run_gives_the_bytes_of_an_unbroken_one(cli, interrupted, searches, study):
    arguments = *STUDIES[study], "--solver", "native", "--jobs", 1
    assert cli(*arguments, "--out", "whole").code == 0
    in_all = len(searches)
    searches.clear()
    interrupted(7, *arguments)
    assert "Resuming with 7 " in cli(*arguments, "--out", "report", "--resume").err
    assert len(searches) == in_all
    assert snapshot("report") == snapshot("whole")


def test_a_changed_record_is_done_again(cli, interrupted):
    cli("score", BRANCHES, "--solver", "native", "--out", "whole")
    interrupted(6, "score", BRANCHES, "--solver", "native")
    lines = JOURNAL.read_bytes().splitlines(keepends=True)
    lines[2] = lines[2].replace(b'"case":', b'"case":1')
    lines[4] = lines[4][:60] + bytes([lines[4][60] ^ 1]) + lines[4][61:]
    JOURNAL.write_bytes(b"".join(lines))
    told = cli("score", BRANCHES, "--solver", "native", "--out", "report", "--resume").err
    assert "Resuming with 4 units done" in told
    assert "2 damaged records" in told
    assert snapshot("report") == snapshot("whole")


@pytest.fixture
def settled(cli, interrupted, monkeypatch):
    """A run of 24 units, stopped after 20, whose journal has grown long more than once."""
    cli("score", BRANCHES, "--out", "whole")
    monkeypatch.setattr(checkpoint, "LONG_JOURNAL", 0)
    monkeypatch.setattr(run, "_SAMPLED_CASES", 3)
    interrupted(20, "score", BRANCHES)


def test_a_long_journal_hands_its_cases_on(cli, settled, searches):
    assert b'"settled"' in JOURNAL.read_bytes()
    assert JOURNAL.read_bytes().count(b'"case"') < 12
    with JOURNAL.with_name("certificates.bin").open("ab") as file:
        file.write(b"what a kill cut short" * 10_000)
    assert "Resuming with 20 " in cli("score", BRANCHES, "--out", "report", "--resume").err
    assert searches.count("score") == 4
    assert snapshot("report") == snapshot("whole")


@pytest.mark.parametrize("damage", [lambda data: data[:-1], lambda data: data[::-1], None])
def test_damaged_settled_cases_are_done_again(cli, settled, damage):
    path = JOURNAL.with_name("certificates.bin")
    path.write_bytes(damage(path.read_bytes())) if damage else path.unlink()
    assert "damaged records" in cli("score", BRANCHES, "--out", "report", "--resume").err
    assert snapshot("report") == snapshot("whole")


def test_a_changed_opening_starts_the_run_again(cli, interrupted):
    interrupted(3, "score", PAPER, "--solver", "native")
    JOURNAL.write_bytes(
        JOURNAL.read_bytes().replace(b'"replacements":[[', b'"replacements":[[1', 1)
    )
    assert (
        "Nothing to resume"
        in cli("score", PAPER, "--solver", "native", "--out", "report", "--resume").err
    )
    assert cli("verify", "report").code == 0


def test_another_study_is_not_resumed(cli, interrupted):
    interrupted(3, "score", PAPER)
    resume = "--out", "report", "--resume"
    assert "--max-copies changed" in cli("score", PAPER, "--max-copies", 1, *resume).err
    assert "the command" in cli("merge", PAPER, "--all-pairs", *resume).err


FORMAT_1 = (
    "score",
    PAPER,
    "--out",
    "report",
    "--resume",
    "--slacks",
    "--super",
    "--compare",
    "--influence",
)


def test_a_checkpoint_of_format_1_keeps_its_scores_and_gains_the_other_proofs(cli, searches):
    shutil.copytree(ROOT / "tests/format-1/checkpoint", "report.partial")
    assert "--max-total changed" in cli(*FORMAT_1, "--max-total", 2).err
    JOURNAL.write_text(JOURNAL.read_text().replace('"score":"3/5"', '"score":"4/5"'))
    assert "Resuming with 3 units done" in cli(*FORMAT_1, "--jobs", 1).err
    assert (searches.count("score"), searches.count("slacks")) == (2, 5)
    assert read_rows("report/scores.csv")[2]["score_exact"] == "3/5"
    assert cli("verify", "report").out.endswith("Not checked: report.html.\n")


def test_a_checkpoint_of_format_1_can_be_interrupted_again(cli, interrupted):
    shutil.copytree(ROOT / "tests/format-1/checkpoint", "report.partial")
    interrupted(2, *FORMAT_1)
    assert cli(*FORMAT_1).code == 0
    assert cli("verify", "report").code == 0


def test_the_bytes_do_not_depend_on_the_cores(cli):
    table = Recipe(400, spread=0.4).write(Path("t.csv"))
    for jobs in (1, 3):
        assert cli("score", table, "--jobs", jobs, "--out", jobs, "--super", "--slacks").code == 0
    assert snapshot("1") == snapshot("3")


def test_a_few_units_of_a_large_table_need_no_presolve(cli, monkeypatch):
    table, few = Recipe(1200, spread=0.3).write(Path("t.csv")), ("--dmu", "u5", "--dmu", "u900")
    unsifted = cli("score", table, *few, "--format", "csv").scores
    assert "dominated units (0)" in cli("verify", "t-report").out
    monkeypatch.setattr(presolving, "_ALWAYS_PRESOLVED", 2000)
    assert cli("score", table, *few, "--format", "csv").scores == unsifted
    assert "dominated units (0)" not in cli("verify", "t-report").out


def test_a_time_limit_is_for_all_the_work_on_a_unit(cli, monkeypatch):
    deadlines, answer = [], searcher.Searcher.answer

    def noting(self, question, posed, deadline, *rest):
        deadlines.append(deadline)
        return answer(self, question, posed, deadline, *rest)

    monkeypatch.setattr(searcher.Searcher, "answer", noting)
    flags = "--dmu", "Cedar", "--slacks", "--compare", "--influence", "--solver", "native"
    assert cli("score", BRANCHES, *flags, "--time-limit", 1e300).code == 0
    assert (len(deadlines), len(set(deadlines))) == (8, 1)
    monkeypatch.setattr("fdhcg.search.envelopment_lp.GRACE_SECONDS", 0)
    assert cli("score", BRANCHES, *flags, "--time-limit", 1e-9).code == 3
    assert read_rows("branches-report/duals.csv")[0]["lp_bound"] == ""
    assert cli("verify", "branches-report").code == 0


def test_a_run_never_writes_over_what_it_reads(cli):
    cli("score", PAPER, "--out", "r")
    edited = write("r/data.csv", Path("r/data.csv").read_text() + "F,1,1\n")
    before = snapshot("r")
    for arguments in ([edited], [PAPER, "--reference", edited]):
        outcome = cli("score", *arguments, "--out", "r")
        assert (outcome.code, snapshot("r")) == (2, before)
        assert "would be lost" in outcome.err


def test_a_checkpoint_is_found_under_a_later_name(cli):
    shutil.copytree(ROOT / "tests/format-1/checkpoint", "report.partial-2")
    analyses = "--slacks", "--super", "--compare", "--influence"
    assert "3 units done" in cli("score", PAPER, "--out", "report", "--resume", *analyses).err
    assert os.listdir() == ["report"]
