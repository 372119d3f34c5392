"""Gomory cuts remove no whole portfolio, and end at the optimum or a valid bound."""

from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fdhcg.lp.restricted_master import RestrictedMaster
from fdhcg.lp.revised_simplex import solve_master
from fdhcg.model.problem import dot
from fdhcg.search.reference.cuts import Cut, extend, gomory_cuts, rounding_cuts
from tests.oracles import enumeration
from tests.support.data_warnings import (
    random_data,
)
from tests.support.paths import CASES, PAPER
from tests.support.random_tables import samples
from tests.support.scoring import ORIENTATIONS, exact, score_and_verify

UNITS = {"A": (6, -12), "B": (2, -3), "C": (5, -4), "D": (3, -5), "E": (8, -7)}
# The four cuts of the paper's Example 4, whose last is its formula (12).
EXAMPLE = [Cut((0, 1), 3), Cut((0, 1, 0), 12), Cut((0, 0, 1, 1), 2), Cut((0, 0, 0, 1, 1), 2)]


def test_formula_12_and_the_pricing_of_d():
    columns = {name: (*unit, extend(unit, EXAMPLE)[-1]) for name, unit in UNITS.items()}
    assert [-column[2] for column in columns.values()] == [2, 1, 2, 2, 2]
    master = RestrictedMaster([columns[name] for name in "ABC"], [None] * 3, (0, -4, -2), (5, 0, 0))
    solution = solve_master(master)
    duals = [Fraction(dual, 5 * solution.duals[0]) for dual in solution.duals]
    assert (solution.value, duals) == (Fraction(4, 5), [Fraction(1, 5), 0, Fraction(2, 5)])
    assert -sum(p * a for p, a in zip(duals, columns["D"], strict=True)) == Fraction(1, 5)


@pytest.mark.parametrize(
    ("orientation", "expected"), [("input", "1 1 3/5 1 5/8"), ("output", "1 1 2 1 15/7")]
)
def test_cuts_solve_the_papers_table(orientation, expected):
    scores = score_and_verify(PAPER, method="cuts", orientation=orientation).scores
    assert (list(scores.score_exact), set(scores.status)) == (expected.split(), {"optimal"})


@given(sample=samples(units=(3, 5), magnitudes=(1,)), demand=st.integers(5, 25))
def test_no_cut_removes_a_whole_portfolio(sample, demand):
    """Cuts are derived without the last unit, and must hold with it too."""
    inputs, outputs = sample.inputs, len(sample.variables) - sample.inputs
    columns = [(*row[:inputs], *(-y for y in row[inputs:])) for row in sample.rows]
    rhs, direction = (23,) * inputs + (-demand,) * outputs, (1,) * inputs + (0,) * outputs
    for _ in range(4):
        cuts, vertex = gomory_cuts(columns[:-1], rhs, direction)
        copies = [vertex.get(at, 0) for at in range(len(columns))]
        cuts += rounding_cuts(columns, rhs, copies)
        rows = list(zip(*columns, strict=True))
        for whole in product(range(5), repeat=len(columns)) if cuts else ():
            if all(dot(row, whole) <= limit for row, limit in zip(rows, rhs, strict=True)):
                assert all(dot(map(cut, columns), whole) <= cut(rhs) for cut in cuts)
        columns, rhs = [extend(column, cuts[:1]) for column in columns], extend(rhs, cuts[:1])


@random_data
@pytest.mark.parametrize("orientation", ORIENTATIONS)
@given(sample=samples())
def test_cuts_end_at_the_optimum_or_at_a_valid_bound(sample, orientation):
    scores = score_and_verify(sample.frame(), method="cuts", orientation=orientation).scores
    for own, row in zip(sample.rows, scores.itertuples(), strict=True):
        truth = enumeration.score(sample.rows, own, sample.inputs, orientation)
        if row.status != "unbounded":
            low, high = sorted(exact([row.bound_exact, row.score_exact]))
            assert low <= truth <= high
            assert (row.status == "optimal") == (low == high)


def test_stalled_cuts_stop_with_a_limit(cli, monkeypatch):
    monkeypatch.setattr("fdhcg.search.reference.branch_and_price._MOST_CUTS", {"cuts": 0})
    outcome = cli("score", CASES / "zeros.csv", "--method", "cuts", "--format", "csv")
    assert outcome.code == 3
    assert "limit" in {row["status"] for row in outcome.rows}
    assert cli("verify", "zeros-report").code == 0
