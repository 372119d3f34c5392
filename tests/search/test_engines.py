"""Both engines on the bare integer form, with all that it can express."""

import threading
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fdhcg.checker.plain.replay import ReplayNode, replay
from fdhcg.model.problem import Pool, Problem
from fdhcg.search.engines import Engines
from fdhcg.search.master_batches import drive
from fdhcg.search.optimise import Limits, Optimisation
from tests.support.scoring import SOLVERS

columns = st.tuples(st.integers(1, 9), st.integers(0, 9), st.integers(-9, 0), st.integers(-9, 9))


@pytest.mark.parametrize("solver", SOLVERS)
@given(
    units=st.lists(columns, min_size=1, max_size=4),
    limits=st.tuples(*[st.integers(0, 60)] * 2, st.integers(-30, 0), st.integers(-30, 30)),
    direction=st.tuples(*[st.integers(0, 9)] * 2, st.integers(1, 9), st.integers(1, 9)),
    denominator=st.integers(1, 7),
    most=st.integers(1, 3),
)
def test_fractional_sides_a_further_row_and_a_limit_on_copies(
    solver, units, limits, direction, denominator, most
):
    pool, problem = (
        Pool(units, range(len(units)), 2, 3, most),
        Problem(limits, direction, denominator),
    )

    def value(copies):
        usage = [
            sum(k * a for k, a in zip(copies, row, strict=True)) for row in zip(*units, strict=True)
        ]
        rows = [
            (used * denominator - limit, w)
            for used, limit, w in zip(usage, limits, direction, strict=True)
        ]
        if all(w or excess <= 0 for excess, w in rows):
            return max(Fraction(excess, w) for excess, w in rows if w)

    best = min(set(map(value, product(range(most + 1), repeat=len(units)))) - {None})
    search = Optimisation(Engines(solver, "branch"), pool, problem, {}, problem.achieved(pool, {}))
    answer = drive(search.run(Limits(), certify=True), threading.Event())
    assert (answer.status, answer.value) == ("optimal", best)
    root = ReplayNode.root(dict(enumerate(units)), problem.caps(best), 2, 3, most)
    assert replay(root, answer.tree, "ABCD")
