"""Influential observations: how much the others' scores rest on each peer."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from fdhcg.analyses.analysis import proven
from fdhcg.analyses.measures.measure import Score, Subject
from fdhcg.analyses.scores import AddOn
from fdhcg.model.answer import Asking
from fdhcg.model.declared import declares, option
from fdhcg.model.findings import Section, Sheet, number, rational, text, whole
from fdhcg.model.request import StudyOptions

_ANSWERS_TRIED = 3


class Use(NamedTuple):
    """A unit that has the peer in its portfolio, and its score with and without it."""

    peer: int
    unit: int
    score: Score
    without: Score

    @property
    def shift(self) -> Fraction | None:
        """How far the score moves without the peer. None if either score is missing."""
        before, after = self.score.value, self.without.value
        return None if before is None or after is None else abs(after - before)


class Influence(AddOn[list[Use]]):
    """--influence scores each unit again without each of its peers in turn."""

    sheets = proven("influence", "influence_units")

    @declares
    class Options(StudyOptions):
        influence: bool = option(False, "Show how scores move without each peer.")

    def ask(self, unit: int, score: Score) -> Asking[list[Use]]:
        own, peers = Subject.of(self.study, unit), self.study.reference_set.peers_of(unit)
        subject, uses = own, list[Use]()
        for peer in sorted(score.portfolio or ()):
            if peer != unit or self.study.reference:
                others = peers.leaving_out([peer])
                without = yield from self.measure.score("influence", subject, others)
                uses.append(Use(peer, unit, score, without))
                # The latest optima may lack the next peer too, and are then a good start.
                latest = (use.without for use in uses[-_ANSWERS_TRIED:] if peers.hull.whole_copies)
                optima = (each.portfolio for each in latest if each.status == "optimal")
                subject = own._replace(known=(*own.known, *filter(None, optima)))
        return uses

    def tabulate(self, found: Sequence[list[Use]]) -> Section:
        by_peer: dict[int, list[Use]] = {}
        for use in (use for uses in found for use in uses):
            by_peer.setdefault(use.peer, []).append(use)
        shifts = {p: [s for u in uses if (s := u.shift) is not None] for p, uses in by_peer.items()}
        totals = {peer: sum(each, Fraction(0)) for peer, each in shifts.items()}
        peers = sorted(by_peer, key=lambda peer: (-totals[peer], peer))
        groups, names = [by_peer[peer] for peer in peers], self.study.peer_table.names
        limited = (any("limit" in (u.score.status, u.without.status) for u in g) for g in groups)
        copies: list[Any] = [sum((u.score.portfolio or {})[u.peer] for u in g) for g in groups]
        summary = [
            text("peer", (names[peer] for peer in peers)),
            whole("used_by", map(len, groups)),
            number("copies", copies)
            if self.study.model.hull.is_convex
            else whole("copies", copies),
            whole("changed", (sum(u.without.value != u.score.value for u in g) for g in groups)),
            whole("infeasible", (sum(u.without.status == "infeasible" for u in g) for g in groups)),
            number(
                "mean_shift", (totals[p] / len(shifts[p]) if shifts[p] else None for p in peers)
            ),
            number("max_shift", (max(shifts[peer], default=None) for peer in peers)),
            text("status", ("limit" if each else "optimal" for each in limited)),
        ]
        uses = [use for group in groups for use in group]
        details = [
            text("peer", (names[use.peer] for use in uses)),
            text("dmu", (self.scores.name(use.unit) for use in uses)),
            number("score", (use.score.value for use in uses)),
            *rational("score_without", (use.without.value for use in uses)),
            text("status_without", (use.without.status for use in uses)),
        ]
        return Section(
            sheets=[Sheet("influence", summary, in_json=True), Sheet("influence_units", details)],
        )

    def describe(self) -> str:
        return "the influence of each peer"
