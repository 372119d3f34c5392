"""Splits on lattice disjunctions: both solvers against enumeration, and against plain branching."""

import random
from fractions import Fraction
from itertools import product
from operator import mul

import pytest

from fdhcg.certificates.tree import SplitStep, TreeReader
from fdhcg.checker.plain.replay import ProofError
from fdhcg.model.problem import Pool, Problem
from fdhcg.search.reference import branch_and_price
from tests.support.long_runs import long_except
from tests.support.problems import check, solve

KINDS = ["input", "output", "both", "cost", "further", "long", "counted", "limited"]


def make(seed, kind, units, copies, digits=4, inputs=2, outputs=2):
    """Nearly parallel columns, and a target that takes about `copies` of them."""
    chance, size = random.Random(f"{seed} {kind}"), 10**digits
    inputs = 1 if kind == "cost" else inputs
    signs = [1] * inputs + [-1] * outputs
    scales = sorted((chance.uniform(1, 3) for _ in range(units)), reverse=True)
    columns = [
        tuple(sign * chance.randint(int(k * size), int(k * size * 1.1)) for sign in signs)
        for k in scales
    ]
    mix = [chance.uniform(0.5, 1.5) * copies / units for _ in columns]
    own = [int(sum(map(mul, mix, row))) for row in zip(*columns, strict=True)]
    own = [a * 13 // 10 if a > 0 else a for a in own]
    scaled = {"output": [-1], "both": [1, -1], "further": [], "long": []}.get(kind, [1])
    direction = [abs(a) * (sign in scaled) for a, sign in zip(own, signs, strict=True)]
    limits = [
        0 if component and kind != "both" else a
        for a, component in zip(own, direction, strict=True)
    ]
    denominator, most = 7 if kind == "both" else 1, None
    if kind in ("further", "long"):
        # The sum of each variable's share, over a common denominator.
        common = 10 ** (digits + 6) if kind == "further" else 3**2000
        shares = [common // abs(a) for a in own]
        columns = [(*column, sum(map(mul, shares, column))) for column in columns]
        limits, direction = [*limits, 0], [*direction, common]
    if kind == "counted":
        columns, limits, direction = (
            [(*c, 1) for c in columns],
            [*limits, copies + 9],
            [*direction, 0],
        )
    if kind == "limited":
        most = int(max(mix)) + 3
    pool = Pool(columns, range(units), inputs, len(signs), most)
    return pool, Problem(tuple(a * denominator for a in limits), tuple(direction), denominator)


@pytest.fixture
def splits(monkeypatch):
    """Those that the checker has read."""
    seen, read = [], TreeReader.step

    def step(*arguments):
        found = read(*arguments)
        seen.extend([found] * isinstance(found, SplitStep))
        return found

    monkeypatch.setattr(TreeReader, "step", step)
    return seen


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(branch_and_price, "_PATIENCE", 2)


def beats(pool, problem, value):
    """Try all copies of all units but the last, of which the rows leave a range."""
    caps, (*others, last) = problem.caps(value), pool.columns
    most = pool.most_copies or caps[0]
    for copies in product(*(range(min(caps[0] // unit[0], most) + 1) for unit in others)):
        low, high = 0, most
        for row, (cap, entry) in enumerate(zip(caps, last, strict=True)):
            left = cap - sum(k * unit[row] for k, unit in zip(copies, others, strict=True))
            if entry > 0:
                high = min(high, left // entry)
            elif entry < 0:
                low = max(low, -(left // -entry))
            elif left < 0:
                high = -1
        if low <= high:
            return True
    return False


@pytest.mark.grid
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("solver", ["native", "cbc"])
def test_against_enumeration(solver, kind, impatient):
    for seed in range(4 if solver == "native" else 1):
        pool, problem = make(seed, kind, units=3, copies=70)
        answer = solve(solver, pool, problem)
        assert answer.status == "optimal"
        assert problem.achieved(pool, answer.portfolio) == answer.value
        assert not beats(pool, problem, answer.value)
        assert beats(pool, problem, answer.value + Fraction(1, 10**20))
        assert check(pool, problem, answer.value, answer.tree)


@pytest.mark.long
@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "long"])
def test_against_branching_on_units_alone(kind, monkeypatch, splits):
    pool, problem = make(0, kind, units=5, copies=40, inputs=1)
    monkeypatch.setattr(branch_and_price, "_PATIENCE", 10**9)
    plain = solve("exact", pool, problem)
    assert check(pool, problem, plain.value, plain.tree)
    assert not splits
    monkeypatch.setattr(branch_and_price, "_PATIENCE", 2)
    for solver in "exact", "native":
        answer = solve(solver, pool, problem)
        assert (answer.status, answer.value) == ("optimal", plain.value)
        assert check(pool, problem, answer.value, answer.tree)


@pytest.mark.parametrize("kind", long_except(KINDS, *(kind for kind in KINDS if kind != "long")))
def test_thousands_of_copies_take_few_nodes(kind, splits):
    for seed, digits in product(range(3), [3, 9, 17]):
        pool, problem = make(seed, kind, units=14, copies=5000, digits=digits)
        answer = solve("native", pool, problem, nodes=20_000)
        assert answer.status == "optimal"
        assert problem.achieved(pool, answer.portfolio) == answer.value
        assert check(pool, problem, answer.value, answer.tree)
    assert splits


def test_cbc_splits_too(splits):
    pool, problem = make(0, "input", units=8, copies=2000)
    answer = solve("cbc", pool, problem, nodes=2000)
    assert (answer.status, answer.value) == ("optimal", solve("native", pool, problem).value)
    assert check(pool, problem, answer.value, answer.tree)
    assert splits


def test_sixty_four_rows(splits):
    pool, problem = make(0, "counted", units=12, copies=3000, inputs=32, outputs=31)
    answer = solve("native", pool, problem, nodes=50_000)
    assert answer.status == "optimal"
    assert check(pool, problem, answer.value, answer.tree)
    assert splits


def test_rounding_ends_a_stopped_search_near_its_bound():
    for seed in range(5):
        pool, problem = make(seed, "input", units=30, copies=10_000, digits=6)
        answer = solve("native", pool, problem, nodes=200)
        assert answer.value - answer.bound < Fraction(1, 10_000) / 5  # a fifth of one copy
        assert check(pool, problem, answer.bound, answer.tree)


@pytest.mark.parametrize("solver", ["native", "exact"])
def test_no_change_to_a_tree_proves_too_much(solver, splits):
    pool, problem = make(0, "input", units=8, copies=2000)
    answer, chance = solve(solver, pool, problem), random.Random(1)
    assert check(pool, problem, answer.value, answer.tree)
    assert splits
    refused = 0
    for _ in range(300):
        tree = bytearray(answer.tree)
        tree[chance.randrange(len(tree))] ^= 1 << chance.randrange(8)
        with pytest.raises(ProofError):
            check(pool, problem, answer.value + Fraction(1, 10**20), bytes(tree))
        try:
            check(pool, problem, answer.value, bytes(tree))
        except ProofError:
            refused += 1
    assert refused > 100


def test_a_tree_that_closes_with_a_new_unit_is_right_about_it(splits):
    """As `what-if` replays it: the new unit has coefficient 0 in every disjunction."""
    pool, problem = make(2, "input", units=8, copies=2000)
    answer, chance, settled, changed = solve("native", pool, problem), random.Random(1), 0, 0
    for _ in range(60):
        like, better = chance.choice(list(answer.portfolio)), chance.choice([-3000, -30, 0, 3])
        new = tuple(
            entry - chance.randint(min(better, 0), max(better, 0)) for entry in pool.columns[like]
        )
        columns = [*pool.columns, new]
        truth = solve("native", Pool(columns, range(9), 2, 4), problem).value
        changed += truth != answer.value
        try:
            check(pool, problem, answer.value, answer.tree, columns)
        except ProofError:
            continue
        assert truth == answer.value
        settled += 1
    assert settled and changed and splits


def test_a_few_large_units_among_many_small_ones():
    """Near copies of each size, as in a panel."""
    chance, columns = random.Random(1), []
    for _ in range(12):
        size = 1e9 * 300 ** chance.random()
        x, z = size * chance.uniform(0.5, 2), size * chance.uniform(0.5, 2)
        for _ in range(10):
            x, z = x * chance.uniform(1, 1.08), z * chance.uniform(1, 1.08)
            columns.append((int(x), int(z), -int((x * z) ** 0.5 * chance.uniform(0.98, 1))))
    pool = Pool(sorted(columns, reverse=True), range(len(columns)), 2, 3)
    for size in range(10**12, 3 * 10**12, 10**11):
        problem = Problem((0, 0, -size), (size, size, 0))
        answer = solve("native", pool, problem, nodes=100_000)
        assert answer.status == "optimal"


@pytest.mark.parametrize("kind", ["input", "output"])
def test_ties_finer_than_floats_are_left_to_fractions(kind):
    """With two alike units, thousands of portfolios miss the caps by one step in 10**24."""
    pool, problem = make(0, kind, units=3, copies=10_000, digits=20)
    twice = Pool([*pool.columns, *pool.columns], range(6), 2, 4)
    answer = solve("native", twice, problem, nodes=20_000)
    assert (answer.status, answer.value) == ("optimal", solve("native", pool, problem).value)
    assert check(twice, problem, answer.value, answer.tree)


def test_a_region_with_no_width_at_all():
    """On a coarse grid the caps fall right on the LP bound, and only parity keeps them unmet."""
    columns = [(2 * k, -2 * k) for k in (19, 17, 13, 11)]
    pool, problem = Pool(columns, range(4), 1, 2), Problem((0, -1_000_001), (2_000_000, 0))
    answer = solve("native", pool, problem, nodes=5000)
    assert (answer.status, answer.value) == ("optimal", Fraction(1_000_002, 2_000_000))
    assert check(pool, problem, answer.value, answer.tree)
