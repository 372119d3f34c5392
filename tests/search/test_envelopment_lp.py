"""The exact LPs of the CRS and VRS hulls, on the bare integer form."""

import pickle
import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from math import gcd

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fdhcg.lp.guided.float_table import FloatTable, Guess
from fdhcg.lp.revised_simplex import UnboundedError
from fdhcg.model.errors import StoppedError
from fdhcg.model.problem import Pool, Problem, dot
from fdhcg.search import envelopment_lp
from fdhcg.search.envelopment_lp import EnvelopmentLp
from tests.oracles import enumeration
from tests.support.problems import each_magnitude, questions
from tests.support.random_tables import samples
from tests.support.scoring import ORIENTATIONS


def radial(column, inputs, orientation):
    direction = [abs(e) * ((r < inputs) == (orientation == "input")) for r, e in enumerate(column)]
    limits = [0 if component else entry for entry, component in zip(column, direction, strict=True)]
    return Problem(tuple(limits), tuple(direction))


def table(count, inputs, outputs, largest):
    chance = random.Random(1)
    signs = [1] * inputs + [-1] * outputs
    columns = [tuple(s * chance.randint(1, largest) for s in signs) for _ in range(count)]
    return Pool(columns, range(count), inputs, len(signs))


@pytest.fixture
def always_guided(monkeypatch):
    monkeypatch.setattr(envelopment_lp, "_PRICED_IN_FLOATS_FROM", 0)


each_hull = pytest.mark.parametrize("convex", [False, True])


def assert_proven(pool, problem, convex, answer):
    duals, u0 = answer.duals, answer.u0
    assert min(duals) >= 0 and gcd(*duals, u0) == 1 and (convex or not u0)
    assert all(dot(duals, pool.columns[unit]) + u0 >= 0 for unit in pool.units)
    worth = dot(duals, problem.limits) + u0 * problem.denominator
    if answer.value is None:
        assert dot(duals, problem.direction) == 0 > worth
        return
    assert answer.value == Fraction(-worth, dot(duals, problem.direction))
    assert set(answer.amounts) <= set(pool.units) and min(answer.amounts.values(), default=1) > 0
    assert not convex or sum(answer.amounts.values()) == answer.divisor
    usage = pool.usage(answer.amounts, len(duals))
    assert problem.value([Fraction(used, answer.divisor) for used in usage]) == answer.value


@each_magnitude
@each_hull
def test_floats_or_none_the_value_is_the_same_and_proven(magnitudes, convex, monkeypatch):
    for pool, problem in questions(magnitudes, 60):
        values = set()
        for threshold in (0, 10**9):
            monkeypatch.setattr(envelopment_lp, "_PRICED_IN_FLOATS_FROM", threshold)
            answer = EnvelopmentLp(pool, (1, -1) * convex).solve(problem)
            assert_proven(pool, problem, convex, answer)
            values.add(answer.value)
        assert len(values) == 1


@each_hull
@pytest.mark.parametrize("largest", [4, 10**15, 10**200], ids=["ties", "long", "huge"])
def test_rows_that_are_sums_share_the_plain_table(largest, convex):
    plain, chance = table(60, 2, 2, largest), random.Random(3)
    shared = EnvelopmentLp(plain, (1, -1) * convex)
    for unit in range(20):
        mixed = tuple((at, chance.choice([0, 1, chance.randint(1, 10**40)])) for at in range(4))
        rows = [((0, 1),), ((1, 1),), ((2, 1),), ((3, 1),), mixed]
        columns = [(*c, sum(k * c[at] for at, k in mixed)) for c in plain.columns]
        pool, problem = Pool(columns, plain.units, 2, 4), Problem(columns[unit], (0, 0, 0, 0, 1))
        answer = shared.summed(pool, rows).solve(problem)
        assert_proven(pool, problem, convex, answer)
        assert answer.value == EnvelopmentLp(pool, (1, -1) * convex).solve(problem).value


