"""duals.csv: the optimal prices of the LP relaxation, in which fractions of units are allowed."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from fdhcg.analyses.measures.measure import Score, Subject
from fdhcg.analyses.scores import AddOn, Scores
from fdhcg.model.cells import rounded
from fdhcg.model.findings import Section, Sheet, number, text
from fdhcg.model.question import Asking


class LpDuals(NamedTuple):
    multipliers: tuple[Decimal, ...]
    bound: Decimal | None


class Duals(AddOn[LpDuals]):
    @classmethod
    def is_wanted(cls, options: Any, scores: Scores, *, files: bool) -> bool:
        return files

    def ask(self, unit: int, score: Score) -> Asking[LpDuals]:
        peers = self.study.peers_of(unit)._replace(hull="crs")
        relaxed = yield from self.measure.score(
            "duals", Subject.of(self.study, unit), peers, priced=True
        )
        # Exact prices run to hundreds of digits, of which the certificate has all.
        bound = None if relaxed.proven is None else rounded(relaxed.proven)
        return LpDuals(relaxed.multipliers, bound)

    def tabulate(self, found: Sequence[LpDuals]) -> Section:
        table = self.study.table
        multipliers = (
            number(
                f"{'u' if at < table.capped else 'v'}_{name}",
                (each.multipliers[at] if each.multipliers else None for each in found),
            )
            for at, name in enumerate(table.variables)
        )
        bound = number("lp_bound", (each.bound for each in found))
        return Section(
            sheets=[Sheet("duals", [text("dmu", self.scores.names), *multipliers, bound])]
        )
