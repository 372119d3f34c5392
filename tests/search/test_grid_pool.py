"""A derived pool against the pool of its exact columns."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fdhcg.model.problem import Pool
from fdhcg.model.question import Row
from fdhcg.search.grid import Grid
from fdhcg.search.grid_pool import Arrays
from fdhcg.search.kernel.float_pool import in_floats

entries = st.one_of(st.integers(0, 9), st.integers(0, 10**25), st.just(10**400))


@given(
    units=st.lists(st.tuples(entries, entries), min_size=1, max_size=4),
    factors=st.tuples(st.integers(1, 10**30), st.integers(1, 10**30)),
    cap=entries,
)
def test_a_derived_pool_is_the_pool_of_its_exact_columns(units, factors, cap):
    """Also where the terms of a mixed row all but cancel."""
    units = [*units, (factors[1] * 10**9 + 1, factors[0] * 10**9)]
    grid = Grid([(x, -y) for x, y in units], (Fraction(1), Fraction(1)), 1, 2)
    rows = grid.rows(
        list(map(Row, [((0, 1),), ((2, 1),), ((1, 1),), ((0, factors[0]), (1, factors[1]))]))
    )
    derived = Arrays(grid).pool(grid.plain, range(len(units))).within(rows, {0: cap})
    chosen = derived.units
    assert {at for at, (x, _) in enumerate(units) if x <= cap} <= set(chosen)
    (_, a), (_, b) = rows.factors[3]
    columns = [(x, 1, -y, a * x - b * y) for x, y in units]
    plain = Pool(columns, chosen, 2, 3)
    assert [derived.columns[at] for at in range(len(units))] == columns
    assert np.array_equal(derived.floats, plain.floats)


@given(
    units=st.lists(st.tuples(*[st.integers(0, 9) | st.integers(0, 10**25)] * 4), min_size=1),
    factors=st.tuples(*[st.integers(1, 9) | st.integers(1, 10**150) | st.just(10**700)] * 4),
)
def test_the_kernel_gets_each_summed_row_from_below_and_closely(units, factors):
    grid = Grid([(a, b, -c, -d) for a, b, c, d in units], (Fraction(1),) * 4, 2, 4)
    terms = tuple(enumerate(factors))
    rows = grid.rows(list(map(Row, [terms[:2], terms[2:], terms])))
    pool = Arrays(grid).pool(rows, range(len(units)))
    floats = in_floats(pool)
    for row, line, shift in zip(rows.factors, floats.table.tolist(), floats.shifts, strict=False):
        for usage, estimate in zip(grid.reference, line, strict=True):
            entry = Fraction(sum(k * usage[at] for at, k in row), 1 << shift)
            turnover = Fraction(sum(k * abs(usage[at]) for at, k in row), 1 << shift)
            allowed = turnover / 2**48 + 2 if shift or turnover >= 2**52 else 0
            assert estimate.is_integer() and 0 <= entry - int(estimate) <= allowed


@pytest.mark.parametrize("left_out", [0, 2, 3, 9])
def test_a_pool_without_a_unit_is_the_pool_of_the_others(left_out):
    grid = Grid([(5, -4), (4, -4), (3, -1), (1, -1)], (Fraction(1),) * 2, 1, 2)
    pool = Arrays(grid).pool(grid.plain, [2, 0, 3]).without(left_out)
    others = [unit for unit in (2, 0, 3) if unit != left_out]
    assert pool.units == others
    assert np.array_equal(pool.floats, Pool(grid.reference, others, 1, 2).floats)


@pytest.mark.parametrize("size", [1, 2**60, 10**200, 10**400])
def test_the_units_within_a_cap_are_told_exactly(size):
    grid = Grid([(size + more, -1) for more in range(3)], (Fraction(1),) * 2, 1, 2)
    assert Arrays(grid).pool(grid.plain, range(3)).admitting({0: size + 1}).units == [0, 1]


def test_sums_that_are_taken_from_the_latest_pool_are_the_same():
    grid = Grid([(5, 2, -4), (4, 10**20, -4), (3, 7, -1)], (Fraction(1),) * 3, 2, 3)
    inputs, mixed = ((0, 2), (1, 3)), ((0, 10**90), (2, 7))
    everyone = Arrays(grid).pool(grid.plain, range(3))
    latest = in_floats(everyone.with_rows(grid.rows(list(map(Row, [inputs, mixed])))))
    rows = grid.rows(list(map(Row, [((0, 1),), inputs, ((1, 5), (2, 1)), mixed])))
    for pool in (everyone.with_rows(rows), Arrays(grid).pool(rows, [2, 1, 0])):
        again, afresh = in_floats(pool, latest), in_floats(pool)
        assert np.array_equal(again.table, afresh.table) and again.shifts == afresh.shifts
