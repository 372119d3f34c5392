"""What the reports show people of the findings: tables, sentences and drawings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from fdhcg.model.drawing import Drawing
from fdhcg.model.findings import Column, Findings, Sheet


@dataclass(eq=False, repr=False)
class View(Sheet):
    """A table for people, in which a number column may also hold words. Its name is its title.

    With `cases`, each row belongs to that row of the main sheet, and is shown along with it.
    """

    topic: str = ""  # what it holds, in a few words
    cases: Sequence[int] | None = None
    is_result: bool = False  # whether it is what an option was given for, and so always printed


class Targets(NamedTuple):
    """What each row of the main sheet should aim for.

    `actual`, `targets` and `slacks` each have a column for every variable.
    """

    peers: Column  # the portfolios whose totals are the targets
    actual: Sequence[Column]
    targets: Sequence[Column]
    slacks: Sequence[Column]


class Ranking(NamedTuple):
    """Which rows to show first when there are too many: "the 20 {adjective} of 958 {noun}"."""

    adjective: str
    noun: str
    keys: Sequence[Fraction | float]


@dataclass(eq=False, repr=False)
class Summary:
    """What people see of one analysis. The `shown` columns have the main sheet's rows."""

    shown: Sequence[Column] = ()
    views: Sequence[View] = ()
    sentences: Sequence[str] = ()
    warnings: Sequence[str] = ()  # about the results
    targets: Targets | None = None
    is_estimate: bool = False


@dataclass(eq=False, repr=False)
class Presentation(Findings):
    """The findings with all that people are shown of them.

    `draw` makes the charts, which takes time, and so is called only for a page or a notebook.
    """

    summaries: Sequence[Summary]
    ranking: Ranking | None
    draw: Callable[[], Sequence[Drawing]]
    cautions: Sequence[str]  # every warning that a reader of the report should see too
    lacks_estimates: bool = False  # whether some that were asked for could not be made

    @property
    def summary(self) -> str:
        """The sentences of all analyses, as one paragraph."""
        return " ".join(sentence for each in self.summaries for sentence in each.sentences)

    @property
    def views(self) -> list[View]:
        """The further tables of all analyses."""
        return [view for each in self.summaries for view in each.views]
