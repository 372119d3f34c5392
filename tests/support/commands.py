"""Runs the program, in the foreground or the background."""

import csv
import io
import subprocess
import sys
from dataclasses import dataclass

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
