"""The same measure on the four main hulls: FRH, FDH, VRS and CRS."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from fdhcg.analyses.measures.measure import Score
from fdhcg.analyses.scores import AddOn, Scores
from fdhcg.model.answer import Asking
from fdhcg.model.blocks import QuestionBlock
from fdhcg.model.declared import declares, option
from fdhcg.model.findings import Section, rational
from fdhcg.model.hull import Hull
from fdhcg.model.question import Peers
from fdhcg.model.request import StudyOptions

ByHull = dict[Hull, Fraction | None]


class Comparison(AddOn[ByHull]):
    """--compare scores each unit again on each of `hulls`."""

    @declares
    class Options(StudyOptions):
        compare: bool = option(False, "Add the FDH, VRS and CRS scores, and FRH's on another hull.")

    def __init__(self, options: Options, scores: Scores) -> None:
        super().__init__(options, scores)
        further: tuple[Hull, ...] = () if self.study.model.hull.whole_copies else (Hull.FRH,)
        self.hulls: tuple[Hull, ...] = (*further, Hull.FDH, Hull.VRS, Hull.CRS)

    def peer_sets(self) -> Iterable[Peers]:
        return self._peers_on(*self.hulls[:-1])  # CRS shares the set of another

    def blocks(self, cases: Sequence[int]) -> Iterable[QuestionBlock]:
        return self._blocks_on(self.hulls, cases)

    def ask(self, unit: int, score: Score) -> Asking[ByHull]:
        values = {}
        for hull in self.hulls:
            other = yield from self._score_on(hull, unit, score)
            values[hull] = other.proven
        return values

    def tabulate(self, found: Sequence[ByHull]) -> Section:
        pairs = (rational(hull.value, (values[hull] for values in found)) for hull in self.hulls)
        numbers, exact = zip(*pairs, strict=True)
        return Section([*numbers, *exact])

    def describe(self) -> str:
        return f"a comparison of hulls ({', '.join(hull.upper() for hull in self.hulls)})"
