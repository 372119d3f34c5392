"""--outliers equals a screen by --super, and then plain studies without the outliers."""

from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fdhcg
from fdhcg.commands.solving import checkpoint
from tests.support.files import snapshot, write
from tests.support.paths import CLINICS
from tests.support.samples import simulated_table
from tests.support.tampering import edit_rows

TABLE = simulated_table(16).assign(region=["North"] * 8 + ["South"] * 8)
TABLE.loc[[3, 8], "(O)sales"] *= 4
TABLE = TABLE.round(3)

pytestmark = pytest.mark.filterwarnings("ignore:--outliers. Q3", "ignore:.*slipped decimal point")


def score(table=TABLE, **options):
    return fdhcg.score(table, keep_index=True, jobs=1, **options).scores


@pytest.mark.grid
@pytest.mark.parametrize("hull", ["frh", "fdh", "crs", "vrs"])
@pytest.mark.parametrize("orientation", ["input", "output"])
@pytest.mark.parametrize("rule", ["iqr", 1.2])
def test_it_equals_the_same_steps_by_hand(hull, orientation, rule):
    model = {"hull": hull, "orientation": orientation}
    found = score(outliers=rule, slacks=True, out="r", **model)
    first = score(super=True, **model).super_score ** (1 if orientation == "input" else -1)
    lower, upper = np.quantile(first.dropna().clip(upper=1e99), [0.25, 0.75])
    is_outlier = first > (upper + 1.5 * (upper - lower) if rule == "iqr" else rule)
    assert list(found.screen_score) == pytest.approx(list(first), nan_ok=True)
    assert list(found.outlier == "yes") == list(is_outlier)
    others = score(TABLE[~is_outlier], slacks=True, **model)
    for column in ("score_exact", "efficiency_class"):
        assert found[column][~is_outlier].equals(others[column])
    for row in TABLE.index[is_outlier]:
        alone = score(TABLE[~is_outlier | (TABLE.index == row)], **model)
        assert found.score_exact[row] == alone.score_exact[row]
    assert fdhcg.verify("r", data=TABLE, jobs=1)


@pytest.mark.long
def test_a_table_that_is_answered_in_blocks():
    found = score(pd.read_csv(CLINICS), hull="vrs", outliers=1.1, out="r")
    others = found.dmu[found.outlier == "no"]
    plain = score(pd.read_csv(CLINICS).loc[others.index], hull="vrs")
    assert len(others) < len(found)
    assert found.score_exact[others.index].equals(plain.score_exact)
    assert fdhcg.verify("r", jobs=1)


def test_the_threshold_is_exact_and_an_infeasible_unit_is_named(cli):
    write("t.csv", "dmu,(I)x,(O)y\nA,1,1\nB,1.2,1\nC,3,1\nD,9,5\n")
    at, below = (cli("score", "t.csv", "--hull", "vrs", "--outliers", n) for n in ("1.2", "1.19"))
    assert "No unit has a super-efficiency above 1.2" in " ".join(at.out.split())
    said = " ".join(below.out.split())
    assert "1 unit is an outlier, with a super-efficiency above 1.19: A." in said
    assert "(infeasible), and is no outlier: D." in said
    assert list(map(Fraction, score("t.csv", hull="vrs", outliers=1.19).score_exact)) == [
        1,
        1,
        Fraction(2, 5),
        1,
    ]


def test_each_group_has_its_own_quartiles_and_no_outlier_is_a_pooled_peer():
    found = score(hull="crs", outliers="iqr", group="region", meta=True)
    for _, part in TABLE.groupby("region"):
        alone = score(part, hull="crs", outliers="iqr")
        assert found.loc[part.index, ["outlier", "score"]].equals(alone[["outlier", "score"]])
    assert list(found.dmu[found.pooled_peers.str.contains("unit03")]) == ["unit03"]


def test_a_limit_in_the_screen_is_told(cli):
    outcome = cli("score", CLINICS, "--where", "doctors<9", "--outliers", "iqr", "--node-limit", 1)
    assert outcome.code == 3
    assert "a limit stopped the screen" in outcome.err


def test_a_changed_verdict_fails_and_what_if_is_refused():
    score(outliers="iqr", out="r")
    with pytest.raises(fdhcg.FdhcgError, match="what-if does not go with --outliers"):
        fdhcg.what_if("r", TABLE.head(1))
    with edit_rows(Path("r"), "scores.csv") as rows:
        rows[4][rows[0].index("outlier")] = "no"
    assert "outlier is 'no', but 'yes' was proven" in fdhcg.verify("r").failures[0]


def test_it_resumes_in_the_later_stage(monkeypatch):
    score(outliers="iqr", out="whole")
    add = checkpoint.Checkpoint.add

    def add_and_stop(self, cases, records):
        add(self, cases, records)
        if len(self.finished) == 20:
            raise KeyboardInterrupt

    with monkeypatch.context() as stopping, pytest.raises(KeyboardInterrupt):
        stopping.setattr(checkpoint.Checkpoint, "add", add_and_stop)
        score(outliers="iqr", out="r")
    score(outliers="iqr", out="r", resume=True)
    assert snapshot("r") == snapshot("whole")


@pytest.mark.parametrize("rule", ["0.9", "some", "", "-2"])
def test_a_rule_that_makes_no_sense(rule):
    with pytest.raises(fdhcg.FdhcgError, match="must be iqr, or a super-efficiency of 1 or more"):
        score(outliers=rule)
