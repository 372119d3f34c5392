"""duals.csv: the optimal multipliers of the hull if it is convex, and otherwise of CRS."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from fdhcg.analyses.analysis import proven
from fdhcg.analyses.measures.measure import Score, Subject
from fdhcg.analyses.scores import AddOn, Scores
from fdhcg.model.answer import Asking
from fdhcg.model.cells import rounded
from fdhcg.model.findings import Section, Sheet, number, text
from fdhcg.model.hull import Hull
from fdhcg.model.question import Peers


class LpDuals(NamedTuple):
    """A unit's multipliers, and its score in the LP. Both are empty unless that is optimal."""

    multipliers: tuple[Decimal, ...]
    bound: Decimal | None


class Duals(AddOn[LpDuals]):
    """Writes the multipliers. Off the convex hulls that takes one more question, under CRS."""

    sheets = proven("duals")

    @classmethod
    def is_wanted(cls, options: Any, scores: Scores, *, files: bool) -> bool:
        return files

    def peer_sets(self) -> Iterable[Peers]:
        return (
            self._peers_on(Hull.CRS)
            if self.study.model.hull.single_unit and not self.study.variables.lack_of_volumes
            else ()
        )

    def ask(self, unit: int, score: Score) -> Asking[LpDuals]:
        if self.study.variables.lack_of_volumes:
            return LpDuals((), None)
        if not self.study.model.hull.is_convex:
            subject, peers = Subject.of(self.study, unit), self.study.reference_set.peers_of(unit)
            score = yield from self.measure.score(
                "duals", subject, peers._replace(hull=Hull.CRS), with_multipliers=True
            )
        # Exact prices run to hundreds of digits, of which the certificate has all.
        return LpDuals(score.multipliers, None if score.proven is None else rounded(score.proven))

    def tabulate(self, found: Sequence[LpDuals]) -> Section:
        table, ratios = self.study.table, self.study.variables.ratios
        names = [f"{'u' if at < table.capped else 'v'}_{n}" for at, n in enumerate(table.variables)]
        names += ["u0"] if self.study.model.hull.is_convex else []
        multipliers = (
            number(
                name,
                (
                    each.multipliers[at] if each.multipliers and at not in ratios else None
                    for each in found
                ),
            )
            for at, name in enumerate(names)
        )
        bound = number("lp_bound", (each.bound for each in found))
        return Section(
            sheets=[Sheet("duals", [text("dmu", self.scores.names), *multipliers, bound])]
        )
