"""A summary says what it leaves out, and is not carried by one unit."""

import re
from html import unescape
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fdhcg
from tests.support.data_warnings import (
    ALONE_IN_GROUP,
    NO_OUTPUT,
    OF_RANDOM_PANELS,
    RATIO_COLUMN,
    SEVENTH_DIGIT,
    may_warn,
)
from tests.support.files import write
from tests.support.paths import CONFIGS, DATA, PAPER
from tests.support.reading import TABLES


def table(header, rows):
    return write("t.csv", "\n".join([header, *rows.split()]))


def page(folder="r"):
    return " ".join(unescape(re.sub("<.*?>", " ", Path(folder, "report.html").read_text())).split())


def test_an_outlier_is_named_wherever_the_summary_is_shown(cli):
    options = "--orientation", "output", "--out", "r", "--xlsx", "r.xlsx"
    printed = " ".join(cli("score", TABLES / "outlier_mean.csv", *options).out.split())
    sheet = " ".join(str(c) for row in openpyxl.load_workbook("r.xlsx").active.values for c in row)
    for shown in (printed, page(), sheet):
        assert "For 3 units, whole copies of the best could make 6.8% more output" in shown
        assert "That leaves out Elm (9,900.0%)" in shown


def test_two_outliers_do_not_hide_each_other():
    file = table("dmu,x,y", "A,5,100 B,5,95 C,5,90 D,5,96 E,5,1 F,5,2")
    summary = fdhcg.score(file, orientation="output").summary
    assert "6.8% more" in summary and "E (9,900.0%) and F (4,900.0%)" in summary


def test_a_long_tail_gets_its_median():
    file = table("dmu,x,y", " ".join(f"u{n},5,{2**n}" for n in range(11)))
    assert "the median is 4,700.0%" in fdhcg.score(file, orientation="output").summary


def test_an_ordinary_table_needs_no_qualification():
    assert fdhcg.score(PAPER).summary.endswith("38.8% less input, on average.")


def test_a_unit_that_no_portfolio_matches_is_beyond_the_frontier():
    result = fdhcg.score(TABLES / "beyond.csv", reference=TABLES / "beyond-reference.csv", out="r")
    assert result.summary.startswith("2 of 3 units are at or beyond the reference frontier.")
    assert "2 efficient or beyond" in page() and "mean efficiency of 2 units" in page()


def test_unmatched_units_are_not_listed_as_least_efficient(cli):
    file = table("dmu,x1,x2,y", "beyond,1,0,5 " + " ".join(f"u{n},{n},{n},1" for n in range(3, 60)))
    printed = cli("score", file, "--reference", TABLES / "beyond-reference.csv").out
    assert printed.rpartition("─\n")[2].startswith("u59")


def test_a_limit_leaves_a_verdict_open():
    file = table("dmu,x1,x2,y", "A,7,3,5 B,4,9,6 C,6,5,7 BIG,86,86,101")
    summary = fdhcg.score(file, node_limit=1).summary
    assert summary.startswith("3 of 4 units are efficient, and a limit left that open for 1 more.")
    assert ", or better." in fdhcg.score(TABLES / "limit.csv", node_limit=1).summary


@may_warn(NO_OUTPUT, ALONE_IN_GROUP)
@pytest.mark.parametrize(
    ("rows", "options", "said"),
    [
        ("A,N,1,1,1 B,N,2,2,1 C,N,1,1,0", {}, "That leaves out 1 unit with no output."),
        ("A,N,1,1,1 C,N,1,1,0", {}, "Doing nothing beats 1 unit with no output."),
        ("A,N,1,1,1 B,N,2,2,1 C,S,9,9,1", {"group": "g"}, "counts 1 unit with no other to be"),
        ("A,N,1,1,1", {}, "counts 1 unit with no other to be compared with"),
        ("A,N,1,1,1 B,N,2,1,1", {"fixed": "x2"}, "50.0% less input (x2 aside)"),
        ("A,N,1,1,1 B,N,2,1,1", {"slacks": True}, "1 could still improve in some column"),
        ("A,N,1,1,1 B,N,1e9,1e9,1", {}, "almost 100% less input"),
        ("A,N,1,1,1 B,N,2,2,1", {"group": "g", "meta": True}, "gap is 1.000 in group N."),
        (
            "A,N,1,1,1 B,N,2,2,1 C,N,1,1,0",
            {"measure": "cost", "prices": {"x1": 1, "x2": 1}},
            "The split leaves out 1 unit with a score of 0",
        ),
        ("A,N,1,1,1 B,N,2,2,1", {"influence": True}, None),
    ],
)
def test_what_a_summary_says(rows, options, said):
    summary = fdhcg.score(table("dmu,g,x1,x2,y", rows), **options).summary
    assert said in summary if said else "leaves out" not in summary


