"""The second phase: among the portfolios that achieve the score, the one with the most slack."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from fdhcg.analyses.measures.measure import Score, Subject
from fdhcg.analyses.scores import AddOn, Scores
from fdhcg.model.answer import Asking, Status
from fdhcg.model.declared import declares, option
from fdhcg.model.findings import Listed, Section, portfolios, rational, text
from fdhcg.model.mix import Holdings
from fdhcg.model.posing import pose
from fdhcg.model.question import Form, Row, Where
from fdhcg.model.request import StudyOptions


class SecondPhase(NamedTuple):
    """A unit's portfolio with the most slack, and the class that this gives the unit.

    `targets` has an entry for each variable, which is None for a ratio. `slacks` has none for a
    ratio or a priced column.
    """

    status: Status
    verdict: str | None = None
    peers: Listed = ()
    targets: tuple[Fraction | None, ...] = ()  # ratios have none
    slacks: dict[int, Fraction] | None = None  # nor have they or priced columns a slack
    portfolio: Holdings | None = None


class Slacks(AddOn[SecondPhase]):
    """--slacks holds each unit's score, and asks for the portfolio that leaves the most slack."""

    @declares
    class Options(StudyOptions):
        slacks: bool = option(False, "Add targets and slacks from a second phase.")

    def __init__(self, options: Options, scores: Scores) -> None:
        super().__init__(options, scores)
        self._largest: dict[tuple[Where, int], Fraction] = {}

    def ask(self, unit: int, score: Score) -> Asking[SecondPhase]:
        if score.value is None or score.portfolio is None:
            return SecondPhase(score.status)
        study, subject, peers = (
            self.study,
            Subject.of(self.study, unit),
            self.study.reference_set.peers_of(unit),
        )
        rows, limits, direction = self.measure.form(subject, score.value)
        t = self.measure.t_of(score.value)
        allowed = [a + t * b if b else a for a, b in zip(limits, direction, strict=True)]
        edges = {
            row.variable: limit
            for row, limit in zip(rows, allowed, strict=True)
            if row.variable is not None and row.variable not in study.variables.ratios
        }
        # More slack is less weighted usage, which becomes one more row, and the only scaled one.
        shares = tuple((at, 1 / self._size(subject, at, peers.where)) for at in edges)
        form = Form((*rows, Row(shares)), (*allowed, 0), (*(0,) * len(rows), 1))
        answer = yield pose(study, "slacks", form, peers, (score.portfolio,))

        portfolio = answer.portfolio
        portfolio = score.portfolio if portfolio is None else portfolio
        totals = study.total(portfolio)
        slacks = {at: edge - study.variables.signs[at] * totals[at] for at, edge in edges.items()}
        targets = tuple(None if at in study.variables.ratios else a for at, a in enumerate(totals))
        status = answer.status if score.status == "optimal" else "limit"
        verdict = _classify(self.measure.shortfall(score.value), status, any(slacks.values()))
        listed = Score(status, portfolio=portfolio).listed(study.peer_table.names)
        return SecondPhase(status, verdict, listed, targets, slacks, portfolio)

    def _size(self, subject: Subject, at: int, where: Where) -> Fraction:
        """What a slack is a share of: the unit's amount, or if that is 0, the peers' largest."""
        if not subject.amounts[at] and (where, at) not in self._largest:
            cells = (
                self.study.peer_table.rows[peer][at]
                for peer in self.study.reference_set.members(where)
            )
            self._largest[where, at] = Fraction(max(map(Decimal.copy_abs, cells), default=0) or 1)
        return abs(subject.amounts[at]) or self._largest[where, at]

    def tabulate(self, found: Sequence[SecondPhase]) -> Section:
        variables = self.study.table.variables
        columns = [text("efficiency_class", (each.verdict for each in found))]
        for at, name in enumerate(variables):
            targets = (each.targets[at] if each.targets else None for each in found)
            slacks = ((each.slacks or {}).get(at) for each in found)
            for pair in rational(f"target_{name}", targets), rational(f"slack_{name}", slacks):
                columns += pair if self.study.model.hull.is_convex else pair[:1]
        columns.append(portfolios("phase2_peers", (each.peers for each in found)))
        columns.append(text("phase2_status", (each.status for each in found)))
        return Section(columns)

    def describe(self) -> str:
        return "slacks"


def _classify(shortfall: Fraction, status: Status, has_slack: bool) -> str:
    if shortfall > 0:
        return "inefficient"
    if status != "optimal":
        return "unknown"
    return "beyond" if shortfall < 0 else "weak" if has_slack else "strong"
