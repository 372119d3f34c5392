"""Tone's (2002) super-efficiency of the slacks-based measure, for a subject that none dominates.

δ = N / D, with N = 1 + mean(input shortfall / own) and D = 1 - mean(output or bad shortfall / own),
where a shortfall is how much worse the portfolio is. A sum of shortfalls is the largest of the sums
over subsets of the variables. So each subset is a row, added when a portfolio violates it, and
Dinkelbach's method finds the ratio.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil
from operator import gt, lt
from typing import NamedTuple

from fdhcg.analyses.measures.measure import ONE, Score, Subject
from fdhcg.model.answer import Asking, Status
from fdhcg.model.mix import Holdings, parts_of
from fdhcg.model.posing import pose
from fdhcg.model.question import Form, Line, Number, Peers, Row, Terms
from fdhcg.model.study import Amounts, Study

Subset = tuple[int, ...]
Weights = tuple[Fraction, Fraction]  # on the inputs' shortfalls, 0 or 1, and on the others'

_ROWS_KEPT = 64  # on whole copies: some fewer than the compiled search can hold


class _Trial(NamedTuple):
    """A portfolio, and how it falls short of the subject. `ratio` is None if D is not above 0."""

    portfolio: Holdings
    short: Subset  # the variables in which it falls short
    inputs: Fraction  # N - 1
    outputs: Fraction  # 1 - D
    ratio: Fraction | None

    def value(self, weights: Weights) -> Fraction:
        return weights[0] * self.inputs + weights[1] * self.outputs


class SuperSlacksBased:
    """The search for one subject's δ.

    `shares` has each variable that counts, with its factor in the mean of its side.
    """

    def __init__(
        self, study: Study, topic: str, subject: Subject, peers: Peers, shares: Terms
    ) -> None:
        self._study, self._topic, self._peers, self._shares = study, topic, peers, dict(shares)
        self._own = [
            sign * own for sign, own in zip(study.variables.signs, subject.amounts, strict=True)
        ]
        self._inputs = len(study.table.inputs)
        self._is_ratio = len({at < self._inputs for at in self._shares}) > 1
        self._subsets: list[Subset] = [(at,) for at in self._shares] or [()]
        self._best: _Trial | None = None
        self._amounts = subject.amounts
        self._violated: list[Subset] = []  # since the best portfolio was found
        self._weighted: tuple[Weights | None, dict[Subset, Line]] = None, {}  # the latest rows
        self._sums: dict[Subset, tuple[Terms, Number]] = {}  # each with the subject's own value

    def start_from(self, portfolios: Sequence[Holdings]) -> None:
        """Take the first of some feasible portfolios as the best, and add the rows of all."""
        if not portfolios or (best := self._try(portfolios[0])).ratio is None:
            return
        self._best, counted = best, tuple(self._shares)
        shorts = (self._short(self._study.total(each)) for each in portfolios[1:])
        subsets = *self._subsets, *self._halves(counted), best.short, *shorts
        self._subsets = list(filter(None, dict.fromkeys(subsets))) or self._subsets
        self._drop_oldest()

    def score(self) -> Asking[Score]:
        """Ask until δ is found, or until it is clear that no portfolio has D above 0."""
        status = yield from self._descend(ONE)
        if status == "optimal" and self._is_ratio and self._ratio is None:
            status = yield from self._descend(Fraction(0))  # is D ever above 0?
            if status == "optimal" and self._ratio:
                status = yield from self._descend(ONE)
        if self._best is None or self._ratio is None:
            return Score("limit", None, ONE) if status == "limit" else Score("infeasible")
        bound = self._ratio if status == "optimal" else ONE
        return Score(status, self._ratio, bound, self._best.portfolio)

    @property
    def _ratio(self) -> Fraction | None:
        return None if self._best is None else self._best.ratio

    def _weights(self, on_inputs: Fraction) -> Weights:
        """The weights at which the two sides' shortfalls add up to N - δ·D plus a constant."""
        return on_inputs, (self._ratio if self._is_ratio else None) or ONE

    def _descend(self, on_inputs: Fraction) -> Asking[Status]:
        """Minimise the weighted shortfalls, adding the rows that each answer violates.

        The inputs' shortfalls have the weight `on_inputs`. The others' follows the best ratio so
        far.
        """
        while True:
            weights = self._weights(on_inputs)
            known = () if self._best is None else (self._best.portfolio,)
            question = pose(self._study, self._topic, self._form(weights), self._peers, known)
            answer = yield question
            if (portfolio := answer.portfolio) is None or answer.value is None:
                return answer.status
            trial = self._try(portfolio)
            # A mix that only the missing rows allow would give δ ever longer digits.
            if trial.value(weights) == answer.value or parts_of(portfolio)[1] == 1:
                best = min(
                    filter(None, (self._best, trial)),
                    key=lambda each: (each.ratio is None, each.ratio or each.value(weights)),
                )
                if best is not self._best:
                    self._best, self._violated = best, []
            self._add_subsets(trial.short)
            if answer.status != "optimal" or (self._ratio and not on_inputs):
                return answer.status
            if (
                self._best
                and self._weights(on_inputs) == weights
                and self._best.value(weights) <= answer.value
            ):
                return "optimal"

    def _add_subsets(self, short: Subset) -> None:
        """Add a row for the variables in which a portfolio fell short.

        Its inputs alone, and its others alone, get rows too, since those often cut off the next
        one.
        """
        self._violated.append(short)
        if short not in self._subsets:
            new = dict.fromkeys((short, *filter(None, self._halves(short))))
            self._subsets += [each for each in new if each not in self._subsets]
            if self._peers.hull.whole_copies:
                self._drop_oldest()

    def _halves(self, subset: Subset) -> tuple[Subset, Subset]:
        inputs = tuple([at for at in subset if at < self._inputs])
        return inputs, tuple([at for at in subset if at >= self._inputs])

    def _drop_oldest(self) -> None:
        """Drop the oldest subsets, until the compiled search can hold the rows.

        Those that were violated since the best portfolio stay, so that the search ends. So does the
        subset of all inputs, which keeps the copies bounded.
        """
        room = _ROWS_KEPT - len(self._own) + len(self._shares)
        if len(self._subsets) > room:
            needed = [tuple([at for at in self._shares if at < self._inputs]), *self._violated]
            subsets = list(dict.fromkeys(self._subsets + needed))
            spare = [each for each in subsets if each not in needed][: len(subsets) - room]
            self._subsets = [each for each in subsets if each not in spare]

    def _short(self, total: Amounts) -> Subset:
        """The variables in which a portfolio with these amounts falls short."""
        own, signs = self._amounts, self._study.variables.signs
        return tuple(
            [at for at in self._shares if (gt if signs[at] > 0 else lt)(total[at], own[at])]
        )

    def _try(self, portfolio: Holdings) -> _Trial:
        total, own = self._study.total(portfolio), self._amounts
        short, sums = self._short(total), [Fraction(0), Fraction(0)]
        for at in short:
            sums[at >= self._inputs] += self._shares[at] * abs(total[at] - own[at])
        inputs, outputs = sums
        ratio = (1 + inputs) / (1 - outputs) if outputs < 1 else None
        return _Trial(portfolio, short, inputs, outputs, ratio)

    def _form(self, weights: Weights) -> Form:
        lines: list[Line] = [
            (row, self._own[at] if at not in self._shares else self._far(at), 0)
            for at, row in enumerate(self._study.variables.plain_rows)
            if at not in self._shares
            or (self._peers.hull.whole_copies and not weights[at >= self._inputs])
        ]
        if weights != self._weighted[0]:
            self._weighted = weights, {}
        rows = self._weighted[1]
        for subset in self._subsets:
            if subset not in rows:
                rows[subset] = self._line(subset, weights)
        return Form(*zip(*lines, *map(rows.__getitem__, self._subsets), strict=True))

    def _line(self, subset: Subset, weights: Weights) -> Line:
        """The row of a subset, which says that its weighted shortfalls are at most t.

        A subset of one side is divided by its weight, so that its row is the same at every ratio.
        """
        inputs = tuple([at for at in subset if at < self._inputs and weights[0]])
        others = tuple([at for at in subset if at >= self._inputs])
        if len(counted := inputs + others) == 1:  # and by its share: a plain row needs no scaling
            (at,) = counted
            return (
                self._study.variables.plain_rows[at],
                self._own[at],
                1 / (self._shares[at] * weights[at >= self._inputs]),
            )
        (row, own), (other_row, other_own) = self._sum(inputs), self._sum(others)
        if not inputs:
            return Row(other_row), other_own, 1 / weights[1] if others else 1
        if not others:
            return Row(row), own, 1
        weighted = tuple([(at, share * weights[1]) for at, share in other_row])
        return Row(row + weighted), own + other_own * weights[1], 1

    def _sum(self, subset: Subset) -> tuple[Terms, Number]:
        if subset not in self._sums:
            row = tuple([(at, self._shares[at]) for at in subset])
            self._sums[subset] = row, sum([share * self._own[at] for at, share in row])
        return self._sums[subset]

    def _far(self, at: int) -> Fraction:
        """A limit on an input that cuts off no portfolio in which each copy is needed."""
        study = self._study
        rows = [
            study.peer_table.rows[peer] for peer in study.reference_set.members(self._peers.where)
        ]
        copies = 0
        for output in range(study.table.capped, len(self._own)):
            if least := min((row[output] for row in rows if row[output]), default=0):
                copies += ceil(-self._own[output] / Fraction(least))
        return copies * Fraction(max(row[at] for row in rows))
