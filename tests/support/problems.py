"""Makes, solves and checks problems in the bare integer form."""

import random
import threading
from fractions import Fraction

import pytest

from fdhcg.checker.plain.replay import ReplayNode, replay
from fdhcg.model.problem import Pool, Problem
from fdhcg.search.engines import Engines
from fdhcg.search.master_batches import drive
from fdhcg.search.optimise import Limits, Optimisation
from fdhcg.search.reference.branch_and_price import BranchAndPrice


def solve(solver, pool, problem, nodes=None):
    stop = threading.Event()
    engine = BranchAndPrice(stop, exact=True) if solver == "exact" else Engines(solver, "branch")
    search = Optimisation(engine, pool, problem, None, Fraction(100))
    return drive(search.run(Limits(nodes), certify=True), stop)


def check(pool, problem, value, tree, columns=None):
    columns = dict(enumerate(columns or pool.columns))
    root = ReplayNode.root(
        columns, problem.caps(value), pool.inputs, pool.outputs_end, pool.most_copies
    )
    return replay(root, tree, list(map(str, columns)))


MAGNITUDES = [[1], [1, 10**9], [10**17], [1, 10**60], [1, 10**600]]


def question(chance, magnitudes, rows, count):
    """An input that every unit uses, then rows of any sign, with ties and near misses."""
    sizes = [chance.choice(magnitudes) for _ in range(rows)]
    ranges = [(2, 9), *(chance.choice([(0, 9), (-9, 0), (-4, 4)]) for _ in sizes[1:])]
    strays = chance.choice([0, 0, 0.1])  # cells of another magnitude than their row

    def vector(times=1):
        scales = [chance.choice(magnitudes) if chance.random() < strays else s for s in sizes]
        return tuple(
            chance.randint(*span) * size * times + (size > 1) * chance.randint(-1, 1)
            for span, size in zip(ranges, scales, strict=True)
        )

    columns = {3 * at + 1: vector() for at in range(count)}
    denominator = chance.choice([1, 1, 7, 10**20])
    direction = [chance.choice([0, abs(entry)]) for entry in vector()]
    direction[chance.randrange(rows)] = chance.randint(1, 9) * chance.choice(sizes)
    problem = Problem(vector(denominator), tuple(direction), denominator)
    return Pool(columns, chance.sample(list(columns), count), 1, rows), problem


def questions(magnitudes, many):
    chance = random.Random(len(str(magnitudes)))
    for _ in range(many):
        yield question(chance, magnitudes, chance.randint(1, 7), chance.choice([0, 1, 3, 8, 50]))


each_magnitude = pytest.mark.parametrize("magnitudes", MAGNITUDES, ids=range(len(MAGNITUDES)))
