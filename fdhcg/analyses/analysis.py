"""What every analysis is: options, questions, and columns made of the answers."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, ClassVar, Generic, TypeVar

from fdhcg.analyses.measures.measure import Measure
from fdhcg.model.answer import Asking, Found, Status
from fdhcg.model.blocks import QuestionBlock
from fdhcg.model.findings import Section, Sheet, Standing
from fdhcg.model.packed import Ratios
from fdhcg.model.question import Peers
from fdhcg.model.request import StudyOptions
from fdhcg.model.study import Study

Overview = TypeVar("Overview")


def proven(*sheets: str) -> Mapping[str, Standing]:
    """Declare these sheets as proven, for `Analysis.sheets`."""
    return dict.fromkeys(sheets, "proven")


class Analysis(ABC, Generic[Found]):
    """One part of a study. It asks about each case, and makes columns of what it has found.

    `sheets` declares each further CSV file that it writes, with how far that can be trusted.
    `verify` goes by this, and never by what a report says of itself.
    """

    Options: ClassVar[type[StudyOptions]] = StudyOptions
    study: Study
    sheets: Mapping[str, Standing] = proven()
    questions_since = 1  # The format since which it asks what it asks today.

    @abstractmethod
    def tabulate(self, found: Sequence[Found]) -> Section:
        """Make its columns and its proven sheets of what was found for each case, in order."""

    def unproven_sheets(self, found: Sequence[Found]) -> Sequence[Sheet]:
        """Make its sheets that are estimated or copied. `verify` never calls this."""
        return ()

    def describe(self) -> str:
        """Its words in the sentence on the model: the opening if it leads, or what it adds."""
        return ""

    def peer_sets(self) -> Iterable[Peers]:
        """The peers of its questions, about once for each, so that presolve knows what repays."""
        return ()

    def blocks(self, cases: Sequence[int]) -> Iterable[QuestionBlock]:
        """Those of its questions about these cases that can be answered together beforehand.

        A case must ask no other question under the topic of a block.
        """
        return ()


class Lead(Analysis[Found]):
    """The analysis of a command. It names the cases, and its columns open the main sheet.

    A *case* is what the command works on at one time, such as a unit or a merger. Each has a
    number, under which its certificates are stored.
    """

    sheet: ClassVar[str]  # The name of the main sheet, which is always proven.
    noun: ClassVar[str] = "unit"  # What a case is called.
    related_questions: ClassVar[bool] = False  # Whether a search gains from the last one's duals.
    measure: Measure

    @abstractmethod
    def __init__(self, options: Any, study: Study) -> None: ...

    @property
    @abstractmethod
    def cases(self) -> Sequence[int]:
        """The numbers of the cases, in rising order."""

    @property
    def units(self) -> Sequence[str] | None:
        """The names among which --dmu can choose without renumbering the cases, if it can."""
        return None

    @property
    def errata(self) -> Sequence[str]:
        """What the format of a stored report got wrong about its figures."""
        return self.measure.errata

    @abstractmethod
    def name(self, case: int) -> str:
        """What messages call a case."""

    @abstractmethod
    def ask(self, case: int) -> Asking[Found]:
        """Yield a case's questions, and return what their answers show."""

    def rows_behind_sheet(self) -> Sequence[Sequence[int]]:
        """For each row of the main sheet, the rows of the table whose cells --keep copies to it."""
        return [(case,) for case in self.cases]

    def status(self, found: Found, answers: Sequence[Status]) -> Status:
        """How a case ended, given how each of its questions did."""
        return "limit" if "limit" in answers else "optimal"

    def shortfalls(self, found: Sequence[Found]) -> Ratios:
        """How much each case is proven to have to gain, where the command gives such a verdict."""
        return Ratios.of([None] * len(found))


class TwoStage(Analysis[Found], Generic[Found, Overview]):
    """An analysis, a lead or an add-on, that asks again once it has seen the results of all cases.

    Its later questions are searched, stored, resumed and verified like any others.
    """

    @abstractmethod
    def survey(self, scores: Sequence[Any], found: Sequence[Found]) -> Overview:
        """Draw what the later stage needs from all cases, such as a threshold or a set of peers.

        `scores` is what the lead found of each case, and `found` what this analysis did.
        """

    @abstractmethod
    def ask_again(self, case: int, found: Found, overview: Overview) -> Asking[Found]:
        """Yield a case's later questions, if it has any, and return what replaces `found`."""
