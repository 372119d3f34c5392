"""Only a file that fdhcg wrote, and that nobody has changed since, is replaced."""

import os
import shutil
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest

import fdhcg
from fdhcg.commands import study
from fdhcg.reports.disk.file_kinds import WORKBOOK
from tests.support.commands import run_program
from tests.support.files import snapshot, write
from tests.support.paths import ROOT
from tests.support.reading import unzipped, zipped

RELEASED = ROOT / "tests" / "samples" / "written"  # each file is named after its writer's version
TABLE = "dmu,(I)a,(I)b,(O)y\nA,1,3,1\nB,3,1,1\nC,5,5,2\n"
COMMANDS = {
    ".xlsx": ("score", "t.csv", "--no-report", "--xlsx"),
    ".svg": ("frontier", "t.csv", "--dmu", "C", "--plot"),
    ".xml": ("check", "suite.yaml", "--update", "--junit"),
}


@pytest.fixture(autouse=True)
def table_and_suite(work_in_a_scratch_folder):
    write("t.csv", TABLE)
    write("suite.yaml", "tables: [{file: t.csv, expected: e.csv}]")


def write_to(cli, name):
    return cli(*COMMANDS[Path(name).suffix], name)


def assert_refused(cli, name):
    before = snapshot(".")
    outcome = write_to(cli, name)
    assert (outcome.code, outcome.out) == (2, "")
    assert f"{name} exists, and would be lost" in outcome.err
    assert snapshot(".") == before


def own_workbook(name):
    book = openpyxl.Workbook()
    book.active.title = "summary"
    for row in (["dmu", "(I)x", "(O)y"], ["Made with", 1, 2], ["fdhcg 0.3.0", 2, 2]):
        book.active.append(row)
    book.save(name)


def test_the_users_workbook_is_refused_before_any_work(cli):
    own_workbook("budget.xlsx")
    assert_refused(cli, "budget.xlsx")
    with pytest.raises(fdhcg.FdhcgError, match="would be lost"):
        fdhcg.score("t.csv", xlsx="budget.xlsx", out="report")
    assert not os.path.exists("report")


def test_a_wildcard_that_puts_a_table_after_the_flag(cli):
    files = [f"d_{year}.xlsx" for year in (2019, 2020, 2021)]
    for name in files:
        own_workbook(name)
    before = snapshot(".")
    assert cli("malmquist", "--layout", "file-per-period", "--xlsx", *files).code == 2
    assert snapshot(".") == before


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.xlsx", "no workbook"),
        ("a.xlsx", zipped({"notes.txt": "mine"})),
        ("a.svg", '<svg xmlns="http://www.w3.org/2000/svg"><text>fdhcg</text></svg>'),
        ("a.xml", "<project/>"),
        ("a.xml", b"\xff\x00"),
        ("a.xml", '<testsuites><testsuite><testcase classname="app"/></testsuite></testsuites>'),
    ],
    ids=range(6),
)
def test_any_other_file_is_refused(cli, name, content):
    write(name, content)
    assert_refused(cli, name)


@pytest.mark.parametrize("suffix", COMMANDS)
def test_an_empty_file_and_then_our_own_are_replaced(cli, suffix):
    path = write(f"a{suffix}", "")
    assert write_to(cli, path).code == 0
    first = path.read_bytes()
    write("t.csv", TABLE + "D,2,2,1\n")
    write("suite.yaml", "tables: [{file: t.csv, expected: other.csv}]")
    assert write_to(cli, path).code == 0
    assert path.read_bytes() != first


@pytest.mark.parametrize("sample", sorted(RELEASED.iterdir()), ids=lambda path: path.name)
def test_the_files_of_every_release_are_replaced(cli, sample):
    shutil.copyfile(sample, sample.name)
    assert write_to(cli, sample.name).code == 0
    assert Path(sample.name).read_bytes() != sample.read_bytes()


@pytest.mark.parametrize("version", ["0.2.0", "0.3.0", None])
def test_our_workbook_is_the_users_once_it_is_edited(cli, version):
    if version:
        shutil.copyfile(RELEASED / f"{version}.xlsx", "a.xlsx")
    else:
        write_to(cli, "a.xlsx")
    book = openpyxl.load_workbook("a.xlsx")
    book["scores"]["K2"] = "ask the manager"
    book.save("a.xlsx")
    assert_refused(cli, "a.xlsx")


def test_an_edit_that_touches_one_part_breaks_the_seal(cli):
    write_to(cli, "a.xlsx")
    parts, name = unzipped(Path("a.xlsx").read_bytes()), "xl/sharedStrings.xml"
    assert WORKBOOK.may_replace(write("a.xlsx", zipped(parts)))
    write("a.xlsx", zipped(parts | {name: parts[name].replace(b">A<", b">Z<")}))
    assert_refused(cli, "a.xlsx")


def test_an_edited_chart_is_the_users(cli):
    write_to(cli, "a.svg")
    assert ElementTree.parse("a.svg").getroot().tag.endswith("svg")
    write("a.svg", Path("a.svg").read_bytes().replace(b"#fff", b"#eee"))
    assert_refused(cli, "a.svg")


@pytest.mark.parametrize("suffix", COMMANDS)
def test_a_file_that_appears_during_the_work_is_spared(cli, monkeypatch, suffix):
    answer_all = study.answer_all

    def meanwhile(*arguments):
        write(f"a{suffix}", "mine")
        return answer_all(*arguments)

    monkeypatch.setattr(study, "answer_all", meanwhile)
    assert write_to(cli, f"a{suffix}").code == 2
    assert Path(f"a{suffix}").read_text() == "mine"


@pytest.mark.skipif(sys.platform == "win32", reason="needs /dev/stdout")
def test_standard_output_takes_a_junit_file():
    outcome = run_program(*COMMANDS[".xml"], "/dev/stdout")
    assert outcome.code == 0 and "<testsuites>" in outcome.out


@pytest.mark.parametrize("content", ["dmu,score,note\nA,1,checked\n", "dmu,staff,score\nA,3,71\n"])
def test_an_update_spares_columns_that_it_does_not_write(cli, content):
    write("e.csv", content)
    outcome = cli("check", "suite.yaml", "--update")
    assert outcome.code == 2 and "would be lost" in outcome.out
    assert Path("e.csv").read_text() == content


def test_an_update_mends_a_damaged_file_as_advised(cli):
    write("e.csv", "dmu,score,score_exact,status\nA,1\n")
    assert "again with --update" in cli("check", "suite.yaml").out
    assert cli("check", "suite.yaml", "--update").code == cli("check", "suite.yaml").code == 0


def test_a_rerun_keeps_a_report_file_that_was_edited(cli):
    cli("score", "t.csv", "--out", "r")
    before, tomorrow = snapshot("r"), time.time() + 86_400
    write("r/scores.csv", "my notes")
    for name in ("scores.csv", "peers.csv"):
        os.utime(f"r/{name}", (tomorrow, tomorrow))
    assert "kept as edited-1-scores.csv" in cli("score", "t.csv", "--out", "r").err
    assert snapshot("r") == before | {"edited-1-scores.csv": b"my notes"}
