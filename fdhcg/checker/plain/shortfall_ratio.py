"""Checks a question that asks for the least ratio of shortfalls, which only single units answer."""

from fractions import Fraction
from math import ceil

from fdhcg.checker.plain.checks import Cover
from fdhcg.checker.plain.replay import ProofError
from fdhcg.checker.scaling import Sides


def ratio_of(cover: Cover, unit: int, sides: Sides, numerator_rows: int) -> Fraction | None:
    """Return a unit's ratio of shortfalls, which `Question.numerator_rows` defines.

    It is None if the unit breaks an unscaled row, or if the denominator is not above 0.
    """
    numerator = denominator = Fraction(1)
    rows = zip(cover.column(unit), sides.limits, sides.direction, strict=True)
    for row, (used, limit, component) in enumerate(rows):
        if (excess := used * sides.denominator - limit) <= 0:
            continue
        if not component:
            return None
        if row < numerator_rows:
            numerator += Fraction(excess, component)
        else:
            denominator -= Fraction(excess, component)
    return numerator / denominator if denominator > 0 else None


def no_lower_ratio(cover: Cover, sides: Sides, numerator_rows: int, least: Fraction | None) -> None:
    """Raise ProofError if a unit has a ratio below `least`, or if that is None, any ratio."""
    units = [unit for unit in (*cover.kept, *cover.revived) if unit != cover.without]
    # One shortfall alone must not bring the ratio up to `least`, which rules most units out.
    most = (None, Fraction(1)) if least is None else (least - 1, 1 - 1 / least)
    rows = zip(cover.rows, sides.limits, sides.direction, strict=True)
    for row, (factors, limit, component) in enumerate(rows):
        shortfall = most[row >= numerator_rows] if component else Fraction(0)
        if shortfall is not None and sum(factors) == 1:
            cap = ceil((limit + shortfall * component) / sides.denominator)
            at, base = factors.index(1), cover.base
            units = [unit for unit in units if base[unit][at] <= cap]
    for unit in units:
        ratio = ratio_of(cover, unit, sides, numerator_rows)
        if ratio is not None and (least is None or ratio < least):
            raise ProofError(f"unit {cover.names[unit]!r} alone does better")
