"""Hands the scorer's plain Python to Numba. Only the process that compiles imports this."""

from inspect import isfunction
from typing import Any

from numba.extending import register_jitable

from fdhcg.compiled.jit import OPTIONS, step
from fdhcg.inference.scorer import (
    basis,
    branch_and_bound,
    dominance,
    dual_simplex,
    enumeration,
    extreme_units,
    hulls,
    lp_checks,
    portfolios,
    whole_copies,
    workspace,
)
from fdhcg.inference.scorer.workspace import Search, Task

_LINEAR = basis, dual_simplex, extreme_units, lp_checks
_WHOLE = branch_and_bound, dominance, enumeration, portfolios, whole_copies

for _module in (*_LINEAR, *_WHOLE, hulls, workspace):
    for _function in filter(isfunction, vars(_module).values()):
        if _function.__module__ == _module.__name__:
            register_jitable(**OPTIONS)(_function)


@step
def entry(
    kind: int,
    capped: int,
    equality: int,
    most_nodes: int,
    usage: Any,
    sizes: Any,
    order: Any,
    limits: Any,
    directions: Any,
    values: Any,
    bounds: Any,
    by_column: Any,
    by_row: Any,
    bases: Any,
    ranking: Any,
    caps: Any,
    yields: Any,
    usages: Any,
    losses: Any,
    lists: Any,
    places: Any,
    ends: Any,
    node_bounds: Any,
    node_bases: Any,
) -> int:
    """Run `hulls.answer` on the fields of a `Task`, and the arrays of `workspace.allocate`."""
    settings = kind, capped, equality, most_nodes
    task = Task(*settings, usage, sizes, order, limits, directions, values, bounds)
    search = Search(
        ranking, caps, yields, usages, losses, lists, places, ends, node_bounds, node_bases
    )
    return hulls.answer(task, by_column, by_row, bases, search)
