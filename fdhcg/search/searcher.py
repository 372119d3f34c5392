"""Answers a question, by putting it in whole numbers and handing it to the search for its hull."""

import time
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from fdhcg.certificates.replacements import Replacements
from fdhcg.lp.interruption import interruption
from fdhcg.model.answer import Answer, DualAnswer, Suggestions
from fdhcg.model.mix import Mix
from fdhcg.model.problem import Portfolio, Problem, dot
from fdhcg.model.question import Peers, Question, Row
from fdhcg.model.request import Search
from fdhcg.model.study import Study
from fdhcg.search.engine_interface import WarmStart
from fdhcg.search.engines import Engines
from fdhcg.search.envelopment_lp import end_of_grace, load_compiled_code
from fdhcg.search.fdh_enumeration import best_single, nearest_single
from fdhcg.search.first_portfolio import first_portfolio
from fdhcg.search.grid import Rows
from fdhcg.search.grid_pool import Arrays
from fdhcg.search.master_batches import Steps
from fdhcg.search.optimise import Limits, Optimisation
from fdhcg.search.pools import Pools, PoolWithLp
from fdhcg.search.presolve import substitute

if TYPE_CHECKING:
    from fdhcg.search.block_search import BlockSearch
    from fdhcg.search.production_sets.search import GeneratedSearch
    from fdhcg.search.production_sets.sets import PreparedSet

# One search gets this share of the time that its case has left, so that later ones have some.
_SHARE_FOR_ONE_SEARCH = 0.9
_FEWEST_FOR_SUGGESTIONS = 20  # units; with fewer, every search is quick anyway


class ScaledQuestion(NamedTuple):
    """A question in whole numbers. `incumbent` is the best known portfolio, and `value` its t."""

    rows: Rows
    problem: Problem
    columns: PoolWithLp
    incumbent: Portfolio | None = None
    value: Fraction | None = None


