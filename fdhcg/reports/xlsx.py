"""Columns of cells to the bytes of a workbook, through XlsxWriter."""

import io
import re
from collections.abc import Sequence
from datetime import datetime
from math import ceil
from typing import Any, Literal, NamedTuple

import xlsxwriter

from fdhcg.reports.disk.file_kinds import SEAL_PREFIX, sealed_workbook

MOST_ROWS = 1_048_576
LONGEST_CELL = 32_767  # in UTF-16 code units
CUT_MARK = " [cut short]"

Style = Literal["whole", "decimals", "small", "scientific", "text", "prose", "label"]

_WRAPPED = {"valign": "top", "text_wrap": True}
_HEADING = {"num_format": "@", "bold": True, "font_color": "white", "bg_color": "#1F4E79"}
_FORMATS: dict[str, dict[str, object]] = {
    "whole": {"num_format": "#,##0"},
    "decimals": {"num_format": "#,##0.0000"},
    "small": {"num_format": "#,##0.00000000"},
    "scientific": {"num_format": "0.0000E+00"},
    "text": {"num_format": "@", "align": "left", "indent": 1},  # stays text when it is edited
    "prose": _WRAPPED,
    "label": _WRAPPED | {"bold": True},
    "left heading": _HEADING | {"align": "left", "indent": 1},
    "right heading": _HEADING | {"align": "right", "indent": 2},  # beside its filter
}
_LINE_HEIGHT, _HIGHEST_ROW = 15, 409  # in points
_WIDEST_ON_A_PAGE = 200  # in characters
# XlsxWriter misses some text that a reader would take for an escape, as in _x0041_x0042_. Such
# text is broken into runs after each underscore, so that no run looks like an escape.
_LIKE_AN_ESCAPE = re.compile("_[xX][0-9A-Fa-f]")


class Cells(NamedTuple):
    """A column of a sheet.

    A str is always written as text, a float as a number and None as blank.
    """

    heading: str
    values: Sequence[str | float | None]
    style: Style
    width: float


class Worksheet(NamedTuple):
    """A sheet of the workbook. One that `is_table` gets filters and a frozen first column."""

    name: str
    columns: Sequence[Cells]
    is_table: bool = True


def is_too_long(text: str) -> bool:
    """Tell whether the text is more than a spreadsheet's cell holds, and so will be cut short."""
    return len(text) > LONGEST_CELL // 2 and len(_code_units(text)) > 2 * LONGEST_CELL


def _code_units(text: str) -> bytes:
    return text.encode("utf-16-le", "surrogatepass")


def xlsx_bytes(sheets: Sequence[Worksheet]) -> bytes:
    """Return a sealed workbook of these sheets. The same sheets always give the same bytes."""
    packed = io.BytesIO()
    with xlsxwriter.Workbook(packed, {"in_memory": True}) as book:
        # With a fixed date, the bytes do not depend on the clock.
        book.set_properties({"created": datetime(1980, 1, 1), "comments": SEAL_PREFIX})
        formats = {style: book.add_format(settings) for style, settings in _FORMATS.items()}
        for sheet in sheets:
            _fill(book.add_worksheet(sheet.name), sheet, formats)
    return sealed_workbook(packed.getvalue())


def _fill(page: Any, sheet: Worksheet, formats: dict[str, Any]) -> None:
    for at, (heading, values, style, width) in enumerate(sheet.columns):
        side = "left" if style in ("text", "prose", "label") else "right"
        page.set_column(at, at, width)
        _write_text(page, 0, at, heading, formats[f"{side} heading"])
        for row, value in enumerate(values, 1):
            if isinstance(value, str):
                _write_text(page, row, at, value, formats[style])
                if style == "prose":  # not every program makes room for text that wraps
                    page.set_row(
                        row, min(_LINE_HEIGHT * ceil(1.1 * len(value) / width), _HIGHEST_ROW)
                    )
            elif value is not None:
                page.write_number(row, at, value, formats[style])
    page.freeze_panes(1, int(sheet.is_table))
    if sheet.is_table:
        page.autofilter(0, 0, len(sheet.columns[0].values), len(sheet.columns) - 1)
    else:
        page.hide_gridlines(2)
    page.set_landscape()
    if sum(column.width for column in sheet.columns) <= _WIDEST_ON_A_PAGE:
        page.fit_to_pages(1, 0)
    page.ignore_errors(
        dict.fromkeys(("number_stored_as_text", "two_digit_text_year"), "A1:XFD1048576")
    )


def _write_text(page: Any, row: int, column: int, text: str, style: Any) -> None:
    if is_too_long(text):
        kept = _code_units(text)[: 2 * (LONGEST_CELL - len(CUT_MARK))]
        text = kept.decode("utf-16-le", "ignore") + CUT_MARK
    text = text.encode(errors="backslashreplace").decode()
    if _LIKE_AN_ESCAPE.search(text):
        page.write_rich_string(row, column, style, *filter(None, re.split("(?<=_)", text)), style)
    else:
        page.write_string(row, column, text, style)
