"""A compiled primal simplex for min t with table·λ <= limits + t·direction and λ >= 0.

Phase one minimises the shortfall of the unscaled rows, and phase two minimises t. Pricing is
partial: a few candidate units are priced at each pivot, and the whole table only when none of them
profits.

Each row is a sum of the table's variables, so one table serves LPs whose rows differ. Each column
of `terms` is one term of such a sum: a row, a variable and a factor.

It only guesses a basis. Tolerances are relative to a sum's *turnover*, which is the total size of
its terms, so rows may differ in size. The order of operations is fixed, so every machine makes the
same guess.
"""

from typing import Any

from fdhcg.compiled.jit import step
from fdhcg.lp.guided.workspace import (
    COLUMN,
    DIRECTION,
    DOUBT,
    DUALS,
    LIMITS,
    RATES,
    UNDERFLOW,
)

_CANCELLED = 1e-11  # a sum this small beside its terms is taken for zero
_PROFITABLE = 1e-10
_LOOSENED = 1e-10  # each row by about this much, which breaks ties and so prevents cycling
_SAMPLED = 64  # units that are candidates from the start
_BLOCKS = 32  # a pass over the table keeps the best unit of each as a candidate


@step
def entry(
    table: Any,
    terms: Any,
    vectors: Any,
    lines: Any,
    basis: Any,
    candidates: Any,
    members: Any,
    reduced_costs: Any,
    doubtful: Any,
    variable_duals: Any,
) -> int:
    """Solve the LP whose limits and direction are in `vectors`, and leave its basis and duals.

    Return how many units are listed in `doubtful`, or -1 if no optimum was reached. `table` has a
    line for each variable, and `SimplexWorkspace` describes the other arrays. In `basis`, the slack
    of row r is -1 - r, the number of units stands for t, and one more for the shortfall.
    """
    rows, units = len(basis), table.shape[1]
    _start(vectors, lines, basis)
    held = pivots = 0
    for unit in range(0, units, units // _SAMPLED + 1):
        held = _hold(table, terms, unit, candidates, members, held)
    for goal in range(units + 1, units - 1, -1):
        lead = _bring_in(goal > units, vectors, lines)
        if lead >= 0:
            basis[lead] = goal
        while lead >= 0 and basis[lead] == goal:
            _read_duals(lines[lead], vectors[DUALS])
            entering = _choose_entering(vectors[DUALS], candidates, members, held, reduced_costs)
            if entering == -1 - rows:
                _fold(terms, vectors[DUALS], variable_duals)
                before = held
                held = _refill(
                    table, terms, variable_duals, candidates, members, held, reduced_costs
                )
                if held == before:
                    return _list_doubtful(table, variable_duals, basis, reduced_costs, doubtful)
                continue
            _find_rates(table, terms, entering, vectors, lines)
            slot = _choose_leaving(vectors, lines, lead, goal > units)
            pivots += 1
            if slot < 0 or pivots > 100 * rows:
                return -1
            _pivot(lines, vectors[RATES], slot)
            basis[slot] = entering
    return -1


@step
def _start(vectors: Any, lines: Any, basis: Any) -> None:
    """Start from the basis of all slacks, with each limit slightly loosened."""
    rows, smallest = len(basis), 1.0
    for row in range(rows):
        size = abs(vectors[LIMITS, row]) + vectors[DIRECTION, row]
        if 0 < size < smallest:
            smallest = size
    for row in range(rows):
        for other in range(rows):
            lines[row, other] = row == other
        size = max(abs(vectors[LIMITS, row]) + vectors[DIRECTION, row], smallest)
        lines[row, rows] = vectors[LIMITS, row] + size * _LOOSENED * (1 + row * 61 % 97 / 97)
        basis[row] = -1 - row


@step
def _bring_in(shortfall: bool, vectors: Any, lines: Any) -> int:
    """Pivot in t or the shortfall, just large enough for its rows. Return its slot, or -1."""
    rows, rates = len(lines), vectors[RATES]
    slot, most = -1, 0.0
    for row in range(rows):
        rates[row] = -vectors[DIRECTION, row]
        if shortfall:
            rates[row] = 0 if rates[row] else min(vectors[LIMITS, row], 0.0)
        if rates[row] and (slot < 0 or lines[row, rows] / rates[row] > most):
            slot, most = row, lines[row, rows] / rates[row]
    if slot >= 0:
        _pivot(lines, rates, slot)
    return slot


@step
def _read_duals(line: Any, duals: Any) -> None:
    largest = 0.0
    for row in range(len(duals)):
        largest = max(largest, abs(line[row]))
    for row in range(len(duals)):
        duals[row] = -line[row] / largest


@step
def _choose_entering(
    duals: Any, candidates: Any, members: Any, held: int, reduced_costs: Any
) -> int:
    """Return the most profitable slack or candidate, or -1 - rows if none profits."""
    best = _most_profitable(candidates, 0, duals, reduced_costs[: min(held, len(members))])
    entering, least = (members[best], reduced_costs[best]) if best >= 0 else (-1 - len(duals), 0.0)
    for row in range(len(duals)):
        if duals[row] < least:
            entering, least = -1 - row, duals[row]
    return entering


@step
def _fold(terms: Any, duals: Any, variable_duals: Any) -> None:
    """Turn the rows' duals into duals of the table's variables, scaled so that none is above 1."""
    for variable in range(len(variable_duals)):
        variable_duals[variable] = 0.0
    largest = 1.0
    for at in range(terms.shape[1]):
        variable = int(terms[1, at])
        variable_duals[variable] += duals[int(terms[0, at])] * terms[2, at]
        largest = max(largest, variable_duals[variable])
    for variable in range(len(variable_duals)):
        variable_duals[variable] /= largest


@step
def _refill(
    table: Any,
    terms: Any,
    variable_duals: Any,
    candidates: Any,
    members: Any,
    held: int,
    reduced_costs: Any,
) -> int:
    """Price every unit, and make the best of each block a candidate in place of the oldest.

    `held` counts all the candidates that there have been. Return the new count.
    """
    units = table.shape[1]
    width = (units // _BLOCKS | 31) + 1
    for first in range(0, units, width):
        best = _most_profitable(
            table, first, variable_duals, reduced_costs[first : min(first + width, units)]
        )
        if best >= 0:
            held = _hold(table, terms, best, candidates, members, held)
    return held


@step
def _hold(table: Any, terms: Any, unit: int, candidates: Any, members: Any, held: int) -> int:
    """Make a unit a candidate, and return `held` plus one."""
    place = held % len(members)
    members[place] = unit
    for row in range(len(candidates)):
        candidates[row, place] = 0.0
    for at in range(terms.shape[1]):
        candidates[int(terms[0, at]), place] += terms[2, at] * table[int(terms[1, at]), unit]
    return held + 1


@step
def _most_profitable(table: Any, first: int, duals: Any, reduced_costs: Any) -> int:
    """Price the units from `first` on that `reduced_costs` can hold. Return the best, or -1."""
    count = len(reduced_costs)
    for at in range(count):
        reduced_costs[at] = 0
    for row in range(len(duals)):
        dual, entries = duals[row], table[row, first:]
        if dual:
            for at in range(count):
                reduced_costs[at] += dual * entries[at]
    best, least = -1, 0.0
    for at in range(count * _any_negative(reduced_costs)):
        reduced_cost = reduced_costs[at]
        # Turnovers are about 1 at most, so they are seldom worked out.
        if reduced_cost < least and (
            reduced_cost < -_PROFITABLE
            or reduced_cost < -_PROFITABLE * _turnover(table, first + at, duals)
        ):
            best, least = first + at, reduced_cost
    return best


@step
def _any_negative(reduced_costs: Any) -> bool:
    """Count instead of stopping at the first, so that the loop can be vectorised."""
    count = 0
    for at in range(len(reduced_costs)):
        count += reduced_costs[at] < 0
    return count > 0


@step
def _turnover(table: Any, unit: int, duals: Any) -> float:
    total = 0.0
    for row in range(len(duals)):
        total += abs(duals[row] * table[row, unit])
    return total


@step
def _list_doubtful(
    table: Any, variable_duals: Any, basis: Any, reduced_costs: Any, doubtful: Any
) -> int:
    """List and count the nonbasic units that might profit if the duals are a little off."""
    units, count = table.shape[1], 0
    for basic in basis:
        if 0 <= basic < units:
            reduced_costs[basic] = 1
    for unit in range(units):
        reduced_cost = reduced_costs[unit]
        if (
            reduced_cost > 2 * DOUBT
            or reduced_cost > DOUBT * _turnover(table, unit, variable_duals) + UNDERFLOW
        ):
            continue
        doubtful[count] = unit
        count += 1
    return count


@step
def _find_rates(table: Any, terms: Any, entering: int, vectors: Any, lines: Any) -> None:
    """Express the entering column in the basis, in vectors[RATES]."""
    rows, column = len(lines), vectors[COLUMN]
    for row in range(rows):
        column[row] = row == -1 - entering
    for at in range(terms.shape[1] if entering >= 0 else 0):
        column[int(terms[0, at])] += terms[2, at] * table[int(terms[1, at]), entering]
    for slot in range(rows):
        total = turnover = 0.0
        for row in range(rows):
            term = lines[slot, row] * column[row]
            total += term
            turnover += abs(term)
        vectors[RATES, slot] = total if abs(total) > _CANCELLED * turnover else 0.0


@step
def _choose_leaving(vectors: Any, lines: Any, lead: int, shortfall: bool) -> int:
    """Return the slot that the ratio test picks, or -1 if nothing blocks the entering column.

    t has no bound, so it never leaves. Nor do the scaled rows' slacks in phase one.
    """
    rows = len(lines)
    best, least = -1, 0.0
    for slot in range(rows):
        rate = vectors[RATES, slot]
        free = vectors[DIRECTION, slot] > 0 if shortfall else slot == lead
        if rate > 0 and not free:
            ratio = max(lines[slot, rows], 0.0) / rate
            if best < 0 or ratio < least:
                best, least = slot, ratio
    return best


@step
def _pivot(lines: Any, rates: Any, slot: int) -> None:
    rows, lead = len(lines), lines[slot]
    for at in range(rows + 1):
        lead[at] /= rates[slot]
    for other in range(rows):
        line, rate = lines[other], rates[other]
        if rate and other != slot:
            for at in range(rows):
                left = line[at] - rate * lead[at]
                line[at] = left if abs(left) > _CANCELLED * abs(line[at]) else 0.0
            line[rows] -= rate * lead[rows]
