"""A report tells how its table was prepared, and verify repeats that from the original file."""

import json
import shutil
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import fdhcg
from tests.support.data_warnings import may_warn
from tests.support.files import read_rows, write
from tests.support.paths import CASES, CONFIGS, DATA, ROOT
from tests.support.report_kinds import failures_of
from tests.support.tampering import replace_text

REPORT, FAULTS = Path("report"), CASES / "faults"
NETWORKS, PLANTS = DATA / "networks.csv", DATA / "plants.csv"
BENCHMARK = "score", NETWORKS, "--config", CONFIGS / "networks.yaml", "--out", REPORT


def test_the_summary_the_page_and_the_method_tell_each_step(cli):
    summary = " ".join(cli(*BENCHMARK, "--xlsx", "book.xlsx").out.split())
    page = (REPORT / "report.html").read_text(encoding="utf-8")
    for step in (
        "derived: totex = opex + capex + outage_cost.",
        "46 of 126 rows were left out: 42 for not meeting year",
        "and 4 by excluding Islet.",
        "The figures of 80 rows were averaged by firm, into 20 units.",
        "Only the 18 of 20 units that meet",
    ):
        assert step in summary
        assert page.count(step) == 2
    left_out = read_rows(REPORT / "left_out.csv")
    assert len(left_out) == 46
    assert left_out[-1] == {"dmu": "Islet", "line": "127", "reason": "named by --exclude Islet"}
    assert "left_out" in openpyxl.load_workbook("book.xlsx").sheetnames


def test_incomplete_rows_are_listed_in_a_file_and_on_the_page(cli):
    cli("score", FAULTS / "dropped_rows.csv", "--drop-incomplete", "--out", REPORT)
    rows = read_rows(REPORT / "left_out.csv")
    assert [(row["dmu"], row["line"]) for row in rows] == [("Hazel", "4"), ("Rowan", "6")]
    assert "staff" in rows[0]["reason"] and "sales" in rows[1]["reason"]
    page = (REPORT / "report.html").read_text(encoding="utf-8")
    assert all(f">{name}<" in page for name in ("Hazel", "Rowan"))
    assert "left_out.csv (copied from the original file)" in fdhcg.verify(REPORT).not_checked
    cli("score", FAULTS / "dropped_rows.csv", "--drop-incomplete", "--dmu", "Oak", "--out", REPORT)
    assert "Hazel" not in (REPORT / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("row", "column", "value"),
    [
        (2, "opex", "1"),
        (2, "customers", "1"),
        (2, "year", "2018"),
        (2, "year", "2022"),
        (6, "year", "2025"),
        (120, "firm", "Inlet"),
    ],
)
@may_warn(".*")
def test_verify_rejects_a_changed_cell_or_a_row_that_is_filtered_otherwise(cli, row, column, value):
    cli(*BENCHMARK)
    table = pd.read_csv(NETWORKS, dtype=str)
    assert failures_of(data=NETWORKS) == failures_of(data=table) == ()
    table.loc[row, column] = value
    assert failures_of(data=table)[0].startswith("--data: ")


def test_verify_rejects_changes_that_cancel_and_accepts_another_order_of_rows(cli):
    cli(*BENCHMARK)
    table = pd.read_csv(NETWORKS, dtype=str)
    assert failures_of(data=table.iloc[[0, 1, 3, 2, *range(4, len(table))]]) == ()
    table.loc[2, ["opex", "capex"]] = list(table.loc[2, ["capex", "opex"]])
    assert failures_of(data=table) == (
        "--data: a cell that was derived from, tested or combined is not as it was for the report",
    )


SHOPS = """shop,year,region,a,b,size,(O)sales
Oak,2020,north,1,3,200,10
Oak,2021,north,2,2,300,12
Elm,2020,north,3,1,400,9
Elm,2021,north,1,3,500,8
"""


