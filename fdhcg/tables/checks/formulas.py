"""Refuses a workbook whose formulas, in the cells that matter, were never calculated."""

from collections.abc import Collection, Sequence

from fdhcg.model.errors import FdhcgError
from fdhcg.model.wording import some
from fdhcg.tables.sheet import RawSheet

_MOST_NAMED = 10


def refuse_uncalculated(sheet: RawSheet, header_at: int, columns: Collection[int]) -> None:
    top = sheet.rows[header_at].line if header_at >= 0 else 0
    _refuse(sheet, [(n, at) for n, at in sheet.details.uncalculated if n > top and at in columns])


def refuse_uncalculated_titles(sheet: RawSheet, header_at: int) -> None:
    top = sheet.rows[header_at].line if header_at >= 0 else 0
    _refuse(sheet, [(line, at) for line, at in sheet.details.uncalculated if line == top])


def _refuse(sheet: RawSheet, cells: Sequence[tuple[int, int]]) -> None:
    if not cells:
        return
    names = [f"{_letters(column)}{line}" for line, column in sorted(cells)]
    formulas = "formulas" if cells[1:] else "formula"
    raise FdhcgError(
        f"{sheet.label}: the workbook holds no result for the {formulas} in "
        f"{some(names, _MOST_NAMED)}, since the program that wrote it does not calculate. Please "
        "open and save it in Excel. In LibreOffice, press Ctrl+Shift+F9 before saving."
    )


def _letters(column: int) -> str:
    rest, last = divmod(column, 26)
    return (_letters(rest - 1) if rest > 0 else "") + chr(ord("A") + last)