@each_hull
def test_a_wrong_guess_is_repaired(convex, always_guided, monkeypatch):
    chance = random.Random(2)

    def guess(_table, limits, _direction):
        size = chance.randint(0, min(len(pool.units), len(limits) - 1))
        columns = chance.sample(range(len(pool.units)), size)
        rows = sorted(chance.sample(range(len(limits)), size + 1))
        return Guess(columns, rows, chance.random() < 0.7, False, [0.5] * len(limits), [])

    monkeypatch.setattr(FloatTable, "guess", guess)
    for pool, problem in questions([1], 400):
        assert_proven(pool, problem, convex, EnvelopmentLp(pool, (1, -1) * convex).solve(problem))


@each_hull
@pytest.mark.parametrize("orientation", ORIENTATIONS)
@pytest.mark.parametrize("largest", [4, 10**15, 10**200], ids=["ties", "long", "huge"])
def test_ordinary_tables_need_no_exact_pivots(largest, orientation, convex, monkeypatch):
    monkeypatch.delattr("fdhcg.lp.revised_simplex.master_vertex")
    pool = table(150, 4, 3, largest)
    hull = EnvelopmentLp(pool, (1, -1) * convex)
    for column in pool.columns[:25]:
        problem = radial(column, 4, orientation)
        assert_proven(pool, problem, convex, hull.solve(problem))


@each_hull
def test_answers_depend_neither_on_order_nor_on_threads(convex):
    pool = table(200, 3, 3, 4)
    problems = [radial(column, 3, "input") for column in pool.columns]
    alone = [EnvelopmentLp(pool, (1, -1) * convex).solve(problem) for problem in problems]
    with ThreadPoolExecutor(4) as threads:
        assert (
            list(threads.map(EnvelopmentLp(pool, (1, -1) * convex).solve, problems[::-1]))
            == alone[::-1]
        )


def test_a_hull_that_has_been_used_can_go_to_a_worker():
    hull = EnvelopmentLp(table(50, 2, 2, 99))
    problem = radial(hull.pool.columns[0], 2, "input")
    answer = hull.solve(problem)
    assert pickle.loads(pickle.dumps(hull)).solve(problem) == answer


@each_hull
def test_units_of_any_sizes_share_a_pool(convex):
    chance = random.Random(3)
    sizes = [10 ** chance.randint(0, 600) for _ in range(30)]
    pairs = zip(table(30, 2, 2, 999).columns, sizes, strict=True)
    pool = Pool([tuple(size * e for e in column) for column, size in pairs], range(30), 2, 4)
    for column, orientation in zip(pool.columns, ORIENTATIONS * 4, strict=False):
        problem = radial(column, 2, orientation)
        assert_proven(pool, problem, convex, EnvelopmentLp(pool, (1, -1) * convex).solve(problem))


@given(samples(units=(2, 4)), st.sampled_from(ORIENTATIONS), st.booleans())
def test_values_agree_with_enumeration(always_guided, sample, orientation, convex):
    inputs, own = sample.inputs, sample.rows[0]
    columns = [(*row[:inputs], *(-entry for entry in row[inputs:])) for row in sample.rows]
    problem = radial(columns[0], inputs, orientation)
    if any(problem.direction):
        hull = EnvelopmentLp(Pool(columns, range(len(columns)), inputs, len(own)), (1, -1) * convex)
        expected = enumeration.lp_score(sample.rows, own, inputs, orientation, convex)
        assert hull.solve(problem).value == (expected if orientation == "input" else -expected)


@pytest.mark.parametrize("count", [1, 100])
def test_a_unit_that_uses_nothing_makes_the_cone_unbounded(count):
    with pytest.raises(UnboundedError):
        EnvelopmentLp(Pool([(0, -1)] * count, range(count), 1, 2)).solve(Problem((1, 0), (0, 1)))


@pytest.mark.parametrize("count", [1, 100])
def test_a_deadline_and_a_stop_end_the_solve(count):
    hull = EnvelopmentLp(Pool([(1, -1)] * count, range(count), 1, 2))
    problem = Problem((0, -1), (1, 0))
    stop = threading.Event()
    assert hull.solve(problem, time.monotonic() + 1000, stop).value == 1
    with pytest.raises(TimeoutError):
        hull.solve(problem, time.monotonic() - 1)
    stop.set()
    with pytest.raises(StoppedError):
        hull.solve(problem, stop=stop)
