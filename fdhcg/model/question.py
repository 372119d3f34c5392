"""The one kind of question behind every figure that is reported, and its answer.

    the least t for which some portfolio has   row·usage <= limit + t·direction   on every row

All is in the data's own units. A portfolio's usage is its total of each variable, with the outputs
negated, and last its number of copies. No factor of a row is negative, so less usage never hurts.
"""

from collections.abc import Callable, Generator
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple, TypeVar

from fdhcg.model.hull import Hull
from fdhcg.model.mix import Holdings, Mix
from fdhcg.model.problem import Portfolio

Number = int | Fraction
Ratio = tuple[int, int]
Row = tuple[tuple[int, Number], ...]  # (place in the usage, factor)
Where = tuple[tuple[str, str], ...]  # (column, label); of several in one column, any will do

Status = Literal["optimal", "limit", "infeasible", "unbounded"]


class Peers(NamedTuple):
    """The reference units with the labels of `where`, but for one."""

    where: Where = ()
    without: int | None = None
    hull: Hull = Hull.FRH
    edge: Number = 0  # they use this share less than the table says, and make this share more
    caps: tuple[tuple[int, Number], ...] = ()  # on each one's own usage of a ratio

    @property
    def earlier(self) -> "Peers | None":
        """The smaller set without the last label, if that is one of several in its column."""
        if len(self.where) < 2 or self.where[-1][0] != self.where[-2][0]:
            return None
        return self._replace(where=self.where[:-1])


class Form(NamedTuple):
    rows: tuple[Row, ...]
    limits: tuple[Number, ...]
    direction: tuple[Number, ...]


class Question(NamedTuple):
    """Rows of inputs come first, then rows of outputs, then mixed ones: see `pose`.

    On FDH a question may ask for a ratio instead, by giving `numerator_rows`. A unit's shortfall
    in a scaled row is max(row·usage - limit, 0) / direction. Its t is then 1 plus its shortfalls in
    so many first rows, over 1 less those in the others, if that is above 0.
    """

    topic: str
    form: Form
    peers: Peers
    most_copies: int | None = None
    known: tuple[Portfolio, ...] = ()  # worth trying before any search, and preferred in a tie
    below: Fraction | None = None  # only a t below this counts
    numerator_rows: int | None = None


@dataclass(frozen=True)
class Design:
    """A unit generated from a production set: its variables, in the data's own units."""

    production_set: str
    values: dict[str, Fraction]
    copies: int


class Answer(NamedTuple):
    """The portfolio achieves t = `value`, and `tree` proves that none has t below `bound`.

    If the question is infeasible, `bound` is so high that any portfolio would have beaten it.
    """

    status: Status
    portfolio: Portfolio | None
    value: Fraction | None
    bound: Fraction | None
    nodes: int = 0
    tree: bytes | None = None
    designs: tuple[Design, ...] = ()
    # An answer on a convex hull holds its portfolio over `divisor`, and is proven by whole-number
    # `duals` of the scaled rows, with a `u0` for each copy.
    divisor: int = 1
    duals: tuple[int, ...] = ()
    u0: int = 0
    # The same duals in the data's units, such that the direction is worth 1, and last u0's. They
    # are not stored, and not reduced, which would cost more than all else that is done with them.
    multipliers: tuple[Ratio, ...] = ()

    def holdings(self, question: Question) -> Holdings | None:
        """The portfolio's true amounts."""
        if self.portfolio is None or not question.peers.hull.is_convex:
            return self.portfolio
        return Mix(self.portfolio, self.divisor)


Found = TypeVar("Found")
Asking = Generator[Question, Answer, Found]


def answer_each(asking: Asking[Found], answer: Callable[[Question], Answer]) -> Found:
    try:
        question = next(asking)
        while True:
            question = asking.send(answer(question))
    except StopIteration as finished:
        found: Found = finished.value
        return found
