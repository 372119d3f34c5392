"""An .xlsx workbook to a sheet."""

import io
import warnings
import zipfile
from decimal import Decimal
from typing import Any

import openpyxl

from fdhcg.model.errors import FdhcgError, suggestion
from fdhcg.model.feedback import Feedback
from fdhcg.tables import limits
from fdhcg.tables.sheet import Cell, Row, Sheet, append_row, trim


def read_workbook(data: bytes, label: str, wanted: str | None, feedback: Feedback) -> Sheet:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > limits.FILE_BYTES:
                raise FdhcgError(
                    f"{label}: unpacks to more than {limits.FILE_BYTES // 2**20} MiB, the limit."
                )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            pages = {page.title: page for page in book.worksheets}
            for title in _titles_to_try(pages, wanted, label):
                if rows := _read_rows(pages[title], label):
                    break
    except FdhcgError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise FdhcgError(
            f"{label}: not a readable .xlsx workbook ({error}). Save it again as .xlsx or CSV."
        ) from None
    if wanted is None and len(pages) > 1:
        feedback.warn(
            f"{label} has the sheets {', '.join(map(repr, pages))}. Reading {title!r}; "
            "choose another with --sheet."
        )
    return Sheet(f"{label}, sheet {title!r}", rows, row_word="row")


def _titles_to_try(pages: dict[str, Any], wanted: str | None, label: str) -> list[str]:
    titles = list(pages)
    if wanted is None:
        return sorted(titles, key=lambda title: pages[title].sheet_state != "visible")
    if wanted in pages:
        return [wanted]
    if wanted in map(str, range(1, len(titles) + 1)):
        return [titles[int(wanted) - 1]]
    raise FdhcgError(
        f"{label}: no sheet is named {wanted!r}; it has {', '.join(map(repr, titles))}."
        + suggestion(wanted, titles)
    )


def _read_rows(page: Any, label: str) -> list[Row]:
    page.reset_dimensions()  # some programs record a size that leaves rows out
    rows: list[Row] = []
    for line, cells in enumerate(page.iter_rows(), 1):
        append_row(rows, label, line, [_read_cell(cell) for cell in cells])
    return rows


def _read_cell(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return trim(str(value)).removesuffix(" 00:00:00")
    if isinstance(value, int):
        padded = cell.number_format and set(cell.number_format) == {"0"}
        return str(value).zfill(len(cell.number_format)) if padded else Decimal(value)
    # Excel keeps 15 digits of what is typed; any beyond them are the residue of a formula.
    return Decimal(f"{value:.15g}")