class Searcher:
    """Answers the questions of one study. Call `scale` on a question, and then `answer`."""

    def __init__(
        self,
        study: Study,
        options: Search,
        arrays: Arrays,
        engines: Engines,
        replacements: Replacements,
    ) -> None:
        self.study, self.options, self.grid, self.engines = study, options, arrays.grid, engines
        self.pools, self._replacements = Pools(study, arrays, replacements), replacements
        self._latest = study.variables.plain_rows, self.grid.plain

    def prepare(self) -> None:
        """Load the solvers now, so that loading them counts against no case's time limit."""
        load_compiled_code()
        if not self.sets and self.study.model.hull.whole_copies:
            self.engines.prepare()
        if self.engines.solver in ("cbc", "auto") and not self.sets:
            from fdhcg.lp import cbc

            cbc.available(self.engines.stop)

    def scale(self, question: Question, *, searching: bool = True) -> ScaledQuestion:
        """Put a question in whole numbers, and try the portfolios that it knows.

        Without `searching`, no pool is made for it, and only `unsearched` can answer it.
        """
        form, peers = question.form, question.peers
        rows = (
            self.grid.plain
            if form.rows is self.study.variables.plain_rows
            else self._rows(form.rows)
        )
        problem = rows.problem(form, whole=peers.hull.whole_copies)
        if searching:
            columns = self.pools.columns(question, rows, problem)
        else:
            columns = PoolWithLp(self.pools.arrays.pool(rows, (), question.most_copies))
        if not peers.hull.whole_copies or question.wants_suggestions:
            return ScaledQuestion(rows, problem, columns)
        replacements = self._replacements.get(Peers(peers.where), {})
        known = [
            each
            for each in question.known
            if all(self.study.reference_set.admits(peers, j) for j in each)
        ]
        incumbent, least = None, question.below
        known += [
            substitute(each, replacements) for each in known if each.keys() & replacements.keys()
        ]
        idle = all(
            w or limit >= 0 for limit, w in zip(problem.limits, problem.direction, strict=True)
        )
        for portfolio in (*known, {}) if idle else known:
            value = (
                problem.achieved(columns.pool, portfolio)
                if peers.without.isdisjoint(portfolio)
                else None
            )
            if value is not None and (least is None or value < least):
                incumbent, least = portfolio, value
        return ScaledQuestion(
            rows, problem, columns, incumbent, None if incumbent is None else least
        )

    def _rows(self, rows: tuple[Row, ...]) -> Rows:
        if (latest := self._latest)[0] != rows:
            latest = self._latest = rows, self.grid.rows(rows)
        return latest[1]

    @staticmethod
    def is_overdue(question: Question, deadline: float) -> bool:
        """Tell whether it is too late even for a bound. A question on FDH is never overdue."""
        return not question.peers.hull.single_unit and time.monotonic() >= end_of_grace(deadline)

    @staticmethod
    def unsearched(scaled: ScaledQuestion) -> Answer:
        """Answer a question for which no time is left, with the best portfolio that it knows."""
        if scaled.incumbent is not None and not any(scaled.problem.direction):
            return Answer("unbounded", scaled.incumbent)
        return Answer("limit", scaled.incumbent, scaled.value)

    def answer(
        self,
        question: Question,
        scaled: ScaledQuestion,
        deadline: float | None,
        certify: bool,
        warm_start: WarmStart | None = None,
    ) -> Steps[Answer]:
        """Search for the answer to a question, of which `scaled` is the result of `scale`.

        `deadline` is that of the whole case. `certify` asks for the tree that proves an answer on
        FRH, and `warm_start` carries columns and duals from one question to the next.
        """
        if question.numerator_rows is not None:
            if question.wants_suggestions:
                return self._suggestions(scaled, question.numerator_rows)
            nearest = nearest_single(scaled.columns.pool, scaled.problem, question.numerator_rows)
            if nearest is None:
                return Answer("infeasible")
            return Answer("optimal", {nearest[0]: 1}, nearest[1], nearest[1])
        if not question.peers.hull.whole_copies:
            single = question.peers.hull.single_unit
            found = self._single(scaled) if single else (yield from self._linear(scaled, deadline))
            return self._known_in_a_tie(question, scaled, found)
        if self.study.technology:
            return (yield from self.search_of_sets(scaled, self._limits(deadline)).run())
        optimisation = self.optimisation(question, scaled, warm_start, deadline)
        answer = yield from optimisation.run(self._limits(deadline), certify=certify)
        if answer.status == "infeasible" and question.below is None:
            ceiling = self.grid.ceiling(scaled.rows, scaled.problem)
            if ceiling > optimisation.value:
                limits = self._limits(deadline)
                return (yield from optimisation.run_under(ceiling, limits, certify=certify))
        return answer

    def _limits(self, deadline: float | None) -> Limits:
        """The limits of a search that starts now. Late ones all keep the case's own deadline."""
        if deadline is None:
            return Limits(self.options.node_limit)
        left = deadline - time.monotonic()
        return Limits(self.options.node_limit, min(left * _SHARE_FOR_ONE_SEARCH, left))

    def optimisation(
        self,
        question: Question,
        scaled: ScaledQuestion,
        warm_start: WarmStart | None = None,
        deadline: float | None = None,
    ) -> Optimisation:
        """Set up the search of a question on FRH, from the best start that can be had.

        That is a known portfolio, the t that the question demands, a guessed portfolio, or else the
        likely ceiling.
        """
        incumbent, columns = scaled.incumbent, scaled.columns
        value = question.below if scaled.value is None else scaled.value
        if value is None and (
            guess := first_portfolio(columns.pool, scaled.problem, interruption(deadline))
        ):
            value = scaled.problem.achieved(columns.pool, guess)
            incumbent = None if value is None else guess
        if value is None:
            value = self.grid.ceiling(scaled.rows, scaled.problem, likely=True)
        if warm_start and warm_start.duals:  # The question before may have had more rows.
            warm_start.duals = warm_start.duals[: len(scaled.problem.limits)]
        lp = columns.lp if self.options.node_limit or self.options.time_limit else None
        return Optimisation(
            self.engines, columns.pool, scaled.problem, incumbent, value, lp, warm_start
        )

    @cached_property
    def blocks(self) -> "BlockSearch":
        """The search for whole blocks of questions, which shares this one's pools."""
        from fdhcg.search.block_search import BlockSearch

        has_time_limit = self.options.time_limit is not None
        return BlockSearch(self.study, self.pools, has_time_limit=has_time_limit)

    @cached_property
    def sets(self) -> "tuple[PreparedSet, ...]":
        """The production sets of the study's technology, prepared for pricing, if it has any."""
        if not self.study.technology:
            return ()
        from fdhcg.search.production_sets.sets import prepare

        shape = self.grid.inputs, len(self.grid.steps)
        return tuple(prepare(each, *shape, self.engines.stop) for each in self.study.technology)

    def search_of_sets(self, scaled: ScaledQuestion, limits: Limits) -> "GeneratedSearch":
        """Set up the search of a question whose portfolios may hold designed units."""
        from fdhcg.search.production_sets.column_generation import Generator
        from fdhcg.search.production_sets.search import GeneratedSearch
        from fdhcg.search.production_sets.subproblem import Space

        space = Space(scaled.columns.pool, self.sets, self.grid.steps)
        generator = Generator(space, self.options.pricing_aids, limits.budget(), self.engines.stop)
        incumbent = scaled.incumbent
        return GeneratedSearch(
            generator,
            scaled.problem,
            None if incumbent is None else dict(incumbent.items()),
            scaled.value,
        )

    def _known_in_a_tie(self, question: Question, scaled: ScaledQuestion, found: Answer) -> Answer:
        """Prefer a known portfolio that is as good, so that an efficient unit is its own peer."""
        for known in question.known if found.value is not None else ():
            admitted = all(self.study.reference_set.admits(question.peers, unit) for unit in known)
            if admitted and scaled.problem.achieved(scaled.columns.pool, known) == found.value:
                return replace(
                    found, portfolio=Mix(known, 1) if question.peers.hull.is_convex else known
                )
        return found

    @staticmethod
    def _suggestions(scaled: ScaledQuestion, numerator_rows: int) -> Suggestions:
        if len(scaled.columns.pool.units) < _FEWEST_FOR_SUGGESTIONS:
            return Suggestions()
        from fdhcg.search.suggestions.nearest_pairs import nearest_pairs

        pairs = nearest_pairs(scaled.columns.pool, scaled.problem, numerator_rows)
        return Suggestions(portfolios=tuple(pairs))

    def _single(self, scaled: ScaledQuestion) -> Answer:
        if found := best_single(scaled.columns.pool, scaled.problem):
            return Answer("optimal", {found[0]: 1}, found[1], found[1])
        return Answer("infeasible", None, None, self.grid.ceiling(scaled.rows, scaled.problem))

    def _linear(self, scaled: ScaledQuestion, deadline: float | None) -> Steps[Answer]:
        """Answer a question on a convex hull. In a study on FRH, such an LP never goes to CBC."""
        engines, program = self.engines, scaled.columns.lp
        try:
            if engines.solver == "cbc" and not self.study.model.hull.whole_copies:
                engines.require_cbc()
                lp = yield from program.solve_on_cbc(scaled.problem, deadline, engines.stop)
            else:
                lp = program.solve(scaled.problem, deadline, engines.stop)
        except TimeoutError:
            return Answer("limit")
        if lp.value is None:
            return DualAnswer("infeasible", duals=lp.duals, u0=lp.u0)
        return DualAnswer(
            "optimal", Mix(lp.amounts, lp.divisor), lp.value, lp.value, lp.duals, lp.u0
        )

    @staticmethod
    def with_multipliers(answer: DualAnswer, scaled: ScaledQuestion) -> DualAnswer:
        """Return the answer with its duals also in the data's units, and the t that they imply."""
        problem = scaled.problem
        if not (worth := dot(answer.duals, problem.direction)):
            return answer
        multipliers = [
            (dual * problem.denominator * step.denominator, worth * step.numerator)
            for dual, step in zip(answer.duals, scaled.rows.steps, strict=True)
        ]
        u0 = answer.u0 * problem.denominator, worth
        value = answer.value
        if value is None:  # A stored answer has no t of its own.
            value = problem.bound(answer.duals) - Fraction(*u0)
        proof = answer.duals, answer.u0, (*multipliers, u0)
        return DualAnswer(answer.status, answer.portfolio, value, value, *proof)
