"""Tells tabs that only line the columns up from tabs around an empty cell."""

from collections.abc import Sequence
from itertools import accumulate

from fdhcg.tables.notation.kinds import is_amount
from fdhcg.tables.sheet import RawCell, RawRow, without_blank_end

_TAB_SIZES = 8, 4


def without_tab_padding(rows: list[RawRow]) -> list[RawRow]:
    """The rows as they are, unless each has just a cell for each title once runs count as one."""
    table: list[list[RawCell]] = []
    width = 0
    for row in rows:
        if (count := len(_packed(row.cells))) > 1:  # and so is no heading or footnote
            if table and count != width:
                return rows
            table.append(row.cells)
            width = count
    shapes = {tuple(cell == "" for cell in without_blank_end(cells)) for cells in table}
    if len(shapes) > 1 and (_on_tab_stops(table) or _padded_by_eye(table)):
        return [RawRow(row.line, _packed(row.cells)) for row in rows]
    return rows


def may_be_padded(table: Sequence[list[RawCell]]) -> bool:
    """A program writes rows of one length. Over the names it may leave the title empty."""
    return len(set(map(len, table))) > 1 and len({cells[0] == "" for cells in table}) == 1


def _packed(cells: list[RawCell]) -> list[RawCell]:
    return cells[:1] + [cell for cell in cells[1:] if cell != ""]


def _on_tab_stops(table: Sequence[list[RawCell]]) -> bool:
    return any(len({_starts(cells, size) for cells in table}) == 1 for size in _TAB_SIZES)


def _starts(cells: list[RawCell], tab_size: int) -> tuple[int, ...]:
    stops = accumulate(len(str(cell)) // tab_size + 1 for cell in cells)
    return tuple(stop for stop, cell in zip(stops, cells[1:], strict=False) if cell != "")


def _padded_by_eye(table: Sequence[list[RawCell]]) -> bool:
    """As in a proportional font. A run in the odd row may be an empty cell and a stray one."""
    runs = ["" in without_blank_end(cells)[1:] for cells in table]
    has_titles = not all(map(is_amount, _packed(table[0])[1:]))
    return may_be_padded(table) and has_titles and (runs[0] or 2 * sum(runs) >= len(runs))
