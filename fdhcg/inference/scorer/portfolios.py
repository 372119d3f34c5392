"""What a portfolio achieves, and how much better another must be to count."""

from math import inf
from typing import Any

from fdhcg.inference.scorer.workspace import Simplex

_GAP = 1e-8  # A score is settled when no portfolio can beat it by this share,
_LEAST_GAP = 1e-14  # or by this much, if it is about 0.


def value_of(lp: Simplex, usage: Any) -> float:
    """Return the least t at which this usage meets the LP's rows, or infinity if none does."""
    rows, value = len(lp.basis), -inf
    for row in range(rows):
        excess, direction = usage[row] - lp.limits[row], -lp.columns[row, rows]
        if direction:
            value = max(value, excess / direction)
        elif excess > 0:
            return inf
    return value


def cutoff_for(best: float) -> float:
    """Return the t that a portfolio must stay below, if it is to improve on the best so far."""
    return best - _GAP * abs(best) - _LEAST_GAP if best < inf else inf


def cap_of(lp: Simplex, row: int, cutoff: float) -> Any:
    """Return the most that a portfolio may use of a row, if its t is not to exceed the cutoff."""
    direction = -lp.columns[row, len(lp.basis)]
    return lp.limits[row] + cutoff * direction if direction else lp.limits[row]
