"""Checks a pricing proof: that no usable point of one production set gains more than is stated."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor, gcd, lcm

from fdhcg.certificates.set_trees import PRICING_DEPTH, SetStep
from fdhcg.checker.plain.replay import ProofError
from fdhcg.model.question import Number
from fdhcg.model.technology import ProductionSet

SparseRow = tuple[Mapping[int, int], Number]  # Σ coefficient·variable <= limit
Bounds = dict[tuple[int, int], Number]  # (variable, sign) -> the most that sign·variable can be


@dataclass(frozen=True)
class PricingClaim:
    """Σ worth·variable, less the toll of each box that holds the point, is at most `gain`.

    A variable in `demands` counts only up to that amount. The claim leaves out the points that
    exceed `caps`, break one of the `cuts`, or lie in a `barred` box.
    """

    worth: Sequence[Fraction]
    tolls: Sequence[tuple[Bounds, int]]
    gain: Fraction
    demands: Mapping[int, Fraction]
    caps: Mapping[int, Fraction]
    cuts: Sequence[SparseRow]
    barred: Sequence[Bounds]


def whole_row(terms: Mapping[int, Fraction], limit: Fraction) -> SparseRow:
    """The same inequality, with whole coefficients that have no common factor."""
    top = gcd(*(a.numerator for a in terms.values())) or 1
    step = Fraction(top, lcm(*(a.denominator for a in terms.values())))
    return {variable: int(a / step) for variable, a in terms.items()}, limit / step


class PricingChecker:
    """Checks pricing proofs against the bounds and constraints of one production set."""

    def __init__(self, source: ProductionSet) -> None:
        self.name = source.name
        number = {name: at for at, name in enumerate(source.variables)}
        self.integers = {number[name] for name in source.integers}
        self.rows = [
            whole_row({number[name]: a for name, a in each.coefficients.items()}, each.limit)
            for each in source.constraints
        ]
        self.bounds: Bounds = {}
        for name, (low, high) in source.bounds.items():
            at = number[name]
            self.bounds[at, -1] = -ceil(low) if at in self.integers else -low
            if high is not None:
                self.bounds[at, 1] = floor(high) if at in self.integers else high

    def check(self, claim: PricingClaim, next_step: Callable[[], SetStep]) -> None:
        """Read one proof from `next_step`, and raise ProofError unless it shows the claim.

        A split leaves no point out, so the leaves cover the set. Malformed steps raise ValueError.
        """
        bounds = dict(self.bounds)
        for at, cap in claim.caps.items():
            bounds[at, 1] = min(
                bounds.get((at, 1), cap), floor(cap) if at in self.integers else cap
            )
        splits: list[SparseRow] = []
        # For each split above: its second side while that is still to come, and how to undo it.
        path: list[tuple[SparseRow | None, tuple[int, int] | None, Number | None]] = []

        def enter(side: SparseRow, second: SparseRow | None) -> None:
            form, limit = side
            if len(form) == 1 and abs((key := next(iter(form.items())))[1]) == 1:
                path.append((second, key, bounds.get(key)))
                bounds[key] = min(bounds.get(key, limit), limit)
            else:
                path.append((second, None, None))
                splits.append(side)

        def leave() -> SparseRow | None:
            second, key, before = path.pop()
            if key is None:
                splits.pop()
            elif before is None:
                del bounds[key]
            else:
                bounds[key] = before
            return second

        while True:
            match next_step():
                case "split", [limit, *terms]:
                    form = _pairs(terms)
                    if not form.keys() <= self.integers:
                        raise ProofError("a split is on a variable that need not be whole")
                    if len(path) >= PRICING_DEPTH:
                        raise ValueError(f"a pricing proof is more than {PRICING_DEPTH:,} deep")
                    enter((form, limit), ({at: -a for at, a in form.items()}, -limit - 1))
                case "leaf", [scale, *multiples]:
                    self._check_leaf(claim, bounds, splits, scale, multiples)
                    while path:
                        if second := leave():
                            enter(second, None)
                            break
                    else:
                        return
                case _:
                    raise ProofError(f"the pricing proof for {self.name!r} leaves a part open")

    def _check_leaf(
        self,
        claim: PricingClaim,
        bounds: Bounds,
        splits: list[SparseRow],
        scale: int,
        terms: list[int],
    ) -> None:
        """Check that a leaf's multiples of rows, with the bounds, limit the gain as claimed.

        With a `scale` of 0 they must show instead that the leaf has no point.
        """
        empty = any(high < -bounds[at, -1] for (at, sign), high in bounds.items() if sign > 0)
        if empty or any(_within(bounds, box) for box in claim.barred):
            return
        multiples = _pairs(terms)
        if min([scale, *multiples.values()]) < 0:
            raise ProofError("a leaf has a negative multiplier")
        # scale·gain <= most + Σ rest·variable holds at each stage.
        rest: dict[int, Number] = {at: scale * worth for at, worth in enumerate(claim.worth)}
        most: Number = -scale * _toll(claim, bounds) if scale else 0
        for number, multiple in multiples.items():
            form, limit = self._row(claim, splits, number)
            if number in claim.demands and multiple > scale * claim.worth[number]:
                raise ProofError("a leaf clips more of an output than it is worth")
            most += multiple * limit
            for at, a in form.items():
                rest[at] = rest.get(at, 0) - multiple * a
        for at, left in rest.items():
            if left:
                if (bound := bounds.get((at, 1 if left > 0 else -1))) is None:
                    raise ProofError(f"a leaf leaves the gain in {self.name!r} without a limit")
                most += max(left, -left) * bound
        if most * claim.gain.denominator > scale * claim.gain.numerator or (not scale and not most):
            shown = "gains no more than is stated" if scale else "has no point there"
            raise ProofError(f"a leaf's multipliers do not show that {self.name!r} {shown}")

    def _row(self, claim: PricingClaim, splits: list[SparseRow], number: int) -> SparseRow:
        if number in claim.demands:
            return {number: 1}, claim.demands[number]
        first = len(claim.worth)
        for rows, index in (
            (splits, -1 - number),
            (self.rows, number - first),
            (claim.cuts, number - first - len(self.rows)),
        ):
            if 0 <= index < len(rows):
                return rows[index]
        raise ProofError("a leaf names a row that is not there")


def _pairs(numbers: list[int]) -> dict[int, int]:
    if 2 * len(pairs := dict(zip(numbers[::2], numbers[1::2], strict=False))) != len(numbers):
        raise ValueError("a step has half a pair, or names something twice")
    return pairs


def _toll(claim: PricingClaim, bounds: Bounds) -> int:
    """Return the sum of the tolls of the boxes that hold a leaf, which must straddle none."""
    total = 0
    for box, toll in claim.tolls:
        if _within(bounds, box):
            total += toll
        elif not any(
            (at, -sign) in bounds and -bounds[at, -sign] > limit
            for (at, sign), limit in box.items()
        ):
            raise ProofError("a leaf lies partly inside and partly outside the box of a branch")
    return total


def _within(bounds: Bounds, box: Bounds) -> bool:
    return all(key in bounds and bounds[key] <= limit for key, limit in box.items())
