"""Turning fractional solutions over generated units into portfolios: blending, rounding, diving."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor

from fdhcg.search.production_sets.column_generation import Generator
from fdhcg.search.production_sets.groups import Generated, MasterColumn
from fdhcg.search.production_sets.subproblem import RowAmounts, Space, Subproblem

Copies = dict[MasterColumn, int]
Fractional = Mapping[MasterColumn, Fraction]

_JUST_OVER_ONE = 1 + Fraction(1, 10**18)


def usage(space: Space, copies: Copies) -> RowAmounts:
    """Return what a portfolio uses of each row."""
    total = (Fraction(0),) * len(space.steps)
    for column, count in copies.items():
        total = tuple(a + count * b for a, b in zip(total, space.amounts(column), strict=True))
    return total


def round_up(space: Space, copies: Fractional) -> Copies:
    """Make whole copies of an LP's solution, by blending generated units and rounding up.

    A blend of points is in their set if its integer variables are whole. That always holds for
    points that agree in those variables, and sometimes for all of a set's. The result may exceed
    the caps.
    """
    rounded: Copies = {unit: ceil(x) for unit, x in copies.items() if isinstance(unit, int)}
    for number, each in enumerate(space.sets):
        parts = {
            column.point: x
            for column, x in copies.items()
            if isinstance(column, Generated) and column.production_set == number
        }
        groups: dict[RowAmounts, dict[RowAmounts, Fraction]] = {}
        for point, x in parts.items():
            groups.setdefault(tuple(point[at] for at in each.program.integers), {})[point] = x
        together = parts and each.program.is_whole(_blend(parts))
        for group in [parts] if together else groups.values():
            rounded[Generated(number, _blend(group))] = ceil(sum(group.values()))
    return rounded


def _blend(parts: dict[RowAmounts, Fraction]) -> RowAmounts:
    total = sum(parts.values())
    shares = ([value * x / total for value in point] for point, x in parts.items())
    return tuple(sum(values, Fraction(0)) for values in zip(*shares, strict=True))


def dive(
    generator: Generator, subproblem: Subproblem, root: Subproblem, offer: Callable[[Copies], None]
) -> None:
    """Look for portfolios by diving, and pass each to `offer`.

    Each round keeps the whole part of the LP's solution, and generates columns for the rest.
    """
    taken: Copies = {}
    while True:
        used = usage(subproblem.space, taken)
        rest = replace(
            subproblem, limits=tuple(a - b for a, b in zip(subproblem.limits, used, strict=True))
        )
        lp = generator.relax(rest, root, proving=False)
        if lp.closed:
            return
        rounded = round_up(subproblem.space, lp.copies)
        offer({c: taken.get(c, 0) + rounded.get(c, 0) for c in taken | rounded})
        if all(x.denominator == 1 for x in lp.copies.values()):
            return
        whole = {column: floor(x) for column, x in lp.copies.items() if x >= 1}
        for column, count in (whole or {max(lp.copies, key=lp.copies.__getitem__): 1}).items():
            taken[column] = taken.get(column, 0) + count


def aspiration(root: Subproblem, goal: Fraction) -> Subproblem:
    """Return the problem of meeting the caps of the t `goal` with the least input.

    Its demand is fixed, which makes a dive much sharper.
    """
    caps = [cap or Fraction(0) for cap in replace(root, value=goal).caps]
    inputs = root.space.pool.inputs
    direction = tuple(max(ceil(cap), 0) if row < inputs else 0 for row, cap in enumerate(caps))
    limits = tuple(cap - component for cap, component in zip(caps, direction, strict=True))
    return replace(root, limits=limits, direction=direction, value=_JUST_OVER_ONE)
