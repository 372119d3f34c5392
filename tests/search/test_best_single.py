"""The best single unit, on the bare integer form."""

from fdhcg.search.fdh_enumeration import best_single
from tests.support.problems import each_magnitude, questions


@each_magnitude
def test_the_best_single_unit_is_the_first_with_the_least_value(magnitudes):
    for pool, problem in questions(magnitudes, 200):
        values = [(unit, problem.value(pool.columns[unit])) for unit in pool.units]
        fitting = [pair for pair in values if pair[1] is not None]
        assert best_single(pool, problem) == min(fitting, key=lambda pair: pair[1], default=None)
