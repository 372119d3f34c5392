"""The estimates of `score` and `malmquist`, from the options to the sheets and the sentences."""

import json
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import fdhcg
from tests.support.files import read_rows, write
from tests.support.paths import DATA, DATASETS, PAPER, needs_datasets
from tests.support.samples import simulated_table

TABLE = simulated_table()
FEW = {"replicates": 40, "confidence": "75%", "jobs": 1}
FLAGS = "--replicates", 40, "--confidence", "75%", "--jobs", 1
PLANTS = {"id": "plant", "period": "year"}


def score(table=TABLE, **options):
    return fdhcg.score(table, keep_index=False, **{"hull": "crs"} | FEW | options)


def run(cli, table, *flags):
    table.to_csv("t.csv", index=False)
    outcome = cli("score", "t.csv", "--hull", "crs", *FLAGS, *flags, "--out", "r")
    return outcome.code, " ".join((outcome.out + outcome.err).split())


def test_every_sheet_has_its_columns_and_the_exact_files_do_not_change(cli):
    run(cli, TABLE, "--keep", "region")
    exact = {name: Path("r", name).read_bytes() for name in ("scores.csv", "certificates.bin")}
    options = "--bootstrap", "--regress", "AGE,6", "--test-returns", "--by", "region"
    code, said = run(cli, TABLE, "--keep", "region", *options, "--xlsx", "w.xlsx")
    assert code == 0
    assert exact == {name: Path("r", name).read_bytes() for name in exact}
    headers = {
        "bootstrap": "dmu efficiency corrected se low high",
        "regression": "term estimate se low high p_value",
        "by": "region units efficient mean median min",
        "tests": "test statistic p_value",
    }
    assert {name: " ".join(read_rows(f"r/{name}.csv")[0]) for name in headers} == headers
    assert [row["test"] for row in read_rows("r/tests.csv")] == ["constant returns", "by region"]
    terms = [row["term"] for row in read_rows("r/regression.csv")]
    assert terms == ["constant", "age", "region=South", "sigma"]
    assert "Units with a higher age are less efficient" in said
    assert "Units with region=South are less efficient than those with North" in said
    assert "a rank test finds that the groups differ" in said
    assert set(headers) < set(openpyxl.load_workbook("w.xlsx").sheetnames)
    page = Path("r/report.html").read_text()
    assert "apart from bootstrap.csv, regression.csv, by.csv and tests.csv, rests on" in page
    assert all(f"Simar and Wilson ({year})" in page for year in (1998, 2002, 2007))
    assert "40 replicates with seed 1" in page
    document = json.loads(cli("score", "t.csv", *FLAGS, *options, "--format", "json").out)
    assert document["intervals"] == "approximate"
    assert [row["units"] for row in document["by"]] == [20, 20]


@pytest.mark.grid
@pytest.mark.parametrize("hull", ["frh", "fdh", "crs", "vrs", "nirs", "ndrs"])
@pytest.mark.parametrize("orientation", ["input", "output"])
def test_intervals_lie_below_the_efficiency_and_one_unit_gets_the_same_alone(hull, orientation):
    model = {"hull": hull, "orientation": orientation, "bootstrap": True}
    result = score(**model)
    found = result.tables["bootstrap"]
    assert found.efficiency.equals(result.scores.efficiency)
    assert ((found.low > 0) & (found.low <= found.high) & (found.high <= found.efficiency)).all()
    assert found.corrected.mean() < found.efficiency.mean()
    assert ("approximate" in result.summary) == (hull == "frh")
    alone = score(dmu="unit07", out="r", **model)
    assert list(alone.tables["bootstrap"].iloc[0, 1:]) == pytest.approx(list(found.iloc[7, 1:]))
    page = Path("r/report.html").read_text()
    assert {name for name in TABLE.name if name in page} <= {"unit07", *alone.peers.peer}


def test_each_group_is_resampled_as_if_it_were_the_table():
    grouped = score(bootstrap=True, group="region").tables["bootstrap"]
    south = score(TABLE[1::2], bootstrap=True).tables["bootstrap"]
    assert list(grouped.low[1::2]) == pytest.approx(list(south.low))


