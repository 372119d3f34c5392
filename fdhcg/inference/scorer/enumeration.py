"""Lists portfolios as for a knapsack, which is quicker than an LP at every node if copies are few.

A portfolio's t is at least the root's plus its *loss*, the sum of its copies' reduced costs. Its
outputs must also reach some *worth* at the root's duals. Units are added in order of their loss for
each unit of worth, so the worth that a partial portfolio still lacks will lose at least at the rate
of the next unit. Each partial portfolio keeps a list of the units that could still be added.
"""

from math import inf
from typing import Any

from numpy import int64, uint64

from fdhcg.inference.scorer.portfolios import cap_of, cutoff_for, value_of
from fdhcg.inference.scorer.workspace import LONGEST_LISTING, Search, Simplex


def rank_units(root: Simplex, ranking: Any, capped: int) -> None:
    """Sort the root's units by loss over worth, and leave those rates in its `ratios`.

    It sorts by insertion, since one point's ranking is nearly that of the last.
    """
    for end in range(len(ranking)):
        column, worth = ranking[end], 0.0
        for row in range(capped, len(root.basis)):
            worth -= root.duals[row] * root.columns[row, column]
        rate = max(root.reduced_costs[column], 0.0) / worth if worth > 0 else inf
        root.ratios[column] = rate
        place = end
        while place and root.ratios[ranking[place - 1]] > rate:
            ranking[place] = ranking[place - 1]
            place -= 1
        ranking[place] = column


def enumerate_portfolios(
    root: Simplex,
    search: Search,
    count: int,
    capped: int,
    bound: float,
    cutoff: float,
    best: float,
    steps: int,
) -> tuple[float, bool]:
    """Look for portfolios below the cutoff, among the first `count` units of the core.

    `bound` is the root's t. Return the best t that is then known, and whether all were listed
    within so many steps.
    """
    rows, usages, losses, lists = len(root.basis), search.usages, search.losses, search.lists
    caps, places, ends = search.caps, search.places, search.ends
    for row in range(rows):
        usages[0, row], caps[row] = 0.0, cap_of(root, row, cutoff)
    _find_yields(root, lists[0, :count], capped, search.yields)
    copies, losses[0], places[0], ends[0] = 0, 0.0, 0, count
    for _ in range(steps):
        place = places[copies]
        if place == ends[copies] or (
            bound + losses[copies] + _further_loss(root, search, capped, copies) >= cutoff
        ):
            if not copies:
                return best, True
            copies -= 1
            continue
        if copies + 2 == LONGEST_LISTING:
            break
        column, unmet = lists[copies, place], 0
        places[copies] += 1
        usage, loss = usages[copies + 1], losses[copies] + root.reduced_costs[column]
        for row in range(rows):
            usage[row] = usages[copies, row] + root.columns[row, column]
            unmet += usage[row] > caps[row]
        if not unmet:
            best = min(best, value_of(root, usage))
            cutoff = min(cutoff, cutoff_for(best))
            for row in range(rows):
                caps[row] = cap_of(root, row, cutoff)
        if _is_hopeless(search.yields[column], capped, usage, caps):
            continue
        candidates = lists[copies, place : ends[copies]]
        count = list_fitting(
            root, candidates, capped, usage, caps, cutoff - bound - loss, lists[copies + 1]
        )
        if count:
            copies += 1
            losses[copies], places[copies], ends[copies] = loss, 0, count
    return best, False


def _further_loss(root: Simplex, search: Search, capped: int, copies: int) -> Any:
    """Return the least that a partial portfolio must yet lose, from its next unit on."""
    lacking = 0.0
    for row in range(capped, len(root.basis)):
        lacking += root.duals[row] * (search.usages[copies, row] - search.caps[row])
    return lacking * root.ratios[search.lists[copies, search.places[copies]]] if lacking > 0 else 0


def _find_yields(root: Simplex, core: Any, capped: int, yields: Any) -> None:
    """For each unit, find the most of each output for each input that it or a later one makes."""
    for output in range(capped, len(root.basis)):
        for row in range(capped):
            most = 0.0
            for place in range(len(core) - 1, -1, -1):
                column = core[place]
                made, used = -root.columns[output, column], root.columns[row, column]
                if made > most * used:
                    most = made / used
                yields[column, output - capped, row] = most


def _is_hopeless(yields: Any, capped: int, usage: Any, caps: Any) -> bool:
    """Whether what is left of some input cannot make what is lacking of some output."""
    short = 0
    for output in range(capped, len(caps)):
        lacking = usage[output] - caps[output]
        for row in range(capped):
            short += lacking > yields[output - capped, row] * (caps[row] - usage[row])
    return short > 0


def list_fitting(
    root: Simplex, candidates: Any, capped: int, usage: Any, caps: Any, room: float, fitting: Any
) -> int:
    """List and count the candidates of which one more copy fits, and loses less than `room`."""
    count = uint64(0)  # Compiled code need not check an unsigned index for wrapping around.
    spare, amounts, costs = caps[0] - usage[0], root.columns[0], root.reduced_costs
    for at in range(len(candidates)):
        column = fitting[count] = candidates[at]
        count += uint64((costs[column] < room) & (amounts[column] <= spare))
    for row in range(1, capped):
        spare, amounts = caps[row] - usage[row], root.columns[row]
        before, count = count, uint64(0)
        for at in range(before):
            column = fitting[count] = fitting[at]
            count += uint64(amounts[column] <= spare)
    return int(int64(count))
