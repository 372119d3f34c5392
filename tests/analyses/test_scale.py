"""Scale efficiency and returns to scale, in scores and in the Malmquist index."""

from dataclasses import replace
from fractions import Fraction

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fdhcg
from tests.oracles.definitions import setups
from tests.oracles.linear import lp_score
from tests.support.data_warnings import OF_RANDOM_TABLES, may_warn
from tests.support.files import write
from tests.support.paths import DATA, DATASETS, needs_datasets
from tests.support.report_kinds import REPORT, failures_of, make_report
from tests.support.scoring import exact, score_and_verify

LINE = "dmu,(I)x,(O)y\nA,2,1\nB,3,4\nC,6,6\nD,5,4\n"


@pytest.mark.parametrize("hull", ["frh", "fdh", "crs", "vrs", "nirs", "ndrs"])
def test_an_example_by_hand(hull):
    result = score_and_verify(write("t.csv", LINE), hull=hull, scale=True)
    assert list(result.scores.scale_efficiency_exact) == ["3/8", "1", "3/4", "1"]
    assert list(result.scores.returns) == ["increasing", "constant", "decreasing", "constant"]
    assert "increasing for 1 (too small), constant for 2" in result.summary


@may_warn(*OF_RANDOM_TABLES)
@given(data=st.data(), measure=st.sampled_from(["input", "output", "both", "sbm-both", "cost"]))
def test_beside_highs(data, measure):
    setup = replace(data.draw(setups(measure, (3, 7))), max_copies=None, max_total=None)
    scores = score_and_verify(setup.frame(), hull="vrs", scale=True, **setup.options()).scores
    for own, row in zip(setup.rows, scores.itertuples(), strict=True):
        crs, vrs, nirs = (lp_score(setup, h, own, setup.rows) for h in ("crs", "vrs", "nirs"))
        if vrs == "unbounded":
            assert (row.scale_status, row.returns) == ("unbounded", "")
            continue
        decreasing = "decreasing" if nirs == pytest.approx(vrs) else "increasing"
        assert row.returns == ("constant" if crs == pytest.approx(vrs) else decreasing)
        top, bottom = ((s + (measure == "both")) for s in (crs, vrs)[:: setup.sense])
        if bottom > 1e-9:
            assert row.scale_efficiency == pytest.approx(top / bottom, abs=1e-7)


def test_a_unit_beyond_the_reference_has_a_status():
    reference = write("r.csv", "dmu,(I)x,(O)y\nR,3,4\n")
    scores = score_and_verify(write("t.csv", LINE), reference=reference, scale=True).scores
    assert list(scores.scale_status) == ["optimal", "optimal", "infeasible", "optimal"]
    assert (scores.returns[2], scores.scale_efficiency_exact[2]) == ("", "")


def test_a_fixed_direction_has_no_scale_efficiency():
    with pytest.raises(fdhcg.FdhcgError, match="--direction gives none"):
        fdhcg.score(write("t.csv", LINE), direction={"x": 1}, scale=True)


@pytest.mark.grid
@pytest.mark.parametrize("orientation", ["input", "output"])
@pytest.mark.parametrize("base", ["adjacent", "global"])
def test_pure_and_scale_change(orientation, base):
    options = {"id": "plant", "period": "year", "orientation": orientation, "base": base}
    on = {
        h: fdhcg.malmquist(DATA / "plants.csv", hull=h, scale=True, **options)
        for h in ("frh", "crs", "vrs")
    }
    crs, vrs = (exact(on[hull].efficiency_change_exact) for hull in ("crs", "vrs"))
    assert set(crs) != {Fraction(1)}
    for frame in on.values():
        assert exact(frame.pure_change_exact) == vrs
        assert exact(frame.scale_change_exact) == [a / b for a, b in zip(crs, vrs, strict=True)]
        assert frame.crs_malmquist.equals(on["crs"].malmquist)


@pytest.mark.parametrize("hull", ["frh", "fdh", "crs", "vrs", "nirs", "ndrs"])
def test_the_five_figures_are_proven(hull):
    make_report("malmquist", hull=hull, scale=True)
    assert failures_of(REPORT) == ()


@needs_datasets
def test_the_published_index_of_the_states():
    roles = {
        "inputs": ["q.capital", "q.land", "q.labor", "q.materials"],
        "outputs": ["q.livestock", "q.crop", "q.other"],
    }
    table, options = DATASETS / "large/states-panel.csv", {"hull": "crs", "scale": True}
    ours = fdhcg.malmquist(table, id="States", period="Years", **options, **roles)
    theirs = pd.read_csv(
        DATASETS / "large/expected/states-panel.crs-malmquist.csv", dtype={"from": str}
    )
    both = theirs.merge(ours, on=["dmu", "from"], suffixes=(".theirs", ""))
    assert len(both) == len(theirs) == len(ours)
    for name in theirs.columns[2:]:
        assert list(both[name]) == pytest.approx(list(both[f"{name}.theirs"]), abs=1e-6)
