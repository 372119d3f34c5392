"""Tone's slacks-based measure, over the portfolios that dominate the unit.

ρ = N / D, with N = 1 - mean(input slack / own) and D = 1 + mean(output or bad slack / own). Both
are linear in a portfolio's usage, and a portfolio beats ρ exactly when N - ρ·D < 0.
"""

from fractions import Fraction

from fdhcg.analyses.measures.measure import ONE, Measure, Score, Subject
from fdhcg.model.question import Answer, Asking, Form, Peers
from fdhcg.model.study import Study

# A constant, and a factor for each place in the usage.
_Linear = tuple[Fraction, dict[int, Fraction]]


class SlacksBased(Measure):
    sense, symbol = 1, "rho"

    def __init__(self, study: Study, orientation: str) -> None:
        super().__init__(study)
        self.orientation = orientation
        side = "inputs and outputs" if orientation == "both" else f"{orientation}s"
        self.phrase, self.side = f"slacks-based measure of the {side}", side
        self._counted = self._free(orientation, with_bads=orientation != "input")

    def _mean_slack(self, subject: Subject, *, of_inputs: bool) -> _Linear:
        inputs, own = len(self.study.table.inputs), subject.amounts
        places = [at for at in self._counted if own[at] and (at < inputs) == of_inputs]
        constant = Fraction(sum(self.study.signs[at] for at in places), len(places) or 1)
        return constant, {at: -1 / (own[at] * len(places)) for at in places}

    def form(self, subject: Subject, score: Fraction | None = None) -> Form:
        """t = N - ρ·D, at the given ρ or else at 1."""
        rho = ONE if score is None else score
        saved, input_terms = self._mean_slack(subject, of_inputs=True)
        gained, output_terms = self._mean_slack(subject, of_inputs=False)
        terms = {at: -a for at, a in input_terms.items()}
        terms |= {at: -rho * a for at, a in output_terms.items() if rho}
        rows = self.study.plain_rows
        return Form(
            (*rows, tuple(terms.items())),
            (*self._usage(subject), saved - 1 + rho * (1 + gained)),
            (*(0,) * len(rows), 1),
        )

    def t_of(self, score: Fraction) -> Fraction:
        return Fraction(0)

    def score(
        self, topic: str, subject: Subject, peers: Peers, *, beating: bool = False
    ) -> Asking[Score]:
        """Dinkelbach's method: ask again at the best ratio so far, until nothing beats it."""
        rho, known = ONE, subject.known
        while True:
            question = self.study.question(topic, self.form(subject, rho), peers, known)
            answer = yield question
            value = self._ratio(subject, peers, answer)
            if value is None or answer.status != "optimal" or not answer.value:
                break
            if self.orientation != "both":  # with N or D constant, one question is enough
                break
            rho, known = value, (answer.portfolio or {},)
        bound = value
        if answer.status == "limit":
            # No portfolio has N - ρ·D below the answer's bound, and D is at least 1.
            bound = (
                None
                if answer.bound is None
                else max(rho + min(answer.bound, Fraction(0)), Fraction(0))
            )
        return self._read(question, answer, value, bound)

    def _ratio(self, subject: Subject, peers: Peers, answer: Answer) -> Fraction | None:
        if answer.portfolio is None:
            return None
        total, signs = self.study.total(answer.portfolio), self.study.signs

        def slack(*, of_inputs: bool) -> Fraction:
            constant, terms = self._mean_slack(subject, of_inputs=of_inputs)
            used = sum(a * (signs[at] - peers.edge) * total[at] for at, a in terms.items())
            return constant + Fraction(used) / answer.divisor

        return (1 - slack(of_inputs=True)) / (1 + slack(of_inputs=False))
