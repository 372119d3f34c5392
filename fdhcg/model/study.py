"""A study's data: the tables, and whom a unit may be compared with."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import chain, product
from math import lcm

from fdhcg._version import FORMAT_VERSION
from fdhcg.model.declared import Names
from fdhcg.model.errors import FdhcgError
from fdhcg.model.hull import Hull
from fdhcg.model.labels import join_names, split_names
from fdhcg.model.mix import Holdings, Mix
from fdhcg.model.question import Design, Peers, Row, Where
from fdhcg.model.request import Model
from fdhcg.model.table import Table
from fdhcg.model.technology import Technology
from fdhcg.model.weights import extreme_rays

Amounts = tuple[Fraction, ...]

_ROWS_REMEMBERED = 4096  # a unit's analyses all ask, and so do those of which it is a peer
_MOST_RAYS_ON_FRH, _MOST_RAYS = 64, 512  # the kernel takes little more than 64 rows


@lru_cache(maxsize=1024)
def _by_column(where: Where) -> dict[str, set[str]]:
    choices: dict[str, set[str]] = {}
    for column, label in where:
        choices.setdefault(column, set()).add(label)
    return choices


@dataclass(frozen=True)
class Study:
    table: Table
    model: Model
    reference: Table | None = None
    technology: Technology = ()
    format_version: int = FORMAT_VERSION  # a stored report keeps the definitions of its format
    # For each choice of columns, the units under each choice of their labels.
    _members: dict[Names, dict[Names, list[int]]] = field(
        default_factory=dict, init=False, compare=False
    )
    _converted: dict[int, tuple[object, Amounts]] = field(
        default_factory=dict, init=False, compare=False
    )

    def __post_init__(self) -> None:
        self.table.find_variables(self.model.fixed, "--fixed")
        for table in filter(None, (self.table, self.reference)):
            if missing := [name for name in self.groups if name not in table.labels]:
                raise FdhcgError(f"--group: there is no column {missing[0]!r}.")
        _ = self.ratios, self.rays  # Each refuses an option that does not fit the table.

    @property
    def peer_table(self) -> Table:
        return self.reference or self.table

    @cached_property
    def groups(self) -> Sequence[str]:
        """The columns of --group. One column may have a comma in its name."""
        if (group := self.model.group) is None:
            return ()
        return [group] if group in self.table.labels else split_names(group) or [group]

    def group_of(self, unit: int) -> str:
        labels = [label for _, label in self.peers_of(unit).where]
        return join_names(labels, ", ") if labels[1:] else labels[0]

    @cached_property
    def fixed(self) -> frozenset[int]:
        """The variables that no measure moves."""
        return frozenset(self.table.find_variables(self.model.fixed, "--fixed")) | self.ratios

    @cached_property
    def ratios(self) -> frozenset[int]:
        return frozenset(self.table.find_variables(self.model.ratio, "--ratio"))

    @cached_property
    def volume_rows(self) -> tuple[Row, ...]:
        """A row for each variable that adds up."""
        return tuple(row for at, row in enumerate(self.plain_rows) if at not in self.ratios)

    @cached_property
    def lack_of_volumes(self) -> str | None:
        """Why no portfolio of several units makes sense, if ratios leave too little to add up."""
        if not self.ratios:
            return None
        table, inputs = self.peer_table, set(range(len(self.table.inputs))) - self.ratios
        if not inputs or self.ratios.issuperset(range(table.capped, len(self.signs))):
            return f"--ratio names every {'output' if inputs else 'input'}"
        rows = zip(table.names, table.rows, strict=True)
        free = next((name for name, row in rows if not any(row[at] for at in inputs)), None)
        return free and f"{free!r} has no input above zero but those of --ratio"

    @property
    def negative(self) -> list[int]:
        return self.table.negative or self.peer_table.negative

    @cached_property
    def plain_rows(self) -> tuple[Row, ...]:
        """A row for each variable."""
        return tuple(((at, 1),) for at in range(len(self.table.variables)))

    @cached_property
    def rays(self) -> tuple[Row, ...]:
        """With --weights, a row for each extreme set of allowed weights."""
        table, ranges = self.table, self.model.ranges
        for each in ranges:
            places = table.find_variables(each[:2], "--weights")
            if not self.ratios.isdisjoint(places):
                raise FdhcgError(f"--weights {each}: a column of --ratio has no weight.")
            if len(places) < 2 or not any(
                {*each[:2]} <= {*side} for side in (table.inputs, table.outputs)
            ):
                raise FdhcgError(f"--weights {each}: a range needs two inputs, or two outputs.")
        most = _MOST_RAYS_ON_FRH if self.model.hull.whole_copies else _MOST_RAYS
        rays = extreme_rays(ranges, table.variables, most) if ranges else ()
        return tuple(tuple((at, weight) for at, weight in enumerate(ray) if weight) for ray in rays)

    @property
    def shared_rows(self) -> int:
        """How many rows a radial question has. A further row is a question's own."""
        return len(self.rays or self.plain_rows) - len(self.ratios)

    @cached_property
    def signs(self) -> tuple[int, ...]:
        """How each variable counts in a portfolio's usage."""
        return (1,) * self.table.capped + (-1,) * len(self.table.outputs)

    def amounts(self, unit: int) -> Amounts:
        return self._in_fractions(self.table.rows[unit])

    def _in_fractions(self, row: tuple[Decimal, ...]) -> Amounts:
        """Remembered by identity, since hashing a long Decimal costs more than converting it."""
        known, amounts = self._converted.get(id(row), (None, ()))
        if known is not row:
            if len(self._converted) > _ROWS_REMEMBERED:
                self._converted.clear()
            amounts = tuple([Fraction(*cell.as_integer_ratio()) for cell in row])
            self._converted[id(row)] = row, amounts
        return amounts

    def peers_of(self, unit: int) -> Peers:
        where = tuple([(column, self.table.labels[column][unit]) for column in self.groups])
        return Peers(where, None, self.model.hull)

    def presolved_set(self, peers: Peers) -> Peers:
        """The set whose replacements serve these peers. Its hull is the one they are made in.

        Whole copies can stand in for a unit also under CRS, and a convex mix under any convex hull.
        """
        hull = peers.hull
        if hull.is_convex:
            hull = Hull.FRH if (hull, self.model.hull) == (Hull.CRS, Hull.FRH) else Hull.VRS
        return Peers(peers.where, None, hull)

    def members(self, where: Where) -> Sequence[int]:
        """The reference units that have these labels."""
        if not where:
            return range(len(self.peer_table.names))
        choices = _by_column(where)
        if (columns := tuple(choices)) not in self._members:
            found: dict[Names, list[int]] = {}
            cells = zip(*(self.peer_table.labels[column] for column in columns), strict=True)
            for unit, own in enumerate(cells):
                found.setdefault(own, []).append(unit)
            self._members[columns] = found
        groups = [self._members[columns].get(each, []) for each in product(*choices.values())]
        return sorted(chain(*groups)) if groups[1:] else groups[0]

    def admits(self, peers: Peers, unit: int) -> bool:
        table = self.peer_table
        return (
            0 <= unit < len(table.names)
            and unit != peers.without
            and all(
                self.signs[at] * Fraction(table.rows[unit][at]) <= cap for at, cap in peers.caps
            )
            and all(
                table.labels[c][unit] in labels for c, labels in _by_column(peers.where).items()
            )
        )

    def total(self, portfolio: Holdings, designs: Sequence[Design] = ()) -> Amounts:
        """What a portfolio uses and makes."""
        held, divisor = (
            (portfolio.parts, portfolio.divisor) if isinstance(portfolio, Mix) else (portfolio, 1)
        )
        parts = [
            (copies, self._in_fractions(self.peer_table.rows[j])) for j, copies in held.items()
        ]
        parts += (
            (each.copies, tuple(map(each.values.__getitem__, self.table.variables)))
            for each in designs
        )
        total = []
        for at in range(len(self.signs)):
            common = lcm(*(amounts[at].denominator for _, amounts in parts))
            tops = (k * a[at].numerator * (common // a[at].denominator) for k, a in parts)
            total.append(Fraction(sum(tops), common * divisor))
        return tuple(total)

    @cached_property
    def clipped_end(self) -> int:
        """The first output that is negative for some peer. From there on, no row is clipped."""
        return min(set(self.peer_table.negative) - self.ratios, default=len(self.signs))
