"""Units that differ by a few steps in numbers too long for floats."""

import random
from itertools import product

import pytest

from fdhcg.model.problem import Pool, Problem
from tests.support.long_runs import long_except
from tests.support.problems import check, solve


@pytest.mark.parametrize(
    "size", long_except([10**14, 10**15, 2**53, 10**17, 10**20, 10**40], 2**53, 10**40)
)
def test_the_best_of_nearly_equal_units(size):
    chance = random.Random(size)
    for _ in range(150):
        inputs, outputs = chance.randint(1, 2), chance.randint(1, 2)
        signs = [1] * inputs + [-1] * outputs

        def unit(least, most, signs=signs):
            return [s * (chance.randint(least, most) * size + chance.randint(0, 2)) for s in signs]

        columns = [tuple(unit(2, 3)) for _ in range(3)]
        own, scaled = unit(2, 6), chance.choice([1, -1])
        direction = tuple(abs(a) * (s == scaled) for a, s in zip(own, signs, strict=True))
        limits = tuple(0 if component else a for a, component in zip(own, direction, strict=True))
        pool, problem = Pool(columns, range(3), inputs, len(signs)), Problem(limits, direction)
        portfolios = (dict(enumerate(copies)) for copies in product(range(5), repeat=3))
        best = min({problem.achieved(pool, each) for each in portfolios} - {None})
        answer = solve("native", pool, problem)
        assert (answer.status, answer.value) == ("optimal", best)
        assert check(pool, problem, best, answer.tree)
