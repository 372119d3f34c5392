"""The answers to questions, with a type for each kind of proof."""

from collections.abc import Callable, Generator
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, TypeVar

from fdhcg.model.mix import Holdings, Mix
from fdhcg.model.problem import Portfolio
from fdhcg.model.question import Question

Status = Literal["optimal", "limit", "infeasible", "unbounded"]
Ratio = tuple[int, int]  # A numerator and a denominator, which are not reduced.
MOST_SUGGESTIONS = 16


@dataclass(frozen=True, repr=False)
class Design:
    """A unit generated from a production set: its variables, in the data's own units."""

    production_set: str
    values: dict[str, Fraction]
    copies: int


@dataclass(frozen=True, slots=True)
class Answer:
    """The portfolio achieves t = `value`, and no portfolio has a t below `bound`.

    If the question is infeasible, any `bound` is so high that every portfolio would beat it. An
    answer of just this type carries no proof. Either it claims no bound, or it is on FDH, where the
    checker tries each peer itself.
    """

    status: Status
    portfolio: Holdings | None = None
    value: Fraction | None = None
    bound: Fraction | None = None


@dataclass(frozen=True, slots=True)
class TreeAnswer(Answer):
    """An answer in whole copies, whose bound is proven by the `tree` of a branch and bound.

    The search visited so many `nodes`. With a technology, `designs` are part of the portfolio.
    """

    portfolio: Portfolio | None = None
    nodes: int = 0
    tree: bytes | None = None
    designs: tuple[Design, ...] = ()


@dataclass(frozen=True, slots=True)
class DualAnswer(Answer):
    """An answer on a convex hull, whose bound is proven by duals at which no unit profits.

    `duals` are whole numbers, one for each scaled row, and `u0` is that of the convexity row.
    `multipliers` are the same in the data's units, such that the direction is worth 1, with u0's
    last. They are worked out from the duals, and are not stored.
    """

    portfolio: Mix | None = None
    duals: tuple[int, ...] = ()
    u0: int = 0
    multipliers: tuple[Ratio, ...] = ()


@dataclass(frozen=True, slots=True)
class Suggestions(Answer):
    """Any number of feasible `portfolios` that are worth a try. No bound is claimed."""

    status: Status = "limit"
    portfolios: tuple[Portfolio, ...] = ()


def designs_of(answer: Answer) -> tuple[Design, ...]:
    """The units that were designed for an answer's portfolio, if any."""
    return answer.designs if isinstance(answer, TreeAnswer) else ()


Found = TypeVar("Found")
# An analysis at work. It yields questions, is sent their answers, and returns what it has found.
Asking = Generator[Question, Answer, Found]


def answer_each(asking: Asking[Found], answer: Callable[[Question], Answer]) -> Found:
    """Run an analysis to its end, with `answer` for each question, and return what it found."""
    try:
        question = next(asking)
        while True:
            question = asking.send(answer(question))
    except StopIteration as finished:
        found: Found = finished.value
        return found
