"""The linear algebra of the dual simplex: the columns, a first basis, its inverse and prices.

Every tolerance is relative to a sum's *turnover*, which is the total size of its terms, so neither
the units of measure nor the sizes of units matter. No constant is a float, so that the same code
runs in fractions.
"""

from math import inf
from typing import Any

from fdhcg.inference.scorer.workspace import Simplex


def clear(lp: Simplex, equality: int) -> int:
    """Set up the columns of the slacks and of t, and return the width of that LP of no units."""
    rows = len(lp.basis)
    for column in range(rows + 1):
        for row in range(rows):
            lp.columns[row, column] = 1 if row == column else 0
        lp.lower[column] = 0 if column < rows else -inf
        lp.upper[column] = 0 if column == equality else inf
    return rows + 1


def add_unit(lp: Simplex, width: int, usage: Any, unit: int) -> int:
    """Append a column of `usage` to the LP, and return the new width."""
    for row in range(len(lp.basis)):
        lp.columns[row, width] = usage[row, unit]
    lp.lower[width], lp.upper[width] = 0, inf
    return width + 1


def pose(lp: Simplex, limits: Any, direction: Any) -> None:
    """Put a point's question to the LP."""
    rows = len(lp.basis)
    for row in range(rows):
        lp.limits[row], lp.columns[row, rows] = limits[row], -direction[row]


def start_afresh(lp: Simplex, width: int, capped: int) -> None:
    """Choose a basis at whose duals no unit profits.

    One scaled row gets a dual of 1. Each capped row, from the last, then gets the least dual that
    stops the profit of the units whose first capped amount above 0 is in that row. Earlier rows
    cost those units nothing, so the basis is triangular.
    """
    rows, scaled = len(lp.basis), 0
    for row in range(rows):
        lp.basis[row] = row
        if lp.columns[row, rows]:
            scaled = row
    lp.basis[scaled] = rows
    if scaled < capped:
        return
    costs = lp.reduced_costs
    for column in range(rows + 1, width):
        costs[column] = lp.columns[scaled, column]
    for row in range(capped - 1, -1, -1):
        dual = 0
        for column in range(rows + 1, width):
            first = 0
            while first < row and not lp.columns[first, column]:
                first += 1
            amount = lp.columns[row, column]
            if first == row and amount and costs[column] + dual * amount < 0:
                dual, lp.basis[row] = -costs[column] / amount, column
        for column in range(rows + 1, width):
            costs[column] += dual * lp.columns[row, column]


def factor(lp: Simplex) -> int:
    """Invert the basis anew. Return the line in which t is basic, or -1 if it is singular."""
    rows, lead = len(lp.basis), -1
    for line in range(rows):
        lp.wanted[line], lp.basis[line] = lp.basis[line], -1
        for row in range(rows):
            lp.inverse[line, row] = 1 if row == line else 0
    for column in lp.wanted:
        if column < rows:
            lp.basis[column] = column
    for column in lp.wanted:
        if column < rows:
            continue
        express(lp, column)
        # The pivot is the largest rate, as a share of the point's own amount in that row.
        best, best_rate, best_size = -1, 0, 1
        for line in range(rows):
            rate, size = abs(lp.rates[line]), abs(lp.limits[line]) - lp.columns[line, rows]
            if lp.basis[line] < 0 and rate and rate * best_size >= best_rate * size:
                best, best_rate, best_size = line, rate, size
        if best < 0:
            return -1
        pivot(lp, best, column)
        if column == rows:
            lead = best
    return lead


def express(lp: Simplex, column: int) -> None:
    """Write a column in terms of the basis, in `rates`."""
    rows, rounding = len(lp.basis), lp.rounding[0]
    for line in range(rows):
        total = turnover = 0
        for row in range(rows):
            term = lp.inverse[line, row] * lp.columns[row, column]
            total += term
            turnover += abs(term)
        lp.rates[line] = total if abs(total) > rounding * turnover else 0


def pivot(lp: Simplex, line: int, column: int) -> None:
    """Make the column that was last expressed basic in a line."""
    rows, rounding, inverse = len(lp.basis), lp.rounding[0], lp.inverse
    leading, divisor = inverse[line], lp.rates[line]
    for row in range(rows):
        leading[row] /= divisor
    for other in range(rows):
        rate, entries = lp.rates[other], inverse[other]
        if rate and other != line:
            for row in range(rows):
                left = entries[row] - rate * leading[row]
                entries[row] = left if abs(left) > rounding * abs(entries[row]) else 0
    lp.basis[line] = column


def weigh(weights: Any, columns: Any, width: int, sums: Any) -> None:
    """Fill `sums` with the weighted sum of each of the first columns."""
    for column in range(width):
        sums[column] = 0
    # Rows are taken four at a time, since storing the sums costs more than the arithmetic.
    row, of_a = _next_weight(weights, -1)
    while of_a:
        second, of_b = _next_weight(weights, row)
        third, of_c = _next_weight(weights, second)
        fourth, of_d = _next_weight(weights, third)
        a, b, c, d = columns[row], columns[second], columns[third], columns[fourth]
        for at in range(width):
            sums[at] += (of_a * a[at] + of_b * b[at]) + (of_c * c[at] + of_d * d[at])
        row, of_a = _next_weight(weights, fourth)


def _next_weight(weights: Any, after: int) -> tuple[int, Any]:
    """Return the next row whose weight is not 0, and that weight. If there is none, stay with 0."""
    found, weight = after, 0
    for row in range(len(weights) - 1, after, -1):
        if weights[row]:
            found, weight = row, weights[row]
    return found, weight


def turnover_of(weights: Any, columns: Any, column: int) -> Any:
    """Return the total size of the terms in one column's weighted sum."""
    total = 0
    for row in range(len(weights)):
        total += abs(weights[row] * columns[row, column])
    return total


def price(lp: Simplex, width: int, lead: int) -> None:
    """Work out the duals and all reduced costs anew. t is basic in the line `lead`."""
    rows = len(lp.basis)
    for row in range(rows):
        lp.duals[row] = -lp.inverse[lead, row]
    weigh(lp.duals, lp.columns, width, lp.reduced_costs)
    lp.reduced_costs[rows] += 1
