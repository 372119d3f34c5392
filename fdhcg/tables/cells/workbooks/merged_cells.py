"""Gives the cells of a merged range the value that the workbook shows there.

A range shows its top left cell. The others are usually empty, but may keep old values.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from functools import cache, partial
from operator import attrgetter

from fdhcg.model.errors import FdhcgError
from fdhcg.tables import limits
from fdhcg.tables.notation.kinds import is_amount, likeliest_header
from fdhcg.tables.sheet import MergedRange, RawCell, RawRow, cell_at, without_blank_end

_LINE = attrgetter("line")


def unmerged(rows: list[RawRow], ranges: Iterable[MergedRange], label: str) -> list[RawRow]:
    """Return the rows as they are shown, changing those that were given.

    A value holds for each row of its range that has a cell of its own, so no row is added. A
    figure below the header holds for each column too, but text such as a title or a note does not.
    """
    ranges = _without_overlaps(ranges)
    for merged in ranges:
        _clear_covered(rows, merged)
    rows = [row for row in rows if row.cells]
    if not rows:
        return rows
    header = rows[likeliest_header(rows)].line
    table = rows[bisect_left(rows, header, key=_LINE) :]
    extent, width = cache(partial(_extent, table)), max(len(row.cells) for row in table)
    room = limits.SHEET_CELLS - sum(len(row.cells) for row in rows)
    for merged in ranges:
        covered = _rows_of(rows, merged)
        if not covered or covered[0].line != merged.top:
            continue
        value = cell_at(covered[0], merged.left)
        # A range that has its column to itself is a note beside the table.
        if value == "" or extent(merged.left) in (None, (merged.top, merged.top)):
            continue
        columns = [merged.left]
        if merged.top > header and is_amount(value) and _has_name(covered[0], merged):
            within = range(merged.left + 1, min(merged.right + 1, width))
            columns += [at for at in within if extent(at)]
        for row in covered:
            if (room := room - _fill(row, columns, value)) < 0:
                raise FdhcgError(f"{label}: more than {limits.SHEET_CELLS:,} cells, the limit.")
    return rows


def _without_overlaps(ranges: Iterable[MergedRange]) -> list[MergedRange]:
    """Drop overlapping ranges that start in one column, which could multiply the work.

    Only a damaged file has such ranges.
    """
    kept, bottoms = [], dict[int, int]()
    for merged in sorted(ranges):
        if merged.left < limits.COLUMNS and merged.top > bottoms.get(merged.left, 0):
            kept.append(merged)
            bottoms[merged.left] = merged.bottom
    return kept


def _rows_of(rows: list[RawRow], merged: MergedRange) -> list[RawRow]:
    start = bisect_left(rows, merged.top, key=_LINE)
    return rows[start : bisect_right(rows, merged.bottom, start, key=_LINE)]


def _clear_covered(rows: list[RawRow], merged: MergedRange) -> None:
    for row in _rows_of(rows, merged):
        start = merged.left + (row.line == merged.top)
        for at in range(start, min(merged.right + 1, len(row.cells))):
            row.cells[at] = ""
        if start < len(row.cells) <= merged.right + 1:
            row.cells = without_blank_end(row.cells)


def _extent(rows: list[RawRow], column: int) -> tuple[int, int] | None:
    """The first and the last line at which the column has a value, if it has any."""
    first = next((row.line for row in rows if cell_at(row, column) != ""), None)
    if first is None:
        return None
    return first, next(row.line for row in reversed(rows) if cell_at(row, column) != "")


def _has_name(row: RawRow, merged: MergedRange) -> bool:
    """Whether a cell precedes the range. If none does, its number is a code or a heading."""
    return any(cell != "" for cell in row.cells[: merged.left])


def _fill(row: RawRow, columns: list[int], value: RawCell) -> int:
    """Put the value in these columns, and give the number of cells by which the row grew."""
    added = max(columns[-1] + 1 - len(row.cells), 0)
    row.cells += [""] * added
    for at in columns:
        row.cells[at] = value
    return added
