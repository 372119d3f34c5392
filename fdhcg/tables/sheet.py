"""Rows of cells from any source, before they have a meaning."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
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
    line: int
    cells: list[RawCell]


class MergedRange(NamedTuple):
    """Cells that a workbook shows as one, by their first and last line and column."""

    top: int
    bottom: int
    left: int
    right: int


@dataclass(frozen=True)
class SheetDetails:
    """What a workbook knows besides its values. Rows count from 1, and columns from 0."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    uncalculated: list[tuple[int, int]] = field(default_factory=list)  # formulas with no result
    zero_formulas: set[int] = field(default_factory=set)  # columns whose formulas all give 0
    merged: list[MergedRange] = field(default_factory=list)


@dataclass(frozen=True)
class RawSheet:
    """Empty rows are left out. `delimiter` is None where cells cannot have slipped sideways."""

    label: str
    rows: list[RawRow]
    delimiter: str | None = None
    row_word: str = "line"
    header_is_first: bool = False
    file: str | None = None  # as the user named it
    details: SheetDetails = field(default_factory=SheetDetails)
    # A workbook's sheets that hold anything, by title. Those that are hidden or no table are None.
    tabs: Mapping[str, Callable[[], "RawSheet"] | None] = field(default_factory=dict)
    # Of a panel that was stacked: where a row or its cell came from, and what seemed amiss.
    origin: Callable[[RawRow, str | None], str] | None = None
    doubts: Sequence[str] = ()

    def place(self, row: RawRow, column: str | None = None) -> str:
        if self.origin:
            return self.origin(row, column)
        return f"{self.row_word} {row.line}" + (f", column {column!r}" if column else "")

    def line_breaks(self, row: RawRow) -> int:
        """Count the further lines that a row of a text file takes up, by breaks in its cells."""
        text = "".join(map(str, row.cells)) if self.delimiter else ""
        return text.count("\n") + text.count("\r") - text.count("\r\n")

    @property
    def several_tables(self) -> list[str]:
        """The titles of the workbook's tables, if it has more than one."""
        tables = [title for title, read in self.tabs.items() if read]
        return tables if tables[1:] else []


def cell_at(row: RawRow, column: int) -> RawCell:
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
    return text.strip(_PADDING)


def may_have_padding(text: str, delimiter: str) -> bool:
    """Whether any cell of this delimited text could need `trim`."""
    return any(each in text for each in _PADDING + '"' if each not in (delimiter, "\r", "\n"))


def half_width(text: str) -> str:
    """East Asian keyboards type digits and brackets in a full-width form."""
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
    """The cells of a group or a period. A year is 2020, though its source holds 2020.0."""
    texts = texts_of(rows, column)
    short = {text: _NEEDLESS_END.sub("", text) for text in set(texts)}
    return [short[text] for text in texts]


def texts_of(rows: Sequence[RawRow], column: int) -> list[str]:
    texts = list(map(str, column_of(rows, column)))
    if "\r" in "".join(texts):
        return [text.replace("\r\n", "\n").replace("\r", "\n") for text in texts]
    return texts


def fold(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).casefold().split())


def pick(items: list[Value], positions: Sequence[int]) -> list[Value]:
    return items if len(positions) == len(items) else [items[at] for at in positions]
