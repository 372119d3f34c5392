"""The simplex and the branch and bound that price production sets."""

import random
from fractions import Fraction
from itertools import product

import pytest

from fdhcg.search.production_sets.milp import MilpRelaxation
from fdhcg.search.production_sets.programs import Milp, evaluate, whole_row


def program_of(upper, rows, integers):
    lower = (Fraction(0),) * len(upper)
    whole = (whole_row(dict(enumerate(map(Fraction, row[:-1]))), Fraction(row[-1])) for row in rows)
    return Milp(lower, tuple(x and Fraction(x) for x in upper), tuple(integers), tuple(whole))


def maximum(program, objective, nodes=10**6, credits=None):
    relaxation = MilpRelaxation(program, lambda: None, credits)
    relaxation.maximise(dict(enumerate(map(Fraction, objective))))
    return relaxation.branch_and_bound(Fraction(-(10**6)), nodes, nodes)


@pytest.mark.parametrize("seed", range(4))
def test_the_maximum_is_that_of_listing_every_point(seed):
    draw = random.Random(seed).randint
    for _ in range(100):
        upper = [draw(0, 7) for _ in range(3)]
        rows = [[draw(-6, 6) for _ in upper] + [Fraction(draw(-9, 40), 3)] for _ in range(3)]
        rows += [[-a for a in rows[0]]] * (draw(0, 3) == 0)
        objective, credit = [draw(0, 9), draw(-9, 9), draw(-9, 9)], Fraction(draw(0, 15), 2)
        program = program_of(upper, rows, range(3))
        worth = {
            point: evaluate(dict(enumerate(objective)), (min(point[0], credit), *point[1:]))
            for point in product(*(range(high + 1) for high in upper))
            if all(evaluate(terms, point) <= limit for terms, limit in program.rows)
        }
        found = maximum(program, objective, credits={0: credit})
        assert found.ceiling == max(worth.values(), default=None)
        assert [worth[point] for point in found.points[-1:]] == [found.ceiling] * bool(worth)
        hurried = maximum(program, objective, nodes=1, credits={0: credit})
        assert not worth or hurried.ceiling >= found.ceiling


def test_a_program_on_which_the_textbook_simplex_cycles():
    """Beale's example."""
    rows = [["1/4", -8, -1, 9, 0], ["1/2", -12, "-1/2", 3, 0], [0, 0, 1, 0, 1]]
    found = maximum(program_of([None] * 4, rows, ()), ["3/4", -20, "1/2", -6])
    assert found.ceiling == Fraction(5, 4)


@pytest.mark.parametrize(
    ("rows", "objective", "expected"),
    [
        ([[2, 2, 2 * 10**17 + 1]], [1, 1], 10**17),
        ([[10**9 + 7, 10**9 + 9, 10**26 + Fraction(1, 2)]], [10**9 + 7, 10**9 + 9], 10**26),
        ([[6006, -10010, 1001], [-6006, 10010, -1001]], [1, 1], None),
    ],
)
def test_wide_ranges_take_few_splits(rows, objective, expected):
    found = maximum(program_of([10**18] * 2, rows, range(2)), objective, nodes=500)
    assert found.ceiling == expected
    assert len(found.proof) < 500


@pytest.mark.parametrize("seed", range(10))
def test_a_long_thin_region_takes_few_splits(seed):
    """The objective is all but parallel to the one constraint, so many points are nearly best."""
    draw = random.Random(seed).randint
    a, b, limit = draw(500, 999), draw(500, 999), draw(10**12, 10**13)
    objective = [a * 10**9 + 1, b * 10**9]
    program = program_of([None] * 2, [[a, b, limit]], range(2))
    found = maximum(program, objective, nodes=500)
    # b more of the first variable for a fewer of the second always gains.
    assert found.ceiling == max(
        objective[0] * ((limit - b * y) // a) + objective[1] * y for y in range(a)
    )
    assert len(found.proof) < 500
