"""A study: the tables and the model, with their amounts as exact fractions."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from math import lcm

from fdhcg._version import FORMAT_VERSION
from fdhcg.model.answer import Design
from fdhcg.model.mix import Holdings, parts_of
from fdhcg.model.reference_set import ReferenceSet
from fdhcg.model.request import Model
from fdhcg.model.table import Table
from fdhcg.model.technology import Technology
from fdhcg.model.variables import Variables

Amounts = tuple[Fraction, ...]  # One for each variable, in the data's units.

_ROWS_REMEMBERED = 4096  # Each analysis of a unit needs its row, and so do the units it serves.


@dataclass(eq=False, repr=False)
class Study:
    """The units of `table` are scored against those of `reference`, or else against each other.

    `variables` says what each column is to the model, and `reference_set` who may be whose peer.
    A study that is opened from a stored report keeps the definitions of its `format_version`.
    `outliers` are the rows that --outliers has found, each of which is a peer only of itself.
    """

    table: Table
    model: Model
    reference: Table | None = None
    technology: Technology = ()
    format_version: int = FORMAT_VERSION
    outliers: frozenset[int] = frozenset()
    variables: Variables = field(init=False)
    reference_set: ReferenceSet = field(init=False)

    def __post_init__(self) -> None:
        self.variables = Variables(self.table, self.peer_table, self.model)
        self.reference_set = ReferenceSet(self.table, self.peer_table, self.model, self.outliers)
        self._converted: dict[int, tuple[object, Amounts]] = {}

    @property
    def peer_table(self) -> Table:
        """The table whose rows a portfolio's units are."""
        return self.reference or self.table

    @property
    def has_outsiders(self) -> bool:
        """Whether some scored unit is not among the peers, and so may lie beyond the frontier."""
        return bool(self.reference) or not all(self.table.may_be_peer)

    def is_own_peer(self, unit: int) -> bool:
        """Whether a scored unit may itself be in a portfolio, under the same number."""
        chosen = self.table.may_be_peer
        return self.reference is None and (not chosen or chosen[unit])

    def amounts(self, unit: int) -> Amounts:
        """What a scored unit uses and makes."""
        return self._in_fractions(self.table.rows[unit])

    def total(self, portfolio: Holdings, designs: Sequence[Design] = ()) -> Amounts:
        """What a portfolio uses and makes, together with any units that were designed for it."""
        held, divisor = parts_of(portfolio)
        parts = [
            (copies, self._in_fractions(self.peer_table.rows[j])) for j, copies in held.items()
        ]
        parts += (
            (each.copies, tuple(map(each.values.__getitem__, self.table.variables)))
            for each in designs
        )
        total = []
        for at in range(len(self.variables.signs)):
            common = lcm(*(amounts[at].denominator for _, amounts in parts))
            tops = (k * a[at].numerator * (common // a[at].denominator) for k, a in parts)
            total.append(Fraction(sum(tops), common * divisor))
        return tuple(total)

    def _in_fractions(self, row: tuple[Decimal, ...]) -> Amounts:
        """Rows are remembered by identity, as hashing a Decimal costs more than converting it."""
        known, amounts = self._converted.get(id(row), (None, ()))
        if known is not row:
            if len(self._converted) > _ROWS_REMEMBERED:
                self._converted.clear()
            amounts = tuple([Fraction(*cell.as_integer_ratio()) for cell in row])
            self._converted[id(row)] = row, amounts
        return amounts