def test_the_settings_change_the_draws():
    changes = {}, {"seed": 2}, {"bandwidth": 0.5}, {"hull": "fdh"}, {"hull": "fdh", "subsample": 20}
    lows = {score(bootstrap=True, **each).tables["bootstrap"].low.sum() for each in changes}
    assert len(lows) == len(changes)


def test_a_unit_with_no_output_has_no_interval_and_takes_no_part(cli):
    table = TABLE.assign(**{"(O)sales": TABLE["(O)sales"].mask(TABLE.index == 4, 0)})
    code, said = run(cli, table, "--bootstrap", "--regress", "age", "--test-returns")
    assert code == 0
    assert "there is no interval for unit04" in said
    assert "estimated on 39 units" in said
    assert [row["dmu"] for row in read_rows("r/bootstrap.csv") if not row["low"]] == ["unit04"]


def test_tobit_has_the_other_sign_and_says_so():
    result = score(regress=["age", "noise"], regression="tobit")
    assert result.tables["regression"].estimate[1] < 0
    assert "means more efficient. Units with a higher age are less efficient" in result.summary


def test_by_agrees_with_pandas_and_leaves_out_a_blank():
    table = TABLE.assign(mean=TABLE.region.mask(TABLE.index == 0, ""))
    with pytest.warns(UserWarning, match="'mean' is missing for 'unit00'"):
        result = score(table, by="mean")
    groups = result.scores.efficiency[1:].groupby(TABLE.region)
    expected = groups.agg(["size", lambda each: (each == 1).sum(), "mean", "median", "min"])
    assert result.tables["by"].set_index("data_mean").to_numpy() == pytest.approx(
        expected.to_numpy()
    )


@pytest.mark.parametrize(
    ("column", "message"),
    [
        (TABLE.age.mask(TABLE.index == 2), "'z' is missing for 'unit02'"),
        (TABLE.age.astype(str).mask(TABLE.index == 2, "NA"), "'z' is missing for 'unit02'"),
        (TABLE.age.astype(str).mask(TABLE.index == 2, "old"), "but also 'old' for 'unit02'"),
        (7, "'z' is the same for every inefficient unit"),
        ("same", "'z' is 'same' for every unit"),
        (TABLE.name + "x", "'z' is text with 40 different values"),
        ((2 * TABLE.age + 1).round(3), "'z' is collinear with 'age'"),
    ],
)
def test_a_regression_that_cannot_be_made_leaves_the_rest_of_the_report(cli, column, message):
    code, said = run(cli, TABLE.assign(z=column), "--regress", "age,z")
    assert code == 2
    assert message in said
    assert (len(read_rows("r/scores.csv")), read_rows("r/regression.csv")) == (40, [])
    assert fdhcg.verify("r", replay=True, data="t.csv", jobs=1)


def test_too_few_inefficient_units_and_too_few_replicates_are_told(cli):
    outcome = cli("score", PAPER, "--bootstrap", "--replicates", 5, "--out", "r")
    assert outcome.code == 2
    assert "2 of 5 units are inefficient, so there is too little" in " ".join(outcome.err.split())
    assert {row["low"] for row in read_rows("r/bootstrap.csv")} == {""}
    with pytest.warns(UserWarning, match="Give --replicates 200 or more"):
        score(bootstrap=True, confidence=0.95)


@pytest.mark.parametrize("option", ["bootstrap", "test_returns"])
def test_few_inefficient_units_draw_a_warning(option):
    with pytest.warns(UserWarning, match=r"only \d units are inefficient"):
        score(TABLE.head(9), **{option: True})


@pytest.mark.parametrize(
    "option",
    [{"replicates": 1}, {"seed": -1}, {"confidence": 95}, {"bandwidth": 0}, {"subsample": 0}],
)
def test_a_setting_that_makes_no_sense(option):
    with pytest.raises(fdhcg.FdhcgError, match=f"--{next(iter(option))}.* must be"):
        score(bootstrap=True, **option)


