"""What every analysis is: options, questions, and columns made of the answers."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, ClassVar, Generic

from fdhcg.analyses.measures.measure import Measure
from fdhcg.model.answer import Asking, Found, Status
from fdhcg.model.findings import Section
from fdhcg.model.question import Peers
from fdhcg.model.request import StudyOptions
from fdhcg.model.study import Study


class Analysis(ABC, Generic[Found]):
    """What it cannot be combined with is listed in compatibility.py."""

    Options: ClassVar[type[StudyOptions]] = StudyOptions
    study: Study
    questions_since = 1  # the format since which it asks what it asks today

    @abstractmethod
    def tabulate(self, found: Sequence[Found]) -> Section:
        """`found` has what `ask` returned for each case, in order."""

    def describe(self) -> str:
        """For the sentence on the model: its opening if this leads, or else what this adds."""
        return ""

    def peer_sets(self) -> Iterable[Peers]:
        """The sets of peers that many questions share, and that are worth preparing."""
        return ()


class Lead(Analysis[Found]):
    """The analysis of a command. It names the cases, and its columns open the main sheet."""

    sheet: ClassVar[str]
    noun: ClassVar[str] = "unit"  # what a case is
    related_questions: ClassVar[bool] = False  # each search gains from the prices of the last

    measure: Measure

    @property
    def errata(self) -> Sequence[str]:
        """What the format of a stored report got wrong about its figures."""
        return self.measure.errata

    @abstractmethod
    def __init__(self, options: Any, study: Study) -> None: ...

    @property
    @abstractmethod
    def cases(self) -> Sequence[int]: ...

    @property
    def units(self) -> Sequence[str] | None:
        """The names that its option `dmu` can choose among, keeping each case's number."""
        return None

    @abstractmethod
    def name(self, case: int) -> str: ...

    @abstractmethod
    def ask(self, case: int) -> Asking[Found]: ...

    def status(self, found: Found, answers: Sequence[Status]) -> Status:
        """How a case ended, given how its questions did."""
        return "limit" if "limit" in answers else "optimal"

    def shortfall(self, found: Found) -> Fraction | None:
        """How much a case is proven to have to gain, where the command gives such a verdict."""
        return None
