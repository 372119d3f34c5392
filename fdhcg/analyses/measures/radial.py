"""Farrell's measure: all inputs shrink to θ times their size, or all outputs grow to φ times.

A negative output y grows by the same share of its size, to y + (φ - 1)·|y|.
"""

from collections.abc import Sequence
from fractions import Fraction

from fdhcg.analyses import literature
from fdhcg.analyses.measures.measure import Measure, Subject
from fdhcg.analyses.measures.wording import Wording
from fdhcg.model.drawing import Passage
from fdhcg.model.figures import percent
from fdhcg.model.packed import Ratios
from fdhcg.model.question import Form, Number
from fdhcg.model.study import Amounts, Study


class Radial(Measure):
    """θ in input orientation, and φ in output orientation. `scaled` are the moving variables."""

    def __init__(self, study: Study, orientation: str) -> None:
        super().__init__(study, orientation)
        self.phrase = f"the radial measure in {orientation} orientation"
        self.sense, self.symbol = (1, "theta") if orientation == "input" else (-1, "phi")
        self.scaled = self.moved_in_blocks = self.movable()
        self._require_fixed_apart(self.scaled)

    def form(self, subject: Subject, score: Fraction | None = None) -> Form:
        limits: list[Number] = [*self.own_usage(subject)]
        direction: list[Number] = [0] * len(limits)
        for at in self.scaled:
            own = subject.amounts[at]
            limits[at], direction[at] = (0, own) if own.numerator >= 0 else (-2 * own, -own)
        return Form(self.study.variables.plain_rows, tuple(limits), tuple(direction))

    def efficiencies(self, scores: Ratios) -> Sequence[Fraction | float | None]:
        """θ is its own efficiency, and that of φ is 1/φ, so neither needs any arithmetic."""
        if self.sense > 0:
            return scores
        if min(scores.tops) > 0:
            return Ratios(scores.bottoms, scores.tops)
        return super().efficiencies(scores)

    def moved(self, amounts: Amounts, score: Fraction) -> Amounts:
        """The amounts, with those that the measure scales moved as far as the score says."""
        return tuple(
            a + (score - 1) * abs(a) if at in self.scaled else a for at, a in enumerate(amounts)
        )

    def wording(self) -> Wording:
        side = self.orientation
        method = Passage(
            f"Efficiency was measured radially in {side} orientation (Farrell, 1957), as the "
            f"{'least' if side == 'input' else 'greatest'} factor by which the {side}s can be "
            "multiplied while some portfolio still does at least as well.",
            [literature.FARRELL],
        )
        if side == "input":
            return Wording(
                "A score of 0.8 means that some portfolio makes at least the unit's outputs with "
                "at most 80% of each input.",
                method,
                lambda share, whose: f"make {whose} outputs with {percent(share)} less input",
            )
        return Wording(
            "A score of 1.25 means that some portfolio makes at least 25% more of each output "
            "from the unit's inputs. Its efficiency is 1/1.25.",
            method,
            lambda share, whose: f"make {percent(share)} more output from {whose} inputs",
        )
