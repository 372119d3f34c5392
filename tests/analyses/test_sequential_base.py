"""On the sequential base each unit is replaced once, and the replacements of the periods add up."""

import json
from pathlib import Path
from random import Random
from unittest.mock import patch

import pandas as pd
import pytest

import fdhcg
from fdhcg.certificates.stored_report import StoredReport
from tests.support.data_warnings import OF_RANDOM_PANELS, may_warn
from tests.support.report_kinds import failures_of

pytestmark = may_warn(*OF_RANDOM_PANELS)
REPORT = Path("report")


def index(rows, **options):
    frame = pd.DataFrame(rows, columns=["unit", "side", "year", "(I)a", "(I)b", "(O)y"])
    with patch("fdhcg.search.dominance._ENTRIES_PER_TRY", 0.01):
        return fdhcg.malmquist(frame, id="unit", period="year", base="sequential", **options)


@pytest.mark.grid
@pytest.mark.parametrize("hull", ["frh", "fdh", "vrs"])
@pytest.mark.parametrize("group", [None, "side"])
def test_no_unit_is_replaced_twice_and_the_indices_are_those_without_presolve(hull, group):
    draw = Random(1).randint
    rows = [
        (f"u{unit}", "ab"[unit % 2], year, draw(2, 9), draw(2, 9), draw(2, 9) + year)
        for year in range(8)
        for unit in range(6)
    ]
    found = index(rows, hull=hull, group=group, out=REPORT)
    assert failures_of() == ()
    lists = StoredReport.open(REPORT).certificates().replacements
    replaced = [unit for peers, units in lists.items() if peers.hull == hull for unit in units]
    assert len(replaced) == len(set(replaced)) > 10
    with patch("fdhcg.commands.solving.run.presolve_peers", return_value={}):
        assert found.equals(index(rows, hull=hull, group=group))


@pytest.fixture
def forge():
    """In a panel of equal units, replaces the lines of replacements by the given ones."""
    index([(unit, "a", year, 1, 1, 1) for year in (1, 2) for unit in "AB"], out=REPORT)
    path = REPORT / "certificates.bin"
    opening, *rest = path.read_bytes().splitlines(keepends=True)
    records = [line for line in rest if not line.startswith(b'{"where"')]

    def rewrite(*lines):
        forged = [json.dumps(line).encode() + b"\n" for line in lines]
        path.write_bytes(b"".join([opening, *forged, *records]))

    return rewrite


FIRST, BOTH = [["year", "1"]], [["year", "1"], ["year", "2"]]


def test_two_periods_cannot_replace_units_by_each_other(forge):
    forge(
        {"where": FIRST, "replacements": [[0, [[1, 1]]]]},
        {"where": BOTH, "continued": True, "replacements": [[1, [[0, 1]]]]},
    )
    assert "the claim is circular" in failures_of()[0]


@pytest.mark.parametrize(
    "lines",
    [
        [{"where": FIRST, "continued": True}],
        [{"where": BOTH, "continued": 1}],
        [{"where": BOTH, "continued": True}, {"where": BOTH}],
    ],
)
def test_a_line_that_continues_nothing_is_damage(forge, lines):
    forge(*(line | {"replacements": []} for line in lines))
    with pytest.raises(fdhcg.FdhcgError, match=r"damaged.*continued"):
        fdhcg.verify(REPORT)
