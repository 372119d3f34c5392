"""Edited reports of format 1 that version 0.1 got wrong, and other ways to pose as that format."""

import json
import shutil

import pytest

import fdhcg
from tests.support.files import write
from tests.support.paths import BRANCHES, ROOT
from tests.support.report_kinds import REPORT, failures_of, make_report
from tests.support.tampering import edit_certificate, edit_run

EDITED, FORMAT_1 = ROOT / "tests/edited-reports", ROOT / "tests/format-1"


@pytest.mark.parametrize(
    ("name", "code", "message"),
    [
        ("roles-swapped", 0, "Inputs: loans. Outputs: staff."),
        ("counts-false", 1, '{"limit": 9, "nodes": 63, "optimal": 15,'),
        ("duals-not-optimal", 0, "Not checked: that the multipliers in duals.csv are optimal"),
        ("influence-hidden", 0, "designs.csv; influence.csv; influence_units.csv"),
        ("influence-hidden", 0, "Not checked: in scores.csv the columns fdh, vrs, crs,"),
        ("extra-column", 0, "Not checked: in duals.csv the columns score;"),
        ("option-type", 2, 'the option super cannot be "false"'),
        ("huge-price", 1, "the tree passes the limit of 8,840 on the exponent"),
        ("tree-memory", 1, "node 1 (the root): the tree passes the limit"),
    ],
)
@pytest.mark.parametrize("way", [(), ("--plain",)])
def test_an_edited_report(cli, name, code, message, way):
    outcome = cli("verify", EDITED / name, *way)
    assert outcome.code == code
    assert message in outcome.out + outcome.err


def test_swapped_roles_against_the_file(cli):
    outcome = cli("verify", EDITED / "roles-swapped", "--data", BRANCHES)
    assert outcome.code == 1
    assert "'loans' is marked as an output in the file, but is an input" in outcome.out
    assert "Inputs: loans. Outputs: staff." in outcome.out


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("binary_too", [False, True])
def test_line_ends_that_git_converted(cli, version, binary_too):
    make_report("reference") if version == 2 else shutil.copytree(FORMAT_1 / "limit", REPORT)
    for path in REPORT.iterdir():
        if binary_too or path.suffix != ".bin":
            path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    outcome = cli("verify", REPORT)
    assert outcome.code == 1 + binary_too
    assert "changed to CRLF, as Git does" in (outcome.out + outcome.err).splitlines()[0]


@pytest.mark.parametrize(
    "option", [{"max_copies": 1}, {"measure": "sbm"}, {"orientation": "both"}, {"tolerance": "1%"}]
)
def test_a_later_option_in_format_1(cli, option):
    shutil.copytree(FORMAT_1 / "branches", REPORT)
    with edit_run(REPORT) as run:
        run["options"].update(option)
    assert "that its format does not" in cli("verify", REPORT).err


def test_format_1_names_no_command():
    shutil.copytree(FORMAT_1 / "cuts", REPORT)
    with edit_run(REPORT) as run:
        run["command"] = "score"
    assert failures_of() == ('run.json: command is "score", but nothing proves that',)


def test_the_two_files_must_agree_on_the_format(cli):
    shutil.copytree(FORMAT_1 / "cuts", REPORT)
    with edit_run(REPORT) as run:
        run.update(format_version=2, command="score", further_columns={})
    assert "its format is not that of run.json" in cli("verify", REPORT).err


def test_format_1_stored_whatever_its_api_was_given():
    shutil.copytree(FORMAT_1 / "branches", REPORT)
    with edit_run(REPORT) as run:
        run["options"].update(node_limit=2.5, time_limit=True, slacks="yes", drop_incomplete=[1])
        run["options"]["super"] *= 2
    assert failures_of() == ()


def test_format_1_with_super_efficiency_and_nothing_to_scale():
    table = write("t.csv", "dmu,(I)x,(O)y\nA,1,0\n")
    with pytest.warns(UserWarning, match="no output"):
        fdhcg.score(table, out=REPORT, orientation="output", super=True)
    with edit_run(REPORT) as run:
        del run["command"], run["further_columns"]
        run.update(format_version=1, options={"orientation": "output", "super": True})
    with edit_certificate(REPORT) as (_, records):
        for record in records:
            record.update(unit=record.pop("case"), score=None, bound=None, prices=None)
    path, version = REPORT / "certificates.bin", b'"version":%d'
    path.write_bytes(path.read_bytes().replace(version % 4, version % 1))
    assert failures_of() == ()


def test_a_technology_that_holds_more_than_its_sets(cli):
    shutil.copytree(FORMAT_1 / "route", REPORT)
    content = json.loads((REPORT / "technology.json").read_bytes())
    content["sets"][0]["constraints"][0]["at_least"] = "1"
    (REPORT / "technology.json").write_text(json.dumps(content))
    assert "no part of a production set" in cli("verify", REPORT).err
