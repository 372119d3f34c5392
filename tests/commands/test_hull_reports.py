"""Reports of the classical hulls: forged, resumed, followed by what-if, and checked in a suite."""

import pandas as pd
import pytest

import fdhcg
from tests.support.data_warnings import OVERLOOKED_OUTPUT, SLIPPED_UNIT, may_warn
from tests.support.files import read_rows, write
from tests.support.paths import BRANCHES
from tests.support.report_kinds import ALONE, OTHERS, REPORT, TABLE, failures_of, make_report
from tests.support.tampering import edit_certificate, edit_rows, edit_run

CONVEX = ["crs", "vrs", "nirs", "ndrs"]
every_hull = pytest.mark.parametrize("hull", ["fdh", *CONVEX])
WORST = 3


def forged(hull, forge):
    table = "dmu,(I)x,(I)z,(O)y\nA,2,5,2\nB,6,2,7\nC,3,3,5\nD,9,9,4\n"
    fdhcg.score(write("t.csv", table), hull=hull, out=REPORT)
    assert failures_of() == ()
    with edit_certificate(REPORT) as (_, records):
        forge(next(r for r in records if (r["case"], r["kind"]) == (WORST, "score")))
    (failure,) = failures_of()
    return failure


@pytest.mark.grid
@may_warn("the CRS index points the other way")
@every_hull
@pytest.mark.parametrize(
    "kind",
    ["input", "output", "both", "sbm", "cost", "groups", "reference", "global", "merge", "pairs"],
)
def test_every_kind_of_report_verifies(kind, hull):
    make_report(kind, hull=hull)
    assert failures_of() == ()


@every_hull
def test_a_unit_passed_off_as_its_own_peer(hull):
    def forge(record):
        record.update(portfolio=[[WORST, 1]], **({"t": "1"} if hull == "fdh" else {"divisor": 1}))

    assert ("does better" if hull == "fdh" else "not shown to be optimal") in forged(hull, forge)


@pytest.mark.parametrize("hull", CONVEX)
@pytest.mark.parametrize("share", [1, -1])
def test_peers_in_other_amounts(hull, share):
    def forge(record):
        record["portfolio"] = [[j, k * (100 + share)] for j, k in record["portfolio"]]
        record["divisor"] *= 100

    assert "not shown to be optimal" in forged(hull, forge)


@pytest.mark.parametrize("hull", CONVEX)
def test_multipliers_at_which_a_unit_profits(hull):
    def forge(record):
        record["prices"][-1] = 2 * record["prices"][-1] + max(record["prices"])

    assert "-ux + vy > 0" in forged(hull, forge)


@pytest.mark.parametrize(("hull", "u0"), [("crs", 1), ("crs", -1), ("nirs", -1), ("ndrs", 1)])
def test_a_u0_of_a_sign_that_the_hull_does_not_allow(hull, u0):
    assert "sign" in forged(hull, lambda record: record.update(fee=u0))


@pytest.mark.parametrize(
    ("true", "claimed"),
    [
        ("crs", "vrs"),
        ("crs", "nirs"),
        ("crs", "ndrs"),
        ("vrs", "crs"),
        ("frh", "fdh"),
        ("fdh", "frh"),
        ("nirs", "ndrs"),
    ],
)
def test_a_report_passed_off_as_of_another_hull(true, claimed):
    fdhcg.score(BRANCHES, hull=true, out=REPORT)
    with edit_run(REPORT) as run:
        run["options"]["hull"] = claimed
    assert any("unit '" in failure for failure in failures_of())


@pytest.mark.grid
@every_hull
@pytest.mark.parametrize(
    ("file", "column"),
    [
        ("scores.csv", "score_exact"),
        ("scores.csv", "target_staff"),
        ("scores.csv", "slack_area"),
        ("peers.csv", "copies"),
        ("duals.csv", "u_staff"),
    ],
)
def test_a_changed_cell(hull, file, column):
    make_report("input", hull=hull)
    with edit_rows(REPORT, file) as rows:
        rows[-1][rows[0].index(column)] = "7"
    assert f"{column} is '7'" in failures_of()[0]


@pytest.mark.grid
@may_warn(OVERLOOKED_OUTPUT, SLIPPED_UNIT)
@every_hull
@pytest.mark.parametrize("kind", ["input", "output", "sbm", "groups"])
def test_what_if_gives_the_scores_of_the_joined_table(kind, hull):
    before = make_report(kind, hull=hull).scores.set_index("dmu")
    joined = pd.concat([pd.read_csv(write("a.csv", TABLE)), pd.read_csv(write("b.csv", OTHERS))])
    after = make_report(
        kind,
        "after",
        hull=hull,
        **ALONE,
        super=False,
        meta=False,
        reference=joined.drop(columns="wage"),
    ).scores
    changed = after[after.score_exact != list(before.score_exact)]
    changes = fdhcg.what_if(REPORT, "b.csv")
    assert list(changes.dmu) == list(changed.dmu)
    assert list(changes.score_exact) == list(changed.score_exact)


@every_hull
def test_what_if_settles_a_poor_candidate_by_the_proofs_alone(hull):
    fdhcg.score(BRANCHES, hull=hull, out=REPORT)
    poor = write("c.csv", "name,staff,floor_m2,loans,accounts\nPoor,900,90000,1,1\n")
    assert fdhcg.what_if(REPORT, poor).attrs == {"settled_by_prices": 24, "solved_again": 0}


def test_a_config_and_a_suite(cli):
    write("model.yaml", "hull: BCC\nscale: true\n")
    scores = cli("score", BRANCHES, "--config", "model.yaml", "--format", "csv").scores
    assert scores["Glen"] == "38/39"
    write(
        "suite.yaml",
        f"tables:\n- {{file: '{BRANCHES}', expected: e.csv, hull: vrs, scale: true}}\n",
    )
    assert cli("check", "suite.yaml", "--update").code == 0
    assert {row["dmu"]: row["score_exact"] for row in read_rows("e.csv")} == scores
    assert "returns" in read_rows("e.csv")[0]
    assert cli("check", "suite.yaml").code == 0
