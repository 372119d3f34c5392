"""What all measures share: a subject is put as a question, and the answer is read as a score.

A new measure is a subclass of `Measure` with a `form` and a `wording`. See radial.py for a short
one, and choice.py for where it is listed.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from fractions import Fraction
from math import inf
from typing import Any, ClassVar, NamedTuple

from fdhcg.analyses.measures.wording import Wording
from fdhcg.model.answer import Answer, Asking, Design, DualAnswer, Ratio, Status, designs_of
from fdhcg.model.errors import FdhcgError
from fdhcg.model.findings import Listed
from fdhcg.model.mix import Holdings
from fdhcg.model.packed import Ratios
from fdhcg.model.posing import pose
from fdhcg.model.question import Form, Peers, Question, Row
from fdhcg.model.study import Amounts, Study

ONE = Fraction(1)


class Subject(NamedTuple):
    """What is scored: a unit of the table, or a point made from some, such as a merger.

    `unit` is the row whose prices apply, and `known` are portfolios that are worth trying first.
    """

    amounts: Amounts
    unit: int | None = None
    known: tuple[Holdings, ...] = ()

    @classmethod
    def of(cls, study: Study, unit: int) -> "Subject":
        """A unit of the table. If it may be its own peer, it is known to match itself."""
        return cls(study.amounts(unit), unit, ({unit: 1},) if study.is_own_peer(unit) else ())


class Score(NamedTuple):
    """A score, the portfolio that achieves it, and the bound that is proven on the true score.

    On a convex hull, `multipliers` has that of each variable and then u0, if they were asked for.
    """

    status: Status
    value: Fraction | None = None
    bound: Fraction | None = None
    portfolio: Holdings | None = None
    designs: tuple[Design, ...] = ()
    multipliers: Sequence[Ratio] = ()

    @property
    def proven(self) -> Fraction | None:
        """The value if it is optimal, and else None."""
        return self.value if self.status == "optimal" else None

    def listed(self, names: Sequence[str]) -> Listed:
        """The portfolio by name: observed units in the table's order, then designed ones."""
        peers = [(names[unit], k) for unit, k in sorted((self.portfolio or {}).items())]
        for number, design in enumerate(self.designs, 1):
            peers.append((f"{design.production_set}#{number}", design.copies))
        return tuple(peers)


