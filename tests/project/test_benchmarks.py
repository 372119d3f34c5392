"""The benchmarks run, and notice a wrong score. No time is judged."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.files import write
from tests.support.paths import ROOT


@pytest.mark.long
@pytest.mark.skipif(sys.platform == "win32", reason="the benchmarks need process groups")
def test_scores_are_held_against_a_peer_and_the_expected_ones():
    write("tables/t.csv", "dmu,x1,x2,y1\na,2,0,2\nb,5,1,3\nc,0,4,1\n")
    write("tables/expected/t.input.csv", "dmu,score_exact\na,1\nb,4/5\nc,1\n")
    write("tables/expected/t.output.csv", "dmu,score_exact\na,1\nb,5/3\nc,1\n")
    options = "--repeats", "1", "--peers", "highs", "--orientation", "input", "output"
    command = [sys.executable, "-m", "benchmarks.compare", Path("tables").resolve(), *options]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    verdicts = [line.split("|")[-2].strip() for line in done.stdout.strip().splitlines()[2:]]
    assert verdicts == ["3 as expected", "3 of 3 agree", "1 WRONG", "3 of 3 agree"], done.stderr
    assert done.returncode == 1


@pytest.mark.long
def test_the_simulation_prints_every_table():
    command = [sys.executable, "-m", "benchmarks.simulation", "--trials", "8", "--replicates", "5"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    manual = (ROOT / "docs/inference.md").read_text(encoding="utf-8")
    headers = [table.strip().splitlines()[0] for table in done.stdout.split("\n\n")]
    assert [header in manual for header in headers] == [True] * 4
