"""The measures with ratios, negative outputs and weights, from their definitions."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import combinations, pairwise

from hypothesis import strategies as st

from tests.oracles.definitions import Setup


def corner_prices(width, weights):
    """The extreme rays by brute force: each meets all but one of `width` constraints exactly."""
    constraints = [[-int(at == own) for at in range(width)] for own in range(width)]
    constraints += trade_offs(width, weights)
    found = set()
    for chosen in combinations(constraints, width - 1):
        for own in range(width):
            ray = _solve([*chosen, [int(at == own) for at in range(width)]])
            if ray and all(
                sum(a * p for a, p in zip(c, ray, strict=True)) <= 0 for c in constraints
            ):
                found.add(tuple(price / sum(ray) for price in ray))
    return found


def trade_offs(width, weights):
    """Each is worth at most 0 at any allowed prices."""
    lines = []
    for a, b, low, high in weights:
        for sign, bound in ((-1, low), (1, high)):
            if bound:
                lines.append([{a: sign, b: -sign * bound}.get(at, 0) for at in range(width)])
    return lines


def _solve(lines):
    """For a right side of zeros and a last 1. None if it is singular."""
    rows = [[*map(Fraction, line), Fraction(line is lines[-1])] for line in lines]
    for at in range(len(rows)):
        if (lead := next((k for k in range(at, len(rows)) if rows[k][at]), None)) is None:
            return None
        rows[at], rows[lead] = rows[lead], rows[at]
        rows[at] = pivot = [entry / rows[at][at] for entry in rows[at]]
        rows = [
            row if row is pivot else [a - row[at] * b for a, b in zip(row, pivot, strict=True)]
            for row in rows
        ]
    return [row[-1] for row in rows]


@dataclass(frozen=True)
class Restricted(Setup):
    """A ratio is among `fixed` too. Each of `weights` is two variables and the ends of a range."""

    ratios: tuple = ()
    weights: tuple = ()

    def options(self):
        names = self.names
        return super().options() | {
            "fixed": [names[at] for at in self.fixed if at not in self.ratios],
            "ratio": [names[at] for at in self.ratios],
            "allow_negative": True,
            "weights": [
                f"{names[a]}/{names[b]}={float(low or 0) or ''}..{float(high or 0) or ''}"
                for a, b, low, high in self.weights
            ],
        }

    def peers(self, own, rows):
        """Those that qualify, with their ratios put at 0. See `subject`."""
        signs = self.signs
        good = (r for r in rows if all(signs[at] * (r[at] - own[at]) <= 0 for at in self.ratios))
        return [self.subject(row) for row in good]

    def subject(self, own):
        return tuple(0 if at in self.ratios else amount for at, amount in enumerate(own))

    @cached_property
    def prices(self):
        rays, width = [], len(self.factors)
        for start, end in pairwise((0, self.inputs, self.capped, width)):
            own = [
                (a - start, b - start, *ends) for a, b, *ends in self.weights if start <= a < end
            ]
            for ray in corner_prices(end - start, own) if start < end else ():
                rays.append([*[0] * start, *ray, *[0] * (width - end)])
        return rays

    def enumerated(self, own, rows, hull="frh"):
        """With the unit among the rows, no portfolio matters that costs more at all its prices."""
        rows, own = self.peers(own, rows), self.subject(own)
        inner = [sum(ray[at] for ray in self.prices) for at in range(self.inputs)]
        if self.measure == "cost":
            inner = self.factors[: self.inputs]

        def affordable(_, total, __):
            return sum(p * (a - b) for p, a, b in zip(inner, total, own, strict=False)) <= 0

        return self.best(rows if hull == "fdh" else self._grow(rows, affordable), own)

    def value(self, total, own):
        gaps = [s * (a - b) for s, a, b in zip(self.signs, own, total, strict=True)]
        if self.measure.startswith("sbm"):
            less, more = (
                sum(Fraction(gaps[at], abs(own[at]) * len(side)) for at in side)
                for side in self.counted(own)
            )
            return (1 - less) / Fraction(1 + more) if min(gaps) >= 0 else None
        if self.measure in ("cost", "revenue"):
            moved = self.free("input" if self.measure == "cost" else "output")
            size = abs(sum(self.factors[at] * own[at] for at in moved))
            lines = [(sum(self.factors[at] * gaps[at] for at in moved), size)]
            lines += ((gap, 0) for at, gap in enumerate(gaps) if at not in moved)
        else:
            steps = self.steps(own)
            if not self.is_directional:
                steps = [step * (at in self.free(self.measure)) for at, step in enumerate(steps)]
            lines = [
                [sum(p * a for p, a in zip(ray, each, strict=True)) for each in (gaps, steps)]
                for ray in self.prices
            ]
        if any(gap < 0 for gap, step in lines if not step):
            return None
        gains = [Fraction(gap) / step for gap, step in lines if step]
        return self.neutral - self.sense * min(gains) if gains else "unbounded"


@st.composite
def restricted_setups(draw, measure, whole, units=(3, 6)):
    inputs, bads, outputs = (
        draw(st.integers(1, 3)),
        draw(st.integers(0, 1)),
        draw(st.integers(1, 3)),
    )
    width, least = inputs + bads + outputs, draw(st.sampled_from([0, -4]))
    lowest = [2, *[0] * (inputs + bads - 1), *[least] * outputs]
    rows = [
        tuple(draw(st.integers(low, 7)) for low in lowest) for _ in range(draw(st.integers(*units)))
    ]
    factors = tuple(Fraction(draw(st.integers(1, 8)), 2) for _ in range(width))
    spare = [at for at in range(1, width) if at != inputs + bads]
    kinds = {at: draw(st.sampled_from(["plain", "plain", "ratio", "fixed"])) for at in spare}
    ratios = tuple(at for at in spare if kinds[at] == "ratio")
    fixed = tuple(at for at in spare if kinds[at] != "plain")
    weights = []
    for side in (
        ()
        if measure.startswith(("sbm", "cost", "revenue"))
        else (range(inputs), range(inputs + bads, width))
    ):
        for a, b in combinations([at for at in side if at not in ratios], 2):
            low, high = (
                draw(st.sampled_from([0, 1, Fraction(1, 2)])),
                draw(st.sampled_from([0, 1, 3])),
            )
            alike = (a in fixed) == (b in fixed)
            weights += [(b, a, low, high)] if alike and (low or high) else []
    setup = Restricted(
        tuple(rows), inputs, bads, measure, factors, fixed, None, None, ratios, tuple(weights)
    )
    limits = {
        name: draw(st.sampled_from([None, None, 1, 3])) for name in ("max_copies", "max_total")
    }
    return replace(setup, **limits) if whole else setup
