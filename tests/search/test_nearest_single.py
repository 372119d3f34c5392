"""Super-SBM on FDH is one question, whose search and whose check each pass over the units once."""

from fractions import Fraction
from pathlib import Path
from random import Random

import pytest

import fdhcg
from fdhcg.model.problem import Pool, Problem
from fdhcg.search import fdh_enumeration
from tests.support.paths import BRANCHES
from tests.support.report_kinds import failures_of
from tests.support.tampering import edit_certificate

STUDY = {"hull": "fdh", "measure": "sbm", "orientation": "both", "super": True, "out": "report"}


@pytest.mark.parametrize("size", [1, 10**8, 10**17, 10**140])
def test_floats_rule_out_no_best_unit_even_among_near_ties(size, monkeypatch):
    draw, found = Random(size % 997), []
    for _ in range(60):
        columns = [
            tuple(
                sign * (draw.randint(0, 4) * size + draw.randint(0, 2)) for sign in (1, 1, -1, -1)
            )
            for _ in range(40)
        ]
        own = [sign * draw.randint(1, 4) * size for sign in (1, 1, -1, -1)]
        direction = tuple(abs(each) * draw.choice([0, 1, 2, 2]) for each in own)
        arguments = Pool(columns, range(40), 2, 4), Problem(tuple(own), direction), 2
        found.append(fdh_enumeration.nearest_single(*arguments))
        with monkeypatch.context() as exactly:
            exactly.setattr(fdh_enumeration, "_SHORTLISTED_FROM", 41)
            assert found[-1] == fdh_enumeration.nearest_single(*arguments)
    assert len({each[1] for each in found if each}) > 3


def ranked(records):
    return [each for each in records if each["kind"] == "super"]


def test_each_efficient_unit_asks_once():
    scores = fdhcg.score(BRANCHES, **STUDY).scores
    with edit_certificate(Path("report")) as (_, records):
        assert [each["case"] for each in ranked(records)] == list(scores.index[scores.score == 1])
    assert failures_of() == ()


@pytest.mark.parametrize(
    ("forgery", "failure"),
    [
        (lambda r: r.update(t=str(Fraction(r["t"]) * 2)), "the portfolio's ratio is not"),
        (lambda r: r.update(t="1", portfolio=[[r["case"], 1]]), "the unit that is to be left out"),
        (lambda r: r.update(portfolio=[[r["portfolio"][0][0], 2]]), "do not add up to 1"),
        (lambda r: r.update(status="infeasible", t=None, portfolio=None), "alone does better"),
        (lambda r: r.update(status="unbounded", t=None), "does not go with"),
    ],
)
def test_a_forged_answer_fails(forgery, failure):
    fdhcg.score(BRANCHES, **STUDY)
    with edit_certificate(Path("report")) as (_, records):
        forgery(ranked(records)[0])
    assert failure in failures_of()[0]


def test_the_second_nearest_unit_fails():
    first = fdhcg.score(BRANCHES, **STUDY).scores
    unit = first[first.score == 1].iloc[0]
    nearest = unit.super_peers.removeprefix("1*")
    lines = [
        line for line in BRANCHES.read_text().splitlines() if not line.startswith(nearest + ",")
    ]
    Path("fewer.csv").write_text("\n".join(lines))
    second = fdhcg.score("fewer.csv", dmu=unit.dmu, **STUDY | {"out": None}).scores.iloc[0]
    with edit_certificate(Path("report")) as (_, records):
        peer = list(first.dmu).index(second.super_peers.removeprefix("1*"))
        ranked(records)[0].update(t=second.super_score_exact, portfolio=[[peer, 1]])
    assert f"{nearest!r} alone does better" in failures_of()[0]
