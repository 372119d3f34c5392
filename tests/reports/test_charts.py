"""What the page and a notebook draw, checked without a browser."""

import html
import pickle
import re
import shlex
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fdhcg
from fdhcg.model.drawing import Dots, Interval, Intervals, Scatter
from fdhcg.presentation import staircase
from fdhcg.reports.axes import Axis
from fdhcg.reports.charts import drawn
from tests.oracles import enumeration
from tests.support.files import write
from tests.support.paths import BRANCHES, DATA, PAPER

PLANTS = DATA / "plants.csv"
PANEL = "--id", "plant", "--period", "year"
STUDIES = {
    "Three frontiers of the observed units": ("score", PAPER),
    "The same units on four hulls": ("score", PAPER, "--compare", "--slacks", "--influence"),
    "The efficient units, ranked": ("score", BRANCHES, "--super", "--fixed", "floor_m2"),
    "Where indivisibility shows": ("score", PAPER, "--direction", "input=1", "--max-copies", 1),
    "Scores against size": ("score", PAPER, "--measure", "sbm", "--dmu", "C", "--dmu", "E"),
    "The cost split": ("score", BRANCHES, "--measure", "cost", "--prices", "staff=50,floor_m2=1"),
    "Each group against all": ("score", PLANTS, "--group", "region", "--meta"),
    "Each score's range": ("score", PAPER, "--tolerance", "5%", "--orientation", "both"),
    "Productivity and its parts": ("malmquist", PLANTS, *PANEL, "--base", "global"),
    "The change in each period": ("malmquist", PLANTS, *PANEL),
    "The best mergers": ("merge", PAPER, "--units", "C,E", "--units", "A,B,D"),
    "Input mixes for the outputs of Cedar": ("frontier", BRANCHES, "--dmu", "Cedar"),
}


def page_of(cli, *command, out="report"):
    outcome = cli(*command, "--out", out)
    assert outcome.code == 0, outcome.err
    return Path(out, "report.html").read_text("utf-8")


def charts_of(page):
    """By title. Each must be XML, with every mark inside its frame."""
    charts = [ElementTree.fromstring(svg) for svg in re.findall(r"<svg .*?</svg>", page)]
    for chart in charts:
        for mark in chart.iter():
            for name in {"x", "y", "cx", "cy", "width", "height"} & set(mark.attrib):
                size = chart.get("height" if name in ("y", "cy", "height") else "width")
                assert 0 <= float(mark.get(name)) <= float(size)
    return {chart.get("aria-label"): chart for chart in charts}


def hints(chart):
    return [each.text for each in chart.findall(".//{*}title")]


def part(page, name):
    return html.unescape(re.search(rf'id="{name}">(.*?)</(p|code|ul)>', page)[1])


@pytest.mark.parametrize("title", STUDIES)
def test_each_study_has_its_chart_its_sources_and_a_command_that_repeats_it(cli, title):
    page = page_of(cli, *STUDIES[title])
    assert hints(charts_of(page)[title])
    method, listed = part(page, "method"), re.findall(r"<li>(.*?)</li>", part(page, "references"))
    sources = {re.match(r"([\w']+).*?\((\d{4})\)", entry).groups() for entry in listed}
    assert all(re.search(rf"{name}[\w, ]*\(?{year}", method) for name, year in sources)
    assert set(re.findall(r"(\d{4})[);]", method)) == {year for _, year in sources}
    shutil.copy(STUDIES[title][1], ".")
    assert page_of(cli, *shlex.split(part(page, "command"))[1:], out="again") == page


def test_the_charts_of_the_papers_table(cli):
    charts = charts_of(page_of(cli, "score", PAPER))
    assert hints(charts["How the scores are spread"]) == ["0.6 to 0.65: 2", "efficient: 3"]
    assert hints(charts["The most used peers"]) == ["D, units: 2", "B, units: 1"]
    assert len(charts["Three frontiers of the observed units"].findall("{*}polyline")) == 3


def test_the_index_is_chained_over_the_periods(cli):
    write("t.csv", "dmu,year,x,y\nA,1,8,1\nA,2,4,1\nA,3,1,1\n")
    page = page_of(
        cli,
        "malmquist",
        "t.csv",
        *["--id", "dmu", "--period", "year", "--inputs", "x", "--outputs", "y"],
    )
    shown = hints(charts_of(page)["Productivity and its parts"])
    assert {"2, Malmquist index: 2", "3, Malmquist index: 8", "3, efficiency change: 1"} < {*shown}


