"""Reads an .xlsb workbook: its values through calamine, and the rest from its records."""

import io
import struct
from collections.abc import Iterator

from fdhcg.tables import limits
from fdhcg.tables.cells.workbooks.archives import Archive
from fdhcg.tables.cells.workbooks.book import read_date_or_duration
from fdhcg.tables.cells.workbooks.calamine import CalamineBook, Correction
from fdhcg.tables.cells.workbooks.formula_results import Calculation, Formula, with_formulas
from fdhcg.tables.cells.workbooks.number_formats import BUILT_IN_CODES, shows_date, shows_duration
from fdhcg.tables.sheet import MergedRange, SheetDetails

# The kinds of record, from [MS-XLSB] 2.3.
_ROW, _SHORT_NUMBER, _NUMBER, _COLUMNS, _MERGED_RANGE = 0, 2, 5, 60, 176
_TEXT_FORMULA, _NUMBER_FORMULA, _TRUTH_FORMULA, _ERROR_FORMULA = 8, 9, 10, 11
_FORMAT, _STYLE, _CELL_STYLES, _CELL_STYLES_END = 44, 47, 617, 618
_PROPERTIES, _SHEET, _CALCULATION = 153, 156, 157
_CALCULATE_ON_LOAD, _SOME_UNCALCULATED = 0x01, 0x10


class XlsbBook(CalamineBook):
    def __init__(self, data: bytes) -> None:
        super().__init__(data)
        self._archive = Archive(data)
        book = list(_records(self._archive.main_part()))
        self._keys = {
            _text(record, 12 + 2 * _whole(record[8:12])): _text(record, 8)
            for kind, record in book
            if kind == _SHEET
        }
        self._calculation = _calculation(book)
        self._from_1904 = any(kind == _PROPERTIES and record[0] & 1 for kind, record in book)
        self._formats = _number_formats(self._archive.book_part("styles"))

    def details(self, title: str) -> SheetDetails:
        details, formulas = SheetDetails(), []
        for line, kind, record in self._cell_records(title):
            if kind == _ROW and record[11] & 0x10:
                details.hidden_rows.add(line)
            elif kind == _COLUMNS and record[16] & 1:
                first, last = struct.unpack_from("<II", record)
                details.hidden_columns.update(range(first, min(last + 1, limits.COLUMNS)))
            elif kind == _MERGED_RANGE:
                top, bottom, left, right = struct.unpack_from("<4I", record)
                details.merged.append(MergedRange(top + 1, bottom + 1, left, right))
            elif _TEXT_FORMULA <= kind <= _ERROR_FORMULA:
                formulas.append(Formula(line, _whole(record[:4]), _result(kind, record)))
        return with_formulas(details, formulas, self._calculation)

    def _corrections(self, title: str) -> Iterator[Correction]:
        formats = self._formats
        if not any(shows_date(each) or shows_duration(each, 0) for each in formats.values()):
            return
        for line, kind, record in self._cell_records(title):
            if kind in (_SHORT_NUMBER, _NUMBER, _NUMBER_FORMULA):
                days, code = _number(kind, record), formats.get(_whole(record[4:7]), "")
                if timed := read_date_or_duration(days, code, from_1904=self._from_1904):
                    yield Correction(line, _whole(record[:4]), timed)

    def _cell_records(self, title: str) -> Iterator[tuple[int, int, bytes]]:
        """The records of a sheet, each with the line that it belongs to and its kind."""
        line = 0
        for kind, record in _records(self._archive.sheet_part(self._keys[title])):
            if kind == _ROW:
                line = _whole(record[:4]) + 1
            yield line, kind, record


def _calculation(book: list[tuple[int, bytes]]) -> Calculation:
    for kind, record in book:
        if kind == _CALCULATION:
            if _whole(record[24:25]) & (_CALCULATE_ON_LOAD | _SOME_UNCALCULATED):
                return Calculation.PUT_OFF
            engine, automatic = _whole(record[:4]), _whole(record[4:8])
            if engine and automatic:
                return Calculation.DONE
    return Calculation.UNKNOWN


def _number_formats(styles: bytes) -> dict[int, str]:
    """Give the format of each cell style. A built-in one is empty unless a date or a time."""
    codes, of_cells = dict(BUILT_IN_CODES), False
    formats: dict[int, str] = {}
    for kind, record in _records(styles):
        if kind == _FORMAT:
            codes[_whole(record[:2])] = _text(record, 2)
        elif kind == _CELL_STYLES:
            of_cells = True
        elif kind == _STYLE and of_cells:
            formats[len(formats)] = codes.get(_whole(record[2:4]), "")
        elif kind == _CELL_STYLES_END:
            break
    return formats


def _result(kind: int, record: bytes) -> float | str:
    if kind == _NUMBER_FORMULA:
        return _number(kind, record)
    if kind == _TEXT_FORMULA:
        return _text(record, 8)
    return record[8] if kind == _TRUTH_FORMULA else "#ERROR"


def _number(kind: int, record: bytes) -> float:
    if kind != _SHORT_NUMBER:
        return float(struct.unpack_from("<d", record, 8)[0])
    # 30 bits of a whole number or of a double, which may count hundredths.
    (bits,) = struct.unpack_from("<i", record, 8)
    value = bits >> 2 if bits & 2 else struct.unpack("<d", struct.pack("<ii", 0, bits & ~3))[0]
    return float(value / 100 if bits & 1 else value)


def _whole(data: bytes) -> int:
    return int.from_bytes(data, "little")


def _text(record: bytes, at: int) -> str:
    start = at + 4
    return record[start : start + 2 * _whole(record[at:start])].decode("utf-16-le", "replace")


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Give each record's kind and bytes. Its kind and size come first, in groups of seven bits."""
    stream = io.BytesIO(data)

    def number() -> int:
        value = 0
        for shift in range(0, 28, 7):
            byte = stream.read(1)[0]
            value |= (byte & 0x7F) << shift
            if byte < 0x80:
                break
        return value

    while stream.tell() < len(data):
        yield number(), stream.read(number())
