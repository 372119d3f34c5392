"""Finds the formulas of an .xls workbook, which xlrd does not tell from typed values."""

import struct
from collections.abc import Iterator

from fdhcg.tables.cells.workbooks.formula_results import Calculation, Formula

# The kinds of record, from [MS-XLS] 2.3.
_FORMULAS, _END, _UNCALCULATED, _ENGINE = (0x06, 0x206, 0x406), 0x0A, 0x5E, 0x1C1
_STARTS = 0x09, 0x209, 0x409, 0x809
_CALCULATE_ON_LOAD = 0x02
_LIBREOFFICE_ENGINE = 101716  # LibreOffice records the engine of an old Excel as its own.
_NO_NUMBER, _EMPTY_TEXT = b"\xff\xff", 3


def xls_formulas(
    stream: bytes, sheet_at: int, *, by_library: bool, by_excel: bool
) -> tuple[list[Formula], Calculation]:
    """List the formulas of the sheet at this offset, and tell whether they were calculated.

    `by_library` says that no spreadsheet program wrote the file, and `by_excel` that Excel last
    calculated it.
    """
    formulas, pending, on_load = [], False, False
    for kind, record in _records(stream, sheet_at):
        pending |= kind == _UNCALCULATED
        if kind in _FORMULAS:
            row, column, _, stored, flags = struct.unpack_from("<HHH8sB", record)
            formulas.append(Formula(row + 1, column, _result(stored, by_library=by_library)))
            on_load |= bool(flags & _CALCULATE_ON_LOAD)
    if pending or (on_load and by_library):
        return formulas, Calculation.PUT_OFF
    if on_load or by_library:
        return formulas, Calculation.UNKNOWN
    return formulas, Calculation.DONE if by_excel else Calculation.PASSED_ON


def is_by_excel(stream: bytes, book_at: int) -> bool:
    """Whether the engine that last calculated the workbook was Excel's own."""
    engines = (record[4:8] for kind, record in _records(stream, book_at) if kind == _ENGINE)
    return int.from_bytes(next(engines, b""), "little") > _LIBREOFFICE_ENGINE


def _result(stored: bytes, *, by_library: bool) -> float | str | None:
    if not stored.endswith(_NO_NUMBER):
        return float(struct.unpack("<d", stored)[0])
    if stored[0] != _EMPTY_TEXT:
        return "no number"
    # A formula without a result looks like one whose result is empty text.
    return None if by_library else ""


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Give the kind and bytes of each record of the sheet or workbook that starts at `at`."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        depth += (kind in _STARTS) - (kind == _END)
        if depth <= 0:
            return
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size
