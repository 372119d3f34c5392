"""What shells do to a program: closed streams, code pages, wildcards and completion."""

import errno
import io
import os
import shlex
import shutil
import subprocess
import sys

import pytest

from fdhcg.cli import console, path_arguments
from tests.support.commands import PROGRAM, run_program
from tests.support.files import write
from tests.support.paths import PAPER

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell")
NAMES = "dmu,x,y\nŁódź,1,1\n投入,2,1\n"


def in_shell(redirection, *arguments):
    command = f"{shlex.join(map(str, [*PROGRAM, *arguments]))} {redirection}"
    return subprocess.run(command, shell=True, capture_output=True, text=True)


@posix
@pytest.mark.parametrize(
    "arguments", [("score", PAPER), ("score", PAPER, "--format", "csv"), ("--help",)]
)
def test_a_closed_standard_output_is_an_error(arguments):
    done = in_shell(">&-", *arguments)
    assert done.returncode == 2
    assert done.stderr.endswith("Error: standard output: it is closed.\n")
    assert done.stderr.count("Error") == 1


@posix
@pytest.mark.parametrize("redirection", ["2>&-", "2>&- <&-", "2</dev/null"])
def test_a_closed_standard_error_leaves_the_data_clean(cli, redirection):
    arguments = "score", PAPER, "--format", "csv"
    done = in_shell(redirection, *arguments)
    assert (done.returncode, done.stdout) == (0, cli(*arguments).out)
    done = in_shell(redirection, "score", "--no-such-option")
    assert (done.returncode, done.stdout) == (2, "")


@pytest.mark.parametrize("arguments", [["--help"], ["score", PAPER, "--quiet", "--no-report"]])
def test_a_closed_pipe(arguments):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*PROGRAM, *arguments], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


def test_the_error_of_a_closed_pipe_on_windows(monkeypatch):
    class Refusing(io.FileIO):
        def write(self, _data):
            raise OSError(errno.EINVAL, "Invalid argument")

    class Output(console._RedirectedOutput, Refusing):
        pass

    monkeypatch.setattr(console, "_WINDOWS", True)
    with Output(os.devnull, "w") as output, pytest.raises(BrokenPipeError):
        output.write(b"score")


@pytest.mark.parametrize(("form", "shown"), [("table", r"\u6295\u5165"), ("csv", "投入")])
def test_an_encoding_that_lacks_a_name(form, shown):
    arguments = "score", write("t.csv", NAMES), "--no-report", "--format", form
    outcome = run_program(*arguments, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert outcome.code == 0
    assert shown in outcome.out


def test_wildcards_where_the_shell_leaves_them(cli, monkeypatch):
    monkeypatch.setattr(path_arguments, "_SHELL_EXPANDS", False)
    for name in ("b1.csv", "B[1].csv", "a.csv", "~$a.csv", "in/c.csv"):
        write(name, "dmu,x,y\n*,1,1\nother,2,1\n")

    def files(*patterns):
        outcome = cli("score", *patterns, "--dmu", "*", "--no-report", "--format", "csv")
        return [row["file"].replace(os.sep, "/") for row in outcome.rows]

    assert files("*.csv") == ["a.csv", "b1.csv", "B[1].csv"]
    assert files("?[1].csv", "**/c.csv") == ["B[1].csv", "in/c.csv"]
    assert cli("explain", "a.*", "--dmu", "other").code == 0
    assert "matches both" in cli("explain", "*.csv", "--dmu", "other").err
    assert "Nothing matches *.tsv" in cli("score", "*.tsv").err


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish"])
def test_each_shell_gets_a_completion_script(shell):
    outcome = run_program(env=os.environ | {"_FDHCG_COMPLETE": f"{shell}_source"})
    assert outcome.code == 0
    assert f"_FDHCG_COMPLETE={shell}_complete" in outcome.out


@posix
@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
@pytest.mark.parametrize(
    ("typed", "offered"),
    [("sco", "score"), ("score --orientation o", "output"), ("score da", "-o default")],
)
def test_bash_completes_commands_choices_and_files(typed, offered):
    write("fdhcg", f'#!/bin/sh\nexec {shlex.join(PROGRAM)} "$@"\n').chmod(0o755)
    script = f"""
        compopt() {{ echo "$@"; }}  # -o default hands over to bash's completion of files
        eval "$(_FDHCG_COMPLETE=bash_source ./fdhcg)"
        COMP_WORDS=(fdhcg {typed}) COMP_CWORD={len(typed.split())}
        _fdhcg_completion ./fdhcg
        echo "${{COMPREPLY[@]}}"
    """
    done = subprocess.run(["bash", "-c", script], capture_output=True, text=True)
    assert done.stdout.strip() == offered, done.stderr
