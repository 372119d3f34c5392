"""A request's analyses, set to work on a study. `score` and `verify` both go through this."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress
from operator import eq
from typing import Any, NamedTuple

from fdhcg.analyses.analysis import Analysis, Lead, TwoStage, proven
from fdhcg.analyses.catalogue import add_ons_of, lead_of
from fdhcg.analyses.compatibility import require_compatible
from fdhcg.analyses.estimate_options import EstimateOptions
from fdhcg.analyses.outliers import Outliers
from fdhcg.analyses.preparation import Preparation
from fdhcg.analyses.results import CaseResult, Results
from fdhcg.analyses.score_list import PackedScores
from fdhcg.analyses.scores import AddOn, Scores
from fdhcg.model.answer import Answer, Asking, Suggestions, TreeAnswer
from fdhcg.model.blocks import QuestionBlock
from fdhcg.model.findings import Findings, Section, Sheet, Tally
from fdhcg.model.question import Peers
from fdhcg.model.request import Request
from fdhcg.model.study import Study
from fdhcg.model.wording import listed, plural


class Survey(NamedTuple):
    """What the later stage starts from: the first results, and each analysis's overview of them.

    The overviews are keyed by the analysis's place in `Inquiry.analyses`.
    """

    results: Mapping[int, CaseResult]
    overviews: Mapping[int, Any]


@dataclass
class Inquiry:
    """The analyses of one study. It asks their questions case by case, and tabulates the answers.

    If any of them has a later stage, each case comes up a second time, under a new number in
    `later_cases`. Those are asked with the `survey` of the first results.

    `estimating` has the options of any estimates, which are made once all questions are answered.
    """

    study: Study
    lead: Lead[Any]
    add_ons: list[AddOn[Any]] = field(default_factory=list)
    preparation: Preparation | None = None
    estimating: EstimateOptions | None = None

    @classmethod
    def of(cls, request: Request, study: Study, *, files: bool) -> "Inquiry":
        """Set up a request's analyses. Without `files`, only the main sheet will be seen."""
        require_compatible(request, study)
        inquiry = cls.set_up(request, study, files)
        if not any(isinstance(add_on, Outliers) for add_on in inquiry.add_ons):
            return inquiry
        from fdhcg.analyses.screened_inquiry import ScreenedInquiry

        return ScreenedInquiry(**vars(inquiry), request=request, files=files)

    @staticmethod
    def set_up(request: Request, study: Study, files: bool) -> "Inquiry":
        """The analyses of a request whose options go together, with the peers as they are."""
        lead = lead_of(request.command)(request.analyses[0], study)
        is_prepared = Preparation.is_wanted(request.reading, study)
        preparation = Preparation(request.reading, lead) if is_prepared else None
        last = request.analyses[-1]
        estimating = last if isinstance(last, EstimateOptions) and last.sheets else None
        if not isinstance(lead, Scores):
            return Inquiry(study, lead, [], preparation, estimating)
        offered = zip(add_ons_of(request.command), request.analyses[1:-1], strict=True)
        wanted = [a(o, lead) for a, o in offered if a.is_wanted(o, lead, files=files)]
        return Inquiry(study, lead, wanted, preparation, estimating)

    @property
    def analyses(self) -> list[Analysis[Any]]:
        """The lead, the add-ons in the order in which they ask, and any preparation."""
        return [self.lead, *self.add_ons, *filter(None, [self.preparation])]

    @cached_property
    def peer_sets(self) -> Counter[Peers]:
        """Each set of peers that can be presolved, and about how many questions it will serve."""
        counts: Counter[Peers] = Counter()
        for peers, count in Counter(p for each in self.analyses for p in each.peer_sets()).items():
            counts[self.study.reference_set.presolved_set(peers)] += count
        return counts

    @property
    def branches(self) -> bool:
        """Whether any question is on whole copies."""
        return self.study.model.hull.whole_copies or any(
            p.hull.whole_copies for p in self.peer_sets
        )

    @cached_property
    def later_cases(self) -> Mapping[int, int]:
        """The number of each case in the later stage, with its number in the first."""
        if not any(isinstance(analysis, TwoStage) for analysis in self.analyses):
            return {}
        first_free = max(self.lead.cases) + 1
        return {first_free + case: case for case in self.lead.cases}

    @property
    def all_cases(self) -> Sequence[int]:
        """The cases of both stages, in the order in which their certificates are stored."""
        return [*self.lead.cases, *self.later_cases] if self.later_cases else self.lead.cases

    def name(self, case: int) -> str:
        """What messages call a case of either stage."""
        return self.lead.name(self.later_cases.get(case, case))

    def survey(self, results: Mapping[int, CaseResult]) -> Survey:
        """Show the first stage's results to each analysis that has a later one."""
        found = self.gather(results).found
        overviews = {
            at: analysis.survey(found[0], found[at])
            for at, analysis in enumerate(self.analyses)
            if isinstance(analysis, TwoStage)
        }
        return Survey(results, overviews)

    def ask(self, case: int, survey: Survey | None = None) -> Asking[CaseResult]:
        """Yield all the questions of a case. With a `survey`, it is one of the later stage."""
        return self._ask_first(case) if survey is None else self._ask_again(case, survey)

    def _ask_again(self, later_case: int, survey: Survey) -> Asking[CaseResult]:
        first, answers = survey.results[case := self.later_cases[later_case]], list[Answer]()
        found = list(first.found)
        for at, analysis in enumerate(self.analyses):
            if isinstance(analysis, TwoStage):
                asking = analysis.ask_again(case, found[at], survey.overviews[at])
                found[at] = yield from _noting(asking, answers)
        limited = first.limited or any(each.status == "limit" for each in answers)
        return first._replace(found=tuple(found), limited=limited)

    def _ask_first(self, case: int) -> Asking[CaseResult]:
        answers: list[Answer] = []
        found = [(yield from _noting(self.lead.ask(case), answers))]
        status = self.lead.status(found[0], [answer.status for answer in answers])
        nodes = sum(answer.nodes for answer in answers if isinstance(answer, TreeAnswer))
        for add_on in self.add_ons:
            found.append((yield from _noting(add_on.ask(case, found[0]), answers)))
        found += [None] if self.preparation else []
        return CaseResult(
            tuple(found), status, nodes, any(each.status == "limit" for each in answers)
        )

    def blocks(self, cases: Sequence[int]) -> list[QuestionBlock]:
        """The questions of the first stage that can be answered together for these cases."""
        blocks = (block for analysis in self.analyses for block in analysis.blocks(cases))
        return list({(block.topic, block.peers): block for block in blocks}.values())

    @cached_property
    def scores_in_blocks(self) -> Scores | None:
        """The lead, if its blocks hold the study's only questions. No unit then needs an object."""
        lead = self.lead
        if not isinstance(lead, Scores) or any(add_on.asks for add_on in self.add_ons):
            return None
        return lead if any(lead.blocks(lead.cases[:1])) and not self.later_cases else None

    def gather(
        self, results: Mapping[int, CaseResult], blocks: Sequence[PackedScores] = ()
    ) -> Results:
        """Put what became of all cases in order, in a column for each analysis.

        `blocks` are those that `scores_in_blocks` has read, and `results` has all other cases.
        """
        if not blocks:
            return Results.of([results[case] for case in self.lead.cases])
        if results:
            others = {case: result.found[0] for case, result in results.items()}
            blocks = [*blocks, PackedScores.pack(others, len(self.study.table.variables))]
        first, *later = sorted(blocks, key=lambda block: block.units[0])
        scores = first.followed_by(later)
        if not all(map(eq, scores.units, self.lead.cases)):
            scores = scores.taken(sorted(range(len(scores)), key=scores.units.__getitem__))
        found = [scores, *(add_on.from_scores(scores) for add_on in self.add_ons)]
        found += [[None] * len(scores)] if self.preparation else []
        return Results(found, scores.statuses, 0, list(map("limit".__eq__, scores.statuses)))

    def concluded(self, results: Results) -> "Inquiry":
        """The inquiry whose study the results are of. It is another only if outliers were found."""
        return self

    def tabulate(self, results: Results, *, proven_only: bool) -> Findings:
        """Make the findings of all cases. With `proven_only`, nothing is estimated or copied."""
        found = zip(self.analyses, results.found, strict=True)
        sections = [_section(analysis, each, proven_only) for analysis, each in found]
        limited = list(map(self.lead.name, compress(self.lead.cases, results.limited)))
        tally = Tally(self.lead.noun, Counter(results.statuses), results.nodes, limited)
        columns = [column for section in sections for column in section.columns]
        columns += self.preparation.columns(columns) if self.preparation else []
        main = Sheet(self.lead.sheet, columns, in_json=True)
        standings = dict(proven(main.name))
        for analysis in self.analyses:
            standings |= analysis.sheets
        for name in self.estimating.sheets if self.estimating else ():
            standings[name] = "estimated"
        return Findings(self.study, main, sections, tally, self.describe(), standings)

    def describe(self) -> str:
        """The model in sentences, as the page and `verify` state it."""
        model, reference = self.study.model, self.study.reference
        peers = f"{len(reference.names):,} reference units" if reference else "all units"
        if chosen := self.study.table.may_be_peer:
            peers = f"the {plural(sum(chosen), 'unit')} that --peers-where allows"
        if model.group is not None:
            peers += f" of the same {listed(self.study.reference_set.groups)}"
        if self.study.technology:
            peers += " and of the units that could be built"
        hull = "whole copies" if model.hull.whole_copies else f"the {model.hull.upper()} hull"
        restrictions = {
            f"holds {', '.join(model.fixed)} fixed": model.fixed,
            f"does not add up {', '.join(model.ratio)}": model.ratio,
            f"keeps to the weights {', '.join(model.weights)}": model.weights,
            f"limits the copies of any one unit to {model.max_copies}": model.max_copies,
            f"limits the copies in all to {model.max_total}": model.max_total,
        }
        text = f"{self.lead.describe()}, against {hull} of {peers}."
        if given := list(compress(restrictions, restrictions.values())):
            text += f" The model {listed(given)}."
        if further := list(filter(None, (add_on.describe() for add_on in self.add_ons))):
            text += f" The study adds {listed(further)}."
        return text


def _section(analysis: Analysis[Any], found: Sequence[Any], proven_only: bool) -> Section:
    """An analysis's part of the findings, in which each sheet must be as it was declared."""
    section = analysis.tabulate(found)
    unproven = () if proven_only else analysis.unproven_sheets(found)
    made = {sheet.name: True for sheet in section.sheets} | {s.name: False for s in unproven}
    declared = {name: standing == "proven" for name, standing in analysis.sheets.items()}
    if made != {name: each for name, each in declared.items() if each or not proven_only}:
        raise TypeError(f"{type(analysis).__name__} does not make the sheets that it declares.")
    section.sheets = [*section.sheets, *unproven]
    return section


def _noting(asking: Asking[Any], answers: list[Answer]) -> Asking[Any]:
    """Pass an analysis's questions on, and add to `answers` each that is no suggestion."""
    try:
        question = next(asking)
        while True:
            answer = yield question
            answers += () if isinstance(answer, Suggestions) else (answer,)
            question = asking.send(answer)
    except StopIteration as finished:
        return finished.value
