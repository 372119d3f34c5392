"""A bound that needs no pricing MILP: that of the LP over the relaxations of the sets."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from heapq import nsmallest
from typing import NamedTuple

from fdhcg.lp.interruption import Interrupt
from fdhcg.model.problem import Vector, dot
from fdhcg.search.production_sets.masters import FractionalMaster
from fdhcg.search.production_sets.milp import Leaf
from fdhcg.search.production_sets.pricing_problem import Offer, Pricing
from fdhcg.search.production_sets.programs import clear_denominators
from fdhcg.search.production_sets.redundancy import cone_columns
from fdhcg.search.production_sets.subproblem import Subproblem
from fdhcg.search.production_sets.tree_writer import encode_duals


class RelaxedBound(NamedTuple):
    """Duals at which no unit gains, and the root as a leaf that proves it."""

    duals: Vector
    record: bytes


def relaxed_bound(root: Subproblem, interrupt: Interrupt) -> RelaxedBound | None:
    """Bound t with the duals of the LP over the sets' relaxations.

    If that is interrupted or has no optimum, fall back on duals which only say that no input is
    below zero. Those need a scaled input, so without one return None.
    """
    space = root.space
    with suppress(TimeoutError):
        if any(root.direction) and (duals := _optimal_duals(root, interrupt)):
            pricing = Pricing(replace(root, proper=False), (), interrupt)
            offer = pricing.offer(duals, Fraction(0), settle=True)
            assert not offer.gain, "no point gains at the duals of the relaxations"
            return RelaxedBound(duals, encode_duals("terminal", space, duals, offer))
    for scaled in (row for row in range(space.pool.inputs) if root.direction[row]):
        duals = tuple(int(row == scaled) for row in range(len(root.direction)))
        # The bounds of each set's variables prove this with no help from its constraints.
        offer = Offer(proof=[Leaf(1, {}, {}) for _ in space.sets])
        return RelaxedBound(duals, encode_duals("terminal", space, duals, offer))
    return None


def _optimal_duals(root: Subproblem, interrupt: Interrupt) -> Vector | None:
    """None if the LP has no optimum. An observed unit joins it only once it would gain."""
    pool, rows = root.space.pool, len(root.limits)
    columns = cone_columns(root.space, ())
    padding = (Fraction(0),) * (len(columns[0]) - rows)
    master = FractionalMaster(root.limits + padding, root.direction, interrupt)
    for column in columns:
        master.add(clear_denominators(column))
    while True:
        solution = master.solve()
        if solution.verdict == "unbounded":
            return None
        duals = solution.duals[:rows]
        costs = {unit: cost for unit in pool.units if (cost := dot(duals, pool.columns[unit])) < 0}
        if not costs:
            return duals if solution.verdict == "optimal" else None
        for unit in nsmallest(rows, costs, key=costs.__getitem__):
            master.add((pool.columns[unit], 1))
