"""The measures as the manual defines them, by enumeration. Shares nothing with the package."""

from dataclasses import dataclass, replace
from fractions import Fraction

import pandas as pd
from hypothesis import strategies as st


@dataclass(frozen=True)
class Setup:
    """Each row is inputs, bads, outputs. `measure` is one of MEASURES."""

    rows: tuple
    inputs: int
    bads: int
    measure: str
    factors: tuple  # a price, or a step of the direction, for each column
    fixed: tuple = ()
    max_copies: int | None = None
    max_total: int | None = None

    @property
    def capped(self):
        return self.inputs + self.bads

    @property
    def signs(self):
        return [1 if at < self.capped else -1 for at in range(len(self.factors))]

    @property
    def names(self):
        counts = {"x": self.inputs, "b": self.bads, "y": len(self.factors) - self.capped}
        return [f"{letter}{n}" for letter, count in counts.items() for n in range(count)]

    @property
    def is_directional(self):
        return self.measure == "both" or self.measure.startswith("direction")

    @property
    def sense(self):
        return -1 if self.is_directional or self.measure in ("output", "revenue") else 1

    @property
    def neutral(self):
        return 0 if self.is_directional else 1

    def free(self, side):
        places = {
            "input": range(self.inputs),
            "output": range(self.capped, len(self.factors)),
            "both": range(len(self.factors)),
        }
        return [at for at in places[side] if at not in self.fixed]

    def frame(self, rows=None, prefix="u", **columns):
        cells = [[f"{prefix}{n}", *map(str, row)] for n, row in enumerate(rows or self.rows)]
        return pd.DataFrame(cells, columns=["dmu", *self.names]).assign(**columns)

    def options(self):
        names, measure = self.names, self.measure
        options = {
            "inputs": names[: self.inputs],
            "bad": names[self.inputs : self.capped],
            "outputs": names[self.capped :],
            "fixed": [names[at] for at in self.fixed],
            "max_copies": self.max_copies,
            "max_total": self.max_total,
        }
        if measure in ("cost", "revenue", "direction"):
            side = {"cost": "input", "revenue": "output", "direction": "both"}[measure]
            factors = {names[at]: float(self.factors[at]) for at in self.free(side)}
            if measure == "direction":
                return options | {"direction": factors}
            return options | {"measure": measure, "prices": factors}
        kind, _, orientation = measure.rpartition("-")
        return options | {"measure": kind or "radial", "orientation": orientation}

    def totals(self, rows, own):
        """The totals of all portfolios that could matter to `own`."""
        if self.measure in ("output", "revenue") or self.measure.startswith("sbm"):
            return self.within(rows, own[: self.inputs])
        if self.measure in ("input", "cost"):
            return self._covering(rows, own)
        slack = max(
            (y / step for y, step in zip(own, self.steps(own), strict=True) if step), default=0
        )
        budget = [x + slack * step for x, step in zip(own, self.steps(own), strict=True)]
        demands = any(
            y and not step
            for y, step in list(zip(own, self.steps(own), strict=True))[self.capped :]
        )
        return self.within(rows, budget[: self.inputs]) | (
            self._covering(rows, own) if demands else set()
        )

    def within(self, rows, budget):
        return self._grow(
            rows, lambda old, new, row: all(a <= b for a, b in zip(new, budget, strict=False))
        )

    def _covering(self, rows, own):
        outputs = range(self.capped, len(own))
        return self._grow(
            rows, lambda old, new, row: any(row[at] and old[at] < own[at] for at in outputs)
        )

    def _grow(self, rows, allowed):
        found = {((0,) * len(self.factors), 0)}
        for row in rows:
            for total, count in list(found):
                for _ in range(self.max_copies or 10**6):
                    new = tuple(a + b for a, b in zip(total, row, strict=True))
                    count += bool(self.max_total)
                    if not allowed(total, new, row) or count > (self.max_total or 0):
                        break
                    found.add((total := new, count))
        return {total for total, _ in found}

    def steps(self, own):
        amounts = self.factors if self.measure == "direction" else own
        still = {"input": range(self.inputs, len(own)), "output": range(self.inputs)}
        held = (*self.fixed, *still.get(self.measure.removeprefix("directional-"), ()))
        return [Fraction(0 if at in held else abs(a)) for at, a in enumerate(amounts)]

    def value(self, total, own):
        """The score that a total shows; None if it does not qualify."""
        measure = self.measure
        slacks = [
            (mine - have) * (1 if at < self.capped else -1)
            for at, (have, mine) in enumerate(zip(total, own, strict=True))
        ]
        if measure in ("cost", "revenue"):
            moved = self.free("input" if measure == "cost" else "output")
            worth, own_worth = (sum(self.factors[at] * v[at] for at in moved) for v in (total, own))
            values = [Fraction(worth) / own_worth] if own_worth else []
            if not own_worth and measure == "cost":
                moved = []
        elif self.is_directional:
            moved = [at for at, step in enumerate(self.steps(own)) if step]
            values = [slacks[at] / self.steps(own)[at] for at in moved]
        elif measure.startswith("sbm"):
            moved, side = [], measure.removeprefix("sbm-")
            shares = {at: Fraction(slacks[at]) / own[at] for at in self.free("both") if own[at]}
            saved = [s for at, s in shares.items() if at < self.inputs and side != "output"]
            gained = [s for at, s in shares.items() if at >= self.inputs and side != "input"]
            if min(slacks) < 0:
                return None
            values = [
                (1 - Fraction(sum(saved), len(saved) or 1))
                / (1 + Fraction(sum(gained), len(gained) or 1))
            ]
        else:
            moved = [at for at in self.free(measure) if own[at]]
            values = [Fraction(total[at]) / own[at] for at in moved]
        if any(slack < 0 for at, slack in enumerate(slacks) if at not in moved):
            return None
        return (max if self.sense > 0 else min)(values, default="unbounded")

    def best(self, totals, own):
        values = {self.value(total, own) for total in totals} - {None}
        return (min if self.sense > 0 else max)(values, default="infeasible")

    def counted(self, own):
        """The inputs, and the other variables, that a slacks-based measure has in its means."""
        side, places = (
            self.measure.removeprefix("sbm-"),
            [at for at in self.free("both") if own[at]],
        )
        return (
            [at for at in places if at < self.inputs and side != "output"],
            [at for at in places if at >= self.inputs and side != "input"],
        )

    def delta(self, total, own):
        """Tone's super-efficiency against one total; None if it does not qualify."""
        short = [max(s * (a - b), 0) for s, a, b in zip(self.signs, total, own, strict=True)]
        sides = self.counted(own)
        if any(gap and at not in sides[0] + sides[1] for at, gap in enumerate(short)):
            return None
        more, less = (sum(Fraction(short[at], abs(own[at]) * len(p)) for at in p) for p in sides)
        return (1 + more) / Fraction(1 - less) if less < 1 else None

    def least_delta(self, own, rows, totals=None):
        if totals is None:
            totals = self._covering(rows, own) | self.within(rows, own[: self.inputs])
        return min({self.delta(total, own) for total in totals} - {None}, default="infeasible")

    def edge(self, own, score, at):
        """What a portfolio that achieves the score may have of a variable. None if it is priced."""
        if self.is_directional:
            return own[at] - self.signs[at] * score * self.steps(own)[at]
        side = {"cost": "input", "revenue": "output"}.get(self.measure, self.measure)
        if side.startswith("sbm") or at not in self.free(side):
            return own[at]
        return own[at] * score if side == self.measure else None

    def score(self, own, rows=None):
        return self.best(self.totals(self.rows if rows is None else rows, own), own)

    def radial(self, orientation):
        return replace(self, measure=orientation)


