"""Every measure and analysis on the classical hulls, beside HiGHS and enumeration."""

from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fdhcg
from benchmarks.generate import Recipe
from fdhcg.lp import cbc_masters
from tests.oracles.definitions import MEASURES, setups
from tests.oracles.linear import SUMS, least_weighted_usage, lp_score
from tests.support.data_warnings import ALONE_IN_GROUP, OF_RANDOM_TABLES, may_warn
from tests.support.long_runs import long_except
from tests.support.paths import BRANCHES, DATA, DATASETS, PAPER, ROOT, needs_datasets
from tests.support.scoring import exact, outcomes, score_and_verify

pytestmark = may_warn(*OF_RANDOM_TABLES, ALONE_IN_GROUP)
every_hull = pytest.mark.parametrize("hull", SUMS)
every_measure = pytest.mark.parametrize("measure", MEASURES)
few = settings(max_examples=max(settings().max_examples // 8, 3))


def draw_setup(data, measure, units=(3, 7)):
    return replace(data.draw(setups(measure, units)), max_copies=None, max_total=None)


def expected(setup, hull, own, rows):
    if hull == "fdh":
        return setup.best(rows, own)
    score = lp_score(setup, hull, own, rows)
    return score if isinstance(score, str) else pytest.approx(score, abs=1e-7)


def total_of(amounts, hull, rows, width):
    least, most = SUMS[hull]
    assert least <= sum(amounts.values()) <= most
    assert all(amount > 0 for amount in amounts.values())
    return [sum(k * rows[peer][at] for peer, k in amounts.items()) for at in range(width)]


def portfolio_of(result, unit):
    peers = result.peers[result.peers.dmu == f"u{unit}"]
    copies = peers.get("copies_exact", peers.copies)
    assert list(peers.copies) == pytest.approx([float(Fraction(k)) for k in copies])
    return {int(peer[1:]): Fraction(k) for peer, k in zip(peers.peer, copies, strict=True)}


@pytest.mark.grid
@every_hull
@every_measure
@few
@given(data=st.data())
def test_scores_peers_slacks_and_targets(data, measure, hull):
    setup = draw_setup(data, measure)
    rows, width = setup.rows, len(setup.names)
    result = score_and_verify(setup.frame(), hull=hull, slacks=True, **setup.options())
    scores = outcomes(result.scores)
    assert scores == [expected(setup, hull, own, rows) for own in rows]
    for unit, (own, score) in enumerate(zip(rows, scores, strict=True)):
        if score == "unbounded":
            continue
        portfolio = portfolio_of(result, unit)
        assert setup.value(total_of(portfolio, hull, rows, width), own) == score
        assert score != setup.neutral or portfolio == {unit: 1}
        check_second_phase(setup, hull, own, score, result.scores.iloc[unit])


def check_second_phase(setup, hull, own, score, row):
    suffix = "" if hull == "fdh" else "_exact"
    targets = [Fraction(row[f"target_{name}{suffix}"]) for name in setup.names]
    assert setup.value(targets, own) == score
    parts = (part.split("*u") for part in row.phase2_peers.split(" + ") if part)
    amounts = {int(peer): Fraction(k) for k, peer in parts}
    for at, target in enumerate(targets):
        assert sum(k * setup.rows[j][at] for j, k in amounts.items()) == pytest.approx(target)
    weights = []
    for at, (name, sign) in enumerate(zip(setup.names, setup.signs, strict=True)):
        slack, edge = row[f"slack_{name}"], setup.edge(own, score, at)
        assert (
            slack != slack if edge is None else slack == pytest.approx(sign * (edge - targets[at]))
        )
        size = own[at] or max(each[at] for each in setup.rows) or 1
        weights.append(0 if edge is None else Fraction(sign, size))
    found = sum(w * target for w, target in zip(weights, targets, strict=True))
    if hull == "fdh":
        tied = (each for each in setup.rows if setup.value(each, own) == score)
        assert found == min(sum(w * a for w, a in zip(weights, t, strict=True)) for t in tied)
    elif not setup.measure.startswith("sbm"):  # there the second phase is no LP
        least = least_weighted_usage(setup, hull, own, setup.rows, score, weights)
        assert found == pytest.approx(least, abs=1e-6)


@pytest.mark.grid
@pytest.mark.parametrize("hull", ["crs", "vrs", "nirs", "ndrs"])
@every_measure
@few
@given(data=st.data())
def test_multipliers_are_feasible_and_give_the_score(data, measure, hull):
    setup = draw_setup(data, measure)
    duals = fdhcg.score(setup.frame(), hull=hull, **setup.options()).duals
    for own, (_, *prices, u0, bound) in zip(setup.rows, duals.itertuples(index=False), strict=True):
        if (score := lp_score(setup, hull, own, setup.rows)) == "unbounded":
            continue

        def loss(amounts, prices=prices, u0=u0):
            return sum(s * p * a for s, p, a in zip(setup.signs, prices, amounts, strict=True)) + u0

        assert bound == pytest.approx(score, abs=1e-7)
        assert min(prices) >= 0
        assert {"crs": u0 == 0, "nirs": u0 >= 0, "ndrs": u0 <= 0, "vrs": True}[hull]
        assert min(map(loss, setup.rows)) >= -1e-9
        # At the prices, the unit loses just what its score says that it could gain.
        gap = setup.sense * (setup.neutral - score)
        gap = {"sbm-output": 1 / (score or 1) - 1}.get(measure, gap)
        assert measure == "sbm-both" or loss(own) == pytest.approx(gap, abs=1e-7)


@every_hull
@few
@given(data=st.data(), measure=st.sampled_from(MEASURES))
def test_groups_with_the_further_analyses(data, measure, hull):
    setup = draw_setup(data, measure)
    labels = [data.draw(st.sampled_from("ab")) for _ in setup.rows]
    further = {"meta": True, "influence": True, "super": "sbm" not in measure}
    result = score_and_verify(
        setup.frame(team=labels), hull=hull, group="team", **further, **setup.options()
    )
    scores, units = result.scores, list(enumerate(setup.rows))

    def score(unit, without=None):
        peers = [row for at, row in units if labels[at] == labels[unit] and at != without]
        return expected(setup, hull, setup.rows[unit], peers)

    assert outcomes(scores) == [score(at) for at, _ in units]
    assert outcomes(scores, "pooled_") == [expected(setup, hull, o, setup.rows) for _, o in units]
    if further["super"]:
        assert outcomes(scores, "super_") == [score(at, at) for at, _ in units]
    for row in result.influence_units.itertuples():
        found = Fraction(row.score_without_exact) if row.score_without_exact else row.status_without
        assert found == score(int(row.dmu[1:]), int(row.peer[1:]))


@every_hull
@few
@given(data=st.data(), measure=st.sampled_from(MEASURES))
def test_a_reference_table(data, measure, hull):
    setup = draw_setup(data, measure, units=(4, 7))
    units, reference = setup.rows[:2], setup.rows[2:]
    options = {"hull": hull, "reference": setup.frame(reference, "r"), "slacks": True}
    scores = score_and_verify(setup.frame(units), **options, **setup.options()).scores
    assert outcomes(scores) == [expected(setup, hull, own, reference) for own in units]


@every_hull
@few
@given(data=st.data(), measure=st.sampled_from(MEASURES))
def test_on_cbc(data, measure, hull):
    setup = draw_setup(data, measure)
    options = {"hull": hull, "solver": "cbc", "super": "sbm" not in measure, "slacks": True}
    scores = score_and_verify(setup.frame(), **options, **setup.options()).scores
    assert outcomes(scores) == [expected(setup, hull, own, setup.rows) for own in setup.rows]


@pytest.mark.parametrize("hull", long_except(["crs", "vrs", "ndrs"], "vrs"))
def test_cbc_generates_the_columns_of_a_larger_table(hull, monkeypatch):
    table, widths, solve = Recipe(80).write(Path("t.csv")), [], cbc_masters.solve_masters

    def noting(masters, stop):
        widths.extend(len(master.columns) for master in masters)
        return solve(masters, stop)

    monkeypatch.setattr(cbc_masters, "solve_masters", noting)
    on_cbc = score_and_verify(table, hull=hull, solver="cbc", super=True, jobs=1).scores
    assert len(widths) > 80 > max(widths)
    native = fdhcg.score(table, hull=hull, super=True).scores
    assert all(outcomes(on_cbc, prefix) == outcomes(native, prefix) for prefix in ("", "super_"))


@every_hull
@few
@given(data=st.data(), measure=st.sampled_from(MEASURES))
def test_the_ends_of_a_tolerance_are_scores_of_the_moved_table(data, measure, hull):
    setup = draw_setup(data, measure)
    scores = score_and_verify(setup.frame(), hull=hull, tolerance="10%", **setup.options()).scores
    ends = exact(scores.score_low_exact), exact(scores.score_high_exact)
    for edge, found in zip((1, -1)[:: setup.sense], ends, strict=True):
        for unit in range(len(setup.rows)):
            moved = [
                [
                    a * (1 + Fraction(s * (edge if at == unit else -edge), 10))
                    for a, s in zip(row, setup.signs, strict=True)
                ]
                for at, row in enumerate(setup.rows)
            ]
            assert expected(setup, hull, moved[unit], moved) == (
                found[unit] if found[unit] is not None else "unbounded"
            )


@pytest.mark.parametrize("measure", long_except(MEASURES, "input", "output", "sbm-both", "cost"))
@few
@given(data=st.data())
def test_the_hulls_are_nested(data, measure):
    setup = draw_setup(data, measure, units=(2, 5))
    on = {
        hull: exact(fdhcg.score(setup.frame(), hull=hull, **setup.options()).scores.score_exact)
        for hull in ("frh", *SUMS)
    }
    for chain in ("crs vrs fdh", "crs frh fdh", "crs nirs vrs", "crs ndrs vrs"):
        for scores in zip(*map(on.get, chain.split()), strict=True):
            ordered = [setup.sense * score for score in scores if score is not None]
            assert ordered == sorted(ordered)
    compared = score_and_verify(setup.frame(), hull="nirs", compare=True, **setup.options()).scores
    assert all(exact(compared[f"{h}_exact"]) == on[h] for h in ("frh", "fdh", "vrs", "crs"))


@pytest.mark.grid
@needs_datasets
@every_hull
@pytest.mark.parametrize("name", ["schools", "milk"])
def test_the_published_scores(name, hull):
    published = pd.read_csv(DATASETS / f"expected/{name}.hulls.csv")
    studies = {"input": {}, "output": {"orientation": "output"}}
    studies["sbm"] = {"measure": "sbm", "orientation": "both"}
    for column in published.columns.intersection([f"{hull}.{study}" for study in studies]):
        options = studies[column.partition(".")[2]]
        scores = fdhcg.score(DATASETS / f"{name}.csv", hull=hull, **options).scores.score
        assert list(scores) == pytest.approx(list(published[column]), abs=1e-6)
    assert f"{hull}.input" in published


@pytest.mark.parametrize(
    ("name", "hull"),
    [("add", "frh"), ("CCR", "crs"), ("bcc", "vrs"), ("drs", "nirs"), ("irs", "ndrs")],
)
def test_the_other_names_of_the_hulls(name, hull):
    assert fdhcg.score(BRANCHES, hull=name).scores.equals(fdhcg.score(BRANCHES, hull=hull).scores)


def test_vrs_super_efficiency_that_is_infeasible_has_no_number():
    scores = fdhcg.score(PAPER, hull="vrs", super=True).scores
    infeasible = scores[scores.super_status == "infeasible"]
    assert len(infeasible) == 1
    assert infeasible.super_score.isna().all()


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (("score", "--max-copies", 2), "--max-copies counts whole copies"),
        (("score", "--max-total", 2), "--max-total counts whole copies"),
        (("score", "--method", "cuts"), "--method chooses"),
        (("score", "--node-limit", 5), "--node-limit bounds"),
        (("score", "--technology", ROOT / "configs/branch-designs.yaml"), "--technology designs"),
        (("explain", "--dmu", "Elm"), "explain tells"),
        (("frontier", "--dmu", "Elm"), "frontier lists"),
    ],
)
def test_what_belongs_to_whole_copies_is_refused(cli, arguments, reason):
    outcome = cli(*arguments, BRANCHES, "--hull", "bcc")
    assert outcome.code == 2
    assert reason in outcome.err
    assert "--hull frh only, and not vrs" in " ".join(outcome.err.split())


def test_an_unknown_hull(cli):
    assert "Did you mean 'vrs'?" in cli("score", DATA / "plants.csv", "--hull", "vrz").err
