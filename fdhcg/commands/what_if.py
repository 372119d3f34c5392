"""what-if: which of a report's scores could new units change?"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from math import inf
from pathlib import Path
from typing import Any, cast

from fdhcg.analyses.compatibility import require_compatible
from fdhcg.analyses.inquiry import Inquiry
from fdhcg.analyses.measures.measure import Measure, Score
from fdhcg.analyses.scores import Scores
from fdhcg.certificates.certificate_file import Span
from fdhcg.certificates.stored_report import StoredReport
from fdhcg.checker.claims import Claims
from fdhcg.checker.plain.replay import ProofError
from fdhcg.checker.scaling import Sides
from fdhcg.commands.solving.rescoring import solve_again
from fdhcg.commands.verify.checking import CaseChecker, ReportChecker
from fdhcg.commands.verify.reopening import reopen
from fdhcg.model.answer import Answer, DualAnswer, TreeAnswer, answer_each
from fdhcg.model.cells import exact_text
from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback
from fdhcg.model.figures import score_text
from fdhcg.model.findings import Sheet, rational, text
from fdhcg.model.question import Question, Where
from fdhcg.model.read_options import ReadOptions
from fdhcg.model.request import Request, Resources, Search
from fdhcg.model.table import Table
from fdhcg.model.wording import plural, some
from fdhcg.tables.reading import read_matching
from fdhcg.tables.sources import Source


@dataclass(frozen=True)
class ScoreChanges:
    """`sheet` holds the proven changes. `undecided` names the units that a limit left open."""

    sheet: Sheet
    settled: int
    solved_again: int
    limited: bool
    undecided: list[str]
    finished: list[str]  # units that a limit had stopped in the report, each with its true score

    @property
    def facts(self) -> dict[str, int]:
        """How many scores were settled in each way, for JSON and a DataFrame's attrs."""
        facts = {"settled_by_prices": self.settled, "solved_again": self.solved_again}
        return facts | {"undecided": len(self.undecided)} if self.undecided else facts

    @property
    def summary(self) -> str:
        scores = plural(self.settled + self.solved_again, "score")
        sentences = [
            f"{self.sheet.length:,} of {scores} would change: {self.settled:,} settled "
            f"by prices alone, {self.solved_again:,} solved again."
        ]
        if self.undecided:
            more = f"{len(self.undecided):,} more would ({some(self.undecided)})"
            sentences.append(f"A limit left it open whether {more}.")
        if self.finished:
            sentences.append(
                "Where a limit had stopped the report's search, it was finished without the "
                f"candidates first: {some(self.finished)}."
            )
        return " ".join(sentences)


def try_candidates(
    folder: Path, source: Source, values: Mapping[str, Any], feedback: Feedback
) -> ScoreChanges:
    """Find the scores of a report that would change if the units of `source` joined its peers.

    `values` give the reading options, the solver and the limits. The model is the report's.
    """
    reading, search, resources = (
        ReadOptions.pick(values),
        Search.pick(values),
        Resources.pick(values),
    )
    report = StoredReport.open(folder)
    request, inquiry = reopen(report)
    if not isinstance(inquiry.lead, Scores):
        raise FdhcgError(
            f"what-if follows the scores of 'score', and this is a report of {request.command}."
        )
    if inquiry.later_cases:
        require_compatible(replace(request, search=search), inquiry.study, "what-if")
    # Only the scores are followed, and the report's further analyses play no part.
    request = replace(request, analyses=request.analyses[:1], search=search, resources=resources)
    require_compatible(request, inquiry.study, "what-if")
    study, candidates = inquiry.study, _read_candidates(source, report, request, reading, feedback)
    if clash := sorted(set(candidates.names) & set(study.peer_table.names)):
        candidates = replace(candidates, names=tuple(f"{name} (new)" for name in candidates.names))
        feedback.note(f"{clash[0]!r} names a unit already, so the candidates are marked (new).")
    before, unsettled = _settle_by_prices(
        report, Inquiry(study, inquiry.lead), candidates, feedback
    )

    # Or else the rest of a stopped search would be put down to the candidates.
    stopped = [unit for unit in unsettled if before[unit].status == "limit"]
    # Those units are solved twice, and have half of their time for each.
    halved = replace(search, time_limit=search.time_limit and search.time_limit / 2)
    hurried = replace(request, search=halved)
    before |= solve_again(stopped, study, hurried, feedback)
    widened = replace(study, reference=study.peer_table.joined(candidates))
    require_compatible(request, widened, "what-if")
    after, lead = solve_again(stopped, widened, hurried, feedback), inquiry.lead
    after |= solve_again([u for u in unsettled if u not in after], widened, request, feedback)
    moves = {unit: _moves(lead.measure, before[unit], after[unit]) for unit in unsettled}
    changed = [unit for unit in unsettled if moves[unit]]
    now = Scores(cast(Any, request.analyses[0]), widened).columns([after[unit] for unit in changed])
    dmu = text("dmu", map(lead.name, changed))
    earlier = rational("score_before", (before[unit].value for unit in changed))
    return ScoreChanges(
        Sheet("changes", [dmu, *earlier, now.score, now.exact, now.status, now.peers]),
        settled=len(before) - len(unsettled),
        solved_again=len(unsettled),
        limited=any("limit" in (before[unit].status, after[unit].status) for unit in unsettled),
        undecided=[lead.name(unit) for unit in unsettled if moves[unit] is None],
        finished=[
            f"{lead.name(unit)} scores {_in_short(value)}"
            for unit in stopped
            if (value := before[unit].proven) is not None
        ],
    )


