"""Compiled: finds the pair of columns with the least ratio of shortfalls, and its rivals.

A rival is a pair that would seem to beat that ratio in a question whose rows lacked the sum of the
rows in which it falls short. workspace.py describes the arrays.
"""

from typing import Any

import numpy as np

from fdhcg.compiled.jit import step
from fdhcg.search.suggestions.workspace import INPUT, OUTPUT

_POOREST = 4.0  # A pair with a higher ratio is of no help.
_NEAR = 1e-6  # more than single precision is off by
_MOST_TRIED = 2_000_000  # pairs, which take a millisecond or two


@step
def entry(
    lines: Any,
    limits: Any,
    sides: Any,
    most_made: Any,
    twice: int,
    is_over: Any,
    pairs: Any,
    values: Any,
    chosen: Any,
) -> int:
    """Write the best pair in `chosen`, and then its rivals. Return how many pairs that makes."""
    count: Any = np.int64(0)
    tried = 0
    ratio, best, end = _POOREST, -1, lines.shape[1]
    used, made = lines[len(lines) - 2], lines[len(lines) - 1]
    for first in range(lines.shape[1]):
        # The columns rise in their use of inputs, so only a stretch of them can be a partner.
        while end and used[first] + used[end - 1] > _cap(limits, sides, len(lines) - 2, ratio):
            end -= 1
        least = _cap(limits, sides, len(lines) - 1, ratio) - made[first]
        start = max(first + 1 - twice, _first_at_most(most_made, least))
        if end <= first or tried > _MOST_TRIED:
            break
        if start >= end:
            continue
        tried += end - start
        _mark_those_over(lines, limits, sides, ratio, first, start, is_over[start:end])
        for second in range(start, end):
            if not is_over[second] and count < len(pairs):
                pairs[count, 0], pairs[count, 1] = first, second
                own = _ratio(lines, limits, sides, pairs[count])
                if own < ratio:
                    ratio, best = own, count
                count += 1
    if best < 0:
        return 0
    chosen[0, 0], chosen[0, 1] = pairs[best, 0], pairs[best, 1]
    return _choose_rivals(lines, limits, sides, ratio, pairs[:count], values, chosen)


@step
def _cap(limits: Any, sides: Any, row: int, ratio: float) -> Any:
    """The most that a pair may use of a row, if it is to beat this ratio."""
    side = sides[row]
    return limits[row] + (
        ratio - 1 if side == INPUT else 1 - 1 / ratio if side == OUTPUT else _NEAR
    )


@step
def _first_at_most(falling: Any, most: float) -> int:
    low, high = 0, len(falling)
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if falling[middle] <= most else (middle + 1, high)
    return low


@step
def _mark_those_over(
    lines: Any, limits: Any, sides: Any, ratio: float, first: int, start: int, is_over: Any
) -> None:
    """Mark each column from `start` on that would break some cap together with `first`."""
    for at in range(len(is_over)):
        is_over[at] = 0
    for row in range(len(lines)):
        room = np.float32(_cap(limits, sides, row, ratio) - lines[row, first])
        entries = lines[row, start:]
        for at in range(len(is_over)):
            is_over[at] |= entries[at] > room


@step
def _excess(lines: Any, limits: Any, row: int, pair: Any) -> Any:
    return lines[row, pair[0]] - limits[row] + lines[row, pair[1]]


@step
def _ratio(lines: Any, limits: Any, sides: Any, pair: Any) -> Any:
    numerator = denominator = 1.0
    for row in range(len(lines) - 2):
        shortfall = max(_excess(lines, limits, row, pair), 0.0)
        numerator += shortfall * (sides[row] == INPUT)
        denominator -= shortfall * (sides[row] == OUTPUT)
    return numerator / denominator if denominator > _NEAR else _POOREST


@step
def _weight(side: int, ratio: float) -> float:
    return 1.0 if side == INPUT else ratio if side == OUTPUT else 0.0


@step
def _choose_rivals(
    lines: Any, limits: Any, sides: Any, ratio: float, pairs: Any, values: Any, chosen: Any
) -> int:
    """Generate rows as super-SBM does, among these pairs. `values` has each one's t so far."""
    for at in range(len(pairs)):
        values[at] = 0.0
        for row in range(len(lines)):
            value = _weight(sides[row], ratio) * _excess(lines, limits, row, pairs[at])
            values[at] = max(values[at], value)
    enough = ratio - 1 - _NEAR
    for count in range(1, len(chosen) + 1):
        rival = -1
        for at in range(len(pairs)):
            if values[at] < enough:
                value = 0.0
                for row in range(len(lines) - 2):
                    if _excess(lines, limits, row, chosen[count - 1]) > 0:
                        value += _weight(sides[row], ratio) * _excess(lines, limits, row, pairs[at])
                values[at] = max(values[at], value)
                if values[at] < (enough if rival < 0 else values[rival]):
                    rival = at
        if rival < 0 or count == len(chosen):
            return count
        chosen[count, 0], chosen[count, 1] = pairs[rival, 0], pairs[rival, 1]
        values[rival] = enough
    return 0
