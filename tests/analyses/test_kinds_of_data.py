"""Ratios, negative outputs and weights, in random combinations with the other options."""

from dataclasses import replace
from fractions import Fraction
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fdhcg
from tests.oracles.definitions import MEASURES
from tests.oracles.linear import lp_delta, lp_score
from tests.oracles.restricted import restricted_setups
from tests.support.data_warnings import OF_RANDOM_TABLES, may_warn
from tests.support.report_kinds import REPORT, failures_of
from tests.support.scoring import SOLVERS, exact, outcomes

pytestmark = may_warn(*OF_RANDOM_TABLES)
every_measure = pytest.mark.parametrize("measure", MEASURES)
few = settings(max_examples=max(settings().max_examples // 3, 3))


def proven(setup, **options):
    """With the presolve of the classical hulls, which so small a table would not repay."""
    with patch("fdhcg.search.dominance._ENTRIES_PER_TRY", 0.01):
        result = fdhcg.score(setup.frame(), out=REPORT, **options, **setup.options())
    assert failures_of() == ()
    return result


def by_highs(setup, hull, own, rows, solve=lp_score):
    found = solve(setup, hull, setup.subject(own), setup.peers(own, rows))
    return found if isinstance(found, str) else pytest.approx(found, abs=1e-5)


def others(setup, unit):
    return setup.rows[:unit] + setup.rows[unit + 1 :]


@pytest.mark.grid
@every_measure
@pytest.mark.parametrize("solver", SOLVERS)
@few
@given(data=st.data())
def test_whole_copies_by_enumeration(data, solver, measure):
    setup = data.draw(restricted_setups(measure, whole=True))
    scores = proven(setup, solver=solver, compare=True, slacks=not setup.weights).scores
    assert outcomes(scores) == [setup.enumerated(own, setup.rows) for own in setup.rows]
    single = (setup.enumerated(own, setup.rows, "fdh") for own in setup.rows)
    assert exact(scores.fdh_exact) == [None if s == "unbounded" else s for s in single]


@pytest.mark.parametrize("measure", [each for each in MEASURES if "sbm" not in each])
@few
@given(data=st.data(), solver=st.sampled_from(SOLVERS))
def test_super_efficiency_on_whole_copies_beside_highs(data, solver, measure):
    setup = data.draw(restricted_setups(measure, whole=False))
    scores = proven(setup, solver=solver, super=True, influence=True).scores
    expected = [by_highs(setup, "frh", own, others(setup, at)) for at, own in enumerate(setup.rows)]
    assert outcomes(scores, "super_") == expected


@pytest.mark.grid
@every_measure
@pytest.mark.parametrize("hull", ["crs", "vrs", "nirs", "ndrs"])
@settings(max_examples=max(settings().max_examples // 6, 3))
@given(data=st.data(), solver=st.sampled_from(SOLVERS))
def test_the_convex_hulls_beside_highs(data, solver, hull, measure):
    setup = data.draw(restricted_setups(measure, whole=False))
    result = proven(setup, hull=hull, solver=solver, super=True, slacks=not setup.weights)
    scores, ranks = outcomes(result.scores), outcomes(result.scores, "super_")
    assert scores == [by_highs(setup, hull, own, setup.rows) for own in setup.rows]
    for at, own in enumerate(setup.rows):
        if "sbm" not in measure:
            assert ranks[at] == by_highs(setup, hull, own, others(setup, at))
        elif scores[at] == 1:
            assert ranks[at] == by_highs(setup, hull, own, others(setup, at), lp_delta)
    for _, row in result.duals.dropna(subset="lp_bound").iterrows():
        prices = row.to_list()[1:]
        for a, b, low, high in setup.weights:
            assert (
                low * prices[b] - 1e-9 <= prices[a] <= (high * prices[b] + 1e-9 if high else 1e99)
            )


@few
@given(
    data=st.data(), measure=st.sampled_from(MEASURES), hull=st.sampled_from(["frh", "fdh", "vrs"])
)
def test_a_tolerance_moves_the_ratios_too(data, measure, hull):
    setup = data.draw(restricted_setups(measure, whole=False, units=(3, 4)))
    setup = replace(setup, rows=tuple(tuple(map(abs, row)) for row in setup.rows))
    scores = proven(setup, hull=hull, tolerance="10%").scores
    ends = exact(scores.score_low_exact), exact(scores.score_high_exact)
    for edge, found in zip((1, -1)[:: setup.sense], ends, strict=True):
        for unit, end in enumerate(found):
            shares = [Fraction(edge if at == unit else -edge, 10) for at in range(len(found))]
            moved = [
                tuple(a * (1 + s * share) for a, s in zip(row, setup.signs, strict=True))
                for row, share in zip(setup.rows, shares, strict=True)
            ]
            if hull == "vrs":
                expected = by_highs(setup, hull, moved[unit], moved)
            else:
                expected = setup.enumerated(moved[unit], moved, hull)
            assert expected == ("unbounded" if end is None else end)
