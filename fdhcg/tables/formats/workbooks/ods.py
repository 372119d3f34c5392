"""An .ods workbook: its values through calamine, and the rest from its XML."""

import io
import re
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from fdhcg.tables import limits
from fdhcg.tables.cells.durations import from_iso
from fdhcg.tables.formats.workbooks.archives import attributes, local
from fdhcg.tables.formats.workbooks.book import read_cell, read_days
from fdhcg.tables.formats.workbooks.calamine import CalamineBook, Correction
from fdhcg.tables.formats.workbooks.calculation import Calculation, Formula, with_formulas
from fdhcg.tables.formats.workbooks.ods_styles import duration_styles
from fdhcg.tables.sheet import Layout

_EXCEL = re.compile(rb"generator>Microsoft")
_OFFICE = re.compile(rb"generator>[^<]{0,200}Office")
_ZERO = re.compile(r"[-PTDHMS0.]+|false|1899-12-30(T00:00:00)?")


class OdsBook(CalamineBook):
    def layout(self, title: str) -> Layout:
        layout, formulas = Layout(), []
        for is_row, span, element in self._rows_and_columns(title):
            if attributes(element).get("visibility") in ("collapse", "filter"):
                (layout.hidden_rows if is_row else layout.hidden_columns).update(span)
            for columns, about, cell in _cells_of(element):
                if "formula" in about:
                    formulas += [Formula(span.start, at, _result(about, cell)) for at in columns]
        return with_formulas(layout, formulas, self._calculation())

    def _corrections(self, title: str) -> Iterator[Correction]:
        with ZipFile(io.BytesIO(self._data)) as archive:
            timed = duration_styles(archive)
            if not timed and b"time-value" not in archive.read("content.xml"):
                return
        column_styles: dict[int, str] = {}
        for is_row, span, element in self._rows_and_columns(title):
            default = attributes(element).get("default-cell-style-name", "")
            if not is_row:
                column_styles |= dict.fromkeys(span, default)
            for columns, about, _ in _cells_of(element):
                if (duration := from_iso(about.get("time-value", ""))) is not None:
                    yield Correction(
                        span.start, columns.start, read_cell(duration), len(span), len(columns)
                    )
                elif "value" in about:
                    cell = read_days(float(about["value"]))
                    for at in columns:
                        if (about.get("style-name") or default or column_styles.get(at)) in timed:
                            yield Correction(span.start, at, cell, len(span))

    def _rows_and_columns(self, title: str) -> Iterator[tuple[bool, range, Element]]:
        """Whether it is a row, the lines or columns that it stands for, and the element."""
        line, column, ours = 1, 0, False
        with ZipFile(io.BytesIO(self._data)) as archive, archive.open("content.xml") as xml:
            for event, element in ElementTree.iterparse(xml, ("start", "end")):
                tag = local(element.tag)
                if tag == "table" and event == "start":
                    ours = attributes(element).get("name") == title
                if event == "start" or tag not in ("table-row", "table-column"):
                    continue
                about = attributes(element)
                if ours and tag == "table-column":
                    span = _span(column, about.get("number-columns-repeated"), limits.COLUMNS)
                    yield False, span, element
                    column += len(span)
                elif ours:
                    span = _span(line, about.get("number-rows-repeated"), limits.SHEET_ROWS)
                    yield True, span, element
                    line += len(span)
                element.clear()

    def _calculation(self) -> Calculation:
        with ZipFile(io.BytesIO(self._data)) as archive:
            about = archive.read("meta.xml") if "meta.xml" in archive.namelist() else b""
        if _EXCEL.search(about):
            return Calculation.DONE
        return Calculation.PASSED_ON if _OFFICE.search(about) else Calculation.UNKNOWN


def _span(start: int, repeated: str | None, limit: int) -> range:
    return range(start, min(start + int(repeated or 1), limit))


def _cells_of(row: Element) -> Iterator[tuple[range, dict[str, str], Element]]:
    column = 0
    for cell in row:
        about = attributes(cell)
        span = _span(column, about.get("number-columns-repeated"), limits.COLUMNS)
        yield span, about, cell
        column += len(span)


def _result(about: dict[str, str], cell: Element) -> float | str | None:
    for key, value in about.items():
        if key.endswith("value"):
            return 0 if key != "string-value" and _ZERO.fullmatch(value) else value
    return "".join(cell.itertext()) if len(cell) else None
