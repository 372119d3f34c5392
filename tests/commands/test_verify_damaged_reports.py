"""A damaged report gets a clear message, in bounded time and memory."""

import os
import subprocess
import sys

import pytest

import fdhcg
from fdhcg.checker.fast.checker import FastChecker
from tests.support.commands import PROGRAM
from tests.support.data_warnings import (
    FLOAT_NOISE,
    may_warn,
)
from tests.support.fuzz_reports import fuzz
from tests.support.paths import PAPER
from tests.support.report_kinds import REPORT, failures_of
from tests.support.tampering import SCALE, edit_certificate, replace_text

CERTIFICATES = REPORT / "certificates.bin"
MIB = 2**20


@pytest.fixture
def paper():
    fdhcg.score(PAPER, out=REPORT)


@pytest.mark.parametrize(
    "kind", ["sbm", "cost", "groups", "malmquist", "merge", "frontier", "format-1/route"]
)
def test_random_damage_gives_a_message_and_never_a_traceback(kind):
    assert fuzz(kind, seed=0, rounds=25) > 12


@pytest.mark.parametrize(
    "file", ["certificates.bin", "run.json", "data.csv", "scores.csv", "duals.csv"]
)
def test_a_file_that_is_empty_cut_short_or_gone(cli, paper, file):
    whole = (path := REPORT / file).read_bytes()
    for damaged in (b"", b"[]", b"\xff\x00", whole[: len(whole) // 2]):
        path.write_bytes(damaged)
        assert cli("verify", REPORT).code in (1, 2)
    path.unlink()
    assert file in cli("verify", REPORT).err
    if hasattr(os, "mkfifo"):
        os.mkfifo(path)
        assert cli("verify", REPORT).code == 2


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("run.json", b'"tool"', lambda: b" " * 32 * MIB + b'"tool"', "larger than 32 MiB"),
        ("run.json", b'"fdhcg"', lambda: b"[" + b"[]," * MIB + b"0]", "1,100,000 commas"),
        ("run.json", b"fdhcg", lambda: b"f" * MIB, "longer than 1,000,000 characters"),
        ("run.json", b'"fdhcg"', lambda: b"[" * 20 + b"]" * 20, "nested more than 10 deep"),
        ("run.json", b'"fdhcg"', lambda: b"[" * 100_000, "nested too deeply"),
        ("run.json", b'"fdhcg"', lambda: b"9" * 4001, "limit of 4,000 digits"),
        ("run.json", b'"tool"', lambda: b'"tool":1,"tool"', "a key appears twice"),
        ("data.csv", b"A,", lambda: b"A" * 2001 + b",", "longer than 2,000 characters"),
        ("data.csv", b"B,2,", lambda: b"B,2e301,", "in row 3, '2e301' is outside"),
        ("data.csv", b"B,2,", lambda: b'B,"2,000",', "'2,000' is not a plain number"),
        ("data.csv", b"B,2,", lambda: b"B,0,", "no input above zero"),
        ("scores.csv", b"dmu", lambda: b"," * 2 * MIB, "1,000,000 commas"),
        ("scores.csv", b"dmu", lambda: b"d" * 17 * MIB, "16,777,216 characters"),
        ("certificates.bin", b'"t"', lambda: b" " * 17 * MIB + b'"t"', "limit of 16,777,216 bytes"),
        ("certificates.bin", b'"1"', lambda: b'"' + b"1" * 200_001 + b'"', "200,000 digits"),
        ("certificates.bin", b'"t"', lambda: b'"t":"2","t"', "a key appears twice"),
        ("certificates.bin", b'"t"', lambda: b'"best":true,"t"', "the key 'best' is unknown"),
        ("certificates.bin", b'"tree":', lambda: b'"tree":99999', "a tree is cut short"),
        (
            "certificates.bin",
            b'{"case"',
            lambda: (b'{"replacements":[' + b" " * 6 * MIB + b"]}\n") * 3 + b'{"case"',
            "its replacements pass the limit",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_beyond_a_limit(paper, file, old, new, message):
    path = REPORT / file
    path.write_bytes(path.read_bytes().replace(old, new(), 1))
    with pytest.raises(fdhcg.FdhcgError, match=rf"damaged: .*{file}.*{message}"):
        fdhcg.verify(REPORT)


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ({"bound": "9" * 5000}, "bits in a number"),
        ({"bound": "1/" + "9" * 5000}, "bits in a number"),
        ({"bound": "9" * 100}, "bits in a cap"),
        ({"portfolio": [[1, "0x" + "f" * 4000]], "t": "1"}, "bits in a number"),
    ],
)
def test_a_number_out_of_proportion_to_its_question(paper, claim, message):
    with edit_certificate(REPORT) as (_, records):
        records[0].update({"status": "limit", "portfolio": None, "t": None} | claim)
    assert message in failures_of()[0]


@pytest.mark.long
@may_warn(FLOAT_NOISE)
def test_exact_numbers_longer_than_python_prints():
    """The API runs under Python's own limit of 4,300 digits."""
    header = ",".join([*(f"(I)x{n}" for n in range(45)), *(f"(O)y{n}" for n in range(15))])
    own = ",".join(f"{10**59 + 6 * n + 1}e{200 if n < 45 else -300}" for n in range(60))
    peer = ",".join(f"{10**59 + n}e{-300 if n < 45 else 200}" for n in range(60))
    (table := REPORT.with_name("t.csv")).write_text(f"dmu,{header}\nA,{own}\nB,{peer}\n")
    result = fdhcg.score(table, out=REPORT, measure="sbm", orientation="both", max_total=1)
    assert len(result.scores.score_exact[0]) > 4300
    assert failures_of() == ()
    replace_text(REPORT, "scores.csv", "/", "/1")
    assert "score_exact is" in failures_of()[0]


def test_cases_without_end_are_not_all_remembered(paper):
    with CERTIFICATES.open("ab") as file:
        file.write(b'{"case":0}\n{"case":1}\n' * 1000)
    assert len(failures_of()) == 100


@pytest.mark.long
@pytest.mark.skipif(sys.platform != "linux", reason="measures memory as Linux does")
def test_one_huge_tree_is_never_held_in_memory(paper):
    """Honest, but for a repeated first step, which sets a scale of zeros, spelt at length."""
    idle = bytes([SCALE]) + (b"\x80" * 7 + b"\0") * 3
    with edit_certificate(REPORT) as (_, records):
        records[4]["tree"] = idle * (200 * MIB // len(idle)) + records[4]["tree"]
    del records
    script = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True)\n"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    FastChecker()  # compiling has its own needs
    told = subprocess.check_output([sys.executable, "-c", script, *PROGRAM, "verify", REPORT])
    assert int(told.split()[-1]) * 1024 < 180 * MIB
