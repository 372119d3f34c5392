"""Chooses the reader for a workbook, and the sheet in it."""

import io
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from typing import Literal

from fdhcg.model.errors import FdhcgError, suggestion
from fdhcg.model.feedback import Feedback
from fdhcg.tables import limits
from fdhcg.tables.cells.decoding import NO_SIGN_OF_DAMAGE
from fdhcg.tables.cells.workbooks.book import Book
from fdhcg.tables.cells.workbooks.calamine import CalamineBook
from fdhcg.tables.cells.workbooks.merged_cells import unmerged
from fdhcg.tables.cells.workbooks.ods import OdsBook
from fdhcg.tables.cells.workbooks.xlsb import XlsbBook
from fdhcg.tables.cells.workbooks.xlsx_fallback import FallbackXlsxBook
from fdhcg.tables.notation.kinds import is_amount
from fdhcg.tables.sheet import RawRow, RawSheet, append_row, without_blank_end

_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def read_workbook(data: bytes, label: str, wanted: str | None, feedback: Feedback) -> RawSheet:
    """Read the sheet that is `wanted` by title or number, or else the first with a table.

    The workbook's other tables can be read later, through the `tabs` of the result.
    """
    kind, reasons = ".xlsx workbook" if data.startswith(b"PK") else "Excel workbook", []
    try:
        kind, readers = _readers(data, label)
    except NO_SIGN_OF_DAMAGE:
        raise
    except Exception as error:
        readers, reasons = [], [error]
    for reader in readers:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about styles and extensions, which are not read
                sheet, remark = _read_sheet(reader(data), label, wanted)
        except NO_SIGN_OF_DAMAGE:
            raise
        except Exception as error:  # the libraries let through whatever their parsers raise
            reasons.append(error)
        else:
            if remark:
                feedback.warn(remark)
            return sheet
    reason = " ".join(str(reasons[0]).split())[:200] or "it is damaged"
    raise FdhcgError(f"{label}: not a readable {kind} ({reason}). Save it again as .xlsx or CSV.")


def _readers(data: bytes, label: str) -> tuple[str, list[Callable[[bytes], Book]]]:
    """Name the workbook's format, and list the readers to try in turn.

    Where there are two, the second uses calamine, which tolerates more flaws, such as a bad colour.
    """
    if not data.startswith(b"PK"):
        if _ENCRYPTED in data:
            raise FdhcgError(f"{label}: this Excel workbook has a password. Save a copy without.")
        from fdhcg.tables.cells.workbooks.xls import XlsBook

        return "Excel workbook", [XlsBook, CalamineBook]
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        if sum(part.file_size for part in archive.infolist()) > limits.FILE_BYTES:
            raise FdhcgError(
                f"{label}: unpacks to more than {limits.FILE_BYTES // 2**20} MiB, the limit."
            )
    if "content.xml" in names:
        return ".ods workbook", [OdsBook]
    if "xl/workbook.bin" in names:
        return ".xlsb workbook", [XlsbBook]
    if "[Content_Types].xml" not in names and "xl/workbook.xml" not in names:
        raise FdhcgError(
            f"{label}: this is a ZIP archive, not a workbook. Unpack it, or save the table as CSV."
        )
    from fdhcg.tables.cells.workbooks.xlsx import XlsxBook

    return ".xlsx workbook", [XlsxBook, FallbackXlsxBook]


def _read_sheet(book: Book, label: str, wanted: str | None) -> tuple[RawSheet, str | None]:
    """Choose a sheet and read it. Also give a warning, if the choice calls for one."""
    if not book.visible:
        raise ValueError("no sheet was found")
    titles = _titles_to_try(book, wanted, label)
    found = {title: _contents(book, title, label) for title in titles}
    filled = [title for title in titles if found[title] != "nothing"]
    tables = [
        each for each in filled if len(filled) > 1 and book.visible[each] and found[each] == "table"
    ]
    title = (tables or filled or titles)[0]
    chosen = _read_tab(book, title, label)
    # No sheet is read twice, however many options are tried on the workbook.
    later: dict[str, Callable[[], RawSheet]] = {
        each: (lambda: chosen) if each == title else cache(partial(_read_later, book, each, label))
        for each in tables
    }
    tabs = {
        each: later.get(each) for each in book.visible if found.get(each, "nothing") != "nothing"
    }
    sheet = replace(chosen, tabs=tabs)
    if wanted is None and not book.visible[title]:
        return sheet, f"{label}: reading the hidden sheet {title!r}; choose another with --sheet."
    if len(filled) < 2 or len(tables) == 1:  # the others are notes, or hidden
        return sheet, None
    listing = ", ".join(map(repr, tabs))
    return sheet, (
        f"{label} has the sheets {listing}. Reading {title!r}; choose another with --sheet."
    )


def _read_tab(book: Book, title: str, label: str) -> RawSheet:
    rows: list[RawRow] = []
    cells = 0
    for row in _filled_rows(book, title, label):
        append_row(rows, label, row.line, row.cells)
        if (cells := cells + len(row.cells)) > limits.SHEET_CELLS:
            raise FdhcgError(f"{label}: more than {limits.SHEET_CELLS:,} cells, the limit.")
    details = book.details(title)
    if details.merged:
        rows = unmerged(rows, details.merged, label)
    return RawSheet(f"{label}, sheet {title!r}", rows, row_word="row", details=details)


def _read_later(book: Book, title: str, label: str) -> RawSheet:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return _read_tab(book, title, label)
    except NO_SIGN_OF_DAMAGE:
        raise
    except Exception:  # as in `read_workbook`
        raise FdhcgError(f"{label}: the sheet {title!r} is damaged. Save it again.") from None


def _contents(book: Book, title: str, label: str) -> Literal["nothing", "notes", "table"]:
    """Tell what a sheet holds. A table has a row with two amounts, or uncalculated formulas."""
    is_filled = False
    for row in _filled_rows(book, title, label):
        if sum(map(is_amount, row.cells)) > 1:
            return "table"
        is_filled = True
    if book.details(title).uncalculated:
        return "table"
    return "notes" if is_filled else "nothing"


def _filled_rows(book: Book, title: str, label: str) -> Iterator[RawRow]:
    for line, cells in enumerate(book.rows(title), 1):
        if line > limits.SHEET_ROWS:
            raise FdhcgError(f"{label}: more than {limits.SHEET_ROWS:,} rows, the limit.")
        if cells := without_blank_end(cells):
            yield RawRow(line, cells)


def _titles_to_try(book: Book, wanted: str | None, label: str) -> list[str]:
    titles = list(book.visible)
    if wanted is None:
        return sorted(titles, key=lambda title: not book.visible[title])
    if wanted in titles:
        return [wanted]
    if wanted in map(str, range(1, len(titles) + 1)):
        return [titles[int(wanted) - 1]]
    raise FdhcgError(
        f"{label}: no sheet is named {wanted!r}; it has {', '.join(map(repr, titles))}."
        + suggestion(wanted, titles)
    )