def test_equal_technology_gaps_are_no_range():
    summary = fdhcg.score(TABLES / "meta.csv", group="region", meta=True).summary
    assert "The mean technology gap is 1.000 in all 2 groups." in summary
    assert "on the pooled frontier" not in summary
    assert "gap runs from" in fdhcg.score(DATA / "plants.csv", group="region", meta=True).summary


def test_charts_say_what_they_leave_out():
    fdhcg.score(TABLES / "outlier_mean.csv", orientation="output", compare=True, out="r")
    assert "The chart leaves out 1 unit far beyond the rest (Elm)." in page()
    fdhcg.score(table("dmu,x1,x2,y", "A,1,0,1 B,1,1,2 C,3,3,1"), super=True, out="r")
    assert "The chart leaves out 1 unit that the others cannot match at all." in page()


def test_a_frontier_that_is_cut_short():
    points = fdhcg.frontier(DATA / "cutting-patterns.csv", "order", max_points=1)
    assert points.attrs["summary"].endswith("so there may be more.")


def test_a_warning_reaches_the_reader_of_the_page():
    with pytest.warns(UserWarning, match="no output above zero in 'B'"):
        fdhcg.score(table("dmu,x,y", "A,1,1 B,1,0"), out="r")
    assert "Caution: no output above zero in 'B'" in page()


def test_an_unsolved_merger_is_counted_apart():
    file, units = TABLES / "limit.csv", ["A", "BIG"]
    stopped = fdhcg.merge(file, units=units, node_limit=1, out="r")
    assert stopped.attrs["summary"] == "A limit stopped 1 merger, which may gain or not."
    assert "1 not solved" in page()
    solved = fdhcg.merge(file, units=units)
    assert list(solved.pure_exact) == ["92/93"]
    assert solved.attrs["summary"].startswith("1 of 1 merger would gain")


def change(file, **options):
    return fdhcg.malmquist(file, period="year", **options).attrs["summary"]


def test_the_crs_index_points_the_other_way():
    with pytest.warns(UserWarning, match=r"other way: .* -7\.4% .* \+6\.9%"):
        change(TABLES / "growth_sign.csv", out="r")
    assert "Caution: the CRS index points the other way" in page()


def test_a_column_that_is_zero_for_a_whole_period():
    with pytest.warns(UserWarning, match="'tests' is 0 for all of 2020"):
        assert "global" not in change(TABLES / "zero_year.csv")


@pytest.mark.parametrize("orientation", ["input", "output"])
@pytest.mark.parametrize(
    ("file", "place"), [("global_base.csv", "Ash in 2022"), ("malmquist-zero-output.csv", "B in 2")]
)
def test_an_output_that_falls_to_zero(file, place, orientation):
    summary = change(TABLES / file, orientation=orientation)
    assert f"there is no output above zero for {place}." in summary
    assert "global" not in summary


def test_the_crs_mean_holds_the_changes_that_only_it_measures():
    summary = change(TABLES / "malmquist-crs-mean.csv", orientation="output")
    assert "Over 1 of 2 changes" in summary
    assert " 0.0% over the same, and +100.0% over the 2 changes that it measures" in summary


@may_warn(RATIO_COLUMN)
def test_one_unit_that_carries_the_index_is_named():
    rows = "A,1,9,9 A,2,9,9 B,1,8,8 B,2,8,8 C,1,900,9 C,2,9,9"
    assert "That average is carried by C-2 (+9,900.0%)" in change(table("dmu,year,x,y", rows))


