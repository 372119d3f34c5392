"""What all measures share: a subject is put as a question, and the answer read as a score."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import starmap
from math import inf
from typing import ClassVar, NamedTuple

from fdhcg.model.answer import (
    Answer,
    Asking,
    Design,
    DualAnswer,
    Ratio,
    Status,
    designs_of,
)
from fdhcg.model.cells import rounded_ratio
from fdhcg.model.errors import FdhcgError
from fdhcg.model.findings import Listed
from fdhcg.model.mix import Holdings
from fdhcg.model.posing import pose
from fdhcg.model.question import Form, Peers, Question, Row
from fdhcg.model.study import Amounts, Study

ONE = Fraction(1)


class Subject(NamedTuple):
    """What is scored: a unit of the table, or a point made from some."""

    amounts: Amounts
    unit: int | None = None  # whose prices apply
    known: tuple[Holdings, ...] = ()

    @classmethod
    def of(cls, study: Study, unit: int) -> "Subject":
        return cls(study.amounts(unit), unit, () if study.reference else ({unit: 1},))


class Score(NamedTuple):
    """A score, the portfolio that achieves it, and the proven bound."""

    status: Status
    value: Fraction | None = None
    bound: Fraction | None = None
    portfolio: Holdings | None = None
    designs: tuple[Design, ...] = ()
    multipliers: tuple[
        Decimal, ...
    ] = ()  # if asked for, on a convex hull: each variable's, then u0

    @property
    def proven(self) -> Fraction | None:
        return self.value if self.status == "optimal" else None

    def listed(self, names: Sequence[str]) -> Listed:
        """The portfolio by name: observed units in the table's order, then designed ones."""
        peers = [(names[unit], k) for unit, k in sorted((self.portfolio or {}).items())]
        for number, design in enumerate(self.designs, 1):
            peers.append((f"{design.production_set}#{number}", design.copies))
        return tuple(peers)


class Measure(ABC):
    neutral: ClassVar[Fraction] = ONE  # the score of an efficient unit
    sense: int  # 1 if an inefficient unit scores less than that, else -1
    symbol: str
    orientation: str
    phrase: str

    def __init__(self, study: Study) -> None:
        self.study = study
        # What a stored report's format got wrong about this measure, for `verify` to point out.
        self.errata: list[str] = []

    @abstractmethod
    def form(self, subject: Subject, score: Fraction | None = None) -> Form:
        """The question. Only a ratio needs a `score` to put it at."""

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
        priced: bool = False,
    ) -> Asking[Score]:
        """With `beating`, only portfolios that show the subject to be inefficient need count."""
        below = self.t_of(self.neutral) if beating else None
        form = self.form(subject)
        if not peers.hull.whole_copies and not any(form.direction):
            return (yield from self._unscaled(topic, form, subject, peers))
        answer = yield (question := pose(self.study, topic, form, peers, subject.known, below))
        value, bound = (None if t is None else self.t_of(t) for t in (answer.value, answer.bound))
        return self._read(question, answer, value, bound, priced)

    def _unscaled(self, topic: str, form: Form, subject: Subject, peers: Peers) -> Asking[Score]:
        """With nothing to scale, an empty row asks only whether any portfolio is feasible."""
        if self.study.model.hull.whole_copies:  # beside it, the other hulls show no status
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
        priced: bool,
    ) -> Score:
        ratios: Sequence[Ratio] = (
            answer.multipliers if priced and isinstance(answer, DualAnswer) else ()
        )
        if ratios and question.form.rows is not self.study.variables.plain_rows:
            ratios = *self._fold(ratios[:-1], question.form.rows), ratios[-1]
        multipliers = tuple(starmap(rounded_ratio, ratios))
        bound = None if answer.status == "infeasible" else bound
        return Score(answer.status, value, bound, answer.portfolio, designs_of(answer), multipliers)

    def _fold(self, multipliers: Sequence[Ratio], rows: Sequence[Row]) -> list[Ratio]:
        """The multipliers of the rows, as multipliers of the variables."""
        folded = [(0, 1)] * len(self.study.variables.signs)
        for (top, bottom), row in zip(multipliers, rows, strict=True):
            for at, factor in row.terms if top else ():
                (a, b), c, d = folded[at], top * factor.numerator, bottom * factor.denominator
                folded[at] = a * d + c * b, b * d
        return folded

    def efficiency(self, score: Fraction) -> Fraction | float | None:
        if self.sense > 0:
            return score
        return 1 / score if score > 0 else None if score else inf

    def overlooked(self, unit: int) -> Sequence[int]:
        """The outputs in which the unit could do better without its score showing it."""
        return ()

    def shortfall(self, score: Fraction) -> Fraction:
        """Above 0 for an inefficient unit, and below it beyond the frontier."""
        return self.neutral - score if self.sense > 0 else score - self.neutral

    def is_inefficient(self, score: Fraction) -> bool:
        """Whether the shortfall is above 0, which is far quicker to tell than to work out."""
        top, bottom = score.as_integer_ratio()
        return self.sense * (self.neutral.numerator * bottom - top) > 0

    def _free(self, orientation: str, *, with_bads: bool = False) -> list[int]:
        """The variables that an orientation may move: at least one, or it is refused."""
        table = self.study.table
        inputs, bads = range(len(table.inputs)), range(len(table.inputs), table.capped)
        outputs = range(table.capped, len(table.variables))
        places = [
            *(inputs if orientation != "output" else ()),
            *(bads if with_bads else ()),
            *(outputs if orientation != "input" else ()),
        ]
        if not (free := [at for at in places if at not in self.study.variables.fixed]):
            every = "variable" if orientation == "both" else orientation
            flags = (
                "--fixed names" if not self.study.variables.ratios else "--fixed and --ratio name"
            )
            raise FdhcgError(f"{flags} every {every}, so none is left to scale.")
        return free

    def _require_fixed_apart(self, moved: Collection[int]) -> None:
        """Refuse weights that let a fixed column be traded for one that the measure moves.

        Whatever a portfolio spared of the fixed column would count as a gain in the other.
        """
        study = self.study
        for ray in study.variables.rays:
            fixed = [
                study.table.variables[at] for at, _ in ray.terms if at in study.variables.fixed
            ]
            moving = [study.table.variables[at] for at, _ in ray.terms if at in moved]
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

    def _usage(self, subject: Subject) -> list[Fraction]:
        """The subject's own amounts, with the outputs negated."""
        capped = self.study.table.capped
        return [*subject.amounts[:capped], *(-amount for amount in subject.amounts[capped:])]
