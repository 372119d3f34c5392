"""The Malmquist index against enumeration, and its command."""

from fractions import Fraction
from math import prod, sqrt
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fdhcg
from fdhcg.model.labels import in_order
from tests.oracles.definitions import MEASURES, setups
from tests.support.data_warnings import (
    CRS_DISAGREES,
    OF_RANDOM_PANELS,
    may_warn,
)
from tests.support.files import write
from tests.support.paths import CASES, DATA
from tests.support.scoring import ORIENTATIONS, SOLVERS, exact

PLANTS = DATA / "plants.csv"
PANEL = "--id", "plant", "--period", "year"


@pytest.mark.grid
@may_warn(*OF_RANDOM_PANELS)
@pytest.mark.parametrize("base", ["adjacent", "sequential", "global"])
@pytest.mark.parametrize(
    "measure", [m for m in MEASURES if m not in ("direction", "cost", "revenue")]
)
@settings(max_examples=max(settings().max_examples // 6, 3))
@given(data=st.data(), solver=st.sampled_from(SOLVERS))
def test_the_index_by_enumeration(data, solver, measure, base):
    setup = data.draw(setups(measure, units=(5, 7)))
    places = [("A", 9), ("A", 10), ("B", 10), ("B", 9), ("C", 10), ("A", 11), ("D", 11)]
    rows = dict(zip(places, setup.rows, strict=False))
    frame = setup.frame(dmu=[unit for unit, _ in rows], year=[year for _, year in rows])
    options = setup.options()
    found = fdhcg.malmquist(
        frame, id="dmu", period="year", base=base, solver=solver, out="r", **options
    )
    assert fdhcg.verify("r", data=frame).failures == ()

    def e(unit, period, frontier):
        years = range(9, frontier + 1) if base == "sequential" else [frontier]
        peers = [row for (_, year), row in rows.items() if year in years or frontier is None]
        score = setup.score(rows[unit, period], peers)
        if score == "infeasible" and measure.startswith("sbm"):
            score = setup.least_delta(rows[unit, period], peers)
        if isinstance(score, str):
            return None
        if setup.is_directional and options.get("orientation") == "input":
            return 1 - score or None
        return score**setup.sense if (score := score + setup.is_directional) > 0 else None

    def ratio(*terms):
        return None if None in terms else prod(terms[::2]) / prod(terms[1::2])

    expected = [(u, t, t + 1) for u in "AB" for t in (9, 10) if (u, t + 1) in rows]
    assert [(r["dmu"], int(r["from"]), int(r["to"])) for _, r in found.iterrows()] == expected
    for row, (u, old, new) in zip(found.itertuples(), expected, strict=True):
        change = ratio(e(u, new, new), e(u, old, old))
        frontiers = (old, new) if base != "global" else (None, None)
        square = ratio(*(e(u, period, each) for each in frontiers for period in (new, old)))
        assert exact([row.efficiency_change_exact]) == [change]
        assert row.status == ("optimal" if square and change else "undefined")
        assert row.malmquist == pytest.approx(sqrt(square or float("nan")), rel=1e-14, nan_ok=True)
        if square and change:
            assert row.technical_change == pytest.approx(sqrt(square) / change, rel=1e-14)
        if row.malmquist_exact or (square and base == "global"):
            assert Fraction(row.malmquist_exact) ** 2 == square


@pytest.mark.parametrize("orientation", ORIENTATIONS)
def test_the_global_index_is_circular(orientation):
    """Chained over the years, it is the index from the first year straight to the last."""
    options = {"id": "plant", "period": "year", "base": "global", "orientation": orientation}
    panel = pd.read_csv(PLANTS, dtype=str)
    yearly = fdhcg.malmquist(panel, **options)
    # The same rows, in an order of periods in which the last year follows the first.
    direct = fdhcg.malmquist(panel.replace({"year": {"2025": "2021.5"}}), **options)
    for plant, steps in yearly.groupby("dmu"):
        leap = direct[(direct.dmu == plant) & (direct["from"] == "2021")]
        for column in ("malmquist_exact", "crs_malmquist_exact"):
            assert [prod(exact(steps[column]))] == exact(leap[column])


def test_a_rise_in_all_outputs_is_progress_in_either_orientation():
    before = pd.read_csv(DATA / "paper.csv").set_axis(["dmu", "x", "y"], axis=1).assign(year=1)
    panel = pd.concat([before, before.assign(year=2, y=before.y * 2)], ignore_index=True)
    for orientation in ORIENTATIONS:
        found = fdhcg.malmquist(panel, id="dmu", period="year", orientation=orientation)
        assert set(found.crs_malmquist_exact) == {"2"}
    assert set(found.malmquist_exact) == set(found.technical_change_exact) == {"2"}


def test_the_command(cli):
    outcome = cli("malmquist", PLANTS, *PANEL, "--format", "csv", "--dmu", "Holme")
    assert outcome.code == 0
    wanted = "dmu from to malmquist efficiency_change technical_change crs_malmquist status"
    assert list(outcome.rows[0])[:8] == wanted.split()
    assert [(row["dmu"], row["from"]) for row in outcome.rows] == [
        ("Holme", str(y)) for y in range(2021, 2025)
    ]
    assert cli("verify", "plants-malmquist-report", "--data", PLANTS).code == 0
    undefined = [
        r for r in cli("malmquist", PLANTS, *PANEL, "--format", "csv").rows if not r["malmquist"]
    ]
    assert {row["status"] for row in undefined} == {"undefined"}
    assert cli("malmquist", PLANTS, *PANEL, "--node-limit", 1).code == 3
    assert cli("verify", "plants-malmquist-report").code == 0


def test_each_group_has_its_own_frontiers():
    panel = pd.read_csv(PLANTS, dtype=str)
    grouped = fdhcg.malmquist(panel, id="plant", period="year", group="region")
    north = fdhcg.malmquist(panel[panel.region == "north"], id="plant", period="year")
    assert grouped[grouped.dmu.isin(north.dmu)].reset_index(drop=True).equals(north)


@pytest.mark.parametrize(
    "labels",
    [
        ["9", "10", "10.5"],
        ["2019Q4", "2020Q1"],
        ["Q4 2019", "Q1 2020"],
        ["wave 9", "wave 10"],
        ["2020-02-28", "2020-10-01", "2021-01-05"],
        ["31/01/2020", "01/02/2020"],
        ["12/31/2019", "01/15/2020"],
        ["Dec 2019", "January 2020", "Apr 2020"],
        ["Jan", "Feb", "Apr"],
        ["11.2019", "02.2020"],
        ["2019/20", "2020/21"],
    ],
)
def test_periods_sort_as_what_they_are(labels):
    assert in_order(labels[::-1], "--period") == labels


@pytest.mark.parametrize(
    ("rows", "flags", "message"),
    [
        ("A,1,1,1 A,2,1,1", "--id dmu", "needs --period"),
        ("A,1,1,1 A,2,1,1", "--id dmu --period tme", "Did you mean 'time'"),
        ("A,1,1,1 A,2,1,1 A,1,2,2", "--id dmu --period time", "line 4"),
        ("A,1,1,1 A,,1,1", "--id dmu --period time", "line 3"),
        ("A,1,1,1 B,1,1,1", "--id dmu --period time", "'1' in every row"),
        ("A,1,1,1 B,2,1,1", "--id dmu --period time", "two successive periods"),
        ("A,01/02/2020,1,1 A,02/01/2020,1,1", "--id dmu --period time", "day or the month first"),
        ("A,Q1-2020,1,1 A,q1/2020,1,1", "--id dmu --period time", "spelt another way"),
        ("A,1,1,1 A,2,1,1", "--id dmu --period time --super", "goes with 'fdhcg score' only"),
        ("A,1,1,1 A,2,1,1", "--id dmu --period time --dmu a", "Did you mean 'A'"),
    ],
)
def test_bad_panels(cli, rows, flags, message):
    outcome = cli(
        "malmquist", write("t.csv", "\n".join(["dmu,time,x,y", *rows.split()])), *flags.split()
    )
    assert outcome.code == 2
    assert message in outcome.err


@may_warn(CRS_DISAGREES)
@pytest.mark.parametrize("hull", ["frh", "fdh", "crs", "vrs"])
def test_a_sequential_frontier_never_falls_back(hull):
    found = fdhcg.malmquist(PLANTS, period="year", base="sequential", hull=hull, out="r")
    assert found.technical_change.min() >= 1 < found.technical_change.max()
    assert fdhcg.verify("r").failures == ()


def test_a_sequential_reference_needs_the_same_periods():
    panel = pd.read_csv(PLANTS)
    with pytest.raises(fdhcg.FdhcgError, match="has the period '2021', which the data have not"):
        fdhcg.malmquist(panel[panel.year > 2021], period="year", base="sequential", reference=panel)


def test_the_page_names_the_malmquist_luenberger_index():
    options = {"measure": "directional", "orientation": "output", "hull": "crs"}
    fdhcg.malmquist(PLANTS, period="year", out="r", **options)
    assert "Malmquist-Luenberger index" in Path("r/report.html").read_text("utf-8")


def test_a_unit_that_skips_a_period_is_named(cli):
    options = "--id", "depot", "--period", "year", "--hull", "crs"
    outcome = cli("malmquist", CASES / "faults/skipped_period.csv", *options, "--out", "r")
    assert "Warning: there is no row for 'Elm' in 2020." in outcome.err
    assert "there is no row for" in Path("r/report.html").read_text()
    rows = "".join(f"A,{year},1,1\n" for year in range(1, 6)) + "B,1,1,1\nB,4,1,1\nC,3,1,1\n"
    outcome = cli("malmquist", write("t.csv", f"depot,year,(I)x,(O)y\n{rows}"), *options)
    assert "there is no row for 'B' in 2 to 3. " in outcome.err


@may_warn(CRS_DISAGREES)
def test_the_summary_says_when_the_scale_parts_are_no_factors_of_the_index():
    options = {"id": "plant", "period": "year", "scale": True, "orientation": "output"}
    vrs, crs = (
        fdhcg.malmquist(CASES / "faults/scale_parts.csv", hull=hull, **options)
        for hull in ("vrs", "crs")
    )
    assert "no factor of the VRS index, whose technical change is that of" in vrs.attrs["summary"]
    assert "no factor" not in crs.attrs["summary"]
    ash = crs.set_index("dmu").loc["Ash"]
    assert (ash.pure_change, ash.scale_change, ash.technical_change) == (1, 1.28, 1.25)
    assert ash.malmquist == 1.6


def test_a_rare_gap_is_named_in_the_summary_and_draws_no_warning():
    rows = [(unit, year, 1, 1) for unit in range(60) for year in range(3) if (unit, year) != (7, 1)]
    panel = pd.DataFrame(rows, columns=["unit", "year", "(I)x", "(O)y"])
    found = fdhcg.malmquist(panel, id="unit", period="year", hull="fdh")
    assert "There is no row for '7' in 1." in found.attrs["summary"]
