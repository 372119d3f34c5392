"""Every measure, with every way of choosing peers and every further analysis, by enumeration."""

from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fdhcg
from tests.oracles.definitions import MEASURES, setups
from tests.support.data_warnings import (
    ALONE_IN_GROUP,
    OF_RANDOM_TABLES,
    may_warn,
)
from tests.support.files import write
from tests.support.paths import BRANCHES, CASES, DATA, PAPER
from tests.support.scoring import ORIENTATIONS, SOLVERS, exact, outcomes, score_and_verify

pytestmark = may_warn(*OF_RANDOM_TABLES, ALONE_IN_GROUP)
every_measure = pytest.mark.parametrize("measure", MEASURES)
few = settings(max_examples=max(settings().max_examples // 4, 3))
PLANTS = DATA / "plants.csv"


@pytest.mark.grid
@every_measure
@pytest.mark.parametrize("solver", SOLVERS)
@few
@given(data=st.data())
def test_scores_with_bads_fixed_columns_and_limits_on_copies(data, solver, measure):
    setup = data.draw(setups(measure))
    scores = score_and_verify(setup.frame(), solver=solver, **setup.options()).scores
    assert outcomes(scores) == [setup.score(own) for own in setup.rows]


@every_measure
@few
@given(data=st.data())
def test_a_reference_table(data, measure):
    setup = data.draw(setups(measure, units=(3, 6)))
    units, reference = setup.rows[:2], setup.rows[2:]
    options = {"reference": setup.frame(reference, "r"), "solver": "native", "slacks": True}
    scores = score_and_verify(setup.frame(units), **options, **setup.options()).scores
    assert outcomes(scores) == [setup.score(own, reference) for own in units]


@every_measure
@few
@given(data=st.data())
def test_groups_with_the_further_analyses(data, measure):
    setup = data.draw(setups(measure, units=(3, 6)))
    labels = [data.draw(st.sampled_from("ab")) for _ in setup.rows]
    further = {"meta": True, "compare": True, "influence": True, "super": "sbm" not in measure}
    result = score_and_verify(
        setup.frame(team=labels), group="team", solver="native", **further, **setup.options()
    )
    scores, units = result.scores, list(enumerate(setup.rows))

    def peers(unit, without=None):
        return [row for at, row in units if labels[at] == labels[unit] and at != without]

    assert list(scores.group) == labels
    assert outcomes(scores) == [setup.score(own, peers(at)) for at, own in units]
    assert outcomes(scores, "pooled_") == [setup.score(own) for _, own in units]
    if further["super"]:
        assert outcomes(scores, "super_") == [setup.score(own, peers(at, at)) for at, own in units]
    for (at, own), fdh, vrs, crs in zip(
        units, *(exact(scores[f"{m}_exact"]) for m in ("fdh", "vrs", "crs")), strict=True
    ):
        single = setup.best(peers(at), own)
        assert fdh == (None if single == "unbounded" else single)
        if fdh is not None:
            frh = Fraction(scores.score_exact[at])
            assert setup.sense * crs <= setup.sense * min(vrs, frh, key=lambda x: setup.sense * x)
            assert setup.sense * vrs <= setup.sense * fdh
            assert result.duals.lp_bound[at] == pytest.approx(float(crs))
    for row in result.influence_units.itertuples():
        unit, peer = int(row.dmu[1:]), int(row.peer[1:])
        found = Fraction(row.score_without_exact) if row.score_without_exact else row.status_without
        assert found == setup.score(setup.rows[unit], peers(unit, peer))


@every_measure
@few
@given(data=st.data())
def test_slacks_are_the_most_that_any_best_portfolio_leaves(data, measure):
    setup = data.draw(setups(measure))
    scores = score_and_verify(setup.frame(), solver="native", slacks=True, **setup.options()).scores
    priced = (
        setup.free({"cost": "input", "revenue": "output"}[measure])
        if measure in ("cost", "revenue")
        else []
    )
    for at, own in enumerate(setup.rows):
        if (best := setup.score(own)) == "unbounded":
            continue

        def weighted(total, own=own):
            return sum(
                Fraction(amount if k < setup.capped else -amount)
                / (own[k] or max(r[k] for r in setup.rows) or 1)
                for k, amount in enumerate(total)
                if k not in priced
            )

        budget = own[: setup.inputs]
        if measure == "cost":
            worth = sum(setup.factors[k] * own[k] for k in priced)
            budget = [
                worth / setup.factors[k] if k in priced else own[k] for k in range(setup.inputs)
            ]
        totals = [t for t in setup.within(setup.rows, budget) if setup.value(t, own) == best]
        target = [int(scores[f"target_{name}"][at]) for name in setup.names]
        assert tuple(target) in totals
        assert weighted(target) == min(map(weighted, totals))
        assert (scores.efficiency_class[at] == "inefficient") == (best != setup.neutral)


@every_measure
@few
@given(data=st.data(), percent=st.sampled_from([0, 5, 20]), solver=st.sampled_from(SOLVERS))
def test_the_range_under_a_tolerance_is_reached_and_never_left(data, percent, solver, measure):
    setup, share = data.draw(setups(measure, units=(2, 4))), Fraction(percent, 100)
    options = {"tolerance": f"{percent}%", "solver": solver, **setup.options()}
    scores = score_and_verify(setup.frame(), **options).scores
    width = range(len(setup.names))

    def score(unit, errors):
        rows = [
            [x * (1 + share * e) for x, e in zip(*pair, strict=True)]
            for pair in zip(setup.rows, errors, strict=True)
        ]
        return setup.score(rows[unit], rows)

    for unit, ends in enumerate(
        zip(exact(scores.score_low_exact), exact(scores.score_high_exact), strict=True)
    ):
        if scores.status[unit] == "unbounded":
            assert ends == (None, None)
            continue
        worse = [
            [(1 if k < setup.capped else -1) * (1 if j == unit else -1) for k in width]
            for j in range(len(setup.rows))
        ]
        assert list(ends) == sorted(
            [score(unit, worse), score(unit, [[-e for e in row] for row in worse])]
        )
        errors = [[data.draw(st.integers(-1, 1)) for _ in width] for _ in setup.rows]
        assert ends[0] <= score(unit, errors) <= ends[1]
        verdicts = {"efficient" if end == setup.neutral else "inefficient" for end in ends}
        assert scores.tolerance_verdict[unit] == (
            verdicts.pop() if len(verdicts) == 1 else "either"
        )


@pytest.mark.parametrize("measure", ["cost", "revenue"])
@few
@given(data=st.data())
def test_each_units_own_prices_and_the_split(data, measure):
    setup = data.draw(setups(measure))
    own_prices = [data.draw(st.integers(1, 9)) for _ in setup.rows]
    options, side = setup.options(), "input" if measure == "cost" else "output"
    first = setup.free(side)[0]
    options["prices"][setup.names[first]] = "own"
    scores = score_and_verify(setup.frame(own=own_prices), solver="native", **options).scores
    for at, (own, found) in enumerate(zip(setup.rows, outcomes(scores), strict=True)):
        factors = (*setup.factors[:first], own_prices[at], *setup.factors[first + 1 :])
        assert found == replace(setup, factors=factors).score(own)
        if found != "unbounded":
            technical = Fraction(scores.technical_exact[at])
            assert technical == setup.radial(side).score(own)
            assert setup.sense * found <= setup.sense * technical
            assert exact([scores.allocative_exact[at]]) == [
                found / technical if technical else None
            ]
            worth = sum(factors[k] * own[k] for k in setup.free(side))
            assert Fraction(scores[f"best_{measure}_exact"][at]) == found * worth


@pytest.mark.grid
@pytest.mark.parametrize("orientation", ORIENTATIONS)
@pytest.mark.parametrize("solver", SOLVERS)
def test_one_copy_in_all_is_the_free_disposal_hull(solver, orientation):
    scores = score_and_verify(
        BRANCHES, max_total=1, compare=True, solver=solver, orientation=orientation
    ).scores
    assert list(scores.score_exact) == list(scores.fdh_exact)


@every_measure
@few
@given(data=st.data())
def test_a_limit_leaves_the_truth_between_the_score_and_the_bound(data, measure):
    setup = data.draw(setups(measure, units=(4, 6)))
    scores = score_and_verify(
        setup.frame(), solver="native", node_limit=1, tolerance="5%", **setup.options()
    ).scores
    for own, score, bound in zip(
        setup.rows, exact(scores.score_exact), exact(scores.bound_exact), strict=True
    ):
        if None not in (score, bound):
            assert setup.sense * bound <= setup.sense * setup.score(own) <= setup.sense * score


def test_the_technology_gap():
    scores = fdhcg.score(PLANTS, group="region", meta=True, orientation="output").scores
    ratios = zip(exact(scores.score_exact), exact(scores.pooled_score_exact), strict=True)
    assert exact(scores.technology_gap_exact) == [own / pooled for own, pooled in ratios]
    assert scores.technology_gap.min() < scores.technology_gap.max() == 1


def test_efficiency_in_a_direction(cli):
    row = cli("score", PAPER, "--orientation", "both", "--format", "csv").rows[2]
    assert (row["score_exact"], row["efficiency"]) == ("1/4", "0.8")
    row = cli("score", PAPER, "--direction", "input=0.5", "--format", "csv").rows[2]
    assert (row["score_exact"], row["efficiency"]) == ("4", "")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("dmu,(I)staff,(OBad)waste,(O)sales\nA,1,5,2\nB,2,1,2\n", {"A": "1", "B": "1"}),
        (
            "dmu,staff {I},area {IN},sales {O}\nA,1,9,2\nB,2,1,2\nC,3,9,4\n",
            {"A": "1", "B": "1", "C": "1"},
        ),
        ("dmu,staff {I},area {IN},sales {O}\nA,1,4,2\nB,3,9,4\n", {"A": "1", "B": "2/3"}),
    ],
)
def test_marks_for_bad_and_fixed_columns_count(cli, text, expected):
    assert cli("score", write("t.csv", text), "--format", "csv").scores == expected
    assert cli("verify", "t-report", "--data", "t.csv").code == 0


