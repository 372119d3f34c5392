"""An LP by exact pivots: for the smallest pools, and where floats were wrong."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from fdhcg.lp import revised_simplex
from fdhcg.lp.restricted_master import RestrictedMaster


class UnboundedError(ArithmeticError):
    """Some mix of units lowers t without end, which takes a unit that uses nothing."""


class Optimum(NamedTuple):
    """`amounts` go by place in the pool and ignore the denominator. None: the duals are a ray."""

    duals: Sequence[int]
    amounts: dict[int, int] | None
    divisor: int


def pivot_to_optimum(
    master: RestrictedMaster,
    interrupt: Callable[[], None],
    shortlist: revised_simplex.Shortlist | None = None,
    start: revised_simplex.Start | None = None,
) -> Optimum:
    vertex = revised_simplex.master_vertex(master, shortlist, interrupt, start)
    if vertex.status == "unbounded":
        raise UnboundedError
    if vertex.status == "infeasible":
        return Optimum(vertex.duals, None, 1)
    values = sorted(vertex.values.items())
    amounts = {at: int(value * vertex.divisor) for at, value in values if at < len(master.columns)}
    return Optimum(vertex.duals, amounts, vertex.divisor)
