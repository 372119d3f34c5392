"""Columns that keep plain lists, and make a cell's object only when that cell is asked for.

A million fractions take seconds to make and gigabytes to hold. Code that works on a whole column
reads these lists instead. To all other code, each column is an ordinary sequence.
"""

from abc import abstractmethod
from collections.abc import Collection, Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import chain, repeat
from typing import Any, NamedTuple, Self, TypeVar, overload

from fdhcg.model.findings import Listed
from fdhcg.model.mix import Holdings, Mix

Item = TypeVar("Item")


class Packed(Sequence[Item]):
    """A column whose `lists` each have one entry for every cell."""

    def __init__(self, *lists: Sequence[Any]) -> None:
        self.lists = lists

    @abstractmethod
    def cell(self, *entries: Any) -> Item:
        """Make a cell of its entry in each list."""

    def __len__(self) -> int:
        return len(self.lists[0])

    def __iter__(self) -> Iterator[Item]:
        return map(self.cell, *self.lists)

    @overload
    def __getitem__(self, at: int) -> Item: ...

    @overload
    def __getitem__(self, at: slice) -> Self: ...

    def __getitem__(self, at: int | slice) -> Item | Self:
        entries: list[Any] = [each[at] for each in self.lists]
        return self._with(entries) if isinstance(at, slice) else self.cell(*entries)

    def taken(self, rows: Sequence[int]) -> Self:
        """The column of just these rows, in their order."""
        return self._with([list(map(each.__getitem__, rows)) for each in self.lists])

    def followed_by(self, others: Sequence[Self]) -> Self:
        """One column of this one's cells and then those of the others."""
        parts = zip(self.lists, *(other.lists for other in others), strict=True)
        return self._with([list(chain.from_iterable(each)) for each in parts])

    def _with(self, lists: Sequence[Sequence[Any]]) -> Self:
        return type(self)(*lists)


class Ratios(Packed[Fraction | None]):
    """Fractions as numerators and denominators, which need not be reduced.

    No denominator is negative, and one of 0 stands for a blank, whose numerator is 0 too.
    """

    @classmethod
    def of(cls, cells: Iterable[Fraction | None]) -> "Ratios":
        """Pack some fractions, unless they are packed already."""
        if isinstance(cells, Ratios):
            return cells
        pairs = [(0, 0) if cell is None else cell.as_integer_ratio() for cell in cells]
        return cls([top for top, _ in pairs], [bottom for _, bottom in pairs])

    @property
    def tops(self) -> Sequence[int]:
        return self.lists[0]

    @property
    def bottoms(self) -> Sequence[int]:
        return self.lists[1]

    def cell(self, *entries: Any) -> Fraction | None:
        return Fraction(*entries) if entries[1] else None

    def sort_keys(self) -> list[int | None]:
        """Whole numbers that compare exactly as the fractions do, and far more quickly."""
        # Two different fractions are at least 1 over the product of their denominators apart.
        shift = 2 * max(self.bottoms, default=0).bit_length()
        pairs = zip(*self.lists, strict=True)
        return [(top << shift) // bottom if bottom else None for top, bottom in pairs]


class Rounded(Packed[Decimal | None]):
    """Numbers of 15 digits, as the text that a CSV file has. A blank is empty.

    To save memory, several columns may share one list of `lines`, in which spaces part their cells.
    This column is then the one at that `place`.
    """

    def __init__(self, lines: Sequence[str], place: int | None = None) -> None:
        super().__init__(lines)
        self._place = place

    @property
    def texts(self) -> Sequence[str]:
        if (place := self._place) is None:
            return self.lists[0]
        return [line.split(" ", place + 1)[place] for line in self.lists[0]]

    def cell(self, *entries: Any) -> Decimal | None:
        text = entries[0].split(" ")[self._place or 0]
        return Decimal(text) if text else None

    def _with(self, lists: Sequence[Sequence[Any]]) -> Self:
        return type(self)(lists[0], self._place)


def shared_lines(columns: Iterable[Sequence[str]]) -> list[str]:
    """Join the texts of several columns into the lines that `Rounded` takes."""
    return list(map(" ".join, zip(*columns, strict=True)))


class Mixes(Packed[Mix | None]):
    """Portfolios of a convex hull, as tuples of units in rising order, their parts, and divisors.

    A divisor of 0 stands for no portfolio.
    """

    def cell(self, *entries: Any) -> Mix | None:
        units, parts, divisor = entries
        return Mix(dict(zip(units, parts, strict=True)), divisor) if divisor else None

    @property
    def units(self) -> Sequence[tuple[int, ...]]:
        return self.lists[0]

    def amounts(self) -> Ratios:
        """The amount of each unit of each mix, all in one column."""
        _, parts, divisors = self.lists
        repeated = map(repeat, divisors, map(len, parts))
        return Ratios(list(chain.from_iterable(parts)), list(chain.from_iterable(repeated)))


def units_held(portfolios: Sequence[Holdings | None]) -> Sequence[Collection[int] | None]:
    """The units of each portfolio, or None where there is no portfolio."""
    if not isinstance(portfolios, Mixes):
        return portfolios
    held, _, divisors = portfolios.lists
    return [units if divisor else None for units, divisor in zip(held, divisors, strict=True)]


class NamedMixes(Packed[Listed]):
    """Mixes as the cells of a sheet. `names` are those of the reference units."""

    def __init__(self, mixes: Mixes, names: Sequence[str]) -> None:
        super().__init__(*mixes.lists)
        self.names = names

    def _with(self, lists: Sequence[Sequence[Any]]) -> Self:
        return type(self)(Mixes(*lists), self.names)

    @property
    def mixes(self) -> Mixes:
        return Mixes(*self.lists)

    def cell(self, *entries: Any) -> Listed:
        units, parts, divisor = entries
        pairs = zip(units, parts, strict=True)
        return tuple([(self.names[unit], Fraction(part, divisor)) for unit, part in pairs])


class PeerList(NamedTuple):
    """All the peers of a column of portfolios, end to end. `counts` says how many each has."""

    counts: list[int]
    names: list[str]
    copies: Sequence[Any]

    @classmethod
    def of(cls, portfolios: Sequence[Any]) -> "PeerList":
        """List the peers of cells that are `Listed`."""
        names = list(peer_names(portfolios))
        if isinstance(portfolios, NamedMixes):
            return cls(list(map(len, portfolios.mixes.units)), names, portfolios.mixes.amounts())
        copies = [copies for peers in portfolios for _, copies in peers]
        return cls(list(map(len, portfolios)), names, copies)


def peer_names(portfolios: Sequence[Listed]) -> Iterator[str]:
    """The name of each peer of each portfolio, in order."""
    if isinstance(portfolios, NamedMixes):
        return map(portfolios.names.__getitem__, chain.from_iterable(portfolios.mixes.units))
    return (name for peers in portfolios for name, _ in peers)


def joined_in_runs(texts: Sequence[str], counts: Iterable[int], separator: str) -> list[str]:
    """Join each run of consecutive texts into one. `counts` are the lengths of the runs."""
    end = 0
    return [separator.join(texts[end : (end := end + count)]) for count in counts]
