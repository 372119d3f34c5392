"""The checker of blocks confirms true answers, and nothing that the plain checker refuses."""

import json
import random
from pathlib import Path

import pytest

import fdhcg
from benchmarks.generate import Recipe
from fdhcg.certificates import certificate_file
from fdhcg.certificates.values import spell_whole, whole
from fdhcg.commands.verify import checking

REPORT = Path("report")
PROOFS = REPORT / "certificates.bin"


@pytest.fixture
def alone(monkeypatch):
    """The cases that are checked one by one. Even a small report goes to the fast checkers."""
    cases, check_case = [], checking.ReportChecker.check_case

    def noting(self, span, *rest):
        cases.append(span.case)
        return check_case(self, span, *rest)

    monkeypatch.setattr(checking.ReportChecker, "check_case", noting)
    monkeypatch.setattr(checking, "_TO_LOAD", 0)
    monkeypatch.setattr(certificate_file, "_BYTES_OF_LINES", 4000)
    return cases


def scored(decimals=2, **options):
    table = Recipe(60, decimals=decimals).write(Path("t.csv"))
    lines = table.read_text().splitlines()
    table.write_text(
        "".join(f"{line},{'ab'[n % 2] if n else 'kind'}\n" for n, line in enumerate(lines))
    )
    fdhcg.score(table, out=REPORT, **options)
    return PROOFS.read_bytes().splitlines(keepends=True)


def verdict(**options):
    try:
        return fdhcg.verify(REPORT, jobs=1, **options).failures
    except fdhcg.FdhcgError as error:
        return str(error)


def nudge(numbers, at, by):
    numbers[at] = spell_whole(whole(numbers[at]) + by)


def lower_a_dual_and_raise_another(record, draw):
    first, second = draw.sample(range(4), 2)
    nudge(record["prices"], first, -1)
    nudge(record["prices"], second, 1)


FORGERIES = [
    lambda record, draw: nudge(record["prices"], draw.randrange(4), draw.choice([-1, 1])),
    lambda record, draw: nudge(draw.choice(record["portfolio"]), 1, draw.choice([-1, 1])),
    lambda record, draw: nudge(record, "divisor", draw.choice([-1, 1])),
    lambda record, draw: nudge(record, "fee" if "fee" in record else "divisor", -1),
    lambda record, draw: draw.choice(record["portfolio"]).__setitem__(0, draw.randrange(62)),
    lambda record, draw: record["portfolio"].append([59, 0]),
    lambda record, draw: record["portfolio"].clear(),
    lambda record, draw: record.update(prices=[0] * 4),
    lambda record, draw: record.update(divisor=0, portfolio=[]),
    lower_a_dual_and_raise_another,
]


@pytest.mark.grid
@pytest.mark.parametrize("hull", ["crs", "vrs", "nirs", "ndrs"])
@pytest.mark.parametrize("orientation", ["input", "output", "both"])
@pytest.mark.parametrize("options", [{}, {"decimals": 18}, {"group": "kind"}], ids=str)
def test_both_checkers_give_one_verdict(alone, hull, orientation, options):
    opening, *lines = scored(hull=hull, orientation=orientation, **options)
    assert verdict() == () and not alone
    draw, records = random.Random(1), list(map(json.loads, lines))
    for at, record in enumerate(records):
        FORGERIES[at % len(FORGERIES)](record, draw)
    write(opening, records)
    failures = verdict()
    assert len(failures) > 45 and failures == verdict(plain=True)


def write(opening, records):
    lines = (json.dumps(record, separators=(",", ":")).encode() + b"\n" for record in records)
    PROOFS.write_bytes(opening + b"".join(lines))


@pytest.mark.parametrize(
    ("true", "claimed", "failure"),
    [
        ({"hull": "vrs"}, {"hull": "crs"}, "number or sign"),
        ({"hull": "crs"}, {"hull": "vrs"}, "add up to"),
        ({"hull": "vrs", "group": "kind"}, {"hull": "vrs"}, "-ux + vy > 0"),
        ({"hull": "vrs"}, {"hull": "vrs", "group": "kind"}, "names no peer"),
    ],
)
def test_true_answers_to_other_questions_are_refused(alone, true, claimed, failure):
    lines = scored(**true)
    scored(**claimed)
    PROOFS.write_bytes(b"".join(lines))
    failures = verdict()
    assert failures == verdict(plain=True) and any(failure in each for each in failures)


@pytest.mark.filterwarnings("ignore:whether a unit is efficient")
def test_a_profit_far_too_small_for_floats_is_found(alone):
    rows = [f"u{n},{10**20 + 2 * n},{10**20}" for n in range(1, 9)]

    def score(best):
        Path("t.csv").write_text("\n".join(["dmu,(I)x,(O)y", *rows, f"best,{best},{10**20}"]))
        fdhcg.score("t.csv", hull="crs", out=REPORT)

    score(10**20 + 3)
    proofs = PROOFS.read_bytes()
    score(10**20 + 1)
    PROOFS.write_bytes(proofs)
    assert len(failures := verdict()) == 9 and "'best' has -ux + vy > 0" in failures[0]


@pytest.mark.parametrize(
    "damage",
    [
        lambda lines: lines[:-1],
        lambda lines: [*lines, lines[-1]],
        lambda lines: [*lines[:-2], lines[-1], lines[-2]],
        lambda lines: [*lines[:-1], lines[-1][:-1]],
        lambda lines: [*lines[:-1], lines[-1].replace(b"}", b',"tree":3}')],
        lambda lines: [*lines[:-1], lines[-1].replace(b"}", b',"case":3}')],
        lambda lines: [line.replace(b'"prices":', b'"prices": ') for line in lines],
    ],
)
def test_other_files_get_the_verdict_of_the_plain_checker(alone, damage):
    PROOFS.write_bytes(b"".join(damage(scored(hull="vrs"))))
    fast = verdict()
    assert alone or "damaged" in fast
    assert type(fast) is type(plain := verdict(plain=True)) and bool(fast) == bool(plain)
