"""Reports with ratios, losses and weights: examples by hand, refusals, forgeries and exports."""

from fractions import Fraction

import pytest

import fdhcg
from tests.oracles.vipr_checker import check_vipr
from tests.support.data_warnings import NO_OUTPUT, RATIO_COLUMN, may_warn
from tests.support.files import write
from tests.support.report_kinds import REPORT, failures_of
from tests.support.scoring import SOLVERS, outcomes
from tests.support.tampering import edit_certificate, edit_run

pytestmark = may_warn(NO_OUTPUT, RATIO_COLUMN)
SCHOOLS = "dmu,(I)staff,(O)pupils,(O)pass %\nA,1,10,45\nB,3,20,88\nC,4,20,40\nD,8,20,88\n"
BANKS = "dmu,(I)staff,(I)area,(O)loans,(O)profit\nA,1,2,4,-1\nB,2,1,1,3\nC,6,6,8,-10\nD,9,9,9,3\n"
LOSSES = {"allow_negative": True, "orientation": "output"}


def scored(text, **options):
    scores = fdhcg.score(write("t.csv", text), out=REPORT, **options).scores
    assert failures_of() == ()
    return scores


def test_two_schools_at_45_percent_do_not_beat_one_at_88():
    assert list(scored(SCHOOLS).score_exact) == ["1", "2/3", "1/2", "1/4"]
    assert list(scored(SCHOOLS, ratio="pass %").score_exact) == ["1", "1", "1/2", "3/8"]


def test_the_warning_names_the_option_and_ends_with_it(cli):
    assert "--ratio" in cli("score", write("t.csv", SCHOOLS)).err
    assert "Warning" not in cli("score", "t.csv", "--ratio", "4").err


def test_only_fdh_can_do_with_ratios_alone():
    scores = scored(SCHOOLS, ratio="staff", hull="fdh", orientation="output")
    assert outcomes(scores) == [1, 1, 1, 1]
    with pytest.raises(fdhcg.FdhcgError, match="--ratio names every input"):
        scored(SCHOOLS, ratio="staff", orientation="output")


def test_a_loss_shrinks_by_its_share():
    table = "dmu,(I)x,(O)profit\nA,1,-10\nB,1,-5\n"
    assert list(scored(table, hull="vrs", **LOSSES).score_exact) == ["3/2", "1"]
    assert list(scored(table, **LOSSES).score_exact) == ["2", "2"]  # by doing nothing
    with pytest.warns(UserWarning, match="no output above zero in 'A', 'B'"):
        assert list(scored(table, allow_negative=True).score_exact) == ["0", "0"]


def test_the_refusal_of_a_loss_names_the_option(cli):
    told = cli("score", write("t.csv", BANKS)).err
    assert "'-10' is negative, which needs --allow-negative" in told
    assert "fdhcg score t.csv --allow-negative" in told
    told = cli("score", write("t.csv", BANKS.replace("A,1", "A,-1")), "--allow-negative").err
    assert "which only an output may be" in told


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_loss_that_takes_many_copies_to_make_up_for_is_not_called_infeasible(solver):
    table = "dmu,(I)x,(O)loans,(O)profit\nA,1,1,0\nLender,1,1,-1000\nSaver,1,0,1\n"
    scores = scored(table, allow_negative=True, super=True, solver=solver)
    assert outcomes(scores, "super_") == [1001, 1, "infeasible"]


def test_a_ceiling_that_is_too_low_for_losses_is_rejected():
    table = "dmu,(I)x,(O)loans,(O)profit\nA,1,1,0\nLender,1,1,-1000\nSaver,1,0,1\n"
    scored(table, allow_negative=True, super=True)
    with edit_certificate(REPORT) as (_, records):
        records[-1]["bound"] = "1000"
    assert "does not rule out every portfolio" in failures_of()[0]


@pytest.mark.parametrize(
    ("text", "options", "change"),
    [
        (SCHOOLS, {}, {"ratio": ["pass %"]}),
        (SCHOOLS, {"ratio": "pass %"}, {"ratio": []}),
        (SCHOOLS, {"hull": "crs"}, {"ratio": ["pass %"]}),
        (BANKS, LOSSES, {"weights": ["loans/profit=1..1"]}),
        (BANKS, LOSSES | {"weights": "loans/profit=1"}, {"weights": ["loans/profit=1..2"]}),
    ],
)
def test_a_report_passed_off_under_other_restrictions(text, options, change):
    scored(text, **options)
    with edit_run(REPORT) as run:
        run["options"].update(change)
    assert any(failure.startswith("unit '") for failure in failures_of())


def test_a_stored_loss_needs_its_option(cli):
    scored(BANKS, **LOSSES)
    with edit_run(REPORT) as run:
        run["options"]["allow_negative"] = False
    assert "'-1' is negative" in cli("verify", REPORT).err


@pytest.mark.parametrize("hull", ["frh", "fdh", "vrs"])
@pytest.mark.parametrize(
    ("text", "options"),
    [(SCHOOLS, {"ratio": "pass %"}), (BANKS, LOSSES), (BANKS, LOSSES | {"weights": "2/3=1..2"})],
)
def test_exports_and_what_if(cli, text, options, hull):
    scores = scored(text, hull=hull, **options)
    for name, score in zip(scores.dmu, scores.score_exact, strict=True):
        assert set(check_vipr(cli("export", REPORT, "--dmu", name, "--to", "vipr").out)) == {score}
    header = text.partition("\n")[0]
    star = "Star,1,30,50\n" if text is SCHOOLS else "Star,1,1,9,-1\n"
    changes = fdhcg.what_if(REPORT, write("c.csv", f"{header}\n{star}"))
    after = scored(text + star, hull=hull, **options)[:-1]
    changed = after[after.score_exact != scores.score_exact]
    assert len(changed) > 0
    assert list(map(Fraction, changes.score_exact)) == outcomes(changed)


def test_a_merger_of_units_with_losses():
    gains = fdhcg.merge(write("t.csv", BANKS), units=["C", "D"], hull="crs", out=REPORT, **LOSSES)
    assert (gains.status[0], failures_of()) == ("optimal", ())
    assert 1 <= gains.pure[0] < gains.overall[0]


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ("merge --all-pairs --ratio area", "adds up the members' columns"),
        ("frontier --dmu D --ratio area", "--ratio does not go with frontier"),
        ("frontier --dmu D", "does not go with a negative output such as 'profit'"),
        ("explain --dmu D", "in the terms of the paper"),
        ("score --tolerance 1%", "a profit better and a loss worse"),
        ("score --measure sbm --orientation both --super", "nothing then bounds the search"),
        ("score --ratio area --direction area=1", "which is a ratio"),
        ("score --ratio area --measure cost --prices staff=1,area=1", "has no price"),
        ("score --ratio loans,profit", "--ratio names every output"),
    ],
)
def test_refusals(cli, arguments, reason):
    outcome = cli(*arguments.split(), write("t.csv", BANKS), "--allow-negative")
    assert outcome.code == 2
    assert reason in " ".join(outcome.err.split())
