"""Damages reports at random. A long run, under a memory cap:

python -m tests.support.fuzz_reports SEED ROUNDS
"""

import contextlib
import io
import os
import random
import re
import shutil
import sys
import tempfile
from pathlib import Path

import fdhcg
from fdhcg.cli.main import run
from tests.support.data_warnings import (
    ALONE_IN_GROUP,
    OF_RANDOM_PANELS,
    ignoring,
)
from tests.support.files import read_rows, write
from tests.support.paths import ROOT
from tests.support.report_kinds import KINDS, OTHERS, REPORT, make_report
from tests.support.tampering import rehash

TOKEN = re.compile(rb'"[^"\n]*"|[\w.+/-]+|\[[^\[\]\n]*\]|\{[^{}\n]*\}')
ODD = [
    *(b"", b"0", b"1", b"2", b"-1", b"1.5", b"1e300", b"1e-300", b"1e999", b"9" * 19, b"9" * 3999),
    *(b"null", b"true", b"NaN", b"[]", b"{}", b"[[]]", b"[[0,1]]", b"[1]", b'["a"]', b'{"a":1}'),
    *(b'""', b'"0"', b'"-1"', b'"1/0"', b'"1e5"', b'"\\ud800"', b'"\\u0000"', b'"a=1"', b'"-0x5"'),
    *(b'"limit"', b'"infeasible"', b'"unbounded"', b'"optimal"', b'"both"', b'"merge"'),
    *(b'"0x' + b"f" * 4000 + b'"', b'"' + b"7" * 5000 + b'"', b'"1/' + b"7" * 1000 + b'"'),
    *(b"9" * 5000, b"[" * 900 + b"]" * 900, b"[" * 5000, b"\xff", b"\x00", b'"', b"\n", b"\r"),
]


def damage(chance, data):
    how, at = chance.random(), chance.randrange(len(data) + 1)
    if how < 0.65 and (tokens := list(TOKEN.finditer(data))):
        token, other = chance.choice(tokens), chance.choice(tokens)[0]
        new = chance.choice(ODD) if chance.random() < 0.7 else other
        return data[: token.start()] + new + data[token.end() :]
    if how < 0.8:
        return data[:at] + chance.randbytes(1) + data[at + 1 :]
    if how < 0.85:
        return data[:at]
    lines = data.splitlines(keepends=True) or [b""]
    at = chance.randrange(len(lines))
    lines[at : at + 1] = chance.choice([[], [lines[at], chance.choice(lines)]])
    return b"".join(lines)


def survive(name, candidates):
    """Each command ends with a verdict or a message, and never with any other exception."""
    with ignoring(*OF_RANDOM_PANELS, ALONE_IN_GROUP):
        with contextlib.suppress(fdhcg.FdhcgError):
            fdhcg.what_if(REPORT, candidates, jobs=1, node_limit=50)
        for to in ("vipr", "mps"):
            sink = io.TextIOWrapper(io.BytesIO())
            with contextlib.redirect_stdout(sink), contextlib.redirect_stderr(io.StringIO()):
                assert run(["export", str(REPORT), "--dmu", name, "--to", to]) in (0, 1, 2)
        try:
            return bool(fdhcg.verify(REPORT, jobs=1))
        except fdhcg.FdhcgError:
            return False


def fuzz(kind, seed, rounds):
    """Return how many of the damaged reports were refused."""
    chance, honest, candidates = (
        random.Random(f"{kind} {seed}"),
        Path(kind),
        write("new.csv", OTHERS),
    )
    if kind in KINDS:
        some = {"dmu": ["=Cove", "Fen"]} if KINDS[kind][0] == "score" else {}
        make_report(kind, honest, **some)
        name = "=Cove"
    else:
        honest = ROOT / "tests" / kind
        name, candidates = read_rows(honest / "scores.csv")[0]["dmu"], honest / "data.csv"
    files = sorted(path.name for path in honest.iterdir() if path.suffix != ".html")
    refused = 0
    for _ in range(rounds):
        shutil.rmtree(REPORT, ignore_errors=True)
        shutil.copytree(honest, REPORT, copy_function=shutil.copyfile)
        path = REPORT / chance.choice([*files, *["certificates.bin", "run.json"] * 4, "data.csv"])
        path.write_bytes(damage(chance, path.read_bytes()))
        if path.name != "run.json":
            rehash(REPORT)
        refused += not survive(name, candidates)
    return refused


if __name__ == "__main__":
    import resource

    resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
    os.chdir(tempfile.mkdtemp(prefix="fdhcg-fuzz-"))
    print("The latest report is in", REPORT.resolve())
    for each in (*KINDS, "format-1/cuts", "format-1/limit", "format-1/route"):
        print(each, fuzz(each, int(sys.argv[1]), int(sys.argv[2])), "refused", flush=True)
