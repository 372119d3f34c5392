"""The portfolio to start from, against trying each unit in each number of copies."""

import random

import pytest

from fdhcg.model.problem import Pool, Problem
from fdhcg.search.first_portfolio import first_portfolio

PROBLEMS = {
    "input": Problem((0, 0, -40, -70), (90, 60, 0, 0)),
    "output": Problem((90, 60, 0, 0), (0, 0, 40, 70)),
    "one input fixed": Problem((0, 60, -40, -70), (90, 0, 0, 0)),
    "infeasible": Problem((0, 4, -40, -70), (90, 0, 0, 0)),
}


@pytest.mark.parametrize("most_copies", [None, 2])
@pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS)
def test_it_is_the_best_that_copies_of_one_unit_can_do(problem, most_copies):
    draw = random.Random(1).randint
    columns = [(draw(5, 50), draw(5, 50), -draw(0, 50), -draw(0, 50)) for _ in range(200)]
    pool = Pool(columns, range(200), 2, 4, most_copies)
    values = {problem.achieved(pool, {unit: k}) for unit in pool.units for k in range(1, 71)}
    guess = first_portfolio(pool, problem)
    assert (guess and problem.achieved(pool, guess)) == min(values - {None}, default=None)