@may_warn(*OF_RANDOM_PANELS)
@settings(max_examples=60)
@given(
    cells=st.lists(st.tuples(*[st.integers(0, 3)] * 4), min_size=4, max_size=4),
    orientation=st.sampled_from(["input", "output"]),
    fixed=st.sampled_from([(), "x2", "y2"]),
)
def test_a_global_base_is_advised_only_where_it_helps(cells, orientation, fixed):
    places = zip(("A,1", "A,2", "B,1", "B,2"), cells, strict=True)
    rows = " ".join(f"{at},{a},{b or int(not a)},{c},{d}" for at, (a, b, c, d) in places)
    options = {"period": "year", "orientation": orientation, "fixed": fixed, "dmu": "A"}
    file = table("dmu,year,x1,x2,y1,y2", rows)
    adjacent = fdhcg.malmquist(file, **options)
    assert ("undefined" in adjacent.attrs["summary"]) == (adjacent.status[0] == "undefined")
    if "--base global" in adjacent.attrs["summary"]:
        assert fdhcg.malmquist(file, base="global", **options).status[0] == "optimal"


def test_what_if_does_not_put_a_limit_down_to_the_candidates(cli):
    cli("score", TABLES / "limit.csv", "--node-limit", 1, "--out", "r")
    command = "what-if", "r", "--candidates", TABLES / "limit-candidates.csv", "--format", "csv"
    finished = cli(*command)
    assert (finished.code, finished.rows) == (0, [])
    assert "0 of 4 scores would change" in finished.err and "BIG scores 43/50" in finished.err
    stopped = cli(*command, "--node-limit", 1)
    assert (stopped.code, stopped.rows) == (3, [])
    assert "left it open whether 1 more would (BIG)" in stopped.err


def test_what_if_gives_the_true_score_before_a_change():
    fdhcg.score(TABLES / "limit.csv", node_limit=1, out="r")
    changes = fdhcg.what_if("r", table("dmu,x1,x2,y", "N,50,50,101"))
    assert changes[["dmu", "score_before_exact", "score_exact"]].values.tolist() == [
        ["BIG", "43/50", "1/2"]
    ]


@may_warn(SEVENTH_DIGIT)
def test_of_two_units_neither_is_left_out():
    summary = fdhcg.score(TABLES / "single_precision.csv").summary
    assert "10.0% less input, on average. That average is carried by Cedar (20.0%)" in summary


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({}, "keeps no restricted master"),
        ({"solver": "cbc"}, "by column generation with branch and bound"),
        ({"method": "cuts"}, "restricted masters solved by CBC"),
        ({"technology": CONFIGS / "paths.yaml"}, "restricted masters solved in fractions"),
    ],
)
def test_the_page_says_how_the_scores_were_found(options, said):
    fdhcg.score(DATA / "route.csv" if "technology" in options else PAPER, out="r", **options)
    assert said in page()
    assert ("by column generation" in page()) == bool(options)


def test_the_most_influential_peer_is_named_only_if_no_limit_leaves_that_open():
    named = "Elm is the most influential peer"
    assert named in fdhcg.score(DATA / "branches.csv", influence=True).summary
    stopped = fdhcg.score(DATA / "branches.csv", influence=True, node_limit=3)
    assert "limit" in set(stopped.influence.status)
    assert "most influential" not in stopped.summary


def test_a_mean_of_almost_one_has_more_digits_in_a_sentence():
    mills = table("mill,(I)staff,(O)flour", "Oak,10,1000 Elm,20,2000 Ash,30,2999 Yew,15,1200")
    summary = fdhcg.score(mills, hull="vrs", scale=True).summary
    assert "Scale efficiency is 0.9999 on average." in summary
    rows = "Oak,North,10,5000 Elm,North,20,8000 Ash,South,10,4999 Yew,South,15,6000"
    mills = table("mill,region,(I)staff,(O)flour", rows)
    summary = fdhcg.score(mills, hull="crs", group="region", meta=True).summary
    assert "runs from 0.9998 in group South to 1.000 in group North." in summary


def test_a_group_without_allowed_peers_is_not_taken_for_a_misspelling(cli):
    table = write("t.csv", "dmu,g,x,y\nA,N,1,1\nB,N,2,1\nC,S,3,1\nD,S,4,1\nE,W,1,1\n")
    told = cli("score", table, "--group", "g", "--peers-where", "x < 3", "--no-report").err
    assert "--peers-where: in 'S' of --group, a unit has no other that may be its peer" in told
    assert "--group: in 'W' a unit has no other to be compared with" in told
