"""The scorer of arrays gives the exact scores, to within 1e-7."""

import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from benchmarks.scorer import (
    MAKERS,
    TOLERANCE,
    Case,
    duplicates,
    errors,
    near_misses,
    negative_outputs,
    read_case,
    small_integers,
    spread_sizes,
)
from fdhcg.compiled.loader import load
from fdhcg.inference.scorer import radial, whole_copies
from fdhcg.inference.scorer.radial import RadialScorer, UnsettledError
from fdhcg.inference.scorer.workspace import SCORER
from fdhcg.model.hull import Hull
from tests.support.paths import CASES, DATASETS, PAPER, ROOT, needs_datasets
from tests.support.scoring import ORIENTATIONS

every_hull = pytest.mark.parametrize("hull", list(Hull))
both_orientations = pytest.mark.parametrize("orientation", ORIENTATIONS)


def assert_exact(case, hull, orientation):
    found = case.scorer(hull, orientation).score(case.reference)
    assert errors(found, case.exact_scores(hull, orientation)).max() <= TOLERANCE


def test_it_compiles():
    assert load(SCORER, lambda: None)


@every_hull
@both_orientations
@pytest.mark.parametrize("make", MAKERS)
def test_awkward_tables(make, hull, orientation):
    seed = 2 * list(Hull).index(hull) + ORIENTATIONS.index(orientation)
    assert_exact(make(np.random.default_rng(seed), 16), hull, orientation)


@pytest.mark.parametrize(("seed", "hull"), [(9, Hull.CRS), (94, Hull.VRS), (119, Hull.NIRS)])
def test_near_misses_that_floats_cannot_settle_go_to_fractions(seed, hull):
    assert_exact(near_misses(np.random.default_rng(seed), 24), hull, "input")


def assert_as_expected(path, orientation):
    case = read_case(path)
    expected = pd.read_csv(path.parent / "expected" / f"{path.stem}.{orientation}.csv")["score"]
    found = case.scorer(Hull.FRH, orientation).score(case.reference)
    assert found == pytest.approx(expected.to_numpy(), rel=TOLERANCE)


@both_orientations
def test_whole_copies_in_the_hard_cases(orientation):
    for path in CASES.glob("*.csv"):
        assert_as_expected(path, orientation)


@needs_datasets
@both_orientations
@pytest.mark.parametrize("name", ["departments", "hospitals", "pigs"])
def test_whole_copies_in_public_tables(name, orientation):
    assert_as_expected(DATASETS / f"{name}.csv", orientation)


@every_hull
def test_infeasible_is_nan_and_unbounded_is_infinite(hull):
    points = [[1, 1, 4], [2, 1, 0], [0, 1, 0], [4, 0, 6]]
    scores = RadialScorer(points, hull, "output", inputs=2).score([[2, 1, 3]])
    may_be_idle = hull in (Hull.CRS, Hull.NIRS, Hull.FRH)
    assert scores[1] == np.inf
    np.testing.assert_equal(scores[2:], [np.inf, 0] if may_be_idle else [np.nan, np.nan])


def test_a_point_with_nothing_to_scale_is_matched_exactly_in_whole_copies():
    points = [[200_000_001, 0, 100_000_001]]
    reference = [[200_000_002, 0, 100_000_002], *points]
    scorer = RadialScorer(points, Hull.FRH, "output", inputs=1, fixed=[2])
    assert scorer.score(reference).tolist() == [np.inf]


@every_hull
def test_empty_arrays(hull):
    rows = np.array([[1.0, 2.0]])
    assert RadialScorer(rows[:0], hull, "input", inputs=1).score(rows).shape == (0,)
    assert np.isnan(RadialScorer(rows, hull, "input", inputs=1).score(rows[:0])).all()


@every_hull
def test_a_call_depends_on_no_other(hull):
    chance = np.random.default_rng(3)
    case = spread_sizes(chance, 60, orders=1)
    references = [chance.choice(case.reference, size) for size in (60, 5, 30, 60)]
    alone = [case.scorer(hull, "input").score(each).tobytes() for each in references]
    scorer = pickle.loads(pickle.dumps(case.scorer(hull, "input")))
    with ThreadPoolExecutor(2) as threads:
        together = [scores.tobytes() for scores in threads.map(scorer.score, references[::-1])]
    assert together[::-1] == alone


@every_hull
@both_orientations
def test_plain_python_gives_the_same_bytes(hull, orientation, monkeypatch):
    chance = np.random.default_rng(5)
    cases = small_integers(chance, 12), negative_outputs(chance, 12), spread_sizes(chance, 6, 2)
    compiled = [case.scorer(hull, orientation).score(case.reference) for case in cases]
    monkeypatch.setattr(radial, "load", lambda *_: None)
    for case, scores in zip(cases, compiled, strict=True):
        assert case.scorer(hull, orientation).score(case.reference).tobytes() == scores.tobytes()


@both_orientations
@pytest.mark.parametrize("make", [small_integers, duplicates, negative_outputs])
def test_branch_and_bound_alone_agrees_with_enumeration(make, orientation, monkeypatch):
    cases = [make(np.random.default_rng(seed), 10) for seed in range(4)]
    listed = [case.scorer(Hull.FRH, orientation).score(case.reference) for case in cases]
    monkeypatch.setattr(radial, "load", lambda *_: None)
    monkeypatch.setattr(whole_copies, "enumerate_portfolios", lambda *given: (given[-2], False))
    for case, scores in zip(cases, listed, strict=True):
        branched = case.scorer(Hull.FRH, orientation).score(case.reference)
        assert errors(branched, scores).max() <= TOLERANCE


@both_orientations
def test_a_search_that_is_cut_short_says_so_and_brackets_the_score(orientation):
    case = spread_sizes(np.random.default_rng(2), 16, orders=5)
    with pytest.raises(UnsettledError, match="could not settle") as raised:
        case.scorer(Hull.FRH, orientation, most_nodes=1).score(case.reference)
    error = pickle.loads(pickle.dumps(raised.value))
    full = case.scorer(Hull.FRH, orientation).score(case.reference)
    assert errors(np.delete(error.scores, error.points), np.delete(full, error.points)).max() < 1e-7
    low, high = np.sort([error.scores, error.bounds], axis=0)[:, error.points]
    assert (low - TOLERANCE <= full[error.points]).all()
    assert (full[error.points] <= high + TOLERANCE).all()


GOOD = Case(np.array([[1.0, 2.0]]), np.array([[1.0, 2.0]]), inputs=1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"points": [[0, 1]]}, "points needs an input above 0"),
        ({"reference": [[-1, 1]]}, "reference units needs an input above 0"),
        ({"reference": [[1, np.nan]]}, "must be finite"),
        ({"reference": [[1, 1, 1]]}, "same variables"),
        ({"points": [1, 2]}, "must be rows"),
        ({"inputs": 2}, "one output"),
        ({"fixed": (0,)}, "no input is left"),
    ],
)
def test_unsound_arrays_are_refused(change, message):
    case = replace(GOOD, **change)
    with pytest.raises(ValueError, match=message):
        case.scorer(Hull.VRS, "input").score(case.reference)


def test_a_plain_score_imports_no_inference_and_the_scorer_no_numba():
    script = f"""
import sys
from fdhcg.cli.main import run
assert run(["score", {str(PAPER)!r}, "--no-report", "--quiet"]) == 0
assert {{"fdhcg.inference", "fdhcg.analyses.estimates", "scipy"}}.isdisjoint(sys.modules)
import fdhcg.inference.scorer.radial
assert "numba" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True, cwd=ROOT, capture_output=True)
