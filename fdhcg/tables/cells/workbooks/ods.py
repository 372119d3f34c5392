"""Reads an .ods workbook: its values through calamine, and the rest from its XML."""

import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from fdhcg.tables import limits
from fdhcg.tables.cells.workbooks.archives import attributes, local
from fdhcg.tables.cells.workbooks.book import read_cell, read_days
from fdhcg.tables.cells.workbooks.calamine import CalamineBook, Correction
from fdhcg.tables.cells.workbooks.formula_results import Calculation, Formula, with_formulas
from fdhcg.tables.cells.workbooks.ods_styles import duration_styles
from fdhcg.tables.notation.durations import from_iso
from fdhcg.tables.sheet import MergedRange, SheetDetails

_WORTH_A_LOOK = b"formula", b"visibility", b"time-value", b"-spanned"
_HIDDEN = "collapse", "filter"
_EXCEL = re.compile(rb"generator>Microsoft")
_OFFICE = re.compile(rb"generator>[^<]{0,200}Office")
_ZERO = re.compile(r"[-PTDHMS0.]+|false|1899-12-30(T00:00:00)?")


@dataclass
class _Page:
    """What the XML of one sheet adds to its values."""

    details: SheetDetails = field(default_factory=SheetDetails)
    formulas: list[Formula] = field(default_factory=list)
    corrections: list[Correction] = field(default_factory=list)
    column_styles: dict[int, str] = field(default_factory=dict)


class OdsBook(CalamineBook):
    """An .ods workbook. One part holds all its sheets, whose details are gathered in one pass."""

    def __init__(self, data: bytes) -> None:
        super().__init__(data)
        self._pages = {title: _Page() for title in self.visible}
        with ZipFile(io.BytesIO(data)) as archive:
            self._calculation, self._timed = _calculation(archive), duration_styles(archive)
            content = archive.read("content.xml")
        if self._timed or any(word in content for word in _WORTH_A_LOOK):
            for title, is_row, span, element in _rows_and_columns(content):
                if title in self._pages:
                    (self._note_rows if is_row else self._note_columns)(title, span, element)

    def details(self, title: str) -> SheetDetails:
        page = self._pages[title]
        return with_formulas(page.details, page.formulas, self._calculation)

    def _corrections(self, title: str) -> Iterable[Correction]:
        return self._pages[title].corrections

    def _note_columns(self, title: str, columns: range, element: Element) -> None:
        page, about = self._pages[title], attributes(element)
        if about.get("visibility") in _HIDDEN:
            page.details.hidden_columns.update(columns)
        if (style := about.get("default-cell-style-name", "")) in self._timed:
            page.column_styles |= dict.fromkeys(columns, style)

    def _note_rows(self, title: str, lines: range, row: Element) -> None:
        page, about_row = self._pages[title], attributes(row)
        if about_row.get("visibility") in _HIDDEN:
            page.details.hidden_rows.update(lines)
        row_style = about_row.get("default-cell-style-name")
        for columns, about, cell in _cells_of(row):
            if "formula" in about:
                page.formulas += [Formula(lines.start, at, _result(about, cell)) for at in columns]
            if "number-rows-spanned" in about or "number-columns-spanned" in about:
                page.details.merged.extend(self._merged(title, lines, columns, about))
            if "time-value" in about and (duration := from_iso(about["time-value"])) is not None:
                shown = read_cell(duration)
                page.corrections.append(
                    Correction(lines.start, columns.start, shown, len(lines), len(columns))
                )
            elif self._timed and "value" in about:
                style = about.get("style-name") or row_style
                page.corrections += [
                    Correction(lines.start, at, read_days(float(about["value"])), len(lines))
                    for at in columns
                    if (style or page.column_styles.get(at)) in self._timed
                ]

    def _merged(
        self, title: str, lines: range, columns: range, about: dict[str, str]
    ) -> Iterator[MergedRange]:
        """The ranges that start in a cell, which stands for several if it or its row repeats."""
        height, width = (int(about.get(f"number-{n}-spanned", 1)) for n in ("rows", "columns"))
        rows = self._rows[title]
        is_empty = lines.start > len(rows) or not rows[lines.start - 1]
        if height > 1 or width > 1:
            for top in lines[:1] if is_empty else lines:  # an empty row may repeat a million times
                for left in columns:
                    yield MergedRange(top, top + height - 1, left, left + width - 1)


def _rows_and_columns(content: bytes) -> Iterator[tuple[str, bool, range, Element]]:
    """Go through the XML's rows and descriptions of columns.

    Each comes as its sheet's title, whether it is a row, the lines or columns that it stands for,
    and its element.
    """
    title, line, column = "", 1, 0
    for event, element in ElementTree.iterparse(io.BytesIO(content), ("start", "end")):
        tag = local(element.tag)
        if event == "start":
            if tag == "table":
                title, line, column = attributes(element).get("name", ""), 1, 0
        elif tag == "table-column":
            span = _span(column, attributes(element).get("number-columns-repeated"), limits.COLUMNS)
            yield title, False, span, element
            column += len(span)
        elif tag == "table-row":
            span = _span(line, attributes(element).get("number-rows-repeated"), limits.SHEET_ROWS)
            yield title, True, span, element
            line += len(span)
            element.clear()


def _calculation(archive: ZipFile) -> Calculation:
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
