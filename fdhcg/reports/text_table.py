"""A table as lines of text that fit a width."""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from rich.cells import cell_len, chop_cells

from fdhcg.model.findings import Column, Listed
from fdhcg.model.text import printable
from fdhcg.reports.display import are_numbered, displayed, spoken

_GAP = "  "
_WIDEST_TEXT = 48
_LEAST_FOR_PEERS = 16
_NARROWEST = 8  # to which a column is squeezed


class TextColumn(NamedTuple):
    """A column as printable text, with the width that it would like on a terminal."""

    source: Column
    heading: str
    cells: Sequence[str]
    width: int

    @classmethod
    def of(cls, column: Column, rows: Sequence[int]) -> "TextColumn":
        """Make the text of these rows of a column."""
        source = column._replace(cells=[column.cells[row] for row in rows])
        heading, cells = printable(column.name), list(map(printable, displayed(source)))
        width = max(map(cell_len, (heading, *cells)))
        return cls(
            source, heading, cells, min(width, _WIDEST_TEXT) if column.kind == "text" else width
        )

    @property
    def is_number(self) -> bool:
        return self.source.kind not in ("text", "portfolio")

    @property
    def least(self) -> int:
        """The width that the column needs.

        Only a column of portfolios needs less than it would like.
        """
        return min(self.width, _LEAST_FOR_PEERS) if self.source.kind == "portfolio" else self.width


def width_of(columns: Sequence[TextColumn], *, squeezed: bool = True) -> int:
    """Return the width of a table of these columns.

    With `squeezed`, portfolios take their least.
    """
    widths = (column.least if squeezed else column.width for column in columns)
    return sum(widths) + len(_GAP) * (len(columns) - 1)


def table_rows(columns: Sequence[TextColumn], width: int, *, whole: bool) -> Iterator[list[str]]:
    """Yield the lines of each row, the headings first.

    Peers that do not fit are counted, as in "and 3 more". With `whole` they take further lines
    instead.
    """
    widths = _widths(columns, width)
    cells = [
        _abridged(column, room) if column.source.kind == "portfolio" and not whole else column.cells
        for column, room in zip(columns, widths, strict=True)
    ]
    for row in ([column.heading for column in columns], *zip(*cells, strict=True)):
        lines = zip_longest(*map(_folded, row, widths), fillvalue="")
        yield [_GAP.join(map(_padded, line, widths, columns)).rstrip() for line in lines]


def _widths(columns: Sequence[TextColumn], width: int) -> list[int]:
    """Share out the width. Peers give way first, then the widest text, and numbers never do."""
    excess = max(width_of(columns, squeezed=False) - width, 0)
    widths = [column.width for column in columns]
    for at, column in enumerate(columns):
        widths[at] -= (given := min(excess, column.width - column.least))
        excess -= given
    texts = [at for at, column in enumerate(columns) if not column.is_number]
    for _ in range(excess if texts else 0):
        widest = max(texts, key=widths.__getitem__)
        widths[widest] -= widths[widest] > _NARROWEST
    return widths


def _abridged(column: TextColumn, room: int) -> list[str]:
    portfolios: Sequence[Any] = column.source.cells
    numbered = are_numbered(portfolios)

    def first_few(peers: Listed) -> str:
        largest, text = sorted(peers, key=lambda peer: -peer[1]), f"{len(peers):,} peers"
        for count in range(1, len(peers)):
            few = printable(spoken([tuple(largest[:count])], numbered=numbered)[0])
            if cell_len(longer := f"{few} and {len(peers) - count:,} more") > room:
                break
            text = longer
        return text

    return [
        first_few(peers) if peers[1:] and cell_len(cell) > room else cell
        for cell, peers in zip(column.cells, portfolios, strict=True)
    ]


def _folded(cell: str, room: int) -> list[str]:
    if cell_len(cell) <= room:
        return [cell]
    lines = textwrap.wrap(cell, room, break_on_hyphens=False)
    return [part for line in lines for part in chop_cells(line, room)]


def _padded(cell: str, room: int, column: TextColumn) -> str:
    spaces = " " * (room - cell_len(cell))
    return spaces + cell if column.is_number else cell + spaces
