"""The one kind of question behind every figure that is reported.

    the least t for which some portfolio has   row·usage <= limit + t·direction   on every row

All is in the data's own units. A portfolio's usage is its total of each variable, with the outputs
negated, and last its number of copies. No factor of a row is negative, so less usage never hurts.
"""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from fdhcg.model.hull import Hull
from fdhcg.model.problem import Portfolio

Number = int | Fraction
Terms = tuple[tuple[int, Number], ...]  # Each is a place in the usage, and its factor.
Where = tuple[tuple[str, str], ...]  # (column, label); of several in one column, any will do


class Peers(NamedTuple):
    """The units that a portfolio may hold: any subset of the reference units, on some hull.

    They are those with the labels of `where`, less those in `without`, and less those whose own
    usage of a ratio is above its entry in `caps`. They count as using the share `edge` less than
    the table says, and as making that share more.
    """

    where: Where = ()
    hull: Hull = Hull.FRH
    without: frozenset[int] = frozenset()
    edge: Number = 0
    caps: tuple[tuple[int, Number], ...] = ()  # Each is a variable's place, and its cap.

    def leaving_out(self, units: Iterable[int]) -> "Peers":
        """The same peers less these rows. Questions on one subset should share the result."""
        return self._replace(without=self.without.union(units))

    @property
    def earlier(self) -> "Peers | None":
        """The smaller set without the last label, if that is one of several in its column."""
        if len(self.where) < 2 or self.where[-1][0] != self.where[-2][0]:
            return None
        return self._replace(where=self.where[:-1])


class Row(NamedTuple):
    """A weighted sum of a portfolio's usage, which a question keeps within a limit.

    `variable` is set if the row's job is to cap that one variable. What a portfolio leaves of its
    limit is then the variable's slack. A sum that merely happens to have one term has none.
    """

    terms: Terms
    variable: int | None = None


Line = tuple[Row, Number, Number]  # A row, its limit, and its component of the direction.


class Form(NamedTuple):
    """The rows of a question, each with its limit and with how far that moves as t rises by 1."""

    rows: tuple[Row, ...]
    limits: tuple[Number, ...]
    direction: tuple[Number, ...]


class Question(NamedTuple):
    """A form put to some peers. Its answer is stored under `topic`.

    The rows of inputs come first, then those of outputs, and then mixed ones, as `pose` leaves
    them. `known` are portfolios that are tried before any search, and preferred in a tie. If
    `below` is given, only a t below it counts.

    On FDH a question may ask for a ratio instead, by giving `numerator_rows`. A unit's shortfall in
    a scaled row is max(row·usage - limit, 0) / direction. Its t is then 1 plus its shortfalls in so
    many first rows, over 1 less those in the others, if that is above 0. On FRH such a question
    asks only for `Suggestions`.
    """

    topic: str
    form: Form
    peers: Peers
    most_copies: int | None = None
    known: tuple[Portfolio, ...] = ()  # worth trying before any search, and preferred in a tie
    below: Fraction | None = None  # only a t below this counts
    numerator_rows: int | None = None

    @property
    def wants_suggestions(self) -> bool:
        return self.numerator_rows is not None and self.peers.hull.whole_copies
