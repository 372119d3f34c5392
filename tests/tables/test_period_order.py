"""Periods are put in their true order, or a warning says how to state it."""

import json
from pathlib import Path

import pytest

import fdhcg
from fdhcg.tables.notation.period_order import likely_order
from tests.support.files import write
from tests.support.reading import TABLES

SEASONS = "dmu,t,x,y\nA,sowing,10,4\nA,harvest,8,4\n"


@pytest.mark.parametrize(
    ("file", "period", "growth"),
    [("month_order.csv", "mes", "+24.6%"), ("period_order.csv", "phase", "+25.0%")],
)
def test_words_with_a_known_order(cli, file, period, growth):
    outcome = cli("malmquist", TABLES / file, "--period", period, "--out", "r")
    assert f"moved by {growth}" in " ".join(outcome.out.split())
    assert "Warning" not in outcome.err
    assert cli("verify", "r", "--data", TABLES / file).code == 0


@pytest.mark.parametrize(
    "periods",
    [
        "Januar,Februar,März,Mai",
        "déc. 2019,janv. 2020,août 2020",
        "январь,май,июнь",
        "二月,十月,十一月",
        "IV,V,IX",
        "4T2019,1T2020",
        "2nd half 2019,1st half 2020",
        "2019-II,2020-I",
        "2019/20,2020/21",
        "wave 9,wave 10",
        "pre-reform,post-reform",
        "85,86,99",
    ],
)
def test_sure_orders(periods):
    labels = periods.split(",")
    assert likely_order(sorted(labels, reverse=True)) == (labels, True)


@pytest.mark.parametrize(
    "periods", ["A,B", "spring,autumn", "Nov,Dec,Jan", "98,99,00,01", "4T19,1T20", "start,2020"]
)
def test_unsure_orders(periods):
    assert likely_order(periods.split(",")) == (periods.split(","), False)


def test_an_unknown_order_is_warned_of_until_it_is_stated(cli):
    command = "malmquist", write("t.csv", SEASONS), "--period", "t", "--format", "csv"
    unsure = cli(*command)
    assert "taken to be harvest, sowing" in unsure.err and "--periods sowing,harvest" in unsure.err
    assert unsure.rows[0]["malmquist_exact"] == "4/5"
    stated = cli(*command, "--config", write("c.yaml", "periods: [sowing, harvest]\n"))
    assert "Warning" not in stated.err and stated.rows[0]["malmquist_exact"] == "5/4"


def test_the_order_is_part_of_what_is_proven():
    fdhcg.malmquist(write("t.csv", SEASONS), period="t", periods=["sowing", "harvest"], out="r")
    assert fdhcg.verify("r")
    run = json.loads(Path("r/run.json").read_text())
    run["options"]["periods"].reverse()
    Path("r/run.json").write_text(json.dumps(run))
    assert not fdhcg.verify("r")


def test_a_report_that_states_no_order_stays_in_the_order_of_the_text():
    months = ["abril", "enero", "febrero", "marzo"]
    fdhcg.malmquist(TABLES / "month_order.csv", period="mes", periods=months, out="r")
    run = json.loads(Path("r/run.json").read_text())
    del run["options"]["periods"]
    Path("r/run.json").write_text(json.dumps(run))
    assert fdhcg.verify("r")


@pytest.mark.parametrize(
    ("periods", "message"),
    [
        ("sowing,harvst", "Did you mean 'harvest'"),
        ("sowing", "leaves out 'harvest'"),
        ("sowing,harvest,sowing", "'sowing' twice"),
    ],
)
def test_bad_lists(cli, periods, message):
    outcome = cli("malmquist", write("t.csv", SEASONS), "--period", "t", "--periods", periods)
    assert outcome.code == 2 and message in outcome.err


def test_stating_the_order_settles_ambiguous_dates():
    file = write("t.csv", "dmu,t,x,y\nA,01/02/2020,2,1\nA,02/01/2020,1,1\n")
    found = fdhcg.malmquist(file, period="t", periods=["02/01/2020", "01/02/2020"])
    assert list(found.malmquist_exact) == ["1/2"]
