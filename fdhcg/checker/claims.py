"""Checks that an answer is true of its question."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from operator import mul
from typing import TYPE_CHECKING, Any

from fdhcg.certificates.replacements import Replacements
from fdhcg.certificates.tree import longest_number
from fdhcg.checker.coverage import Coverage
from fdhcg.checker.plain.checks import Cover, PlainChecker
from fdhcg.checker.plain.replay import ProofError
from fdhcg.checker.plain.shortfall_ratio import no_lower_ratio, ratio_of
from fdhcg.checker.scaling import Scaling, Sides, WholeRows
from fdhcg.checker.usage import excess_error, shown, usage_of
from fdhcg.model.answer import (
    MOST_SUGGESTIONS,
    Answer,
    DualAnswer,
    Suggestions,
    TreeAnswer,
    designs_of,
)
from fdhcg.model.mix import parts_of
from fdhcg.model.problem import Portfolio
from fdhcg.model.question import Peers, Question
from fdhcg.model.study import Study

if TYPE_CHECKING:
    from fdhcg.checker.production_sets.replay import SetChecker

_BITS_OF_COPIES = 13_000  # Any Python can still print a number of this length.


class Claims:
    """Checks the stored answers of one study.

    The `replacements` are taken on trust here, so each must also pass `coverage.check_replacement`.
    `checker` makes the checks that run over many units.
    """

    def __init__(self, study: Study, replacements: Replacements, checker: PlainChecker) -> None:
        self.study, self.replacements, self.checker = study, replacements, checker
        self.scaling = Scaling(study)
        self.coverage = Coverage(study, replacements, self.scaling)

    def check(self, question: Question, answer: Answer) -> tuple[Answer, int]:
        """Raise ProofError unless a stored answer is true of its question.

        Return the answer, with what its duals imply filled in, and the number of its tree's leaves.
        """
        rows, hull = self.scaling.rows(question.form.rows), question.peers.hull
        sides = Sides.of(question.form, rows.steps)
        if question.wants_suggestions or isinstance(answer, Suggestions):
            self._check_suggestions(question, answer, rows, sides)
            return answer, 0
        cover = self.coverage.cover(question, rows)
        generating = self.study.technology and hull.whole_copies
        tree = (answer.tree or b"") if isinstance(answer, TreeAnswer) else b""
        if designs_of(answer) and not generating:
            raise ProofError("the portfolio has designed units, but there is no technology")
        if tree and not hull.whole_copies:
            raise ProofError("it has a tree, which only a question of whole copies can have")
        if hull.whole_copies:
            self.scaling.require_bounded(rows)
        if not generating:
            self._check_lengths(answer, rows, sides)
        if hull.is_convex:
            return self._check_linear(question, answer, rows, sides, cover), 0
        has_t = any(sides.direction) or question.numerator_rows is not None
        self._check_status(question, answer, has_t)
        if question.numerator_rows is not None:
            self._check_ratio(question.peers, question.numerator_rows, answer, sides, cover)
            return answer, 0
        if answer.portfolio is not None:
            self._check_portfolio(question, answer, rows, sides)
        if generating:
            return answer, self._check_sets(answer, tree, sides, cover)
        if (bound := self._refuted_bound(question, answer, rows, sides)) is None:
            return answer, 0
        caps = sides.caps(bound)
        # The limits of a tree grow with its caps, so these need a limit too.
        if (bits := max(map(int.bit_length, caps))) > 64:
            size = self.scaling.bits(rows, sides)
            for_losses = 0 if all(sides.direction[rows.outputs_end :]) else len(caps) * (size + 20)
            _within(bits, 3 * size + 64 + for_losses, "a cap")
        if hull.single_unit:
            self.checker.no_single_unit(cover, caps)
            return answer, 0
        return answer, self.checker.no_portfolio(cover, caps, tree)

    def _check_suggestions(
        self, question: Question, answer: Answer, rows: WholeRows, sides: Sides
    ) -> None:
        """Check that suggestions are what was asked for, and that each is a feasible portfolio."""
        if not (question.wants_suggestions and isinstance(answer, Suggestions)):
            raise ProofError("suggestions and answers cannot stand in for each other")
        if len(answer.portfolios) > MOST_SUGGESTIONS:
            raise ProofError(f"it passes the limit of {MOST_SUGGESTIONS} suggestions")
        for portfolio in answer.portfolios:
            _within(max(portfolio.values(), default=0).bit_length(), 64, "a unit's copies")
            self._check_portfolio(question, Answer("limit", portfolio), rows, sides)

    def _check_ratio(
        self, peers: Peers, numerator_rows: int, answer: Answer, sides: Sides, cover: Cover
    ) -> None:
        """Check that the portfolio is one unit with the stated ratio, and that none is lower."""
        if answer.portfolio is not None:
            if usage_of(self.study, self.scaling, parts_of(answer.portfolio)[0], peers)[-1] != 1:
                raise ProofError("the portfolio's amounts do not add up to 1")
            (unit,) = answer.portfolio
            if answer.value is None or ratio_of(cover, unit, sides, numerator_rows) != answer.value:
                raise ProofError(f"the portfolio's ratio is not t = {shown(answer.value)}")
        no_lower_ratio(cover, sides, numerator_rows, answer.value)

    def _check_lengths(self, answer: Answer, rows: WholeRows, sides: Sides) -> None:
        """Refuse an answer whose numbers are longer than its question can need."""
        parts, divisor = _parts(answer)
        numbers = [divisor, *parts.values()]
        numbers += (answer.u0, *answer.duals) if isinstance(answer, DualAnswer) else ()
        for t in (answer.value, answer.bound):
            numbers += () if t is None else t.as_integer_ratio()
        if (bits := max(map(int.bit_length, numbers))) > longest_number(0, 0):
            limit = longest_number(len(rows.steps), self.scaling.bits(rows, sides))
            _within(bits, limit, "a number")

    def _check_status(self, question: Question, answer: Answer, scaled: bool) -> None:
        """Check that the status fits the rest of the answer. `scaled` says that there is a t."""
        found, valued = answer.portfolio is not None, answer.value is not None
        consistent = {
            "optimal": found and valued and answer.value == answer.bound,
            "limit": found == valued and question.peers.hull.whole_copies,
            "infeasible": not found and not valued,
            "unbounded": found and not scaled and answer.bound is None,
        }
        designs = designs_of(answer)
        stray = isinstance(answer, DualAnswer) or (designs and not found)
        if not consistent[answer.status] or (valued and not scaled) or stray:
            raise ProofError(
                f"status {answer.status} does not go with t = {shown(answer.value)}, "
                f"bound {shown(answer.bound)}"
            )
        below = question.below
        if below is not None and answer.value is not None and answer.value >= below:
            raise ProofError("the portfolio is not as good as the question demands")
        copies = [0, *_parts(answer)[0].values(), *(each.copies for each in designs)]
        _within(max(copies).bit_length(), _BITS_OF_COPIES, "a unit's copies")

    def _refuted_bound(
        self, question: Question, answer: Answer, rows: WholeRows, sides: Sides
    ) -> Fraction | None:
        """The t that the proof must show no portfolio to beat."""
        if answer.status != "infeasible":
            return answer.bound
        needed = self.scaling.ceiling(rows, sides) if question.below is None else question.below
        if answer.bound is None or answer.bound < needed:
            raise ProofError(
                "it is called infeasible, but its bound does not rule out every portfolio"
            )
        return answer.bound

    def _check_portfolio(
        self, question: Question, answer: Answer, rows: WholeRows, sides: Sides
    ) -> None:
        """Check that the portfolio, with any designed units, achieves exactly the stated t.

        If no t is stated, it need only meet the unscaled rows.
        """
        portfolio, divisor = _parts(answer)
        usage: Sequence[Any] = usage_of(self.study, self.scaling, portfolio, question.peers)
        for sign in question.peers.hull.convexity:
            if sign * usage[-1] > sign * divisor:
                raise ProofError(
                    f"the portfolio's amounts add up to {'more' if sign > 0 else 'less'} than 1"
                )
        if question.most_copies and max(portfolio.values(), default=0) > question.most_copies:
            raise ProofError("the portfolio has more copies of a unit than --max-copies allows")
        if designs := designs_of(answer):
            designed = zip(self._sets.usage(designs), self.scaling.steps, strict=True)
            usage = [a + extra / step for a, (extra, step) in zip(usage, designed, strict=False)]
        if question.form.rows is not self.study.variables.plain_rows:
            usage = [sum(map(mul, factors, usage)) for factors in rows.factors]
        top, bottom = (answer.value or 0).as_integer_ratio()
        scale, tight = sides.denominator * bottom, answer.value is None
        for row, component in enumerate(sides.direction):
            used, allowed = (
                usage[row] * scale,
                (sides.limits[row] * bottom + top * component) * divisor,
            )
            if used > allowed and (answer.value is not None or not component):
                size, places = rows.steps[row] / (scale * divisor), question.form.rows[row].terms
                raise excess_error(
                    self.study.table,
                    "the portfolio",
                    [at for at, _ in places],
                    used * size,
                    allowed * size,
                )
            tight |= used == allowed and component > 0
        if not tight:
            raise ProofError(f"the portfolio does better than the stated t = {shown(answer.value)}")

    def _check_linear(
        self, question: Question, answer: Answer, rows: WholeRows, sides: Sides, cover: Cover
    ) -> Answer:
        """Check an answer on a convex hull: its duals bound t, and its portfolio achieves it."""
        status, found = answer.status, answer.portfolio is not None
        if answer.value is not None or answer.bound is not None or found != (status == "optimal"):
            raise ProofError(f"status {status} does not go with its portfolio, t or bound")
        if status == "limit" and not (isinstance(answer, DualAnswer) and answer.duals):
            return Answer("limit")
        bounded = self._check_duals(question, answer, rows, sides, cover)
        if bounded.status == "infeasible":
            return bounded
        if not (found and _parts(answer)[1] > 0):
            raise ProofError(f"status {status} does not go with its duals")
        try:
            self._check_portfolio(question, bounded, rows, sides)
        except ProofError as error:
            raise ProofError(f"its duals are not shown to be optimal: {error}") from None
        return bounded

    def _check_duals(
        self, question: Question, answer: Answer, rows: WholeRows, sides: Sides, cover: Cover
    ) -> Answer:
        """Check the duals. Return an answer with their bound as t, or "infeasible" for a ray."""
        if not isinstance(answer, DualAnswer):
            raise ProofError("its duals are not of the right number or sign")
        duals, u0, status = answer.duals, answer.u0, answer.status
        stray_u0 = u0 and (1 if u0 > 0 else -1) not in question.peers.hull.convexity
        if len(duals) != len(sides.direction) or min(duals) < 0 or stray_u0:
            raise ProofError("its duals are not of the right number or sign")
        self.checker.no_profit(cover, duals, u0)
        scale = sum(map(mul, duals, sides.direction))
        worth = sum(map(mul, duals, sides.limits)) + u0 * sides.denominator
        if status == "infeasible" and not scale and worth < 0:
            return Answer("infeasible")
        if not scale:
            raise ProofError(f"status {status} does not go with its duals")
        t = Fraction(-worth, scale)
        multipliers = [
            (dual * sides.denominator * step.denominator, scale * step.numerator)
            for dual, step in zip((*duals, u0), (*rows.steps, Fraction(1)), strict=True)
        ]
        return DualAnswer("optimal", answer.portfolio, t, t, duals, u0, tuple(multipliers))

    @cached_property
    def _sets(self) -> "SetChecker":
        from fdhcg.checker.production_sets.replay import SetChecker

        table = self.study.table
        return SetChecker(self.study.technology, table.variables, self.scaling.steps, table.capped)

    def _check_sets(self, answer: Answer, tree: bytes, sides: Sides, cover: Cover) -> int:
        """Check a tree over production sets, and return the number of its leaves."""
        from fdhcg.checker.production_sets.replay import SetQuestion

        if answer.bound is None and answer.status != "infeasible":
            return 0
        assert sides.denominator == 1
        question = SetQuestion(sides.limits, sides.direction, cover.columns, cover.names)
        bound = None if answer.status == "infeasible" else answer.bound
        return self._sets.check_tree(question, bound, tree)


def _parts(answer: Answer) -> tuple[Portfolio, int]:
    return ({}, 1) if answer.portfolio is None else parts_of(answer.portfolio)


def _within(bits: int, limit: int, what: str) -> None:
    if bits > limit:
        raise ProofError(f"the certificate passes the limit of {limit:,} bits in {what}")
