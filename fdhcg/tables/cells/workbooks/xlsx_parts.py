"""Reads from the XML of an .xlsx workbook what the libraries do not give."""

import io
import re
from collections.abc import Iterator
from functools import cached_property
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from fdhcg.tables import limits
from fdhcg.tables.cells.workbooks.archives import Archive, attributes, local, named
from fdhcg.tables.cells.workbooks.formula_results import Calculation, Formula, with_formulas
from fdhcg.tables.cells.workbooks.number_formats import BUILT_IN_CODES
from fdhcg.tables.sheet import MergedRange, SheetDetails

_TRUE = "1", "true"
_WORTH_A_LOOK = re.compile(rb"""[<:]f[ >/]|hidden=["'][1t]|(?:ht|width)=["']0["']|\0""")
_CELL_NAME = re.compile(r"\$?([A-Z]{1,3})\$?\d*")
_MERGED_RANGE = re.compile(
    rb"""[<:]mergeCell\s[^<>]*?\bref\s*=\s*["']"""
    rb"\$?([A-Za-z]{1,3})\$?(\d{1,9}):\$?([A-Za-z]{1,3})\$?(\d{1,9})"
)
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_ZERO = re.compile(r"-?0(\.0*)?")


def unescape(text: str) -> str:
    """Decode Excel's escapes, such as _x000D_ for a carriage return and _x005F_ for _."""
    if "_x" not in text:
        return text
    halves = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
    return halves.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "surrogatepass")


def shared_strings(xml: bytes) -> list[str]:
    """List the texts that cells refer to by number, with their escapes left in."""
    strings = []
    for _, element in ElementTree.iterparse(io.BytesIO(xml)) if xml else ():
        if local(element.tag) == "si":
            strings.append(text_of(element))
            element.clear()
    return strings


def text_of(string: Element) -> str:
    """Join the runs of a string, leaving its escapes in and its phonetic guide out."""
    runs = (run for run in string if local(run.tag) != "rPh")
    texts = [text.text or "" for run in runs for text in named(run, "t")]
    joined, meant = "".join(texts), "".join(map(unescape, texts))
    # An escape never spans two runs, so what only looks like one once they are joined is escaped.
    return joined if unescape(joined) == meant else meant.replace("_x", "_x005F_x")


def inline_strings(xml: bytes) -> dict[tuple[int, int], str]:
    """The text that a sheet holds in its own cells, with its escapes, by line and column."""
    if b"inlineStr" not in xml:
        return {}
    return {
        (line, column): text_of(string)
        for line, row in rows_and_columns(xml)
        if line is not None
        for column, cell in cells_of(row)
        for string in named(cell, "is")
    }


def rows_and_columns(xml: bytes) -> Iterator[tuple[int | None, Element]]:
    """Give each row's element with its line, and each description of columns with None."""
    line = 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        tag = local(element.tag)
        if tag == "col":
            yield None, element
        elif tag == "row":
            line = int(float(element.get("r", line + 1)))
            yield line, element
            element.clear()


def cells_of(row: Element) -> Iterator[tuple[int, Element]]:
    """Give each cell of a row with its column, counted from 0."""
    column = -1
    for cell in row:
        if name := _CELL_NAME.fullmatch(cell.get("r", "")):
            column = _column_number(name[1])
        else:
            column += 1
        yield column, cell


class XlsxParts:
    """The parts of one workbook. What all its sheets share is worked out once."""

    def __init__(self, data: bytes) -> None:
        self._archive = Archive(data)
        self._book = ElementTree.fromstring(self._archive.main_part())
        sheets = map(attributes, named(self._book, "sheet"))
        self._keys = {unescape(sheet["name"]): sheet["id"] for sheet in sheets if "id" in sheet}
        self.from_1904 = any(
            each.get("date1904") in _TRUE for each in named(self._book, "workbookPr")
        )

    def sheet_xml(self, title: str) -> bytes:
        return self._archive.sheet_part(self._keys[title])

    @cached_property
    def escaped_strings(self) -> dict[str, str]:
        """The shared strings that may hold an escape, by their numbers."""
        strings = shared_strings(self._archive.book_part("sharedStrings"))
        return {str(at): text for at, text in enumerate(strings) if "_x" in text}

    @cached_property
    def number_formats(self) -> dict[str, str]:
        """The format of each cell style. A built-in one is empty unless it is a date or a time."""
        root = ElementTree.fromstring(self._archive.book_part("styles") or "<none/>")
        codes = {str(key): code for key, code in BUILT_IN_CODES.items()} | {
            each.get("numFmtId", ""): each.get("formatCode", "")
            for listing in named(root, "numFmts")
            for each in listing
        }
        styles = (style for listing in named(root, "cellXfs") for style in listing)
        return {
            str(at): codes.get(style.get("numFmtId", "0"), "") for at, style in enumerate(styles)
        }

    def details(self, title: str) -> SheetDetails:
        xml = self.sheet_xml(title)
        details = SheetDetails(merged=_merged_ranges(xml))
        if not _WORTH_A_LOOK.search(xml):
            return details
        formulas: list[Formula] = []
        for line, element in rows_and_columns(xml):
            if line is not None:
                if _is_hidden(element, "ht"):
                    details.hidden_rows.add(line)
                formulas += _formulas(line, element)
            elif _is_hidden(element, "width"):
                first, last = (int(element.get(end, 0)) for end in ("min", "max"))
                details.hidden_columns.update(range(max(first - 1, 0), min(last, limits.COLUMNS)))
        return with_formulas(details, formulas, self._calculation)

    @cached_property
    def _calculation(self) -> Calculation:
        settings = next((each.attrib for each in named(self._book, "calcPr")), {})
        if settings.get("fullCalcOnLoad") in _TRUE:
            return Calculation.PUT_OFF
        if settings.get("calcMode") == "manual":
            return Calculation.UNKNOWN
        # Libraries give Excel's name as their own, but record no order of calculation.
        if self._archive.book_part("calcChain"):
            return Calculation.DONE
        by_calc = any(each.get("appName") == "Calc" for each in named(self._book, "fileVersion"))
        return Calculation.PASSED_ON if by_calc else Calculation.UNKNOWN


def _column_number(letters: str) -> int:
    return sum((ord(c) - 64) * 26**at for at, c in enumerate(reversed(letters))) - 1


def _merged_ranges(xml: bytes) -> list[MergedRange]:
    """Find the merged ranges by searching, which is far quicker than parsing all cells first."""
    if b"\0" in xml[:4]:
        xml = ElementTree.tostring(ElementTree.fromstring(xml))  # from UTF-16
    start = xml.find(b"mergeCell")
    found = _MERGED_RANGE.findall(xml, start - 1) if start > 0 else []
    return [
        MergedRange(
            int(top), int(bottom), *(_column_number(end.decode().upper()) for end in (left, right))
        )
        for left, top, right, bottom in found
    ]


def _is_hidden(element: Element, size: str) -> bool:
    return element.get("hidden") in _TRUE or element.get(size) == "0"


def _formulas(line: int, row: Element) -> Iterator[Formula]:
    for column, cell in cells_of(row):
        parts = {local(part.tag): part.text for part in cell}
        if "f" not in parts or "is" in parts:
            continue
        if result := parts.get("v"):
            yield Formula(line, column, 0 if _ZERO.fullmatch(result) else result)
        else:  # text may rightly come out empty
            yield Formula(line, column, "" if cell.get("t") == "str" and "v" in parts else None)