MEASURES = [
    "input",
    "output",
    "both",
    "direction",
    "directional-input",
    "directional-output",
    "sbm-input",
    "sbm-output",
    "sbm-both",
    "cost",
    "revenue",
]


@st.composite
def setups(draw, measure, units=(2, 5), plain=False):
    """Small numbers, so that there are zeros and ties."""
    inputs, outputs = draw(st.integers(1, 2)), draw(st.integers(1, 2))
    bads = 0 if plain else draw(st.integers(0, 1))
    width, rows = inputs + bads + outputs, []
    for _ in range(draw(st.integers(*units))):
        needed = draw(st.integers(0, inputs - 1))
        rows.append(tuple(draw(st.integers(2 * (at == needed), 7)) for at in range(width)))
    factors = tuple(Fraction(draw(st.integers(1, 8)), 2) for _ in range(width))
    if plain:
        return Setup(tuple(rows), inputs, bads, measure, factors)
    spare = [1] * (inputs > 1) + [width - 1] * (outputs > 1)
    fixed = tuple(at for at in spare if draw(st.integers(0, 3)) == 3)
    limits = (draw(st.sampled_from([None, None, 1, 2, 3])) for _ in "ct")
    return Setup(tuple(rows), inputs, bads, measure, factors, fixed, *limits)
