"""The extreme rays of the allowed weights, and how ranges are written."""

from fractions import Fraction
from itertools import permutations

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fdhcg
from benchmarks.generate import Recipe
from fdhcg.model.weights import WeightRange, extreme_rays
from tests.oracles.restricted import corner_prices
from tests.support.files import write
from tests.support.paths import BRANCHES, CASES, DATA, DATASETS, needs_datasets

ENDS = st.sampled_from([(1, 1), (1, 2), (0, 2), (3, 0), (Fraction(1, 4), 4), (Fraction(1, 2), 0)])


@settings(max_examples=settings().max_examples * 5 // 2)
@given(
    st.lists(
        st.tuples(st.sampled_from(list(permutations(range(4), 2))), ENDS), min_size=1, max_size=4
    )
)
def test_the_rays_are_those_of_brute_force(drawn):
    ranges = [
        WeightRange(*map(str, pair), *(str(float(e or 0) or "") for e in ends))
        for pair, ends in drawn
    ]
    expected = corner_prices(4, [(*pair, *ends) for pair, ends in drawn])
    if all(any(ray[at] for ray in expected) for at in range(4)):
        rays = extreme_rays(ranges, "0123", 64)
        assert sorted(tuple(Fraction(p, sum(ray)) for p in ray) for ray in rays) == sorted(expected)
    else:
        with pytest.raises(fdhcg.FdhcgError, match="contradict each other"):
            extreme_rays(ranges, "0123", 64)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ("--weights staff=1..2", "not of the form a/b=0.5..2"),
        ("--weights staff/fuel=..", "not of the form"),
        ("--weights staff/fuel=0,5..2", "not of the form"),
        ("--weights staff/fuel=3..2", "not below the lower one"),
        ("--weights staff/fuel=0..0", "must be above 0"),
        ("--weights staff/heat=1..2", "two inputs, or two outputs"),
        ("--weights staff/co2=1..2", "two inputs, or two outputs"),
        ("--weights staff/staff=1..2", "two inputs, or two outputs"),
        ("--weights staff/fule=1..2", "there is no column 'fule' (--weights)"),
        ("--weights staff/fuel=2.. --weights fuel/staff=2..", "contradict each other"),
        ("--weights staff/fuel=1..2 --ratio fuel", "has no weight"),
        ("--weights staff/fuel=1..2 --fixed fuel", "ties the fixed column 'fuel' to 'staff'"),
        ("--weights staff/fuel=1.. --fixed staff", "ties the fixed column 'staff' to 'fuel'"),
        ("--weights staff/fuel=..2 --fixed fuel --orientation both", "ties the fixed column"),
        ("--weights staff/fuel=1..2 --fixed fuel --direction staff=1", "ties the fixed column"),
        ("--weights staff/fuel=1..2 --slacks", "a slack of its own"),
        ("--weights staff/fuel=1..2 --measure sbm", "radial and directional"),
    ],
)
def test_refusals(cli, arguments, reason):
    outcome = cli("score", DATA / "plants.csv", *arguments.split())
    assert outcome.code == 2
    assert reason in " ".join(outcome.err.split())


def test_a_fixed_column_may_have_a_range_where_nothing_on_its_side_moves():
    table, weights = CASES / "faults/weights_fixed.csv", "staff/area=0.5..1"
    with pytest.raises(fdhcg.FdhcgError, match="ties the fixed column 'area' to 'staff'"):
        fdhcg.score(table, fixed="area", weights=weights)
    held, free = (
        fdhcg.score(table, fixed=fixed, weights=weights, orientation="output").scores
        for fixed in ("area", None)
    )
    assert list(held.score) == list(free.score) == [3, 1, 1, pytest.approx(10 / 9)]


def test_too_many_rays_are_refused():
    table, weights = (
        Recipe(5, 8, 1).write(write("t.csv", "")),
        [f"x{n}/x1=0.5..2" for n in range(2, 9)],
    )
    with pytest.raises(fdhcg.FdhcgError, match="more than 64 extreme sets"):
        fdhcg.score(table, weights=weights)
    assert fdhcg.score(table, weights=weights, hull="crs").scores.score.max() == 1


def test_every_spelling_of_a_range(cli):
    expected = cli(
        "score", BRANCHES, "--weights", "staff/floor_m2=10..20", "--format", "csv"
    ).scores
    write("c.yaml", "weights: {STAFF/floor_m2: 10..2e1}\n")
    assert cli("score", BRANCHES, "--config", "c.yaml", "--format", "csv").scores == expected
    table = pd.read_csv(BRANCHES).rename(columns={"(I)staff": "(I)staff/day"})
    for weights in ('floor_m2/"staff/day"=.05..0.1', {'"staff/day"/floor_m2': "10..20"}):
        scores = fdhcg.score(table, weights=weights, out="r").scores
        assert list(scores.score_exact) == list(expected.values())
        assert fdhcg.verify("r", data=table)


@needs_datasets
@pytest.mark.parametrize("hull", ["frh", "crs", "vrs"])
def test_the_published_scores(hull):
    table = pd.read_csv(DATASETS / "schools.csv")
    sides = ([name for name in table if name.startswith(mark)] for mark in ("(I)", "(O)"))
    weights = [f"{name}/{first}=0.5..2" for first, *rest in sides for name in rest]
    published = pd.read_csv(DATASETS / "expected/schools.weights.csv")[hull]
    scores = fdhcg.score(DATASETS / "schools.csv", hull=hull, weights=weights).scores
    assert list(scores.score) == pytest.approx(list(published), abs=1e-6)
