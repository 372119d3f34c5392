"""Writes the workbooks that the tests of the readers need."""

import io
import struct
from typing import NamedTuple

import openpyxl
from openpyxl.utils import range_boundaries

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


def binary_workbook(
    *rows, hidden=(), number_format="General", calculation=None, from_1904=False, merged=()
):
    """`calculation` is the workbook's flags.

    `number_format` is that of the second column: a code, or the number of a built-in format.
    """
    key, code = (164, number_format) if isinstance(number_format, str) else (number_format, "0")
    sheet = _record(129) + _record(148, struct.pack("<4I", 0, 2, 0, 2)) + _record(145)
    for at, row in enumerate(rows):
        sheet += _record(0, struct.pack("<IIHBBBI", at, 0, 300, 0, 16 * (at + 1 in hidden), 0, 0))
        for column, cell in enumerate(row):
            kind, value = _cell(cell)
            sheet += _record(kind, struct.pack("<II", column, column == 1) + value)
    ranges = b"".join(_record(176, struct.pack("<4I", *_bounds(each))) for each in merged)
    styles = _record(615, struct.pack("<I", 1))
    styles += _record(44, struct.pack("<H", 164) + _text(code)) + _record(616)
    styles += _record(617, struct.pack("<I", 2))
    styles += b"".join(_record(47, struct.pack("<HH12x", 0, each)) for each in (0, key))
    listed = _record(156, struct.pack("<II", 0, 1) + _text("worksheet") + _text("data"))
    settings = b""
    if calculation is not None:
        settings = struct.pack("<IIIdIH", 191029, 1, 100, 0.001, 1, calculation)
    book = _record(131) + _record(153, struct.pack("<III", from_1904, 0, 0))
    book += _record(143) + listed + _record(144) + _record(157, settings)
    return zipped(
        {
            "_rels/.rels": _links(officeDocument="xl/workbook.bin"),
            "xl/_rels/workbook.bin.rels": _links(
                worksheet="worksheets/sheet1.bin", styles="styles.bin"
            ),
            "xl/workbook.bin": book + _record(132),
            "xl/styles.bin": styles + _record(618),
            "xl/worksheets/sheet1.bin": sheet + _record(146) + ranges + _record(130),
        }
    )


def old_workbook(*rows, number_format=0, merged=()):
    """The records of Excel 97. `number_format` is the built-in one of the second column."""

    def record(kind, layout="", *values):
        return struct.pack(f"<HH{layout}", kind, struct.calcsize(f"<{layout}"), *values)

    def start(kind):
        return record(0x809, "HHHHII", 0x600, kind, 0, 1997, 0, 0)

    sheet = start(0x10)
    for at, row in enumerate(rows):
        for column, cell in enumerate(row):
            place = at, column, column == 1
            if isinstance(cell, str) and cell:
                text = cell.encode("utf-16-le")
                sheet += record(0x204, f"4HB{len(text)}s", *place, len(cell), 1, text)
            elif cell != "":
                sheet += record(0x203, "3Hd", *place, cell)
    sheet += b"".join(record(0xE5, "5H", 1, *_bounds(each)) for each in merged)
    book = start(5) + b"".join(record(0xE0, "3H14x", 0, key, 0) for key in (0, number_format))
    book += record(0x85, "IHBB4s", len(book) + 20, 0, 4, 0, b"data") + record(0x0A)
    return compound_document(book + sheet + record(0x0A))


def compound_document(stream):
    """The container of an .xls file: a header, a table of sectors, a directory and the stream."""
    end, free = -2, -1
    count = max(8, -(-len(stream) // 512))  # a shorter stream would be stored in another way

    def entry(name, kind, child, first, size):
        name = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBB3i36xiQ", name, len(name), kind, 1, -1, -1, child, first, size)

    header = bytes.fromhex("d0cf11e0a1b11ae1")
    header += struct.pack("<16x5H10x9i", 0x3E, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, end, 0, end, 0, 0)
    sectors = [-3, end, *range(3, count + 2), end, *[free] * (126 - count)]
    directory = entry("Root Entry", 5, 1, end, 0) + entry("Workbook", 2, -1, 2, 512 * count)
    return (
        header.ljust(512, b"\xff")
        + struct.pack("<128i", *sectors)
        + directory.ljust(512, b"\0")
        + stream.ljust(512 * count, b"\0")
    )


def open_workbook(*rows, merged=()):
    """An .ods file."""
    ranges, xml = list(map(_bounds, merged)), ""
    for line, row in enumerate(rows):
        xml += "<table:table-row>"
        for at, cell in enumerate(row):
            tag, about = "table:table-cell", ""
            for top, bottom, left, right in ranges:
                if (line, at) == (top, left):
                    about = f' table:number-rows-spanned="{bottom - top + 1}"'
                    about += f' table:number-columns-spanned="{right - left + 1}"'
                elif top <= line <= bottom and left <= at <= right:
                    tag = "table:covered-table-cell"
            if not isinstance(cell, str):
                about += f' office:value-type="float" office:value="{cell}"'
            elif cell:
                about += ' office:value-type="string"'
            xml += f"<{tag}{about}><text:p>{cell}</text:p></{tag}>"
        xml += "</table:table-row>"
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="data">{xml}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def _bounds(name):
    """The first and last row and column of a range such as A1:B2, counted from 0."""
    left, top, right, bottom = range_boundaries(name)
    return top - 1, bottom - 1, left - 1, right - 1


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
