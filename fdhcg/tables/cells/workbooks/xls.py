"""Reads an Excel 97-2003 workbook through xlrd, which also knows what is hidden."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd

from fdhcg.tables.cells.workbooks.book import OUT_OF_RANGE, read_cell, read_days, whole_if_possible
from fdhcg.tables.cells.workbooks.formula_results import with_formulas
from fdhcg.tables.cells.workbooks.number_formats import BUILT_IN_CODES, shows_date, shows_duration
from fdhcg.tables.cells.workbooks.xls_formulas import is_by_excel, xls_formulas
from fdhcg.tables.sheet import MergedRange, RawCell, SheetDetails

# Spreadsheet programs write this part. The libraries that cannot calculate leave it out.
_SUMMARY = "SummaryInformation".encode("utf-16-le")


class XlsBook:
    def __init__(self, data: bytes) -> None:
        self._book = xlrd.open_workbook(
            file_contents=data,
            formatting_info=True,
            ragged_rows=True,
            logfile=io.StringIO(),
            on_demand=True,  # or else it lets go of the records, which show the formulas
        )
        self._by_library = _SUMMARY not in data
        self._pages = {page.name: page for page in self._book.sheets()}
        self.visible = {title: not page.visibility for title, page in self._pages.items()}
        self._by_excel = self._book.mem is not None and is_by_excel(self._book.mem, self._book.base)

    def rows(self, title: str) -> Iterator[list[RawCell]]:
        for cells in self._pages[title].get_rows():
            yield list(map(self._read, cells))

    def details(self, title: str) -> SheetDetails:
        page = self._pages[title]
        details = SheetDetails(
            hidden_rows={row + 1 for row, about in page.rowinfo_map.items() if about.hidden},
            hidden_columns={column for column, about in page.colinfo_map.items() if about.hidden},
            merged=[
                MergedRange(top + 1, bottom, left, end - 1)
                for top, bottom, left, end in page.merged_cells
            ],
        )
        book = self._book
        if book.mem is None:  # xlrd keeps no records of a file from before Excel 5.
            return details
        start = book._sh_abs_posn[page.number]
        found = xls_formulas(book.mem, start, by_library=self._by_library, by_excel=self._by_excel)
        return with_formulas(details, *found)

    def _read(self, cell: Any) -> RawCell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return read_cell(bool(cell.value))
        if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return read_cell(cell.value)
        key = self._book.xf_list[cell.xf_index].format_key
        style = self._book.format_map.get(key)
        number_format = (style and style.format_str) or BUILT_IN_CODES.get(key, "")
        if shows_duration(number_format, cell.value):
            return read_days(cell.value)
        if cell.ctype == xlrd.XL_CELL_NUMBER and not shows_date(number_format):
            return read_cell(whole_if_possible(cell.value), number_format)
        try:
            return read_cell(xlrd.xldate_as_datetime(cell.value, self._book.datemode))
        except (OverflowError, ValueError):
            return OUT_OF_RANGE