def test_a_unit_with_no_output_is_left_out_of_the_headline(cli):
    outcome = cli("score", write("t.csv", "dmu,x,y\nA,1,1\nB,2,1\nC,3,0\n"))
    assert "no output above zero in 'C'" in outcome.err
    assert "50.0% less input" in " ".join(outcome.out.split())


def test_a_pooled_panel_is_pointed_out(cli):
    assert "looks like a panel" in cli("score", PLANTS, "--no-report").err
    assert "looks like a panel" not in cli("score", PLANTS, "--group", "year", "--no-report").err


def test_columns_by_position_and_in_a_config(cli):
    write("c.yaml", "measure: cost\ngroup: year\nprices: {staff: wage, fuel: 30.5}\n")
    named = cli("score", PLANTS, "--config", "c.yaml", "--format", "csv").scores
    flags = "--measure", "cost", "--group", 2, "--prices", "4=Wage,5=30.5"
    assert cli("score", PLANTS, *flags, "--format", "csv").scores == named
    assert "staff=wage, fuel=30.5" in cli("verify", "plants-report", "--data", PLANTS).out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--measure cost", "Add staff, fuel to --prices"),
        ("--measure cost --prices staff=1", "Add fuel to --prices"),
        ("--measure cost --prices staff=0,fuel=1", "'staff' has 0, but a price must be above zero"),
        ("--measure cost --prices staff=1,5,fuel=1", "'5' is not of the form COLUMN=VALUE"),
        ("--measure cost --prices staff=wages,fuel=1", "Did you mean 'wage'"),
        ("--measure cost --prices staff=region,fuel=1", "line 2, column 'region'"),
        ("--measure cost --prices staff=1,fuel=1,heat=2", "'heat' is not an input"),
        ("--measure cost --prices staff=1,staff=2", "names 'staff' twice"),
        ("--measure revenue --prices heat=1 --orientation input", "moves the outputs"),
        ("--prices staff=1", "goes with --measure cost"),
        ("--direction staff=-1", "not negative"),
        ("--direction staff=0", "above zero for some column"),
        ("--direction stuff=1", "Did you mean 'staff'"),
        ("--direction staff=1 --fixed staff", "which is fixed"),
        ("--direction staff=1 --measure sbm", "a measure of its own"),
        ("--meta", "needs --group"),
        ("--group yaer", "Did you mean 'year'"),
        ("--tolerance 1", "such as 1% or 0.01"),
        ("--tolerance -1%", "such as 1% or 0.01"),
        ("--max-copies 0", "at least 1"),
        ("--max-copies 2 --method cuts", "cannot express"),
    ],
)
def test_what_has_no_meaning_is_refused_with_the_reason(cli, flags, message):
    outcome = cli("score", PLANTS, *flags.split())
    assert outcome.code == 2
    assert message in outcome.err


