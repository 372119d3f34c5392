"""The values of a workbook in any format, through calamine.

On a damaged file calamine can abort its process, and it fills the rectangle around a sheet's
cells however far apart they are. So it runs in a process of its own, with limited memory.
Only where no second Python can start does it run in this one.
"""

import io
import json
import subprocess
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from decimal import Decimal
from typing import IO, NamedTuple

from fdhcg.compiled import child_process
from fdhcg.tables.cells.workbooks.book import read_cell, whole_if_possible
from fdhcg.tables.sheet import MergedRange, RawCell, SheetDetails, without_blank_end

_MOST_BYTES = 2**31
_MOST_SECONDS = 600
_NO_REASON = "it is damaged, or its cells lie too far apart"


class Correction(NamedTuple):
    """The right value of a cell that calamine misreads, or of a rectangle that starts there."""

    line: int
    column: int
    cell: RawCell
    height: int = 1
    width: int = 1


class CalamineBook:
    """A workbook's values as calamine reads them. A subclass adds what its format knows."""

    def __init__(self, data: bytes) -> None:
        pages = json.loads(_converted(data), parse_float=Decimal, parse_int=Decimal)
        if isinstance(pages, str):
            raise ValueError(pages)
        self.visible = {self._title(title): visible for title, visible, _, _ in pages}
        self._rows: dict[str, list[list[RawCell]]] = {
            self._title(title): rows for title, _, rows, _ in pages
        }
        self._merged_ranges = {
            title: [MergedRange(*map(int, each)) for each in ranges]
            for title, _, _, ranges in pages
        }
        self._corrected: set[str] = set()

    def rows(self, title: str) -> Iterator[list[RawCell]]:
        rows = self._rows[title]
        if rows and title not in self._corrected:
            self._corrected.add(title)
            for line, column, cell, height, width in self._corrections(title):
                for row in rows[line - 1 : line - 1 + height]:
                    for at in range(column, min(column + width, len(row))):
                        row[at] = cell
        return iter(rows)

    def details(self, title: str) -> SheetDetails:
        return SheetDetails(merged=self._merged_ranges[title])

    def _title(self, stored: str) -> str:
        return stored

    def _corrections(self, title: str) -> Iterable[Correction]:
        """The cells that calamine misreads. It makes a date of 37:30 under h:mm, for one."""
        return ()


def _as_json(value: object) -> str:
    cell = read_cell(whole_if_possible(value))
    return str(cell) if isinstance(cell, Decimal) and cell.is_finite() else json.dumps(str(cell))


def _pages_as_json(data: bytes) -> Iterator[str]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            page = book.get_sheet_by_name(about.name)
            values = page.to_python(skip_empty_area=False)
            merged = [
                MergedRange(top + 1, bottom + 1, left, right)
                for (top, left), (bottom, right) in page.merged_cell_ranges or ()
            ]
            rows = (f"[{','.join(map(_as_json, without_blank_end(row)))}]" for row in values)
            visible = about.visible == SheetVisibleEnum.Visible
            parts = json.dumps(about.name), json.dumps(visible), f"[{','.join(rows)}]"
            yield f"[{','.join(parts)},{json.dumps(merged)}]"


def _book_as_json(data: bytes) -> bytes:
    """Give JSON of the list of sheets, or of a string that says what is wrong with the file."""
    try:
        return f"[{','.join(_pages_as_json(data))}]".encode()
    except (ImportError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        return json.dumps(str(error) or _NO_REASON).encode()


def _converted(data: bytes) -> bytes:
    """Give the JSON of `_book_as_json`, from a child process if one can start."""
    try:
        with child_process.start(_serve) as child:
            try:
                assert child.stdout is not None
                child_process.await_ready(child.stdout, child.kill)
                reply, _ = child.communicate(data, timeout=_MOST_SECONDS)
            finally:
                child.kill()
    except child_process.NotStartedError:
        return _book_as_json(data)
    except subprocess.TimeoutExpired:
        raise TimeoutError(f"it took more than {_MOST_SECONDS} seconds") from None
    if child.returncode:
        raise ValueError(_NO_REASON)
    return reply


def _serve(requests: IO[bytes], replies: IO[bytes]) -> None:
    import python_calamine  # noqa: F401  A failure to load it must not pass for the file's.

    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError, OSError):  # macOS may refuse, as does a lower limit
            resource.setrlimit(resource.RLIMIT_AS, (_MOST_BYTES, _MOST_BYTES))
    child_process.say_ready(replies)
    replies.write(_book_as_json(requests.read()))
    replies.flush()
