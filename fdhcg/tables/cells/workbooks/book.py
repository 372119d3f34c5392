"""What the reader of each format of workbook provides, and how its values become cells."""

import datetime
from collections.abc import Iterator
from decimal import Decimal
from typing import Protocol

from fdhcg.tables.cells.workbooks.number_formats import shows_date, shows_duration
from fdhcg.tables.notation.durations import duration_text
from fdhcg.tables.sheet import RawCell, SheetDetails, trim

OUT_OF_RANGE = "#VALUE!"  # for a number that no date or duration can hold


class Book(Protocol):
    """An open workbook of any format."""

    visible: dict[str, bool]  # by title, in the workbook's order

    def rows(self, title: str) -> Iterator[list[RawCell]]:
        """Give every row of a sheet from the first, including the empty ones."""

    def details(self, title: str) -> SheetDetails:
        """Give a sheet's hidden rows and columns, merged ranges and doubtful formulas."""


def read_cell(value: object, number_format: str | None = None) -> RawCell:
    """Turn a library's value into a cell. A format like 0000 keeps a code's leading zeros."""
    if value is None:
        return ""
    if isinstance(value, datetime.timedelta):
        return duration_text(value)
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return trim(str(value))
    if isinstance(value, int):
        padded = number_format and set(number_format) == {"0"}
        return str(value).zfill(len(number_format or "")) if padded else Decimal(value)
    # Excel keeps 15 digits of what is typed; any beyond them are the residue of a formula.
    return Decimal(f"{value:.15g}")


def read_days(days: float) -> RawCell:
    """Turn a number of days, which is how workbooks store a duration, into its text."""
    try:
        return duration_text(datetime.timedelta(days=days))
    except (OverflowError, ValueError):
        return OUT_OF_RANGE


def read_date_or_duration(days: float, number_format: str, *, from_1904: bool) -> RawCell | None:
    """Give the date or duration that a number's format shows. None for a plain number.

    A workbook counts its dates in days from 1900, or else `from_1904`.
    """
    if shows_duration(number_format, days):
        return read_days(days)
    if not shows_date(number_format):
        return None
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

    try:
        return read_cell(from_excel(days, MAC_EPOCH if from_1904 else WINDOWS_EPOCH))
    except (OverflowError, ValueError):
        return OUT_OF_RANGE


def whole_if_possible(value: object) -> object:
    """Turn a whole float into an int, for the formats that store every number as a float."""
    whole = isinstance(value, float) and value.is_integer() and abs(value) < 1e15
    return int(value) if whole and isinstance(value, float) else value
