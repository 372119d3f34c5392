"""Tiny tables whose large unit holds millions of copies. A limit on nodes stands in for a clock."""

from fractions import Fraction
from pathlib import Path

import pytest

from benchmarks.tiny import FLAGS, tiny_study
from fdhcg.cli.main import run
from tests.support.data_warnings import random_data
from tests.support.reading import TABLES
from tests.support.scoring import exact, score_and_verify

pytestmark = random_data
NODES = 2_000_000


def large_unit(name, **options):
    return score_and_verify(TABLES / name, node_limit=NODES, **options).scores.iloc[-1]


def test_a_slack_of_two_in_six_thousand_million_is_found():
    big = large_unit("out-of-memory.csv", slacks=True, orientation="output")
    assert (big.score_exact, big.efficiency_class, big.phase2_status) == ("1", "weak", "optimal")
    assert (big.slack_x1, big.slack_x2, big.slack_y1, big.slack_y2) == (0, 0, 2, 0)


def test_the_slacks_based_measure_on_one_facet():
    big = large_unit("sbm-both-stalls.csv", measure="sbm", orientation="both")
    assert (big.status, big.score_exact) == ("optimal", "244962727810/244964676131")


@pytest.mark.parametrize("measure", ["radial", "sbm"])
def test_slacks_on_one_facet(measure):
    big = large_unit("slacks-stalls.csv", slacks=True, measure=measure)
    assert exact([big.score_exact]) == [Fraction(35989298, 36062949)]
    assert (big.phase2_status, big.slack_y1, big.slack_y2) == ("optimal", 1, 1)


# Regions that are too thin for floats, that are flat, and whose vertices are never whole.
@pytest.mark.parametrize(
    ("seed", "flags"),
    [
        *enumerate(FLAGS),
        (136, "--measure sbm"),
        (146, "--slacks --orientation output"),
        (185, "--slacks --orientation both"),
        (380, ""),
        (705, "--orientation both"),
        (1010, "--measure sbm"),
    ],
)
def test_generated_tables_finish_and_verify(seed, flags):
    text, flags = tiny_study(seed, flags)
    Path("tiny.csv").write_text(text)
    limit = "--node-limit", str(NODES)
    assert run(["score", "tiny.csv", *flags.split(), *limit, "--out", "report"]) == 0
    assert run(["verify", "report"]) == 0