class Measure(ABC):
    """A kind of score, for one study and orientation. The score is `sense` times a question's t."""

    neutral: ClassVar[Fraction] = ONE  # The score of an efficient unit.
    usual_orientation: ClassVar[str] = "input"
    has_prices: ClassVar[bool] = False
    sense: int  # 1 if an inefficient unit scores less than `neutral`, and -1 if it scores more.
    symbol: str  # The score's name in exported models, such as "theta".
    phrase: str  # It ends the sentence "Each unit is scored by ...".
    sees_every_slack = False  # Whether an efficient score rules out a gain in any column.
    super_questions_since = 1  # The format since which `super_score` asks as it does today.
    # If its `form` is that of a `QuestionBlock`, the variables that it moves. That is optional, and
    # makes a convex hull several times as fast.
    moved_in_blocks: Collection[int] = ()

    def __init__(self, study: Study, orientation: str) -> None:
        self.study, self.orientation = study, orientation
        # What a stored report's format got wrong about this measure, for `verify` to point out.
        self.errata: list[str] = []

    @abstractmethod
    def form(self, subject: Subject, score: Fraction | None = None) -> Form:
        """The rows, limits and direction of the question that scores the subject.

        Most measures ignore `score`. One that is a ratio of two sums is linear only at a given
        score, and then asks whether some portfolio does better than that.
        """

    @abstractmethod
    def wording(self) -> Wording:
        """How summaries, pages and the paragraph on the method speak of this measure."""

    def t_of(self, score: Fraction) -> Fraction:
        """The t at which a portfolio achieves this score, in `form(subject, score)`."""
        return score if self.sense > 0 else -score

    def score(
        self,
        topic: str,
        subject: Subject,
        peers: Peers,
        *,
        beating: bool = False,
        with_multipliers: bool = False,
    ) -> Asking[Score]:
        """Score the subject against the peers, with questions that are stored under `topic`.

        With `beating`, a portfolio need only be found if it shows the subject to be inefficient.
        """
        below = self.t_of(self.neutral) if beating else None
        form = self.form(subject)
        if not peers.hull.whole_copies and not any(form.direction):
            return (yield from self._unscaled(topic, form, subject, peers))
        answer = yield (question := pose(self.study, topic, form, peers, subject.known, below))
        value, bound = (None if t is None else self.t_of(t) for t in (answer.value, answer.bound))
        return self._read(question, answer, value, bound, with_multipliers)

    def score_anywhere(self, topic: str, subject: Subject, peers: Peers) -> Asking[Score]:
        """Score a subject that may lie beyond the peers' frontier, as in another period."""
        return self.score(topic, subject, peers)

    def super_score(self, subject: Subject, others: Peers, score: Score) -> Asking[Score]:
        """The subject's super-efficiency, given its `score` before `others` left it out."""
        is_unused = score.status == "optimal" and others.without.isdisjoint(score.portfolio or ())
        if is_unused or not others.without:
            return score
        return (yield from self.score("super", subject, others))

    def efficiency(self, score: Fraction) -> Fraction | float | None:
        """The score on a scale where 1 is efficient and less is worse. None if it has no place."""
        if self.sense > 0:
            return score
        return 1 / score if score > 0 else None if score else inf

    def efficiencies(self, scores: Ratios) -> Sequence[Fraction | float | None]:
        """The `efficiency` of each score of a column."""
        cells: list[Any] = [None if each is None else self.efficiency(each) for each in scores]
        return cells if any(type(cell) is float for cell in cells) else Ratios.of(cells)

    def overlooked(self, unit: int) -> Sequence[int]:
        """The outputs in which the unit could do better without its score showing it."""
        return ()

    def shortfall(self, score: Fraction) -> Fraction:
        """The distance from an efficient score. It is below 0 for a unit beyond the frontier."""
        return self.neutral - score if self.sense > 0 else score - self.neutral

    def shortfalls(self, scores: Ratios) -> Ratios:
        """The `shortfall` of each score of a column."""
        neutral, sense = self.neutral.numerator, self.sense
        pairs = zip(scores.tops, scores.bottoms, strict=True)
        return Ratios([sense * (neutral * bottom - top) for top, bottom in pairs], scores.bottoms)

    def is_inefficient(self, score: Fraction) -> bool:
        """Whether the shortfall is above 0, which is far quicker to tell than to work out."""
        top, bottom = score.as_integer_ratio()
        return self.sense * (self.neutral.numerator * bottom - top) > 0

    def _unscaled(self, topic: str, form: Form, subject: Subject, peers: Peers) -> Asking[Score]:
        """Score a subject whose direction is 0. It is unbounded if any portfolio is feasible.

        An empty row with a direction turns that into a question.
        """
        if self.study.model.hull.whole_copies:  # Beside FRH, the other hulls show no status.
            return Score("unbounded")
        form = Form((*form.rows, Row(())), (*form.limits, 0), (*form.direction, 1))
        answer = yield pose(self.study, topic, form, peers, subject.known)
        status = "unbounded" if answer.status == "optimal" else answer.status
        return Score(status, portfolio=answer.portfolio)

    def _read(
        self,
        question: Question,
        answer: Answer,
        value: Fraction | None,
        bound: Fraction | None,
        with_multipliers: bool,
    ) -> Score:
        """Make a score of an answer, whose `value` and `bound` are given on the score's scale."""
        ratios: Sequence[Ratio] = ()
        if with_multipliers and isinstance(answer, DualAnswer):
            ratios = answer.multipliers
        if ratios and question.form.rows is not self.study.variables.plain_rows:
            ratios = *self._fold(ratios[:-1], question.form.rows), ratios[-1]
        bound = None if answer.status == "infeasible" else bound
        return Score(answer.status, value, bound, answer.portfolio, designs_of(answer), ratios)

    def _fold(self, multipliers: Sequence[Ratio], rows: Sequence[Row]) -> list[Ratio]:
        """Turn the multipliers of the rows into those of the variables."""
        folded = [(0, 1)] * len(self.study.variables.signs)
        for (top, bottom), row in zip(multipliers, rows, strict=True):
            for at, factor in row.terms if top else ():
                (a, b), c, d = folded[at], top * factor.numerator, bottom * factor.denominator
                folded[at] = a * d + c * b, b * d
        return folded

    def movable(self, *, with_bads: bool = False) -> list[int]:
        """The variables that the orientation may move. The study is refused if there is none."""
        table, variables, orientation = self.study.table, self.study.variables, self.orientation
        inputs, bads = range(len(table.inputs)), range(len(table.inputs), table.capped)
        outputs = range(table.capped, len(table.variables))
        places = [
            *(inputs if orientation != "output" else ()),
            *(bads if with_bads else ()),
            *(outputs if orientation != "input" else ()),
        ]
        if not (free := [at for at in places if at not in variables.fixed]):
            every = "variable" if orientation == "both" else orientation
            flags = "--fixed and --ratio name" if variables.ratios else "--fixed names"
            raise FdhcgError(f"{flags} every {every}, so none is left to scale.")
        return free

    def _require_fixed_apart(self, moved: Collection[int]) -> None:
        """Refuse weights that let a fixed column be traded for one that the measure moves.

        Whatever a portfolio spared of the fixed column would count as a gain in the other.
        """
        study, names = self.study, self.study.table.variables
        for ray in study.variables.rays:
            fixed = [names[at] for at, _ in ray.terms if at in study.variables.fixed]
            moving = [names[at] for at, _ in ray.terms if at in moved]
            if fixed and moving:
                tie = f"--weights ties the fixed column {fixed[0]!r} to {moving[0]!r}"
                harm = f"a difference in {fixed[0]!r} counts as a change in {moving[0]!r}"
                if study.format_version < 4:
                    self.errata.append(f"{tie}, so {harm}. Such a study is now refused")
                    return
                raise FdhcgError(
                    f"{tie}, which the measure moves. Then {harm}, and the score has no meaning. "
                    f"Leave out that range, or do not hold {fixed[0]!r} fixed."
                )

    def own_usage(self, subject: Subject) -> list[Fraction]:
        """The subject's own amounts, with the outputs negated."""
        capped = self.study.table.capped
        return [*subject.amounts[:capped], *(-amount for amount in subject.amounts[capped:])]