@pytest.mark.parametrize(
    ("options", "columns", "rows"),
    [
        ({"define": "t=a+b", "inputs": "t"}, ["a", "b"], [0, 2]),
        ({"define": "t=a+b", "inputs": "t"}, ["a", "b"], [0, 1]),
        ({"define": "t=a+b", "inputs": "t", "number_rows": True}, ["a", "b"], [0, 2]),
        ({"define": "t=a+b", "keep": "t", "inputs": "size"}, ["a", "b"], [0, 2]),
        ({"where": "size > 100"}, ["size"], [0, 2]),
        ({"peers_where": "size > 100"}, ["size"], [0, 2]),
        ({"average_by": "shop", "keep": "size"}, ["size"], [0, 1]),
        ({"average_by": "shop"}, ["a", "(O)sales"], [0, 1]),
        ({"sum_by": "region"}, ["a", "(O)sales"], [0, 2]),
    ],
)
@may_warn(".*averages 'size' too")
def test_verify_rejects_used_cells_that_change_places(options, columns, rows):
    file = write("t.csv", SHOPS)
    fdhcg.score(file, out=REPORT, **{"inputs": "a"} | options)
    table = pd.read_csv(file)
    assert failures_of(data=table if "number_rows" in options else table[::-1]) == ()
    table.loc[rows, columns] = table.loc[rows[::-1], columns].to_numpy()
    (failure,) = failures_of(data=table)
    assert "derived from, tested or combined" in failure


def test_verify_rejects_cells_that_change_places_in_a_reference_table():
    file = write("t.csv", SHOPS)
    fdhcg.score(file, reference=file, define="(I)t=a+b", out=REPORT)
    assert failures_of(reference=file) == ()
    swapped = SHOPS.replace("1,3,200", "3,1,200").replace("3,1,400", "1,3,400")
    assert "--reference: a cell that was" in failures_of(reference=write("r.csv", swapped))[0]


@pytest.mark.parametrize(
    ("options", "flag", "new", "told"),
    [
        (("--average-by", "shop", "--keep", "region"), "--data", "south,2,2", "'south' is not"),
        ((), "--data", "north,x,2", "line 3, column 'a'"),
        (("--reference", "t.csv"), "--reference", "north,,2", "line 3, column 'a'"),
    ],
)
def test_a_changed_cell_that_is_refused_is_a_difference(cli, options, flag, new, told):
    cli("score", write("t.csv", SHOPS), "--inputs", "a", *options, "--out", REPORT)
    outcome = cli("verify", REPORT, flag, write("u.csv", SHOPS.replace("north,2,2", new)))
    assert (outcome.code, f"FAILED {flag}: " in outcome.out, told in outcome.out) == (1, True, True)
    assert cli("verify", REPORT, flag, "absent.csv").code == 2


def test_a_row_left_out_of_a_wide_table_has_its_line_in_the_file():
    text = (
        "shop,(I)staff 2020,(I)staff 2021,(O)sales 2020,(O)sales 2021\nOak,1,2,3,4\nElm,2,2,3,5\n"
    )
    result = fdhcg.score(write("t.csv", text), layout="wide", exclude="Elm", out=REPORT)
    assert list(result.tables["left_out"].line) == [3, 3]


def test_what_if_prepares_its_candidates(cli):
    table = write("t.csv", "shop,a,b,(O)sales\nOak,1,1,10\nElm,2,2,10\n")
    cli("score", table, "--id", "shop", "--define", "(I)cost=a+b", "--out", REPORT)
    new = write("new.csv", "shop,a,b,sales\nYew,1,0,10\nFir,0.1,0,10\n")
    asked = "what-if", REPORT, "--candidates", new, "--format", "csv"
    rows = cli(*asked, "--where", "a >= 1").rows
    assert [row["score_exact"] for row in rows] == ["1/2", "1/4"]
    assert "neither --peers-where nor --keep" in cli(*asked, "--keep", "a").err


def test_verify_accepts_a_change_to_a_cell_that_was_not_used(cli):
    cli(*BENCHMARK)
    table = pd.read_csv(NETWORKS, dtype=str)
    table.loc[0, "opex"] = "unknown"
    assert failures_of(data=table) == ()


@pytest.mark.parametrize(
    ("old", "new"), [("Islet,127,named by --exclude Islet\n", ""), ("Aldby,2", "Elm,2")]
)
def test_verify_compares_the_rows_left_out(cli, old, new):
    cli(*BENCHMARK)
    replace_text(REPORT, "left_out.csv", old, new)
    assert failures_of() == ()
    assert "--data: left_out.csv " in failures_of(data=NETWORKS)[0]


