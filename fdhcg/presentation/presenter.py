"""What every analysis's presenter does."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, Generic, TypeVar

from fdhcg.analyses.analysis import Analysis
from fdhcg.analyses.compatibility import Traits, traits_of
from fdhcg.model.answer import Found
from fdhcg.model.drawing import Drawing
from fdhcg.model.feedback import Feedback
from fdhcg.model.findings import Section, Sheet
from fdhcg.model.presentation import Ranking, Summary
from fdhcg.model.request import Request

Shown = TypeVar("Shown", bound=Analysis[Any])


class Presenter(Generic[Shown, Found]):
    """Puts what one analysis found into words and charts. Subclasses override what they need.

    An analysis with no presenter of its own gets this one, which shows its columns of numbers.
    `found` is always the analysis's result for each case, in order.
    """

    def __init__(self, analysis: Shown, request: Request) -> None:
        self.analysis, self.study, self.request = analysis, analysis.study, request

    @cached_property
    def traits(self) -> Traits:
        """The study's command and options, such as "--dmu", so that advice can take them in."""
        return traits_of(self.request, self.study)

    def advise(self, feedback: Feedback) -> None:
        """Give the notes that the user should see before the work starts."""

    def warnings(self) -> Iterable[str]:
        """Return the warnings to give before the work starts. The report repeats them."""
        return ()

    def summarise(self, found: Sequence[Found], section: Section) -> Summary:
        """Return the summary's columns and sentences. `section` has the analysis's own columns."""
        return Summary([column for column in section.columns if column.kind == "number"])

    def rank(self, section: Section) -> Ranking | None:
        """Say which rows to show first if there are too many. Only the lead analysis is asked."""
        return None

    def draw(self, found: Sequence[Found], main: Sheet) -> Drawing:
        """Return the analysis's part of the page. `main` has the columns of all the analyses."""
        return Drawing()
