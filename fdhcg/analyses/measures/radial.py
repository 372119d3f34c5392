"""Farrell's measure: all inputs shrink to θ times their size, or all outputs grow to φ times."""

from fractions import Fraction

from fdhcg.analyses.measures.measure import Measure, Subject
from fdhcg.model.question import Form, Number
from fdhcg.model.study import Study


class Radial(Measure):
    def __init__(self, study: Study, orientation: str) -> None:
        super().__init__(study)
        self.orientation, self.phrase = orientation, f"{orientation} orientation"
        self.sense, self.symbol = (1, "theta") if orientation == "input" else (-1, "phi")
        self.scaled = self._free(orientation)

    def form(self, subject: Subject, score: Fraction | None = None) -> Form:
        limits: list[Number] = [*self._usage(subject)]
        direction: list[Number] = [0] * len(limits)
        for at in self.scaled:
            limits[at], direction[at] = 0, subject.amounts[at]
        return Form(self.study.plain_rows, tuple(limits), tuple(direction))
