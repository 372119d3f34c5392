"""In input orientation the directional efficiency is 1 - β, and so is the radial one."""

from pathlib import Path

import pytest

import fdhcg
from tests.support.data_warnings import OF_RANDOM_PANELS, may_warn
from tests.support.files import write
from tests.support.paths import CASES, DATA

FAULTS = CASES / "faults"
ALONG_INPUTS = {"measure": "directional", "orientation": "input"}
PANEL = {"id": "mill", "period": "year"}


def test_the_efficiency():
    result = fdhcg.score(FAULTS / "directional_input.csv", hull="crs", out="r", **ALONG_INPUTS)
    assert list(result.scores.efficiency) == [1, 0.5, 0.25, 0.8]
    verification = fdhcg.verify("r")
    assert (verification.failures, verification.notes) == ((), ())


@pytest.mark.parametrize("hull", ["frh", "vrs"])
def test_all_that_is_made_of_efficiencies_is_radial(hull):
    options = {"hull": hull, "group": "year", "meta": True, "scale": True}
    columns = ["efficiency", "technology_gap_exact", "scale_efficiency_exact", "returns"]
    radial = fdhcg.score(DATA / "plants.csv", **options).scores
    directional = fdhcg.score(DATA / "plants.csv", **options, **ALONG_INPUTS).scores
    assert directional[columns].equals(radial[columns])


@pytest.mark.parametrize(
    ("file", "hull", "indices"),
    [
        ("directional_index.csv", "frh", [1, 2, 0.8]),
        ("directional_undefined.csv", "crs", [3, 1, 2]),
    ],
)
def test_the_index(file, hull, indices):
    found = fdhcg.malmquist(FAULTS / file, hull=hull, **PANEL, **ALONG_INPUTS)
    assert list(found.malmquist) == indices
    assert "undefined" not in found.attrs["summary"]


@may_warn(*OF_RANDOM_PANELS)
def test_a_unit_that_is_matched_at_a_beta_below_minus_one_is_not_called_unmatched():
    table = write("t.csv", "mill,year,(I)x,(O)y\nA,1,9,8\nB,1,8,8\nA,2,2,8\nB,2,8,8\n")
    summary = fdhcg.malmquist(table, hull="vrs", measure="directional", **PANEL).attrs["summary"]
    assert "A in 2 lies so far beyond a frontier" in summary
    assert "no portfolio" not in summary


def test_the_page_gives_the_formula():
    fdhcg.malmquist(FAULTS / "directional_index.csv", out="r", **PANEL, **ALONG_INPUTS)
    assert "taken to be 1 − β" in Path("r/report.html").read_text(encoding="utf-8")
