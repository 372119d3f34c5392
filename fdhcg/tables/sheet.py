"""Rows of cells as their source had them, and the small tools that every stage uses on them."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from operator import attrgetter
from typing import NamedTuple, TypeVar

from fdhcg.model.errors import FdhcgError
from fdhcg.tables import limits

# Text as it was typed, or a number that its source stored as one and so is not ambiguous.
RawCell = str | Decimal

Value = TypeVar("Value")

_PADDING = "\u200b\ufeff\u200e\u200f\u2060 \t\r\n\xa0\u2007\u2009\u202f\u3000"
_NEEDLESS_END = re.compile(r"(?<=\d)(\.0+| 00:00:00)\Z")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}


@dataclass(slots=True)
class RawRow:
    """A row's cells, with the line of the file or the row of the sheet on which it starts."""

    line: int
    cells: list[RawCell]


class MergedRange(NamedTuple):
    """Cells that a workbook shows as one, by their first and last line and column."""

    top: int
    bottom: int
    left: int
    right: int


@dataclass(frozen=True, eq=False, repr=False)
class SheetDetails:
    """What a workbook knows of a sheet besides its values. Lines count from 1, columns from 0."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    uncalculated: list[tuple[int, int]] = field(default_factory=list)  # formulas with no result
    zero_formulas: set[int] = field(default_factory=set)  # columns whose formulas all give 0
    merged: list[MergedRange] = field(default_factory=list)


@dataclass(frozen=True, eq=False, repr=False)
class RawSheet:
    """The rows of one file, sheet or DataFrame, without the empty ones.

    `label` names it in messages. `delimiter` is None unless it came from text, where cells can slip
    sideways. `header_is_first` is set if the source always has titles, as a DataFrame does.
    """

    label: str
    rows: list[RawRow]
    delimiter: str | None = None
    row_word: str = "line"
    header_is_first: bool = False
    file: str | None = None  # as the user named it
    details: SheetDetails = field(default_factory=SheetDetails)
    # A workbook's sheets that hold anything, by title. If there are several, each visible table
    # has a function that reads it. The others have None.
    tabs: Mapping[str, Callable[[], "RawSheet"] | None] = field(default_factory=dict)
    # In a stacked panel, this says where a row or its cell came from.
    origin: Callable[[RawRow, str | None], str] | None = None
    # The line of the user's file on which a row starts. A stacked panel numbers its rows anew.
    source_line: Callable[[RawRow], int] = field(default=attrgetter("line"))
    doubts: Sequence[str] = ()  # warnings on the table's shape, which a report repeats
    # For the line of a period's last row, the number of lines that part it from the next period.
    separators: Mapping[int, int] = field(default_factory=dict)

    def place(self, row: RawRow, column: str | None = None) -> str:
        """Say where a row or a cell stands in the user's file, as in "line 4, column 'staff'"."""
        if self.origin:
            return self.origin(row, column)
        return f"{self.row_word} {row.line}" + (f", column {column!r}" if column else "")

    def line_breaks(self, row: RawRow) -> int:
        """Count the further lines that a row takes up, by breaks in its cells or a separator."""
        text = "".join(map(str, row.cells)) if self.delimiter else ""
        breaks = text.count("\n") + text.count("\r") - text.count("\r\n")
        return breaks + self.separators.get(row.line, 0)

    @property
    def several_tables(self) -> list[str]:
        """The titles of the workbook's tables, if it has more than one."""
        tables = [title for title, read in self.tabs.items() if read]
        return tables if tables[1:] else []


def cell_at(row: RawRow, column: int) -> RawCell:
    """Give a row's cell, which is empty if the row ends before that column."""
    return row.cells[column] if column < len(row.cells) else ""


def column_of(rows: Sequence[RawRow], column: int) -> list[RawCell]:
    try:
        return [row.cells[column] for row in rows]
    except IndexError:
        return [cell_at(row, column) for row in rows]


def without_blank_end(cells: list[Value]) -> list[Value]:
    end = len(cells) if cells.count("") < len(cells) else 0  # type: ignore[arg-type]
    while end and cells[end - 1] == "":
        end -= 1
    return cells[:end]


def trim(text: str) -> str:
    """Strip spaces of all kinds, including invisible ones."""
    return text.strip(_PADDING)


def may_have_padding(text: str, delimiter: str) -> bool:
    """Whether any cell of this delimited text could need `trim`."""
    return any(each in text for each in _PADDING + '"' if each not in (delimiter, "\r", "\n"))


def half_width(text: str) -> str:
    """Replace the full-width digits, letters and signs of East Asian keyboards by ASCII."""
    return text if text.isascii() else text.translate(_FULL_WIDTH)


def append_row(rows: list[RawRow], label: str, line: int, cells: list[RawCell]) -> None:
    """Add the row unless it is empty, refusing a sheet past the limits before it fills memory."""
    if cells.count("") == len(cells):
        return
    if len(cells) > limits.COLUMNS:
        if any(cell != "" for cell in cells[limits.COLUMNS :]):
            raise FdhcgError(
                f"{label}, line {line}: more than {limits.COLUMNS:,} columns, the limit."
            )
        cells = cells[: limits.COLUMNS]
    if len(rows) > limits.UNITS + 100:
        raise FdhcgError(f"{label}: more than {limits.UNITS:,} units, the limit.")
    rows.append(RawRow(line, cells))


def labels_of(rows: Sequence[RawRow], column: int) -> list[str]:
    """Give a column of groups or periods as text. 2020.0 becomes 2020, and midnight is dropped."""
    texts = texts_of(rows, column)
    short = {text: _NEEDLESS_END.sub("", text) for text in set(texts)}
    return [short[text] for text in texts]


def texts_of(rows: Sequence[RawRow], column: int) -> list[str]:
    """Give a column as text, with every kind of line break as a newline."""
    texts = list(map(str, column_of(rows, column)))
    if "\r" in "".join(texts):
        return [text.replace("\r\n", "\n").replace("\r", "\n") for text in texts]
    return texts


def fold(text: str) -> str:
    """Spell a title so that letter case, spacing and the encoding of accents do not count."""
    return " ".join(unicodedata.normalize("NFC", text).casefold().split())


def pick(items: list[Value], positions: Sequence[int]) -> list[Value]:
    """Give the items at these rising positions. If that is all of them, the list is not copied."""
    return items if len(positions) == len(items) else [items[at] for at in positions]
