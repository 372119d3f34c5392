"""Where machine code cannot be had, Python gives the same proven results, with one warning."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import fdhcg
from benchmarks.generate import Recipe
from tests.support.commands import run_program
from tests.support.files import read_rows, write
from tests.support.paths import BRANCHES, DATA, PAPER

# Each is run as Python starts, in the command and in every process that it starts.
NO_LLVMLITE = "import sys; sys.modules['llvmlite'] = None"
NO_EXECUTABLE_MEMORY = "import ctypes; refused = ctypes.CDLL(None).prctl(65, 1, 0, 0, 0)"
ONE_PROGRAM_FAILS = """
from fdhcg.compiled import pipeline
def machine_code(program, tell, real=pipeline.machine_code):
    if program.name == {name!r} and {where}:
        raise RuntimeError("not this one")
    return real(program, tell)
pipeline.machine_code = machine_code
"""
# So that small tables reach spawned workers and the compiled checker.
EAGER = """
import sys
from fdhcg.parallel import processes, workers
from fdhcg.commands.verify import checking
checking._TO_LOAD, workers._ITEMS_PER_FORK, workers._ITEMS_PER_SPAWN = -1, 5, 5
processes.can_fork = lambda: False
in_worker = sys.argv[0] == "-c"
"""


@pytest.fixture
def hindered(monkeypatch):
    def run(hindrance, cause, *arguments):
        write("site/sitecustomize.py", f"{EAGER}\n{hindrance}")
        with monkeypatch.context() as patch:
            paths = [str(Path("site").resolve()), str(Path(fdhcg.__file__).parents[1])]
            patch.setenv("PYTHONPATH", os.pathsep.join(paths))
            patch.setenv("PYTHONDONTWRITEBYTECODE", "1")
            outcome = run_program(*arguments, "--jobs", 2, "--quiet")
        assert outcome.code == 0, outcome.err
        (warning,) = [line for line in outcome.err.splitlines() if "compiled code" in line]
        assert cause in warning
        assert "slower" in warning
        return outcome

    return run


@pytest.fixture
def table():
    return Recipe(40, spread=0.2).write(Path("t.csv"))


def exact_figures(folder):
    rows = read_rows(Path(folder, "scores.csv"))
    return [[cell for name, cell in row.items() if name.endswith("_exact")] for row in rows]


def solver_of(folder):
    return json.loads(Path(folder, "run.json").read_text())["solver"]


def assert_as_with_compiled_code(table, folder):
    fdhcg.score(table, compare=True, out="usual")
    assert exact_figures(folder) == exact_figures("usual")
    assert fdhcg.verify(folder).failures == ()


@pytest.mark.skipif(sys.platform != "linux", reason="needs PR_SET_MDWE")
@pytest.mark.long
def test_without_executable_memory(hindered, table):
    if subprocess.call([sys.executable, "-c", f"{NO_EXECUTABLE_MEMORY}; exit(refused)"]):
        pytest.skip("PR_SET_MDWE needs Linux 6.3")
    hindrance = NO_EXECUTABLE_MEMORY, "no executable memory"
    hindered(*hindrance, "score", table, "--compare", "--solver", "native", "--out", "r")
    hindered(*hindrance, "verify", "r")
    assert solver_of("r") == "python"
    assert_as_with_compiled_code(table, "r")


@pytest.mark.parametrize(
    ("name", "solver"), [("kernel", "python"), ("simplex", "native"), ("residues", "native")]
)
@pytest.mark.long
def test_each_program_gives_way_alone(hindered, table, name, solver):
    hindrance = ONE_PROGRAM_FAILS.format(name=name, where=True)
    hindered(hindrance, "not this one", "score", table, "--compare", "--out", "r")
    assert solver_of("r") == solver
    assert_as_with_compiled_code(table, "r")


@pytest.mark.long
def test_what_only_the_workers_lack_is_told_too(hindered, table):
    hindrance = f"if in_worker: {NO_LLVMLITE}", "llvmlite"
    hindered(*hindrance, "score", table, "--compare", "--out", "r")
    hindered(*hindrance, "verify", "r")
    assert_as_with_compiled_code(table, "r")


@pytest.mark.parametrize(
    "command",
    [
        ("score", PAPER, BRANCHES, "--time-limit", 1000),
        ("malmquist", "panel.csv", "--id", "dmu", "--period", "year"),
        ("merge", PAPER, "--units", "A,C"),
        ("frontier", DATA / "cutting-patterns.csv", "--dmu", "order"),
        ("what-if", "r", "--candidates", "new.csv"),
    ],
    ids=lambda command: command[0],
)
def test_every_command_goes_on(hindered, cli, command):
    write("panel.csv", "dmu,year,x,y\nA,2020,2,3\nB,2020,5,6\nA,2021,2,4\nB,2021,4,6\n")
    write("new.csv", "dmu,input,output\nN,1,3\n")
    fdhcg.score(PAPER, out="r")
    command = *command, "--format", "csv"
    slow, usual = hindered(NO_LLVMLITE, "llvmlite", *command).rows, cli(*command).rows
    assert usual
    for row in (*slow, *usual):
        row.pop("peers", None)  # where portfolios tie, the solver may choose
    assert slow == usual