def test_the_cost_split_adds_up_to_the_saving(cli):
    write("t.csv", "dmu,(I)a,(I)b,(O)y\nA,1,4,1\nB,10,8,1\n")
    page = page_of(cli, "score", "t.csv", "--measure", "cost", "--prices", "a=1.2,b=1")
    # B costs 20. Halving its inputs saves 10, and A's mix, at 5.2, another 4.8.
    assert {"B, technical: 50", "B, allocative: 24"} < {*hints(charts_of(page)["The cost split"])}


@pytest.mark.parametrize(
    "rows",
    [
        "A,1,1",
        "A,1,0\nB,2,0",
        "A,1,1\nB,1,1.00000000000000000001",
        "A,1e-299,1e299\nB,1e299,1e-299",
        "A,1e299,1e299\nB,1e299,3e299",
    ],
)
@pytest.mark.parametrize(
    "options",
    [
        "--super --compare --tolerance 1%",
        "--measure revenue --prices y=1 --group g --meta",
        "--direction y=1 --reference r.csv",
    ],
)
def test_extreme_tables_are_drawn(cli, rows, options):
    write("t.csv", "g,dmu,(I)x,(O)y\n" + "".join(f"G,{row}\n" for row in rows.split()))
    write("r.csv", "dmu,(I)x,(O)y\nR,3,2\n")
    page = page_of(cli, "score", "t.csv", "--id", "dmu", *options.split())
    assert all(b"nan" not in ElementTree.tostring(chart) for chart in charts_of(page).values())


@given(
    values=st.lists(st.floats(-1e300, 1e300), min_size=1, max_size=3),
    cover=st.sampled_from([Axis.covering, Axis.of_sizes]),
)
def test_an_axis_covers_its_values(values, cover):
    values = values if cover == Axis.covering else list(map(abs, values))
    axis = cover(values)
    assert all(-1e-6 <= place <= 1 + 1e-6 for place in axis.places(values))
    assert len(set(axis.labels)) == len(axis.ticks) <= 10


def test_a_crowd_stays_small_and_keeps_its_outlier():
    count = 20_000
    points = [(at % 100, at % 7) for at in range(count)] + [(1000, 1000)]
    crowd = drawn(Scatter("t", "", ("x", "y"), [Dots("d", points, ["u"] * len(points))])).svg()
    assert (len(crowd) < 10_000, "M336 10h0" in crowd) == (True, True)
    spans = [Interval("u", 0.9 if at != 777 else 0.1, 1, 1) for at in range(count)]
    shown = hints(ElementTree.fromstring(drawn(Intervals("t", "", "x", spans)).svg()))
    assert (len(shown) <= 300, sum("0.1 to 1" in hint for hint in shown)) == (True, 1)


@given(points=st.lists(st.tuples(st.integers(1, 12), st.integers(1, 20)), min_size=1, max_size=5))
def test_the_staircase_is_that_of_enumeration(points):
    expected = staircase.undominated(list(enumeration.totals_within(points, [30])))
    assert staircase.replicated(staircase.undominated(points), 30) == expected


def test_a_result_shows_itself_in_a_notebook():
    name = "<script>$a$</script>"
    result = fdhcg.score(pd.DataFrame({"dmu": [name, "B"], "x": [1, 3], "y": [2, 4]}))
    shown = pickle.loads(pickle.dumps(result))._repr_html_()
    tags = {each.tag.rpartition("}")[2] for each in ElementTree.fromstring(shown).iter()}
    assert not tags & {"script", "style"}
    assert result.summary in shown
    assert f"{name}, units: 1" in hints(charts_of(shown)["The most used peers"])
    as_released = fdhcg.Result(result.scores, result.peers, result.duals)
    assert "Tables: scores, peers, duals." in as_released._repr_html_()


def test_more_groups_than_a_chart_can_name(cli):
    rows = "".join(f"u{at},g{at // 2},{1 + at % 7},{1 + at % 5}\n" for at in range(120))
    page = page_of(cli, "score", write("t.csv", "dmu,g,(I)x,(O)y\n" + rows), "--group=g", "--meta")
    assert len(hints(charts_of(page)["Each group against all"])) == 120


def test_a_plot_of_the_frontier_has_its_title_and_its_note(cli):
    assert cli("frontier", BRANCHES, "--dmu", "Cedar", "--plot", "cedar.svg").code == 0
    texts = " ".join(each.text for each in ElementTree.parse("cedar.svg").findall("{*}text"))
    assert texts.startswith("Input mixes for the outputs of Cedar No portfolio improves on one")
