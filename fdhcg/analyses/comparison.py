"""The same measure on three other hulls: one unit (FDH), convex mixes (VRS), any mixes (CRS)."""

from collections.abc import Sequence
from fractions import Fraction

from fdhcg.analyses.measures.measure import Score, Subject
from fdhcg.analyses.scores import AddOn, Scores
from fdhcg.model.declared import declares, option
from fdhcg.model.findings import Section, rational
from fdhcg.model.question import Asking, Hull
from fdhcg.model.request import StudyOptions

_HULLS: dict[str, Hull] = {"fdh": "single", "vrs": "convex", "crs": "linear"}
ByHull = dict[str, Fraction | None]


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
        for model, hull in _HULLS.items():
            other = yield from self.measure.score(model, subject, peers._replace(hull=hull))
            values[model] = other.proven
        return values

    def tabulate(self, found: Sequence[ByHull]) -> Section:
        pairs = (rational(model, (values[model] for values in found)) for model in _HULLS)
        numbers, exact = zip(*pairs, strict=True)
        return Section([*numbers, *exact])

    def describe(self) -> list[str]:
        return ["FDH, VRS and CRS scores too"]
