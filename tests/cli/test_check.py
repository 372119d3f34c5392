"""fdhcg check, which holds tables to their expected scores."""

import os
from pathlib import Path
from xml.etree import ElementTree

from tests.support.files import write
from tests.support.paths import BRANCHES, PAPER


def test_check_finds_differences_and_updates(cli):
    write("t.csv", PAPER.read_text())
    suite = write("suite.yaml", "tables:\n  - {file: t.csv, expected: e/t.csv, super: true}\n")
    assert cli("check", suite).code == 1
    assert cli("check", suite, "--update").code == 0
    assert cli("check", suite, "--solver", "native").code == 0
    write("t.csv", PAPER.read_text().replace("D,3,5", "F,3,3"))
    outcome = cli("check", suite, "--junit", "out/junit.xml")
    assert outcome.code == 1
    for line in ("C: score_exact is 4/5, expected 3/5", "D: has a stored score", "F: was scored"):
        assert line in outcome.out
    assert "C: score_exact" in ElementTree.parse("out/junit.xml").find(".//testcase/failure").text
    assert sorted(os.listdir()) == ["e", "out", "suite.yaml", "t.csv"]


def test_check_goes_on_after_a_bad_table_and_stores_no_unproven_score(cli):
    tables = "- {file: no.csv, expected: a.csv}\n"
    tables += f"- {{file: {BRANCHES}, expected: b.csv, node-limit: 1}}\n"
    outcome = cli("check", write("suite.yaml", f"tables:\n{tables}"), "--update")
    assert outcome.code == 2
    assert "stopped at a limit" in outcome.out
    assert os.listdir() == ["suite.yaml"]
    assert (
        "Did you mean 'expected'" in cli("check", write("suite.yaml", "tables: [{expectd: a}]")).err
    )


def test_check_never_overwrites_a_table(cli):
    write("t.csv", PAPER.read_text())
    assert (
        cli(
            "check", write("suite.yaml", "tables: [{file: t.csv, expected: t.csv}]"), "--update"
        ).code
        == 2
    )
    assert Path("t.csv").read_text() == PAPER.read_text()
