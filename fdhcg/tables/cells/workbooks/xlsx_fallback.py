"""Reads an .xlsx workbook that openpyxl refused, through calamine."""

import re
from collections.abc import Iterator

from fdhcg.tables.cells.workbooks.archives import local
from fdhcg.tables.cells.workbooks.book import read_cell, read_date_or_duration
from fdhcg.tables.cells.workbooks.calamine import CalamineBook, Correction
from fdhcg.tables.cells.workbooks.xlsx_parts import (
    XlsxParts,
    cells_of,
    rows_and_columns,
    text_of,
    unescape,
)
from fdhcg.tables.notation.durations import from_iso
from fdhcg.tables.sheet import SheetDetails

_NUMBER = re.compile(r"-?\d+(\.\d*)?([eE][-+]?\d+)?")


class FallbackXlsxBook(CalamineBook):
    def __init__(self, data: bytes) -> None:
        super().__init__(data)
        self._parts = XlsxParts(data)

    def details(self, title: str) -> SheetDetails:
        return self._parts.details(title)

    def _title(self, stored: str) -> str:
        return unescape(stored)

    def _corrections(self, title: str) -> Iterator[Correction]:
        """Correct dates, durations, and text with escapes, of which calamine decodes only some."""
        formats, escaped = self._parts.number_formats, self._parts.escaped_strings
        from_1904 = self._parts.from_1904
        for line, row in rows_and_columns(self._parts.sheet_xml(title)):
            if line is None:
                continue
            for column, cell in cells_of(row):
                parts, kind = {local(part.tag): part for part in cell}, cell.get("t", "n")
                value = (parts["v"].text or "") if "v" in parts else ""
                if kind == "s":
                    value = escaped.get(value, "")
                elif "is" in parts:
                    value = text_of(parts["is"])
                if "_x" in value:
                    yield Correction(line, column, read_cell(unescape(value)))
                elif kind == "d" and (duration := from_iso(value)) is not None:
                    yield Correction(line, column, read_cell(duration))
                elif kind == "n" and _NUMBER.fullmatch(value):
                    code = formats.get(cell.get("s", "0"), "")
                    if timed := read_date_or_duration(float(value), code, from_1904=from_1904):
                        yield Correction(line, column, timed)
