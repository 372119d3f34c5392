"""Tone's slacks-based measure, over the portfolios that dominate the unit.

ρ = N / D, with N = 1 - mean(input slack / own) and D = 1 + mean(output or bad slack / own). Both
are linear in a portfolio's usage, and a portfolio beats ρ exactly when N - ρ·D < 0.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property

from fdhcg.analyses import literature
from fdhcg.analyses.measures.measure import ONE, Measure, Score, Subject
from fdhcg.analyses.measures.super_slacks_based import SuperSlacksBased
from fdhcg.analyses.measures.wording import IndexWording, Wording
from fdhcg.model.answer import Answer, Asking, Suggestions
from fdhcg.model.drawing import Passage
from fdhcg.model.figures import percent
from fdhcg.model.posing import pose
from fdhcg.model.question import Form, Number, Peers, Question, Row, Terms
from fdhcg.model.study import Study


class SlacksBased(Measure):
    """ρ counts the slacks of the orientation's side. Bad outputs count with the outputs."""

    sense, symbol = 1, "rho"

    def __init__(self, study: Study, orientation: str) -> None:
        super().__init__(study, orientation)
        self.sees_every_slack = orientation == "both" and not study.variables.fixed
        self.super_questions_since = 4 if study.model.hull.single_unit else 1
        side = "inputs and outputs" if orientation == "both" else f"{orientation}s"
        self.phrase, self.side = f"the slacks-based measure of its {side}", side
        counted = self.movable(with_bads=orientation != "input")
        self._inputs = [at for at in counted if at < len(study.table.inputs)]
        self._outputs = [at for at in counted if at >= len(study.table.inputs)]

    def overlooked(self, unit: int) -> Sequence[int]:
        """A slack counts as a share of the unit's own amount, so none counts where that is 0."""
        own = self.study.table.rows[unit]
        return [at for at in self._made_by_some if not own[at]]

    @cached_property
    def _made_by_some(self) -> list[int]:
        """The good outputs that count, and of which some peer makes any."""
        table = self.study.peer_table
        good = (at for at in self._outputs if at >= table.capped)
        return [at for at in good if any(row[at] > 0 for row in table.rows)]

    def _mean_share(self, subject: Subject, side: Sequence[int], times: Fraction = ONE) -> Terms:
        """The row of the mean usage on one side, each variable as a share of the subject's own."""
        own = [(at, subject.amounts[at]) for at in side if subject.amounts[at]]
        top, bottom = times.numerator, times.denominator * len(own)
        return tuple(
            [(at, Fraction(top * a.denominator, bottom * abs(a.numerator))) for at, a in own]
        )

    def _own_share(self, subject: Subject, row: Terms) -> Fraction:
        """The subject's own value in a row of mean shares.

        Each input, bad output or loss counts 1 towards that mean, and each output -1.
        """
        signs = [
            self.study.variables.signs[at] if subject.amounts[at].numerator > 0 else 1
            for at, _ in row
        ]
        return Fraction(sum(signs), len(row) or 1)

    def form(self, subject: Subject, score: Fraction | None = None) -> Form:
        """The question whose t is N - ρ·D, where ρ is the given `score` or else 1."""
        rho = ONE if score is None else score
        inputs = self._mean_share(subject, self._inputs)
        outputs = self._mean_share(subject, self._outputs, rho) if rho else ()
        limit = self._own_share(subject, inputs) - 1 + rho * (1 + self._own_share(subject, outputs))
        rows = self.study.variables.plain_rows
        return Form(
            (*rows, Row(inputs + outputs)),
            (*self.own_usage(subject), limit),
            (*(0,) * len(rows), 1),
        )

    def t_of(self, score: Fraction) -> Fraction:
        """A portfolio that achieves ρ has N - ρ·D = 0, whatever ρ is."""
        return Fraction(0)

    def score(
        self,
        topic: str,
        subject: Subject,
        peers: Peers,
        *,
        beating: bool = False,
        with_multipliers: bool = False,
    ) -> Asking[Score]:
        """Dinkelbach's method: ask again at the best ratio so far, until nothing beats it."""
        rho, known = ONE, subject.known
        while True:
            question = pose(self.study, topic, self.form(subject, rho), peers, known)
            answer = yield question
            value = self._ratio(subject, peers, answer, rho)
            if value is None or answer.status != "optimal" or not answer.value:
                break
            if self.orientation != "both":  # with N or D constant, one question is enough
                break
            rho, known = value, ({} if answer.portfolio is None else answer.portfolio,)
        bound = value
        if answer.status == "limit":
            # No portfolio has N - ρ·D below the answer's bound, and D is at least 1.
            bound = (
                None
                if answer.bound is None
                else max(rho + min(answer.bound, Fraction(0)), Fraction(0))
            )
        return self._read(question, answer, value, bound, with_multipliers)

    def score_anywhere(self, topic: str, subject: Subject, peers: Peers) -> Asking[Score]:
        """ρ, or δ where no portfolio is as good as the subject."""
        score = yield from self.score(topic, subject, peers)
        if score.status == "infeasible":
            return (yield from self._delta(topic, subject, peers))
        return score

    def super_score(self, subject: Subject, others: Peers, score: Score) -> Asking[Score]:
        """ρ if the others leave the subject any slack, and otherwise δ."""
        # A unit's own row leaves it no slack, but its row in a reference table may differ from it.
        if self.study.reference:
            score = yield from super().super_score(subject, others, score)
        if score.value is not None and score.value < 1:
            return score
        if score.status not in ("optimal", "infeasible"):
            return Score(score.status, None, score.bound)
        return (yield from self._delta("super", subject, others))

    def _delta(self, topic: str, subject: Subject, peers: Peers) -> Asking[Score]:
        """Tone's super-efficiency δ, for a subject that no portfolio of the peers beats."""
        shares = self._mean_share(subject, self._inputs) + self._mean_share(subject, self._outputs)
        search = SuperSlacksBased(self.study, topic, subject, peers, shares)
        if self.study.format_version >= 4 and peers.hull.single_unit:
            answer = yield self._least_ratio(topic, subject, peers, dict(shares))
            return Score(answer.status, answer.value, answer.value, answer.portfolio)
        if self.study.format_version >= 4 and peers.hull.whole_copies:
            answer = yield self._least_ratio("suggestions", subject, peers, dict(shares))
            assert isinstance(answer, Suggestions)
            search.start_from(answer.portfolios)
        return (yield from search.score())

    def _least_ratio(
        self, topic: str, subject: Subject, peers: Peers, shares: Mapping[int, Number]
    ) -> Question:
        """The question about δ itself. FDH answers it in one pass, and FRH with suggestions."""
        study = self.study
        direction = [
            ONE / shares[at] if at in shares else 0 for at in range(len(study.variables.signs))
        ]
        form = Form(study.variables.plain_rows, tuple(self.own_usage(subject)), tuple(direction))
        inputs = len(set(range(len(study.table.inputs))) - study.variables.ratios)
        return pose(study, topic, form, peers)._replace(numerator_rows=inputs)

    def _ratio(
        self, subject: Subject, peers: Peers, answer: Answer, rho: Fraction
    ) -> Fraction | None:
        """N / D of the answer's portfolio, whose t is N - ρ·D."""
        if answer.portfolio is None or (t := answer.value) is None:
            return None
        if not t or self.orientation == "input":  # where D is 1
            return rho + t
        if self.orientation == "output":  # where N is 1
            return rho / (1 - t)
        total, signs = self.study.total(answer.portfolio), self.study.variables.signs
        outputs = self._mean_share(subject, self._outputs)
        used = sum(a * total[at] * (signs[at] - peers.edge) for at, a in outputs)
        return rho + t / (1 + self._own_share(subject, outputs) - Fraction(used))

    def wording(self) -> Wording:
        return Wording(
            "A score of 1 means that no portfolio is as good as the unit in every column and "
            "better in one that counts. The larger the slacks that some portfolio leaves, the "
            "lower the score.",
            Passage(
                f"Efficiency was the slacks-based measure of the {self.side} (Tone, 2001), over "
                "the portfolios that are at least as good as the unit in every respect. Amounts of "
                "zero were left out of its means.",
                [literature.TONE],
            ),
            lambda share, whose: (
                f"leave slack in {whose} {self.side} that lowers the score by {percent(share)}"
            ),
            of_index=IndexWording(
                remark=" Data outside a frontier were scored by super-efficiency (Tone, 2002).",
                references=[literature.TONE_SUPER],
                qualifier="slacks-based ",
            ),
            super_method=Passage(
                "To rank the efficient units, each was scored without itself by the slacks-based "
                "measure of super-efficiency (Tone, 2002), from how far the nearest portfolio of "
                "the others falls short of it.",
                [literature.TONE_SUPER],
            ),
        )
