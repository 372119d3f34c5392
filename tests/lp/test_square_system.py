"""The exact solution of square systems."""

import random
from fractions import Fraction

import pytest

from fdhcg.lp.guided.square_system import solve_square
from fdhcg.model.problem import dot
from tests.oracles import enumeration


@pytest.mark.parametrize("bits", [1, 15, 16, 64, 900])
def test_a_square_system_is_solved_unless_singular(bits):
    """Entries of the greatest size and either sign bring the minors close to their bound."""
    chance = random.Random(bits)
    entries = [0, 2**bits - 1, 1 - 2**bits] + [2**bits - 1, 1 - 2**bits] * (bits > 1)
    for size in [*range(1, 7)] * 20 + [17] * (bits < 100):
        equations = [chance.choices(entries, k=size + 1) for _ in range(size)]
        solution, expected = solve_square(equations, lambda: None), enumeration._solve(equations)
        assert (solution is None) == (expected is None)
        if solution:
            values, last_line, divisor = solution
            assert divisor > 0 and [Fraction(value, divisor) for value in values] == expected
            products = [dot(last_line, column) for column in zip(*equations, strict=True)]
            assert products[:-1] == [0] * (size - 1) + [divisor]
