"""Finds the rows of delimited text whose cells have slipped sideways."""

from collections import Counter
from collections.abc import Iterator, Sequence

from fdhcg.model.wording import plural
from fdhcg.tables.faults import Fault
from fdhcg.tables.header.columns import Header
from fdhcg.tables.notation.numbers import looks_numeric
from fdhcg.tables.prepared_table.roles import Roles
from fdhcg.tables.sheet import RawRow, RawSheet


def ragged_rows(
    sheet: RawSheet, header: Header, roles: Roles, rows: Sequence[RawRow]
) -> Iterator[Fault]:
    if sheet.delimiter is None:
        return
    titled = max((at for at, title in enumerate(header.titles, 1) if title), default=0)
    width = max(titled, *(at + 1 for at in roles.numbers + roles.ids + roles.labels))
    widths = Counter(len(row.cells) for row in rows)
    if set(widths) <= {width}:
        return
    usual, full = widths.most_common(1)[0][0], len(header.titles)
    # A stray delimiter can push a number into an unused last column, and the row looks whole.
    could_hide = width - 1 not in roles.variables
    all_filled = all(
        row.cells[width:] and row.cells[width] != "" for row in rows if len(row.cells) >= width
    )

    def in_untitled_columns(row: RawRow) -> bool:
        """Whether the cells past the last title belong there. 1,234 may have been split."""
        first = row.cells[width]
        split = sheet.delimiter == "," and first != "" and (could_hide or looks_numeric(first))
        return len(row.cells) == full == usual and (all_filled or not split)

    for row in rows:
        count = len(row.cells)
        if (
            count < width
            or (any(cell != "" for cell in row.cells[width:]) and not in_untitled_columns(row))
            or (could_hide and count > max(usual, full) and row.cells[width - 1])
        ):
            shown = sheet.delimiter.join(map(str, row.cells))[:60]
            cells = plural(count, "cell")
            others = "the other rows have" if header.at < 0 else "the header has"
            yield Fault(row, f"the row has {cells} where {others} {width}: {shown!r}")
