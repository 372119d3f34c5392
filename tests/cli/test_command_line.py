import json
import os
import pty
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

import fdhcg
from benchmarks.generate import Recipe
from fdhcg.cli import feedback as console
from tests.support.commands import PROGRAM, run_program
from tests.support.files import read_rows, write
from tests.support.paths import BRANCHES, CLINICS, CONFIGS, DATA, PAPER

NASTY = (
    'dmu,x,y\n=1+1,2,3\n@a,3,5\n-5,4,4\n\'=b,9,3\n[bold]c[/],5,4\n"\x1b[31md",6,5\n../../e,7,5\n'
)


def test_help_imports_nothing_heavy():
    script = (
        "import sys; from fdhcg.cli.main import run; run(['--help']); run(['score', '--help'])\n"
        "print([name for name in ('pandas', 'numba', 'numpy', 'pulp') if name in sys.modules])"
    )
    told = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert told.endswith("[]\n")
    assert "what-if" in told


def test_the_report_folder(cli):
    printed = cli("score", PAPER, "--format", "csv")
    report = Path("paper-report")
    run = json.loads((report / "run.json").read_text())
    assert sorted(path.name for path in report.iterdir()) == run["files"]
    assert run["files"] == [
        "certificates.bin",
        "data.csv",
        "duals.csv",
        "peers.csv",
        "report.html",
        "run.json",
        "scores.csv",
    ]
    assert (run["format_version"], run["counts"]["optimal"]) == (2, 5)
    assert (report / "scores.csv").read_text() == printed.out
    assert list(printed.rows[0])[:7] == [
        "dmu",
        "score",
        "score_exact",
        "efficiency",
        "status",
        "bound",
        "peers",
    ]
    assert read_rows(report / "peers.csv")[2] == {"dmu": "C", "peer": "D", "copies": "1"}
    assert os.listdir() == ["paper-report"]


def test_json_and_no_report(cli):
    outcome = cli("score", PAPER, "--format", "json", "--no-report", "--orientation", "output")
    unit = json.loads(outcome.out)["scores"][2]
    assert (unit["dmu"], unit["score"], unit["score_exact"], unit["efficiency"]) == (
        "C",
        2,
        "2",
        0.5,
    )
    assert os.listdir() == []


def test_the_table_stays_readable(cli, tmp_path):
    path = Recipe(1000, size=6, decimals=0).write(tmp_path / "t.csv")
    path.write_text(path.read_text().replace("\nu", "\nRegional general hospital number "))
    lines = cli("score", path, "--no-report", "--compare", "--super").out.splitlines()
    assert max(map(len, lines)) <= 80
    assert len(lines) < 150
    assert cli("score", CLINICS, "--no-report", "--all-rows").out.count("\nK") == 120


def test_many_columns_leave_room_for_the_peers(cli):
    flags = "--compare", "--super", "--orientation", "output", "--node-limit", 1, "--no-report"
    told = cli("score", BRANCHES, *flags).out
    assert "1*Alder" in told
    assert "fdh" in told


def test_names_stay_text(cli):
    table = cli("score", write("t.csv", NASTY), "--influence").out
    assert "[bold]c[/]" in table
    assert "\\x1b[31md" in table
    assert "\x1b" not in table
    for file in ("scores.csv", "data.csv", "duals.csv"):
        assert [row["dmu"] for row in read_rows(f"t-report/{file}")][:4] == [
            "'=1+1",
            "'@a",
            "-5",
            "''=b",
        ]
    assert cli("verify", "t-report", "--data", "t.csv").code == 0
    assert sorted(os.listdir()) == ["t-report", "t.csv"]
    assert fdhcg.score("t.csv").scores.dmu[0] == "=1+1"


def test_several_files(cli):
    first, second = write("a/t.csv", PAPER.read_text()), write("b/t.csv", BRANCHES.read_text())
    outcome = cli("score", first, "missing.csv", second, first, "--out", "all", "--format", "csv")
    assert outcome.code == 2
    assert "missing.csv: cannot be read" in outcome.err
    assert [row["file"] for row in outcome.rows].count("b/t.csv") == 24
    assert sorted(os.listdir("all")) == ["a-t", "a-t-2", "b-t"]
    assert "Did you mean all/a-t" in cli("verify", "all").err


def test_a_config_gives_way_to_flags(cli):
    write("c/ref.csv", PAPER.read_text())
    config = write(
        "c/c.yaml",
        "orientation: output\nformat: csv\ndmu: [C]\nno_report: yes\nreference: ref.csv\n",
    )
    assert cli("score", PAPER, "--config", config).scores == {"C": "2"}
    assert cli(
        "score", PAPER, "--config", config, "--orientation", "input", "--dmu", "E"
    ).scores == {"E": "5/8"}
    assert "C scores 2" in cli("explain", PAPER, "--config", config).out
    assert os.listdir() == ["c"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("orientaton: input", "unknown key 'orientaton'. Did you mean 'orientation'?"),
        ("orientation: sideways", "c.yaml, orientation"),
        ("jobs: [1, 2]", "expected a single value"),
        ("slacks: perhaps", "c.yaml, slacks"),
        ("- a", "key: value"),
        ("jobs: 1\njobs: 2", "line 2: not valid YAML: the key 'jobs' appears twice"),
        ("inputs: !!python/object/apply:os.mkdir [made]", "are not allowed"),
        ("inputs: " + "[" * 5000, "not valid YAML"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_config(cli, text, message):
    outcome = cli("score", PAPER, "--config", write("c.yaml", text))
    assert (outcome.code, os.listdir()) == (2, ["c.yaml"])
    assert message in outcome.err


def test_no_colour_or_progress_off_a_terminal(cli, monkeypatch):
    monkeypatch.setattr(console, "_PROGRESS_AFTER_SECONDS", 0)
    monkeypatch.setenv("FORCE_COLOR", "1")
    outcome = cli("score", CLINICS, "--solver", "cbc", "--node-limit", 2)
    assert "\x1b" not in outcome.out + outcome.err
    assert "Scoring" not in outcome.err


def test_a_progress_bar_on_a_terminal(tmp_path):
    path = Recipe(400, spread=2.5).write(tmp_path / "t.csv")
    ours, theirs = pty.openpty()
    environment = os.environ | {"TERM": "xterm"}
    command = [*PROGRAM, "score", path, "--solver", "cbc", "--no-report"]
    with subprocess.Popen(command, stderr=theirs, env=environment) as process:
        os.close(theirs)
        seen = b""
        while b"/400" not in seen:
            seen += os.read(ours, 4096)
        process.terminate()
    assert "━".encode() in seen


@pytest.mark.parametrize("form", ["table", "csv", "json"])
def test_a_closed_pipe_is_quiet(form):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run(
        [*PROGRAM, "score", PAPER, "-q", "--format", form], stdout=writing, stderr=subprocess.PIPE
    )
    assert (done.returncode, done.stderr) == (141, b"")
    assert fdhcg.verify("paper-report")


def test_an_ascii_locale_loses_nothing():
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    arguments = "score", DATA / "farms.csv", "--config", CONFIGS / "farms.yaml"
    assert "Ängsbo" in run_program(*arguments, "--format", "csv", env=environment).scores
    assert run_program(*arguments, env=environment).code == 0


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
