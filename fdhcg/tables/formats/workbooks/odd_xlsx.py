"""An .xlsx workbook that openpyxl refused, through calamine."""

import io
import re
from collections.abc import Iterator
from zipfile import ZipFile

from fdhcg.tables.cells.durations import from_iso
from fdhcg.tables.formats.workbooks.archives import book_part, local
from fdhcg.tables.formats.workbooks.book import read_cell, read_days
from fdhcg.tables.formats.workbooks.calamine import CalamineBook, Correction
from fdhcg.tables.formats.workbooks.number_formats import shows_duration
from fdhcg.tables.formats.workbooks.xlsx_parts import (
    cells_of,
    number_formats,
    rows_and_columns,
    shared_strings,
    sheet_xml,
    text_of,
    unescape,
    xlsx_layout,
)
from fdhcg.tables.sheet import Layout

_NUMBER = re.compile(r"-?\d+(\.\d*)?([eE][-+]?\d+)?")


class OddXlsxBook(CalamineBook):
    def layout(self, title: str) -> Layout:
        return xlsx_layout(self._data, title)

    def _title(self, stored: str) -> str:
        return unescape(stored)

    def _corrections(self, title: str) -> Iterator[Correction]:
        """Durations, and text with escapes, of which calamine decodes some."""
        with ZipFile(io.BytesIO(self._data)) as archive:
            xml, formats = sheet_xml(archive, title), number_formats(archive)
            strings = shared_strings(book_part(archive, "sharedStrings"))
        escaped = {str(at): text for at, text in enumerate(strings) if "_x" in text}
        for line, row in rows_and_columns(xml):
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
                    days = float(value)
                    if shows_duration(formats.get(cell.get("s", "0"), ""), days):
                        yield Correction(line, column, read_days(days))
