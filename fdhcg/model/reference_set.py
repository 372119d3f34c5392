"""The reference set: the units that portfolios are made of, and which of them serve which unit."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import chain, compress, product

from fdhcg.model.declared import Names
from fdhcg.model.errors import FdhcgError
from fdhcg.model.hull import Hull
from fdhcg.model.labels import join_names, split_names
from fdhcg.model.question import Peers, Where
from fdhcg.model.request import Model
from fdhcg.model.table import Table


class ReferenceSet:
    """Turns a description of peers into rows of `peer_table`, which may be the scored table itself.

    `groups` are the columns of --group. A row that --peers-where rules out is in no set of peers.
    """

    def __init__(
        self, table: Table, peer_table: Table, model: Model, outliers: frozenset[int] = frozenset()
    ) -> None:
        """Raise FdhcgError if either table lacks a column of --group."""
        self._table, self._peer_table, self._hull = table, peer_table, model.hull
        self._outliers = outliers
        self.groups = _group_columns(model.group, table)
        for each in (table, peer_table):
            if missing := [name for name in self.groups if name not in each.labels]:
                raise FdhcgError(f"--group: there is no column {missing[0]!r}.")
        rows, chosen = range(len(peer_table.names)), peer_table.may_be_peer
        self._everyone = list(compress(rows, chosen)) if chosen else rows
        # For each choice of columns, the units under each choice of their labels.
        self._members: dict[Names, dict[Names, list[int]]] = {}

    def peers_of(self, unit: int) -> Peers:
        """A scored unit's peers: its group but for other outliers, on the study's hull."""
        where = tuple([(column, self._table.labels[column][unit]) for column in self.groups])
        outliers = self._outliers
        return Peers(where, self._hull, outliers - {unit} if unit in outliers else outliers)

    def group_of(self, unit: int) -> str:
        """The name of a scored unit's group. The study must have groups."""
        labels = [label for _, label in self.peers_of(unit).where]
        return join_names(labels, ", ") if labels[1:] else labels[0]

    def members(self, where: Where) -> Sequence[int]:
        """The reference units that have these labels, in rising order."""
        if not where:
            return self._everyone
        choices = _by_column(where)
        if (columns := tuple(choices)) not in self._members:
            found: dict[Names, list[int]] = {}
            cells = zip(*(self._peer_table.labels[column] for column in columns), strict=True)
            labels = list(cells)
            for unit in self._everyone:
                found.setdefault(labels[unit], []).append(unit)
            self._members[columns] = found
        groups = [self._members[columns].get(each, []) for each in product(*choices.values())]
        return sorted(chain(*groups)) if groups[1:] else groups[0]

    def admits(self, peers: Peers, unit: int) -> bool:
        """Whether a reference unit is one of these peers."""
        table = self._peer_table
        return (
            0 <= unit < len(table.names)
            and (not table.may_be_peer or table.may_be_peer[unit])
            and unit not in peers.without
            and all(
                (1 if at < table.capped else -1) * Fraction(table.rows[unit][at]) <= cap
                for at, cap in peers.caps
            )
            and all(
                table.labels[c][unit] in labels for c, labels in _by_column(peers.where).items()
            )
        )

    def presolved_set(self, peers: Peers) -> Peers:
        """The set whose replacements serve these peers, on the hull in which they are made.

        Whole copies can stand in for a unit also under CRS, and a convex mix under any convex hull.
        """
        hull = peers.hull
        if hull.is_convex:
            hull = Hull.FRH if (hull, self._hull) == (Hull.CRS, Hull.FRH) else Hull.VRS
        return Peers(peers.where, hull)


def _group_columns(group: str | None, table: Table) -> Sequence[str]:
    """A text that names a column as a whole is that column, even if it has a comma."""
    if group is None:
        return ()
    return [group] if group in table.labels else split_names(group) or [group]


@lru_cache(maxsize=1024)
def _by_column(where: Where) -> dict[str, set[str]]:
    choices: dict[str, set[str]] = {}
    for column, label in where:
        choices.setdefault(column, set()).add(label)
    return choices
