"""Weight restrictions: ranges on ratios of weights, and the extreme rays of the weights allowed."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from math import gcd
from typing import NamedTuple

from fdhcg.model.errors import FdhcgError
from fdhcg.model.labels import join_names, split_names
from fdhcg.model.option_numbers import UNSIGNED, require_within_limits
from fdhcg.model.patterns import deferred
from fdhcg.model.problem import Vector
from fdhcg.model.wording import listed

_RANGE = deferred(rf"({UNSIGNED})? *\.\. *({UNSIGNED})?|({UNSIGNED})")


class WeightRange(NamedTuple):
    """The weight of `top` over that of `bottom` lies between the ends, which are as typed."""

    top: str
    bottom: str
    low: str
    high: str

    @classmethod
    def read(cls, entry: str) -> "WeightRange":
        """Read an entry of --weights, such as a/b=0.5..2, or raise FdhcgError."""
        pair, _, span = entry.rpartition("=")
        names, ends = split_names(pair, "/"), _RANGE.fullmatch(span.strip())
        if len(names) != 2 or not ends or not any(ends.groups()):
            raise FdhcgError(
                f"--weights {entry!r} is not of the form a/b=0.5..2, where either end may be left "
                "out. Repeat the option for each range, and put a title that holds a / in double "
                "quotes."
            )
        for end in filter(None, ends.groups()):
            require_within_limits(end, "--weights")
        weights = cls(names[0], names[1], ends[1] or ends[3] or "", ends[2] or ends[3] or "")
        if weights.high and not 0 < Fraction(weights.high) >= Fraction(weights.low or 0):
            raise FdhcgError(
                f"--weights {entry!r}: the upper end must be above 0, and not below the lower one."
            )
        return weights

    def __str__(self) -> str:
        return f"{join_names([self.top, self.bottom], '/')}={self.low}..{self.high}"


def extreme_rays(
    ranges: Sequence[WeightRange], variables: Sequence[str], most: int
) -> list[Vector]:
    """The extreme rays of the cone of weights that the ranges allow, in least whole numbers.

    They are found by the double description method. More than `most` rays that tie columns together
    are refused, and so are ranges that contradict each other.
    """
    count = len(variables)
    # With each ray: the constraints that it meets with equality. The first ones are p >= 0.
    rays = {
        tuple(int(at == own) for at in range(count)): set(range(count)) - {own}
        for own in range(count)
    }
    for number, (a, b, bound) in enumerate(_constraints(ranges, variables), count):
        excess = {ray: ray[a] * bound.denominator - ray[b] * bound.numerator for ray in rays}
        kept = {
            ray: tight | ({number} if not excess[ray] else set())
            for ray, tight in rays.items()
            if excess[ray] <= 0
        }
        inside, outside = ([ray for ray in rays if sign * excess[ray] > 0] for sign in (-1, 1))
        for one, other in product(inside, outside):
            shared = rays[one] & rays[other]
            if len(shared) >= count - 2 and sum(shared <= tight for tight in rays.values()) == 2:
                between = [
                    x * excess[other] - y * excess[one] for x, y in zip(one, other, strict=True)
                ]
                kept[tuple(entry // gcd(*between) for entry in between)] = shared | {number}
        if len(rays := kept) > 4 * most + count:
            break
    if sum(sum(map(bool, ray)) > 1 for ray in rays) > most:
        raise FdhcgError(
            f"--weights: these ranges have more than {most} extreme sets of weights, the limit on "
            "this hull. Each range with two ends can double them, so leave out a range or an end."
        )
    if weightless := [name for at, name in enumerate(variables) if not any(r[at] for r in rays)]:
        raise FdhcgError(
            f"--weights: the ranges contradict each other, since only a weight of 0 for "
            f"{listed(list(map(repr, weightless)))} meets them all."
        )
    return sorted(rays, reverse=True)


def _constraints(
    ranges: Sequence[WeightRange], variables: Sequence[str]
) -> Iterator[tuple[int, int, Fraction]]:
    """Yield each end of a range as (a, b, bound): a's weight is at most `bound` times b's."""
    for each in ranges:
        top, bottom = variables.index(each.top), variables.index(each.bottom)
        if each.high:
            yield top, bottom, Fraction(each.high)
        if Fraction(each.low or 0):
            yield bottom, top, 1 / Fraction(each.low)