def test_users_text_stays_text(cli):
    table = TABLE.assign(region=TABLE.region.map({"North": "=1+1", "South": "<b>x"}))
    run(cli, table.rename(columns={"region": "@<i>"}), "--by", "@<i>", "--regress", "@<i>")
    assert Path("r/by.csv").read_text().startswith("'@<i>,units")
    assert "'=1+1" in Path("r/by.csv").read_text()
    assert not any(tag in Path("r/report.html").read_text() for tag in ("<b>x", "@<i>"))
    assert fdhcg.verify("r", replay=True, data="t.csv", jobs=1)


def test_a_config_gives_the_same_as_flags(cli):
    run(cli, TABLE, "--regress", "age,region", "--seed", 3)
    settings = "regress: [age, region]\nseed: 3\nconfidence: 0.75\nreplicates: 40\nhull: crs\n"
    cli("score", "t.csv", "--config", write("c.yaml", settings), "--out", "c", "--jobs", 1)
    assert read_rows("c/regression.csv") == read_rows("r/regression.csv")


def test_the_advice_on_a_panel_offers_only_commands_that_run(cli):
    told = cli("score", DATA / "plants.csv", "--bootstrap", "--by", "region", *FLAGS).err
    assert "looks like a panel" in told
    assert "fdhcg" not in told.replace(str(DATA), "")
    assert "--group year" in cli("score", DATA / "plants.csv", "--bootstrap", *FLAGS).err


@pytest.mark.parametrize("options", [{"hull": "crs"}, {"hull": "vrs", "scale": True}])
def test_malmquist_has_an_interval_wherever_it_has_a_figure(options):
    options = options | PLANTS | FEW | {"where": "year < 2023", "bootstrap": True}
    found = fdhcg.malmquist(DATA / "plants.csv", out="r", **options)
    figures = [name[:-6] for name in found if name.endswith("_exact")]
    ends = [f"{name}_{end}" for name in figures for end in ("low", "high")]
    assert list(read_rows("r/bootstrap.csv")[0]) == ["dmu", "from", "to", *ends]
    for name in figures:
        assert found[f"{name}_low"].isna().equals(found[name].isna())
        middles = (found[f"{name}_low"] + found[f"{name}_high"]) / 2
        assert (middles - found[name]).abs().median() < 0.03
    alone = fdhcg.malmquist(DATA / "plants.csv", dmu=found.dmu[5], **options)
    assert list(alone[ends].iloc[0]) == pytest.approx(list(found[ends].iloc[5]), nan_ok=True)
    assert fdhcg.verify("r", replay=True, jobs=1)


@needs_datasets
@pytest.mark.long
@pytest.mark.parametrize("name", ["schools", "milk"])
def test_the_bootstrap_agrees_with_benchmarking(name):
    expected = pd.read_csv(DATASETS / f"expected/{name}.bootstrap.csv")
    for model in {column.rpartition(".")[0] for column in expected.columns[1:]}:
        hull, orientation = model.split(".")
        result = fdhcg.score(
            DATASETS / f"{name}.csv", hull=hull, orientation=orientation, bootstrap=True
        )
        for column in ("corrected", "low", "high"):
            errors = (result.tables["bootstrap"][column] - expected[f"{model}.{column}"]).abs()
            allowed = (0.002, 0.01) if column == "corrected" else (0.004, 0.03)
            assert np.less([errors.mean(), errors.max()], allowed).all(), (model, column)


@needs_datasets
@pytest.mark.long
def test_the_regressions_agree_with_rdea_and_survreg():
    expected = pd.read_csv(DATASETS / "expected/electricity.regression.csv")
    table, study = (
        DATASETS / "electricity-environment.csv",
        {"hull": "crs", "regress": "underground"},
    )
    truncated, tobit = (
        fdhcg.score(table, regression=kind, **study).tables["regression"][:2]
        for kind in ("truncated", "tobit")
    )
    width = expected.high - expected.low
    assert ((truncated.estimate - expected.truncated).abs() < width / 10).all()
    assert all(
        ((truncated[end] - expected[end]).abs() < width / 4).all() for end in ("low", "high")
    )
    assert list(tobit.estimate) == pytest.approx(list(expected.tobit), rel=1e-5)
    assert list(tobit.se) == pytest.approx(list(expected.tobit_se), rel=1e-5)
