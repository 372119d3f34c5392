"""The bound and the portfolios of the relaxation in floats, against enumeration and the checker."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest

from fdhcg.certificates import tree
from fdhcg.lp.interruption import uninterrupted
from fdhcg.lp.restricted_master import RestrictedMaster
from fdhcg.lp.revised_simplex import solve_master
from fdhcg.model.problem import Pool, Problem
from fdhcg.search.root_bound import lagrangian_bound, one_row_bound
from fdhcg.search.rounding import bounded_relaxation, rounded_portfolios
from tests.support.problems import check, each_magnitude, questions

CEILING = Fraction(100)


def after(calls):
    """An interrupt that lets so many calls pass."""
    allowed = iter(range(calls))

    def interrupt():
        if next(allowed, None) is None:
            raise TimeoutError

    return interrupt


@each_magnitude
@pytest.mark.parametrize("most_copies", [None, 2])
def test_the_checker_accepts_every_bound(magnitudes, most_copies):
    for number, (pool, problem) in enumerate(questions(magnitudes, 60)):
        pool = replace(pool, most_copies=most_copies)
        if min((column[0] for column in pool.columns.values()), default=1) <= 0:
            continue  # no table has a unit that uses nothing
        bounds = [one_row_bound(pool, problem, CEILING)]
        interrupt = after(number % 4) if number % 3 else uninterrupted
        if lp := bounded_relaxation(pool, problem, CEILING, interrupt):
            bounds.append(lagrangian_bound(pool, problem, lp.duals, lp.estimate))
            for portfolio in rounded_portfolios(pool, problem, lp, interrupt):
                assert min(portfolio.values(), default=1) >= 1
        for value, duals in filter(None, bounds):
            proof = tree.encode_duals(tree.LEAF, duals)
            assert check(pool, problem, min(value, CEILING), proof, pool.columns.values()) == 1


@pytest.mark.parametrize("seed", range(20))
def test_the_bound_is_that_of_the_exact_lp_and_below_every_portfolio(seed):
    draw = random.Random(seed)
    columns = [tuple(sign * draw.randrange(1, 10**6) for sign in (1, 1, -1, -1)) for _ in range(6)]
    x1, x2, y1, y2 = map(sum, zip(*columns, strict=True))
    pool, problem = Pool(columns, range(6), 2, 4, 2), Problem((0, 0, y1, y2), (x1, x2, 0, 0))
    lp = bounded_relaxation(pool, problem, CEILING, uninterrupted)
    bound = lagrangian_bound(pool, problem, lp.duals, lp.estimate).value
    relaxed = solve_master(RestrictedMaster(columns, [2] * 6, problem.limits, problem.direction))
    portfolios = (dict(enumerate(copies)) for copies in product(range(3), repeat=6))
    least = min(filter(None, (problem.achieved(pool, each) for each in portfolios)))
    assert relaxed.value - Fraction(1, 10**9) <= bound <= least
    assert problem.achieved(pool, next(rounded_portfolios(pool, problem, lp, uninterrupted)))
