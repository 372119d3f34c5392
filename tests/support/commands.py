"""Runs the program, in the foreground or the background."""

import csv
import io
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from fdhcg.cli.main import cli

PROGRAM = [sys.executable, "-m", "fdhcg"]
COMMANDS = {name: cli.get_command(None, name) for name in cli.list_commands(None)}


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out)))

    @property
    def scores(self):
        assert self.code == 0, self.err
        return {row["dmu"]: row["score_exact"] for row in self.rows}


def run_program(*arguments, **options):
    done = subprocess.run([*PROGRAM, *map(str, arguments)], capture_output=True, **options)
    return Outcome(done.returncode, done.stdout.decode(), done.stderr.decode())


PATIENCE = 120  # seconds: a guard against hanging, not a target


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def journal_lines(folder="report.partial"):
    path = Path(folder, "journal.jsonl")
    return path.read_bytes().count(b"\n") if path.exists() else 0


def wait_for_units(process, count):
    wait_until(lambda: journal_lines() > count or process.poll() is not None)
    assert process.poll() is None, process.stderr.read()


def start(*arguments, **environment):
    Path("scratch").mkdir(exist_ok=True)
    return subprocess.Popen(
        [*PROGRAM, "score", *map(str, arguments), "--out", "report"],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        env=os.environ | {"TMPDIR": str(Path("scratch").resolve()), **environment},
    )
