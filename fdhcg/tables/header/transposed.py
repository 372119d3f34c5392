"""Turns a sheet that has a column for each unit into one that has a row for each."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback
from fdhcg.model.wording import plural
from fdhcg.tables import limits
from fdhcg.tables.faults import Fault, refuse, refuse_uncalculated
from fdhcg.tables.header.columns import Header
from fdhcg.tables.header.finding import row_at
from fdhcg.tables.notation.kinds import TITLE_ROWS, is_amount, is_word
from fdhcg.tables.notation.marks import read_mark
from fdhcg.tables.sheet import (
    MergedRange,
    RawCell,
    RawRow,
    RawSheet,
    SheetDetails,
    cell_at,
    without_blank_end,
)

_REMARKS = re.compile(
    r"(unit|note|remark|comment|source|description|definition)s?( of measure(ment)?)?", re.I
)


class Transposed:
    """The table in the `original` sheet, without the headings above it and the notes below.

    `first_line` is the line on which it starts, if the user gave one. In the turned `sheet`, a
    row's `line` is the number of the column that it was.
    """

    def __init__(self, original: RawSheet, first_line: int | None) -> None:
        refuse_uncalculated(original, -1, range(limits.COLUMNS))
        self._original, self._rows = original, _table_rows(original, first_line)
        if len(self._rows) > limits.COLUMNS:
            raise FdhcgError(
                f"{original.label}: --layout transposed takes each row for a variable, and there "
                f"are more than {limits.COLUMNS:,}, the limit."
            )
        _refuse_ragged(original, self._rows)
        self.sheet = self._turned()

    def _turned(self) -> RawSheet:
        known = self._original.details
        positions = {row.line: at for at, row in enumerate(self._rows)}
        width = max((len(row.cells) for row in self._rows), default=0)
        columns = [[cell_at(row, at) for row in self._rows] for at in range(width)]
        merged = []
        for top, bottom, left, right in known.merged:
            if not (inside := [at for line, at in positions.items() if top <= line <= bottom]):
                continue
            merged.append(MergedRange(left + 1, right + 1, inside[0], inside[-1]))
            # A period or a group that is merged across several units holds for each of them.
            for cells in columns[left + 1 : right + 1] if left else ():
                if cells.count("") < len(cells):
                    cells[inside[0]] = columns[left][inside[0]]
        details = SheetDetails(
            hidden_rows={at + 1 for at in known.hidden_columns},
            hidden_columns={positions[line] for line in known.hidden_rows & positions.keys()},
            merged=merged,
        )
        rows = [RawRow(n, cells) for n, cells in enumerate(columns, 1) if _filled(cells)]
        if rows and _holds_titles(rows[-1]) and is_amount(rows[0].cells[-1]):
            rows.insert(0, rows.pop())  # The titles stand at the right.
        return replace(self._original, rows=rows, row_word="column", details=details)

    def placing_cells(self, header: Header) -> RawSheet:
        """Give the turned sheet, able to say where a cell under this header stood at first."""
        original, rows = self._original, self._rows

        def origin(row: RawRow, title: str | None) -> str:
            column = f"column {row.line}"
            if original.header_is_first:  # A DataFrame's columns go by their titles.
                column = f"column {str(cell_at(original.rows[0], row.line - 1))!r}"
            found = header.select(title) if title else []
            if not found:
                return f"{column}, {title!r}" if title else column
            return f"{original.place(rows[found[0]])} ({title!r}), {column}"

        return replace(self.sheet, origin=origin)


def without_remarks(sheet: RawSheet, header: Header, feedback: Feedback) -> RawSheet:
    """Leave out of a turned sheet the columns that describe its variables, and are no units."""
    rows, separators = sheet.rows[: header.at + 1], {}
    for row in sheet.rows[header.at + 1 :]:
        title = str(row.cells[0])
        if rows and _REMARKS.fullmatch(title) and not any(map(is_amount, row.cells)):
            feedback.note(
                f"{sheet.label}: column {row.line}, {title!r}, is no unit, and is ignored."
            )
            separators[rows[-1].line] = row.line - rows[-1].line
        else:
            rows.append(row)
    return replace(sheet, rows=rows, separators=separators)


def _holds_titles(row: RawRow) -> bool:
    return all(map(is_word, row.cells[1:])) and len(set(row.cells)) == len(row.cells)


def _filled(cells: Sequence[RawCell]) -> int:
    return len(cells) - cells.count("")


def _table_rows(sheet: RawSheet, first_line: int | None) -> list[RawRow]:
    """Leave out the rows at either end that reach over too few units to be part of the table."""
    rows = sheet.rows
    if sheet.header_is_first or not rows:
        return rows
    fullest = max(rows[:TITLE_ROWS], key=lambda row: sum(map(is_amount, row.cells)))
    units = [at for at, cell in enumerate(fullest.cells) if is_amount(cell)]

    def belongs(row: RawRow) -> bool:
        cells = [cell_at(row, at) for at in units]
        if _filled(row.cells) < 2:
            return False
        if _filled(cells) >= min(2, len(units)):
            return True
        # A row with a single entry is a heading if it is short, or if it is text above the figures.
        is_short = sheet.delimiter is not None and len(row.cells) < len(fullest.cells)
        return not is_short and (row.line > fullest.line or any(map(is_amount, cells)))

    def is_variable(row: RawRow) -> bool:
        """A marked variable stays though its figures are missing, so that this is told."""
        return any(read_mark(str(cell)) for cell in row.cells[:2] if is_word(cell))

    inside = [at for at, row in enumerate(rows) if belongs(row) or is_variable(row)]
    if not inside:
        return rows
    return rows[inside[0] if first_line is None else row_at(sheet, first_line) : inside[-1] + 1]


def _refuse_ragged(sheet: RawSheet, rows: Sequence[RawRow]) -> None:
    """Refuse rows of text whose cells have slipped sideways, and so stand under other units."""
    rows = [row for row in rows if _filled(row.cells) > 1]
    if sheet.delimiter is None or not rows:
        return
    ends = [len(without_blank_end(row.cells)) for row in rows]
    ((width, _),) = Counter(ends).most_common(1)
    ((usual, _),) = Counter(len(row.cells) for row in rows).most_common(1)
    advice = (
        "Give each row a title and a cell for every unit. If the first lines are no part of the "
        "table, name the line of the units' names with --header-row."
    )
    faults = [
        Fault(row, f"the row has {plural(count, 'cell')} where others have {usual}", advice=advice)
        for row, end in zip(rows, ends, strict=True)
        if (count := len(row.cells)) < width or (end > width and count > usual)
    ]
    if faults:
        raise refuse(sheet, faults)
