"""The same measure on three other hulls: one unit (FDH), convex mixes (VRS), any mixes (CRS)."""

from collections.abc import Sequence
from fractions import Fraction

from fdhcg.analyses.measures.measure import Score, Subject
from fdhcg.analyses.scores import AddOn, Scores
from fdhcg.model.declared import declares, option
from fdhcg.model.findings import Section, rational
from fdhcg.model.hull import Hull
from fdhcg.model.question import Asking
from fdhcg.model.request import StudyOptions

_HULLS: tuple[Hull, ...] = "fdh", "vrs", "crs"
ByHull = dict[Hull, Fraction | None]


class Comparison(AddOn[ByHull]):
    @declares
    class Options(StudyOptions):
        compare: bool = option(False, "Add the FDH, VRS and CRS scores.")

    def __init__(self, options: Options, scores: Scores) -> None:
        super().__init__(options, scores)
        self.study.require_observed("--compare")

    def ask(self, unit: int, score: Score) -> Asking[ByHull]:
        subject, peers = Subject.of(self.study, unit), self.study.peers_of(unit)
        values = {}
        for hull in _HULLS:
            other = yield from self.measure.score(hull, subject, peers._replace(hull=hull))
            values[hull] = other.proven
        return values

    def tabulate(self, found: Sequence[ByHull]) -> Section:
        pairs = (rational(hull, (values[hull] for values in found)) for hull in _HULLS)
        numbers, exact = zip(*pairs, strict=True)
        return Section([*numbers, *exact])

    def describe(self) -> list[str]:
        return ["FDH, VRS and CRS scores too"]
