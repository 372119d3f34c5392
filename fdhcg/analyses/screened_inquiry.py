"""The two stages of a study with --outliers: the screen, and then the whole study without them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from fdhcg.analyses.inquiry import Inquiry, Survey
from fdhcg.analyses.outliers import Outliers, Screen
from fdhcg.analyses.results import CaseResult, Results
from fdhcg.model.answer import Asking
from fdhcg.model.blocks import QuestionBlock
from fdhcg.model.request import Request


@dataclass
class ScreenedInquiry(Inquiry):
    """Only the lead and `Outliers`, which is the last add-on, ask in the first stage.

    In the later stage all the others ask, in a study whose peers leave the outliers out.
    """

    request: Request = field(kw_only=True)
    files: bool = field(kw_only=True)

    @cached_property
    def _screening(self) -> Inquiry:
        return Inquiry(self.study, self.lead, self.add_ons[-1:])

    @cached_property
    def later_cases(self) -> Mapping[int, int]:
        return {len(self.lead.cases) + case: case for case in self.lead.cases}

    def blocks(self, cases: Sequence[int]) -> list[QuestionBlock]:
        return self._screening.blocks(cases)

    def survey(self, results: Mapping[int, CaseResult]) -> Survey:
        """Its one overview is the inquiry that the later stage puts, with each unit's screen."""
        outliers = self.add_ons[-1]
        assert isinstance(outliers, Outliers)
        screens = outliers.with_thresholds([results[case].found[1] for case in self.lead.cases])
        later = self._without_outliers(screens)
        return Survey(results, {0: (replace(later, add_ons=later.add_ons[:-1]), screens)})

    def ask(self, case: int, survey: Survey | None = None) -> Asking[CaseResult]:
        if survey is None:
            return (yield from self._screening.ask(case))
        unit, (later, screens) = self.later_cases[case], survey.overviews[0]
        first, at = survey.results[unit], len(self.add_ons)
        found, status, nodes, limited = yield from later.ask(unit)
        found = *found[:at], screens[unit], *found[at:]
        return CaseResult(found, status, first.nodes + nodes, first.limited or limited)

    def concluded(self, results: Results) -> Inquiry:
        return self._without_outliers(results.found[len(self.add_ons)])

    def _without_outliers(self, screens: Sequence[Screen]) -> Inquiry:
        outliers = frozenset(unit for unit, screen in enumerate(screens) if screen.is_outlier)
        return Inquiry.set_up(self.request, replace(self.study, outliers=outliers), self.files)
