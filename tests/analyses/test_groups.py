"""Groups by several columns."""

import pandas as pd
import pytest

import fdhcg
from tests.support.data_warnings import ALONE_IN_GROUP, may_warn
from tests.support.files import write
from tests.support.paths import DATA

PLANTS = DATA / "plants.csv"


@pytest.mark.grid
@pytest.mark.parametrize("group", ["region,year", ["REGION", "year"], "region, year"])
@pytest.mark.parametrize("hull", ["frh", "vrs"])
def test_they_are_the_groups_of_one_joined_column(group, hull):
    table = pd.read_csv(PLANTS, dtype=str)
    joined = table.assign(both=table.region + ", " + table.year)
    options = {"id": ["plant", "year"], "meta": True, "hull": hull}
    scores = fdhcg.score(PLANTS, group=group, out="r", **options).scores
    assert scores.equals(fdhcg.score(joined, group="both", **options).scores)
    assert fdhcg.verify("r", data=PLANTS).failures == ()


@may_warn(ALONE_IN_GROUP)
def test_a_title_with_a_comma_is_still_one_column():
    table = write("t.csv", 'dmu,"a,b",a,b,(I)x,(O)y\nA,n,1,1,1,1\nB,n,1,2,2,1\n')
    assert list(fdhcg.score(table, group="a,b", out="r").scores.score) == [1, 0.5]
    assert list(fdhcg.score(table, group='"a,b",b', out="s").scores.score) == [1, 1]
    assert fdhcg.verify("r", data=table) and fdhcg.verify("s", data=table)


def test_with_a_reference_table_a_config_and_what_if(cli):
    write("c.yaml", "group: [region, year]\n")
    plain = cli("score", PLANTS, "--config", "c.yaml", "--format", "csv", "--out", "r").scores
    assert (
        cli(
            "score", PLANTS, "--group", "region,year", "--reference", PLANTS, "--format", "csv"
        ).scores
        == plain
    )
    star = pd.read_csv(PLANTS).head(1).assign(plant="Star", **{"(O)heat": 10**6})
    changed = fdhcg.what_if("r", star).dmu
    first = pd.read_csv(PLANTS).iloc[0]
    assert len(changed) > 0
    assert all(str(first.year) in name for name in changed)


def test_a_column_that_is_not_there(cli):
    assert (
        "there is no column 'yaer' (--group)" in cli("score", PLANTS, "--group", "region,yaer").err
    )
