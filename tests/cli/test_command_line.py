"""What the command line prints, writes and refuses."""

import json
import os
import pty
import subprocess
import sys
from pathlib import Path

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
    assert (run["format_version"], run["counts"]["optimal"]) == (4, 5)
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


@pytest.mark.long
def test_the_table_stays_readable(cli, tmp_path):
    path = Recipe(1000, size=6, decimals=0).write(tmp_path / "t.csv")
    path.write_text(path.read_text().replace("\nu", "\nRegional general hospital number "))
    lines = cli("score", path, "--no-report", "--compare", "--super").out.splitlines()
    assert max(map(len, lines)) <= 80
    assert len(lines) < 150
    assert cli("score", CLINICS, "--no-report", "--all-rows").out.count("\nK") == 120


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


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--fixed", "input"], "names every input"),
        (["--fixed", "inptu"], "Did you mean 'input'"),
        (["--dmu", "Z"], "no unit is named 'Z'"),
        (["--reference", BRANCHES], "there is no column 'input'"),
        (["--method", "cuts", "--solver", "native"], "runs on CBC"),
        (["--time-limit", "nan"], "positive number"),
        (["--node-limit", "0"], "at least 1"),
    ],
)
def test_options_that_make_no_sense(cli, arguments, message):
    outcome = cli("score", PAPER, *arguments)
    assert outcome.code == 2
    assert message in outcome.err