def _in_short(score: Fraction) -> str:
    return exact if len(exact := exact_text(score)) < 18 else score_text(score)


def _moves(measure: Measure, before: Score, after: Score) -> bool | None:
    """Whether the true score changes. None if limits leave that open."""
    if "limit" not in (before.status, after.status):
        return (before.status, before.value) != (after.status, after.value)
    if after.value is not None and (
        before.status == "infeasible"
        or (
            before.bound is not None
            and measure.shortfall(after.value) > measure.shortfall(before.bound)
        )
    ):
        return True
    # More peers never give a better score, so one that is still the bound has not moved.
    return False if before.value is not None and before.value == after.bound else None


def _read_candidates(
    source: Source, report: StoredReport, request: Request, reading: ReadOptions, feedback: Feedback
) -> Table:
    """Read the new units, with the report's --id and --define unless others are given."""
    if reading.peers_where or reading.keep:
        raise FdhcgError(
            "what-if takes neither --peers-where nor --keep. Choose the candidates with --where."
        )
    wanted = replace(request.wanted, figures=(), variables=())
    signed = reading.allow_negative or request.reading.allow_negative
    own = request.reading
    ids = reading.id or (() if reading.average_by or reading.sum_by else own.id)
    reading = replace(reading, id=ids, define=reading.define or own.define, allow_negative=signed)
    return read_matching(source, report.table, reading, feedback, wanted)


def _settle_by_prices(
    report: StoredReport, inquiry: Inquiry, candidates: Table, feedback: Feedback
) -> tuple[dict[int, Score], list[int]]:
    """Return the report's scores, each checked, and the units whose scores may not stand."""
    stream, cases = report.certificates(), inquiry.lead.cases
    report_checker = ReportChecker.of(inquiry, stream, stream.size, False, feedback)
    newcomers, before, unsettled = _Newcomers(report_checker.claims, candidates), {}, set[int]()

    def refusal(failure: str) -> FdhcgError:
        return FdhcgError(f"The report does not verify: {failure}. Score the table again.")

    def recall(span: Span) -> Score:
        def answer(question: Question) -> Answer:
            checked = case_checker.answer(question)
            if span.case not in unsettled and not newcomers.leave_standing(question, checked):
                unsettled.add(span.case)
            return checked

        with CaseChecker(report_checker, span) as case_checker:
            try:
                score: Score = answer_each(inquiry.lead.ask(span.case), answer)
            except ProofError as error:
                raise refusal(case_checker.failure(error)) from None
        return score

    if failure := next(report_checker.check_replacements(), None):
        raise refusal(failure)
    feedback.begin("Pricing the candidates", len(cases))
    try:
        for span in stream.spans(cases):
            before[span.case] = recall(span)
            feedback.advance()
    finally:
        feedback.end()
    if missing := [case for case in cases if case not in before]:
        raise refusal(f"{report_checker.subject(missing[0])}: its certificate is missing")
    return before, sorted(unsettled)


class _Newcomers:
    """The candidates as further columns of the checker, numbered after the reference units."""

    def __init__(self, claims: Claims, candidates: Table) -> None:
        self._claims, added = claims, claims.scaling.rounded_in_its_favour(candidates)
        # A unit that uses nothing once it is rounded has no bound on its copies.
        inputs = set(range(len(candidates.inputs))) - claims.study.variables.ratios
        self._usable = all(any(column[at] for at in inputs) for column in added)
        # Nor would the proofs' clipping hold for a loss where there was none.
        self._usable &= (
            min(set(candidates.negative) - claims.study.variables.ratios, default=inf)
            >= claims.study.variables.clipped_end
        )
        self._base = [*claims.scaling.base, *added]
        self._names = claims.study.peer_table.names + candidates.names
        self._by_group: dict[Where, list[int]] = {}
        for at in range(len(added)):
            where = tuple((column, labels[at]) for column, labels in candidates.labels.items())
            self._by_group.setdefault(where, []).append(len(claims.scaling.base) + at)

    def leave_standing(self, question: Question, answer: Answer) -> bool:
        """Whether the answer's proof still holds with them among its columns."""
        if not self._usable or answer.status != "optimal" or answer.value is None:
            return False
        claims, joining = self._claims, self._by_group.get(question.peers.where, [])
        rows = claims.scaling.rows(question.form.rows)
        caps = Sides.of(question.form, rows.steps).caps(answer.value)
        cover = claims.coverage.cover(question, rows)
        cover = replace(cover, base=self._base, names=self._names, revived=joining)
        try:
            if isinstance(answer, DualAnswer):
                claims.checker.no_profit(replace(cover, kept=()), answer.duals, answer.u0)
            elif question.peers.hull.single_unit:
                claims.checker.no_single_unit(replace(cover, kept=()), caps)
            elif replace(cover, kept=()).root(caps).live:
                tree = answer.tree if isinstance(answer, TreeAnswer) else None
                claims.checker.no_portfolio(cover, caps, tree or b"")
        except ProofError:
            return False
        return True
