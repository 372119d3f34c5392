"""Checks that an answer is true of its question."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from operator import add, mul
from typing import TYPE_CHECKING, Any

from fdhcg.certificates.replacements import Continued, KeptUnits, Replacements
from fdhcg.certificates.tree import longest_number
from fdhcg.checker.plain.checks import Cover, PlainChecker
from fdhcg.checker.plain.replay import ProofError
from fdhcg.checker.plain.shortfall_ratio import no_lower_ratio, ratio_of
from fdhcg.checker.scaling import Scaling, Sides, WholeRows
from fdhcg.model.answer import Answer, DualAnswer, TreeAnswer, designs_of
from fdhcg.model.cells import decimal_text
from fdhcg.model.mix import parts_of
from fdhcg.model.problem import Portfolio
from fdhcg.model.question import Peers, Question
from fdhcg.model.study import Study

if TYPE_CHECKING:
    from fdhcg.checker.production_sets.replay import SetChecker

_BITS_OF_COPIES = 13_000  # which any Python can print


class Claims:
    """A study's reference units in whole numbers, and those of them that proofs may leave out."""

    def __init__(self, study: Study, replacements: Replacements, checker: PlainChecker) -> None:
        self.study, self.replacements, self.checker = study, replacements, checker
        self.scaling = Scaling(study)
        self._kept = KeptUnits(study, replacements)
        self._chain: tuple[Peers | None, list[dict[int, Portfolio]]] = None, []
        self._subset: tuple[object, list[int], list[int]] = None, [], []  # The latest one.
        self._covers: dict[Peers, Cover] = {}
        self._standing_in: tuple[Peers | None, Portfolio, list[int]] = None, {}, []
        self._helped: dict[Peers, dict[int, list[int]]] = {}

    def check_replacement(self, peers: Peers, unit: int) -> None:
        study, base = self.study, self.scaling.base
        if not all(name in study.peer_table.labels for name, _ in peers.where):
            raise ProofError("its group is of no column")
        if not study.reference_set.admits(peers, unit):
            raise ProofError("there is no such unit")
        if study.model.most_copies and peers.hull.whole_copies:
            raise ProofError("with --max-copies, no unit can stand in for another")
        portfolio = self.replacements[peers][unit]
        if self._standing_in[:2] != (peers, portfolio):
            self._standing_in = peers, portfolio, self._check_stand_in(peers, portfolio)
        usage = self._standing_in[2]
        divisor = 1 if peers.hull.whole_copies else usage[-1]
        for at in range(len(study.variables.signs) + (study.model.max_total is not None)):
            if at in study.variables.ratios:
                if any(base[part][at] > base[unit][at] for part in portfolio):
                    name = study.table.variables[at]
                    raise ProofError(f"its replacement holds a unit that is worse in {name!r}")
            elif usage[at] > base[unit][at] * divisor:
                step = [*self.scaling.steps, Fraction(1)][at]
                used, limit = usage[at] * step / divisor, base[unit][at] * step
                raise self._excess("its replacement", [at], used, limit)

    def _check_stand_in(self, peers: Peers, portfolio: Portfolio) -> list[int]:
        """Return the usage of a replacement, which the next units may have too."""
        usage = self._usage(portfolio, peers)
        if not peers.hull.whole_copies and not (
            usage[-1] == 1 if peers.hull.single_unit else usage[-1]
        ):
            raise ProofError("its replacement's amounts do not add up to 1")
        if self._chain[0] != peers:
            self._chain = (
                peers,
                [self.replacements.get(each, {}) for each in self._kept.chain(peers)],
            )
        for part in portfolio:
            if any(part in replaced for replaced in self._chain[1]):
                raise ProofError(
                    f"its replacement uses {self.study.peer_table.names[part]!r}, which is itself "
                    "left out as dominated: the claim is circular"
                )
        return usage

    def cover(self, question: Question, rows: WholeRows) -> Cover:
        """The units that a proof must cover: all peers but those that the rest can replace."""
        peers = question.peers
        shared = not peers.without and question.form.rows is self.study.variables.plain_rows
        if shared and peers in self._covers:
            return self._covers[peers]
        kept, revived, passed_over = self._units_to_cover(peers)
        cover = Cover(
            self.scaling.base,
            self.study.peer_table.names,
            self._within_caps(kept, peers),
            self._within_caps(revived, peers),
            passed_over,
            rows.factors,
            rows.inputs,
            rows.outputs_end,
            question.most_copies,
        )
        return self._covers.setdefault(peers, cover) if shared else cover

    def _units_to_cover(self, peers: Peers) -> tuple[Sequence[int], Sequence[int], int | None]:
        """The kept units, those that are revived, and one of the kept that is to be passed over.

        A unit is revived if its replacement holds one that is left out. Where only one is left out,
        the list of kept units is not copied.
        """
        key, without = self.study.reference_set.presolved_set(peers), peers.without
        kept = self._kept.kept(key)
        if not without:
            return kept, (), None
        if isinstance(self.replacements.get(key), Continued):
            raise ProofError("continued replacements cannot serve a question that leaves units out")
        helped = self._helped_by(key)
        if len(without) == 1:
            (unit,) = without
            return kept, helped.get(unit, ()), unit
        if (latest := self._subset)[0] != (key, without):
            revived = {unit for each in without for unit in helped.get(each, ())}
            others = [unit for unit in kept if unit not in without]
            latest = self._subset = (key, without), others, sorted(revived - without)
        return latest[1], latest[2], None

    def _within_caps(self, units: Sequence[int], peers: Peers) -> Sequence[int]:
        base = self.scaling.base
        for at, cap in peers.caps:
            most = cap // self.scaling.steps[at]
            units = [unit for unit in units if base[unit][at] <= most]
        return units

    def _helped_by(self, key: Peers) -> dict[int, list[int]]:
        """For each unit of a set, the units in whose replacements it is."""
        if key not in self._helped:
            helped: dict[int, list[int]] = {}
            for replaced, portfolio in self.replacements.get(key, {}).items():
                for part in portfolio:
                    helped.setdefault(part, []).append(replaced)
            self._helped[key] = helped
        return self._helped[key]

    def check(self, question: Question, answer: Answer) -> tuple[Answer, int]:
        """Raise ProofError unless a stored answer is true of its question.

        Return the answer, with what its duals imply filled in, and the number of its tree's leaves.
        """
        rows, hull = self.scaling.rows(question.form.rows), question.peers.hull
        sides, cover = Sides.of(question.form, rows.steps), self.cover(question, rows)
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

    def _check_ratio(
        self, peers: Peers, numerator_rows: int, answer: Answer, sides: Sides, cover: Cover
    ) -> None:
        """The portfolio is one unit with just the stated ratio, and no unit has a lower one."""
        if answer.portfolio is not None:
            if self._usage(parts_of(answer.portfolio)[0], peers)[-1] != 1:
                raise ProofError("the portfolio's amounts do not add up to 1")
            (unit,) = answer.portfolio
            if answer.value is None or ratio_of(cover, unit, sides, numerator_rows) != answer.value:
                raise ProofError(f"the portfolio's ratio is not t = {_show(answer.value)}")
        no_lower_ratio(cover, sides, numerator_rows, answer.value)

    def _check_lengths(self, answer: Answer, rows: WholeRows, sides: Sides) -> None:
        parts, divisor = _parts(answer)
        numbers = [divisor, *parts.values()]
        numbers += (answer.u0, *answer.duals) if isinstance(answer, DualAnswer) else ()
        for t in (answer.value, answer.bound):
            numbers += () if t is None else t.as_integer_ratio()
        if (bits := max(map(int.bit_length, numbers))) > longest_number(0, 0):
            limit = longest_number(len(rows.steps), self.scaling.bits(rows, sides))
            _within(bits, limit, "a number")

    def _check_status(self, question: Question, answer: Answer, scaled: bool) -> None:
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
                f"status {answer.status} does not go with t = {_show(answer.value)}, "
                f"bound {_show(answer.bound)}"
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

    def _usage(self, portfolio: Portfolio, peers: Peers) -> list[int]:
        base, usage = self.scaling.base, [0] * (len(self.study.variables.signs) + 1)
        for unit, copies in portfolio.items():
            if unit in peers.without:
                raise ProofError("the portfolio uses the unit that is to be left out")
            if copies < 1 or not (
                self.study.reference_set.admits(peers, unit)
                if peers.where or peers.caps
                else 0 <= unit < len(base)
            ):
                raise ProofError("the portfolio names no peer, or has copies that are not positive")
            usage = list(map(add, usage, map(copies.__mul__, base[unit])))
        return usage

    def _check_portfolio(
        self, question: Question, answer: Answer, rows: WholeRows, sides: Sides
    ) -> None:
        """The portfolio, with any designed units, achieves just what is stated."""
        portfolio, divisor = _parts(answer)
        usage: Sequence[Any] = self._usage(portfolio, question.peers)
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
            if used > allowed:
                size, places = rows.steps[row] / (scale * divisor), question.form.rows[row].terms
                raise self._excess(
                    "the portfolio", [at for at, _ in places], used * size, allowed * size
                )
            tight |= used == allowed and component > 0
        if not tight:
            raise ProofError(f"the portfolio does better than the stated t = {_show(answer.value)}")

    def _check_linear(
        self, question: Question, answer: Answer, rows: WholeRows, sides: Sides, cover: Cover
    ) -> Answer:
        """Duals at which no unit profits bound t, and a portfolio that achieves it is best."""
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
        """The answer with the t that the duals bound, or with none if they are a Farkas ray."""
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
        from fdhcg.checker.production_sets.replay import SetQuestion

        if answer.bound is None and answer.status != "infeasible":
            return 0
        assert sides.denominator == 1
        question = SetQuestion(sides.limits, sides.direction, cover.columns, cover.names)
        bound = None if answer.status == "infeasible" else answer.bound
        return self._sets.check_tree(question, bound, tree)

    def _excess(
        self, who: str, places: list[int], used: Fraction | int, limit: Fraction | int
    ) -> ProofError:
        table = self.study.table
        name = repr(" + ".join([*table.variables, "copies"][at] for at in places))
        if all(table.capped <= at < len(table.variables) for at in places):
            return ProofError(f"{who} makes too little {name}: {_show(-used)} < {_show(-limit)}")
        return ProofError(f"{who} uses too much {name}: {_show(used)} > {_show(limit)}")


def _parts(answer: Answer) -> tuple[Portfolio, int]:
    return ({}, 1) if answer.portfolio is None else parts_of(answer.portfolio)


def _within(bits: int, limit: int, what: str) -> None:
    if bits > limit:
        raise ProofError(f"the certificate passes the limit of {limit:,} bits in {what}")


def _show(number: Fraction | int | None) -> str:
    if number is None or max(abs(number.numerator), number.denominator) < 10**40:
        return str(number)
    return "about " + decimal_text(Fraction(number))