def test_a_price_of_zero_in_a_column_is_named(cli):
    table = write("t.csv", "dmu,x,y,p\nA,1,1,2\nB,2,1,0\n")
    assert "line 3, column 'p'" in cli("score", table, "--measure", "cost", "--prices", "x=p").err


def test_a_negative_score_is_written_as_a_plain_fraction(cli):
    beyond = write("t.csv", "dmu,input,output\n=Z,2,8\n")
    outcome = cli("score", beyond, "--reference", PAPER, "--orientation", "both", "--format", "csv")
    assert outcome.scores == {"'=Z": "-1/2"}
    assert outcome.out == Path("t-report/scores.csv").read_text()
    assert cli("verify", "t-report").code == 0


@pytest.mark.parametrize("orientation", ["input", "output", "both"])
def test_a_warning_names_an_output_that_sbm_leaves_out(cli, orientation):
    table = CASES / "faults/sbm_zero_output.csv"
    outcome = cli("score", table, "--measure", "sbm", "--orientation", orientation)
    assert ("Warning: 'Elm' has 0 in 'scans'." in outcome.err) == (orientation != "input")
    assert "Warning" not in cli("score", table, "--orientation", orientation).err


def test_a_price_that_could_be_a_position(cli):
    def score(prices):
        roles = "--no-header", "--id", 1, "--inputs", "2,3", "--outputs", 6, "--hull", "crs"
        cost = "--measure", "cost", "--prices", prices
        return cli("score", table, *roles, *cost, "--format", "csv", "--out", "r")

    table = CASES / "faults/price_positions.csv"
    doubtful, constant, by_column = (
        score("2=4,3=5"),
        score("2=4.0,3=5.0"),
        score("2=column:4,3=column:5"),
    )
    assert "If you meant column 4, write 2=column:4." in doubtful.err
    assert list(doubtful.scores.values()) == ["17/19", "1", "34/45"] == [*constant.scores.values()]
    assert list(by_column.scores.values()) == ["3/5", "1", "2/3"]
    assert "Warning" not in constant.err + by_column.err
    assert cli("verify", "r", "--data", table).code == 0


@pytest.mark.parametrize(
    ("options", "warns"),
    [
        ("--prices a=2019,b=1", True),
        ("--prices 2=5,3=1", True),
        ("--inputs 2,3 --prices a=5,b=1", True),
        ("--prices a=5,b=1", False),
        ("--prices 2=4,3=2", False),
        ("--prices a=column:2019,b=1", False),
    ],
)
def test_a_price_is_doubted_only_where_numbers_name_columns(cli, options, warns):
    table = write("t.csv", "dmu,(I)a,(I)b,(O)y,2019\nA,1,4,1,3\nB,2,1,1,7\n")
    outcome = cli("score", table, "--measure", "cost", *options.split())
    assert (outcome.code, "Warning" in outcome.err) == (0, warns)
