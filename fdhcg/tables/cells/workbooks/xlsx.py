"""Reads an .xlsx workbook through openpyxl."""

import io
from collections.abc import Iterator
from typing import Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.xml.constants import SHARED_STRINGS

from fdhcg.tables.cells.workbooks.book import read_cell, read_date_or_duration
from fdhcg.tables.cells.workbooks.number_formats import BUILT_IN_CODES
from fdhcg.tables.cells.workbooks.xlsx_parts import (
    XlsxParts,
    inline_strings,
    shared_strings,
    unescape,
)
from fdhcg.tables.sheet import RawCell, SheetDetails


class _Reader(ExcelReader):
    def read_strings(self) -> None:
        """Keep the escapes. openpyxl drops every x005F_, so typed text would look like one."""
        manifest: Any = self.package
        if part := manifest.find(SHARED_STRINGS):
            self.shared_strings = shared_strings(self.archive.read(part.PartName[1:]))


class XlsxBook:
    def __init__(self, data: bytes) -> None:
        self._parts = XlsxParts(data)
        reader = _Reader(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        reader.read()
        book: Any = reader.wb
        # Keep the numbers as stored: as dates, days 59 and 60 are both 28 February 1900.
        book._date_formats = set()
        self._inline_strings: dict[str, dict[tuple[int, int], str]] = {}
        self._pages = {unescape(page.title): page for page in book.worksheets}
        self.visible = {title: p.sheet_state == "visible" for title, p in self._pages.items()}

    def rows(self, title: str) -> Iterator[list[RawCell]]:
        page = self._pages[title]
        page.reset_dimensions()  # some programs record a size that leaves rows out
        for cells in page.iter_rows():
            yield ["" if cell.value is None else self._read(title, cell) for cell in cells]

    def details(self, title: str) -> SheetDetails:
        return self._parts.details(title)

    def _read(self, title: str, cell: Any) -> RawCell:
        value = cell.value
        if cell.data_type != "n":
            return read_cell(self._text(title, cell) if isinstance(value, str) else value)
        number_format = BUILT_IN_CODES.get(cell.style_array.numFmtId) or cell.number_format
        timed = read_date_or_duration(value, number_format, from_1904=self._parts.from_1904)
        return timed or read_cell(value, number_format)

    def _text(self, title: str, cell: Any) -> str:
        """Unescape a cell's text.

        Inline text is taken from the XML, since openpyxl joins its runs, which can fake an escape.
        """
        text: str = cell.value
        if "_x" not in text:
            return text
        if title not in self._inline_strings:
            self._inline_strings[title] = inline_strings(self._parts.sheet_xml(title))
        return unescape(self._inline_strings[title].get((cell.row, cell.column - 1), text))
