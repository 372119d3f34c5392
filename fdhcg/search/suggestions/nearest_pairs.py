"""Chooses the portfolios of at most two copies that matter to a ratio of shortfalls."""

from collections import Counter

import numpy as np

from fdhcg.compiled.loader import load
from fdhcg.model.answer import MOST_SUGGESTIONS
from fdhcg.model.problem import FLOAT_SAFE, Pool, Portfolio, Problem
from fdhcg.search.suggestions.workspace import INPUT, OUTPUT, PAIR_SCAN, UNSCALED

_MOST_PAIRS = 30_000
_LARGEST = 1e6  # An entry is cut down to this many times its row's direction.


def nearest_pairs(pool: Pool, problem: Problem, numerator_rows: int) -> list[Portfolio]:
    """Return the best such portfolio, and then its rivals. All of them meet the unscaled rows.

    `Question.numerator_rows` defines the ratio. There are none if floats cannot hold the question.
    """
    limits, direction, denominator = problem
    longest = max(*map(abs, limits), *direction, denominator)
    if longest >= FLOAT_SAFE or pool.floats is None or not (scan := load(PAIR_SCAN, lambda: None)):
        return []
    sides = [
        UNSCALED if not w else INPUT if row < numerator_rows else OUTPUT
        for row, w in enumerate(direction)
    ]
    scales = [w or abs(limit) or denominator for limit, w in zip(limits, direction, strict=True)]
    # The first two columns stand for no unit and for the limits.
    table = np.zeros((len(sides) + 2, len(pool.units) + 2))
    table[:-2, 2:] = pool.floats[:-1] * np.array([[denominator / scale] for scale in scales])
    table[:-2, 1] = [limit / scale for limit, scale in zip(limits, scales, strict=True)]
    for row, side in enumerate(sides):
        if side != UNSCALED:
            table[side - 2] += table[row]
    (fitting,) = (table[-2, 2:] < table[-2, 1] + 3).nonzero()
    order = np.concatenate([[0], 2 + fitting[table[-2, 2 + fitting].argsort(kind="stable")]])
    lines = table.take(order, axis=1).clip(-_LARGEST, _LARGEST).astype(np.float32)
    chosen = np.empty((MOST_SUGGESTIONS, 2), np.int32)
    count = scan(
        lines,
        table[:, 1].copy(),
        np.array([*sides, INPUT, OUTPUT], np.int32),
        np.minimum.accumulate(lines[-1]),
        int(pool.most_copies != 1),
        np.empty(len(order), np.int32),
        np.empty((_MOST_PAIRS, 2), np.int32),
        np.empty(_MOST_PAIRS),
        chosen,
    )
    pairs = order[chosen[:count]].tolist()
    portfolios = [dict(Counter(pool.units[at - 2] for at in pair if at)) for pair in pairs]
    if all(direction):
        return portfolios
    return [each for each in portfolios if problem.achieved(pool, each) is not None]
