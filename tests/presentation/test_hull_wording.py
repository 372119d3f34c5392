"""A report speaks of the hull that was used."""

import html
import re
from pathlib import Path

import pytest

import fdhcg
from benchmarks.generate import Recipe
from tests.support.files import write
from tests.support.paths import BRANCHES, PAPER
from tests.support.report_kinds import REPORT, make_report


def page_text():
    page = (REPORT / "report.html").read_text("utf-8")
    return html.unescape(re.sub(r"<script>.*?</script>|<[^>]*>", " ", page, flags=re.S))


@pytest.mark.parametrize("hull", ["fdh", "crs", "vrs", "nirs", "ndrs"])
@pytest.mark.parametrize("kind", ["input", "cost", "groups", "malmquist", "merge"])
def test_no_page_of_another_hull_speaks_of_whole_copies(kind, hull):
    make_report(kind, hull=hull, **({"compare": False} if kind == "input" else {}))
    text = page_text()
    assert f"({hull.upper()};" in text
    assert f"--hull {hull}" in text
    assert not re.search("FRH|whole cop|whole unit|replicab|integer program|Ehrgott", text)


def test_the_frontier_of_the_hull_is_drawn():
    fdhcg.score(
        write("t.csv", "dmu,(I)x,(O)y\nA,2,1\nB,3,4\nC,6,6\nD,5,4\n"), hull="vrs", out=REPORT
    )
    assert "VRS: convex mixes" in page_text()


@pytest.mark.parametrize(
    ("table", "options", "told"),
    [
        (Recipe(30, 5, 5), {}, True),
        (Recipe(30, 5, 5), {"hull": "fdh"}, False),
        (Recipe(30, 1, 1, spread=1), {}, False),
        (PAPER, {}, False),
    ],
)
def test_where_frh_tells_few_apart_the_summary_names_the_other_hulls(table, options, told):
    table = table.write(Path("t.csv")) if isinstance(table, Recipe) else table
    summary = fdhcg.score(table, **options).summary
    assert all((words in summary) == told for words in ("few apart", "--compare", "--hull vrs"))


def test_the_terminal_shows_short_fractions(cli):
    assert "0.8959*Elm + 0.1041*Ivy" in cli("score", BRANCHES, "--hull", "vrs").out
