"""Finds the columns that name the units."""

import re
from collections import Counter
from collections.abc import Sequence

from fdhcg.tables.numbers import Unreadable, looks_numeric, read_number
from fdhcg.tables.roles import Header, Roles
from fdhcg.tables.sheet import Cell, Row

_NAME_TITLE = re.compile(
    r"dmus?|units?|firm|company|branch|bank|school|hospital|farm|store|nr|#"
    r"|(.*[ _.-])?(name|id|code|no\.?|number)",
    re.IGNORECASE,
)
_SUMMARY = re.compile(
    r"(grand |sub-?)?(totals?|sum|summe|gesamt|totale?|average|avg|mean|median|mittelwert)\b.*",
    re.IGNORECASE,
)


def cell_at(row: Row, column: int) -> Cell:
    return row.cells[column] if column < len(row.cells) else ""


def unit_name(row: Row, columns: Sequence[int]) -> str:
    parts = [str(cell_at(row, column)) for column in columns]
    name = "-".join(parts) if all(parts) else ""
    return name.replace("\r\n", "\n").replace("\r", "\n")


def is_summary(name: str) -> bool:
    return _SUMMARY.fullmatch(name) is not None


def choose_name_columns(header: Header, roles: Roles, rows: Sequence[Row]) -> list[int]:
    """Return no columns if the units are to be numbered."""
    if roles.ids:
        return roles.ids
    filled = [
        at for at in range(len(header.titles)) if any(cell_at(row, at) != "" for row in rows[:1000])
    ]
    free = [at for at in filled if at not in roles.measures and header.marks[at] is None]

    def claim(column: int) -> int:
        title = header.titles[column]
        cells = [cell_at(row, column) for row in rows[:1000]]
        leads = column < min(roles.measures)
        if title.casefold() == "dmu":
            return 5
        if _NAME_TITLE.fullmatch(title):
            return 4 if leads else 2
        distinct = len(set(cells)) == len(cells)
        if 2 * sum(map(_is_word, cells)) > len(cells):
            return 3 if leads else int(distinct)
        # Numbers are names only where nothing suggests that they are an unused measure.
        return int(column == filled[0] and distinct and (not title or any(header.marks)))

    best = max(free, key=claim, default=None)
    if best is None or not claim(best):
        return []
    # A panel repeats most names, and the next column (a year, say) tells them apart.
    repeats = Counter(cell_at(row, best) for row in rows)
    if 2 * len(repeats) <= len(rows) and claim(best) < 5 and best + 1 in free:
        pair = [best, best + 1]
        if len({unit_name(row, pair) for row in rows}) == len(rows):
            return pair
    return [best]


def _is_word(cell: Cell) -> bool:
    return not looks_numeric(cell) and read_number(cell, "point") != Unreadable("missing")