def test_verify_compares_the_reference_table_or_says_that_it_did_not(cli):
    units, reference = FAULTS / "verify_units.csv", FAULTS / "verify_reference.csv"
    cli("score", units, "--reference", reference, "--out", REPORT)
    alone = cli("verify", REPORT, "--data", units)
    assert alone.code == 0
    assert "the reference table was not compared with its source" in alone.out
    both = cli("verify", REPORT, "--data", units, "--reference", reference)
    assert (both.code, "not compared" in both.out) == (0, False)
    altered = cli("verify", REPORT, "--reference", FAULTS / "verify_reference_altered.csv")
    assert (altered.code, "FAILED --reference: unit" in altered.out) == (1, True)
    cli("score", units, "--out", REPORT)
    assert "has no reference table" in cli("verify", REPORT, "--reference", reference).err


@may_warn(".*left out")
def test_a_reference_table_gets_the_definitions_and_loses_only_incomplete_rows():
    table = write("t.csv", "shop,year,a,b,sales\nOak,2,1,1,10\nElm,1,2,2,12\n")
    others = write("r.csv", "shop,year,a,b,sales\nYew,1,1,0,10\nFir,1,,1,10\n")
    options = {"define": "cost=a+b", "where": "year = 2", "drop_incomplete": True, "id": "shop"}
    result = fdhcg.score(
        table, reference=others, inputs="cost", outputs="sales", out=REPORT, **options
    )
    assert list(result.scores.score_exact) == ["1/2"]
    assert list(result.tables["left_out"].dmu) == ["Elm", "Fir"]
    assert result.tables["left_out"].reason[1].startswith("in the reference table, ")
    assert "1 of 2 rows of the reference table was left out" in result.summary
    assert failures_of(data=table, reference=others) == ()


def test_a_reference_table_whose_names_join_columns_is_verified():
    panel = write("t.csv", "shop,year,x,y\nOak,2020,1,2\nOak,2021,2,3\n")
    fdhcg.score(panel, reference=panel, out=REPORT)
    assert failures_of(data=panel, reference=panel) == ()


def test_copied_columns_come_last_as_they_were_read_and_give_way_to_a_title(cli):
    table = write(
        "t.csv", "shop,status,code,(I)staff,(O)sales\nOak,=open,007,2,10\nElm,,1.50,4,12\n"
    )
    keep = "--id", "shop", "--keep", "status,code", "--out", REPORT
    rows = cli("score", table, *keep, "--format", "csv").rows
    assert list(rows[0])[-2:] == ["data_status", "code"]
    assert [list(row.values())[-2:] for row in rows] == [["'=open", "007"], ["", "1.50"]]
    assert (
        json.loads(cli("score", table, *keep, "--format", "json").out)["scores"][0]["code"] == "007"
    )
    assert failures_of(data=table) == ()
    assert (
        "'code' is 008 in the file"
        in failures_of(data=write("u.csv", table.read_text().replace("007", "008")))[0]
    )
    replace_text(REPORT, "scores.csv", "007", "008")
    assert "scores.csv, line 2" in failures_of()[0]


def test_what_each_command_copies():
    plants = {"id": ["plant", "year"], "keep": "region", "out": REPORT}
    scores = fdhcg.score(PLANTS, **plants).scores
    assert list(scores)[-3:] == ["region", "plant", "year"]
    first, last = scores.iloc[0], scores.iloc[-1]
    merged = fdhcg.merge(PLANTS, units=[[first.dmu, last.dmu]], **plants)
    assert (list(merged)[-1], merged.region[0]) == ("region", f"{first.region} + {last.region}")
    assert failures_of(data=PLANTS) == ()
    points = fdhcg.frontier(PLANTS, last.dmu, **plants)
    assert (list(points)[-1], set(points.region)) == ("region", {last.region})
    changes = fdhcg.malmquist(PLANTS, id="plant", period="year", keep="wage", out=REPORT)
    assert list(changes)[-2:] == ["crs_malmquist_exact", "wage"]
    assert changes.wage[0] == read_rows(PLANTS)[1]["wage"]
    assert failures_of(data=PLANTS) == ()


def test_labels_are_kept_through_a_filter():
    frame = pd.read_csv(PLANTS).set_axis(range(100, 180))
    scores = fdhcg.score(frame, where="year = 2025", id="plant", keep_index=True).scores
    assert list(scores.index) == list(frame.index[frame.year == 2025])


def test_a_checkpoint_from_before_names_stood_apart_resumes(cli):
    shutil.copytree(ROOT / "tests/format-3/checkpoint-joined-names", "report.partial")
    outcome = cli(
        "score", PLANTS, "--id", "plant,year", "--hull", "fdh", "--out", REPORT, "--resume"
    )
    assert "6 units done" in outcome.err
    assert failures_of(data=PLANTS) == ()
