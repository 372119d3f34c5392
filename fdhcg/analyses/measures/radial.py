"""Farrell's measure: all inputs shrink to θ times their size, or all outputs grow to φ times.

A negative output y grows by the same share of its size, to y + (φ - 1)·|y|.
"""

from fractions import Fraction

from fdhcg.analyses.measures.measure import Measure, Subject
from fdhcg.model.question import Form, Number
from fdhcg.model.study import Amounts, Study


class Radial(Measure):
    def __init__(self, study: Study, orientation: str) -> None:
        super().__init__(study)
        self.orientation = orientation
        self.phrase = f"the radial measure in {orientation} orientation"
        self.sense, self.symbol = (1, "theta") if orientation == "input" else (-1, "phi")
        self.scaled = self._free(orientation)
        self._require_fixed_apart(self.scaled)

    def form(self, subject: Subject, score: Fraction | None = None) -> Form:
        limits: list[Number] = [*self._usage(subject)]
        direction: list[Number] = [0] * len(limits)
        for at in self.scaled:
            own = subject.amounts[at]
            limits[at], direction[at] = (0, own) if own.numerator >= 0 else (-2 * own, -own)
        return Form(self.study.variables.plain_rows, tuple(limits), tuple(direction))

    def moved(self, amounts: Amounts, score: Fraction) -> Amounts:
        """To where the score puts them."""
        return tuple(
            a + (score - 1) * abs(a) if at in self.scaled else a for at, a in enumerate(amounts)
        )
