"""What `make test` keeps of a grid of cases."""

from itertools import product

from tests.support.long_runs import representatives


def kept(pairs):
    cases = [{"hull": hull, "solver": solver} for hull, solver in pairs]
    return [pairs[position] for position in sorted(representatives(cases))]


def test_a_full_grid_keeps_each_value_and_takes_turns_with_the_rest():
    assert kept(list(product("abcd", "xy"))) == [("a", "x"), ("b", "y"), ("c", "x"), ("d", "y")]


def test_a_grid_with_gaps_keeps_a_value_that_occurs_once():
    assert kept([("a", "x"), ("a", "y"), ("b", "x"), ("b", "y"), ("a", "z")]) == [
        ("a", "x"),
        ("b", "y"),
        ("a", "z"),
    ]
