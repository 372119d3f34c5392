"""Writes the workbooks that the tests of the readers need."""

import io
import struct
from typing import NamedTuple

import openpyxl

from tests.support.reading import unzipped, zipped


def workbook(*rows, **formats):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cell, number_format in formats.items():
        book.active[cell].number_format = number_format
    book.save(data)
    return data.getvalue()


def changed(data, part, old, new):
    parts = unzipped(data)
    assert old.encode() in parts[part]
    return zipped(parts | {part: parts[part].replace(old.encode(), new.encode())})


def too_odd_for_openpyxl(data):
    return changed(data, "xl/styles.xml", '<color theme="1"', '<color rgb="none"')


class Result(NamedTuple):
    """What is stored for a formula."""

    value: float


def binary_workbook(*rows, hidden=(), number_format="General", calculation=None):
    """`number_format` is that of the second column, and `calculation` the workbook's flags."""
    sheet = _record(129) + _record(148, struct.pack("<4I", 0, 2, 0, 2)) + _record(145)
    for at, row in enumerate(rows):
        sheet += _record(0, struct.pack("<IIHBBBI", at, 0, 300, 0, 16 * (at + 1 in hidden), 0, 0))
        for column, cell in enumerate(row):
            kind, value = _cell(cell)
            sheet += _record(kind, struct.pack("<II", column, column == 1) + value)
    styles = _record(615, struct.pack("<I", 1))
    styles += _record(44, struct.pack("<H", 164) + _text(number_format)) + _record(616)
    styles += _record(617, struct.pack("<I", 2))
    styles += b"".join(_record(47, struct.pack("<HH12x", 0, key)) for key in (0, 164))
    listed = _record(156, struct.pack("<II", 0, 1) + _text("worksheet") + _text("data"))
    settings = b""
    if calculation is not None:
        settings = struct.pack("<IIIdIH", 191029, 1, 100, 0.001, 1, calculation)
    book = _record(131) + _record(143) + listed + _record(144) + _record(157, settings)
    return zipped(
        {
            "_rels/.rels": _links(officeDocument="xl/workbook.bin"),
            "xl/_rels/workbook.bin.rels": _links(
                worksheet="worksheets/sheet1.bin", styles="styles.bin"
            ),
            "xl/workbook.bin": book + _record(132),
            "xl/styles.bin": styles + _record(618),
            "xl/worksheets/sheet1.bin": sheet + _record(146) + _record(130),
        }
    )


def _cell(cell):
    if isinstance(cell, str):
        return 6, _text(cell)
    if isinstance(cell, Result):
        return 9, struct.pack("<dHIBHI", cell.value, 0, 3, 0x1E, 7, 0)
    if isinstance(cell, int):
        return 2, struct.pack("<i", cell << 2 | 2)
    double = struct.pack("<d", cell)
    is_short = not any(double[:4]) and not double[4] & 3
    return (2, double[4:]) if is_short else (5, double)


def _record(kind, body=b""):
    start = [kind] if kind < 128 else [kind & 127 | 128, kind >> 7]
    return bytes([*start, len(body)]) + body


def _text(value):
    return struct.pack("<I", len(value)) + value.encode("utf-16-le")


def _links(**targets):
    links = (
        f'<Relationship Id="{kind}" Type="x/{kind}" Target="{target}"/>'
        for kind, target in targets.items()
    )
    return f"<Relationships>{''.join(links)}</Relationships>"
