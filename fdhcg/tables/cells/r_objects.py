"""Turns the data frames and matrices of a parsed R file into cells."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta, tzinfo
from decimal import Decimal
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
from rdata.parser import CharFlags, RObject, RObjectType

from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback
from fdhcg.tables import limits
from fdhcg.tables.cells.decoding import decode_cells
from fdhcg.tables.sheet import RawCell, RawRow, RawSheet, append_row, trim

# Text stays bytes for as long as its encoding is unknown. A column's first cell is its title.
Cell = RawCell | bytes
Column = list[Cell]

_VECTORS = RObjectType.LGL, RObjectType.INT, RObjectType.REAL, RObjectType.STR
_MISSING_INTEGER64 = -(2**63)
_KINDS = {
    RObjectType.CLO: "a function",
    RObjectType.ENV: "an environment",
    RObjectType.LANG: "an expression",
    RObjectType.S4: "an S4 object",
    RObjectType.VEC: "a list",
    RObjectType.NILVALUE: "NULL",
}


class _Value(NamedTuple):
    """An R object with its attributes by name. `items` are a vector's or a list's elements."""

    type: RObjectType
    items: Any
    attributes: dict[str, RObject]

    def attribute(self, name: str) -> list[Any]:
        """List the elements of an attribute. There are none if the object lacks it."""
        return _listed(_value(self.attributes[name]).items) if name in self.attributes else []

    @property
    def classes(self) -> list[str]:
        return list(map(_name, self.attribute("class")))


def _listed(items: Any) -> list[Any]:
    """List a vector's elements. An integer or a logical that is NA becomes None."""
    return list(items.tolist() if isinstance(items, np.ndarray) else items or ())


def _name(text: RObject) -> str:
    """Give the name of a symbol, a class or a list's element."""
    text = text.referenced_object or text
    raw: bytes = (text.value.value if text.info.type is RObjectType.SYM else text.value) or b""
    return raw.decode(errors="replace")


def _pairs(pairs: RObject | None) -> Iterator[tuple[str, RObject]]:
    """Give the names and values of a pairlist, in which R keeps attributes and workspaces."""
    while pairs is not None and pairs.info.type is RObjectType.LIST:
        yield _name(pairs.tag) if pairs.tag else "", pairs.value[0]
        pairs = pairs.value[1]


def _value(stored: RObject) -> _Value:
    """Give an object as a plain vector, though R may have stored it in a compact form."""
    stored = stored.referenced_object or stored
    if stored.info.type is not RObjectType.ALTREP:
        return _Value(stored.info.type, stored.value, dict(_pairs(stored.attributes)))
    about, state, pairs = stored.value
    form, attributes = _name(about.value[0]), dict(_pairs(pairs))
    if form in ("compact_intseq", "compact_realseq"):
        count, start, step = map(int, state.value)
        return _Value(RObjectType.INT, range(start, start + count * step, step), attributes)
    # A deferred string is a number that is yet to be written as text.
    if form.startswith("wrap_") or form == "deferred_string":
        return _value(state.value[0])._replace(attributes=attributes)
    return _Value(RObjectType.ALTREP, None, attributes)


def named_objects(root: RObject, *, is_workspace: bool) -> dict[str, RObject]:
    """Give a file's objects by name. A list that holds tables stands for its elements."""
    objects = {}
    for name, stored in _pairs(root) if is_workspace else [("", root)]:
        value = _value(stored)
        is_list = value.type is RObjectType.VEC and set(value.classes) <= {"list"}
        if not (is_list and any(map(is_table, value.items))):
            objects[name] = stored
            continue
        names = list(map(_name, value.attribute("names")))
        if len(set(names) - {""}) < len(value.items):
            names = [str(at + 1) for at in range(len(value.items))]
        for inner, item in zip(names, value.items, strict=True):
            objects[f"{name}${inner}" if name else inner] = item
    return objects


def is_table(stored: RObject) -> bool:
    """Whether an object is a data frame of any kind, or a matrix with column names."""
    value = _value(stored)
    if value.type is RObjectType.VEC:
        return "data.frame" in value.classes
    names = value.attribute("dimnames")
    return value.type in _VECTORS and len(names) == 2 and _value(names[1]).type in _VECTORS


def describe(stored: RObject) -> str:
    """Say what kind of object this is, for a message."""
    value = _value(stored)
    if value.classes:
        return f"an object of the class {value.classes[0][:60]!r}"
    if dimensions := len(value.attribute("dim")):
        return "a matrix" if dimensions == 2 else "an array"
    return "a vector" if value.type in _VECTORS else _KINDS.get(value.type, "an object")


class TableReader:
    """Reads one table. Text with no mark of its encoding is in the `given` or the `native` one."""

    def __init__(self, label: str, native: str | None, given: str | None) -> None:
        self._label, self._native, self._given = label, native, given
        self._cell_count = 0

    def columns(self, stored: RObject) -> list[Column]:
        """Give a table's columns, with that of its row names if they tell anything.

        Names of text come first, as write.csv() has them. Numbers, which are often only left over
        from taking a subset, come last, where they move no other column's position.
        """
        table = _value(stored)
        if table.type is RObjectType.VEC:
            columns = list(self._frame_columns(table, ""))
            names = table.attributes.get("row.names")
        else:
            columns = list(self._matrix_columns(table, ""))
            names = table.attribute("dimnames")[0]
        if len(set(map(len, columns))) > 1:
            raise ValueError("the columns differ in length")
        cells = self._cells(_value(names)) if names and _value(names).type in _VECTORS else []
        # R stores the row names 1 to n as NA and a count.
        if not (columns and cells) or cells[0] == "" or len(cells) != len(columns[0]) - 1:
            return columns
        if all(str(cell) == str(at) for at, cell in enumerate(cells, 1)):
            return columns
        if isinstance(cells[0], Decimal):
            return [*columns, ["row.names", *cells]]
        return [["", *cells], *columns]

    def sheet(self, columns: list[Column], feedback: Feedback) -> RawSheet:
        """Make the sheet of these columns, guessing the encoding of any text that needs it."""
        unknown = (cell for column in columns for cell in column if isinstance(cell, bytes))
        texts = decode_cells(unknown, self._label, self._given, feedback, prefer_utf8=False)
        rows: list[RawRow] = []
        for line, stored in enumerate(zip(*columns, strict=True)):
            cells = [trim(texts[cell]) if isinstance(cell, bytes) else cell for cell in stored]
            if line:
                append_row(rows, self._label, line, cells)
            else:
                rows.append(RawRow(0, cells))
        return RawSheet(self._label, rows, row_word="row", header_is_first=True)

    def _frame_columns(self, frame: _Value, prefix: str) -> Iterator[Column]:
        self._refuse_beyond(len(frame.items), limits.COLUMNS, "columns")
        titles = self._cells(_value(frame.attributes["names"])) if frame.items else []
        for title, stored in zip(titles, frame.items, strict=True):
            column = _value(stored)
            if column.type is RObjectType.VEC and "data.frame" in column.classes:
                yield from self._frame_columns(column, f"{prefix}{_shown(title)}.")
            elif column.type in _VECTORS and column.attribute("dim")[1:] not in ([], [1]):
                yield from self._matrix_columns(column, f"{prefix}{_shown(title)}.")
            elif column.type in _VECTORS:
                yield [prefix + _shown(title) if prefix else title, *self._cells(column)]
            else:  # Such a column, of lists for example, does harm only if it is used.
                yield [title, *[f"<{describe(stored)}>"] * self._row_count(frame)]

    def _row_count(self, frame: _Value) -> int:
        names = _value(frame.attributes["row.names"]).items
        is_count = len(names) == 2 and _listed(names)[0] is None
        count: int = abs(_listed(names)[1]) if is_count else len(names)
        self._count_cells(count)
        return count

    def _matrix_columns(self, matrix: _Value, prefix: str) -> Iterator[Column]:
        height, width = matrix.attribute("dim")
        self._refuse_beyond(width, limits.COLUMNS, "columns")
        names = [_value(each) for each in matrix.attribute("dimnames")[1:]]
        is_named = names and names[0].type in _VECTORS
        titles = self._cells(names[0]) if is_named else [str(at + 1) for at in range(width)]
        for at, title in enumerate(titles):
            part = matrix._replace(items=matrix.items[at * height : (at + 1) * height])
            yield [prefix + _shown(title) if prefix else title, *self._cells(part)]

    def _count_cells(self, count: int) -> None:
        self._cell_count += count
        self._refuse_beyond(count, limits.UNITS, "units")
        self._refuse_beyond(self._cell_count, limits.SHEET_CELLS, "cells")

    def _refuse_beyond(self, size: int, most: int, unit: str) -> None:
        if size > most:
            raise FdhcgError(f"{self._label}: holds more than {most:,} {unit}, the limit.")

    def _cells(self, vector: _Value) -> Column:
        """Give a vector's elements as R shows them, and an empty cell for each NA."""
        self._count_cells(len(vector.items))
        if vector.type is RObjectType.STR:
            return list(map(self._text, vector.items))
        classes = vector.classes
        if "integer64" in classes:  # The package bit64 keeps its integers in the bits of doubles.
            whole = vector.items.view(np.int64).tolist()
            return ["" if each == _MISSING_INTEGER64 else Decimal(each) for each in whole]
        values = _without_missing(vector)
        if "factor" in classes:
            levels = dict(enumerate(self._cells(_value(vector.attributes["levels"])), 1))
            return ["" if code is None else levels[code] for code in values]
        if "Date" in classes:
            return ["" if days is None else _day(days) for days in values]
        if "POSIXct" in classes:
            zone = _time_zone(vector)
            return ["" if seconds is None else _moment(seconds, zone) for seconds in values]
        if vector.type is RObjectType.LGL:
            return ["" if each is None else str(each).upper() for each in values]
        return ["" if each is None else Decimal(repr(each).removesuffix(".0")) for each in values]

    def _text(self, stored: RObject) -> Cell:
        raw: bytes = stored.value or b""
        if raw.isascii() or stored.info.gp & CharFlags.UTF8:
            encoding = "utf-8"
        elif stored.info.gp & CharFlags.LATIN1:
            encoding = "cp1252"  # which is how R itself reads text of this mark
        elif self._native and not self._given:
            encoding = self._native
        else:
            return raw
        try:
            return trim(raw.decode(encoding))
        except (ValueError, LookupError):
            return raw


def _shown(title: Cell) -> str:
    return title.decode(errors="replace") if isinstance(title, bytes) else str(title)


def _without_missing(vector: _Value) -> list[Any]:
    """List a vector's numbers, with None for NA, NaN, and the codes that SPSS declares missing."""
    codes, bounds = set(vector.attribute("na_values")), vector.attribute("na_range")
    return [
        None
        if each is None
        or each != each
        or each in codes
        or (bounds and bounds[0] <= each <= bounds[1])
        else each
        for each in _listed(vector.items)
    ]


def _day(days: float) -> str:
    try:
        return str(date(1970, 1, 1) + timedelta(days=days))
    except OverflowError:
        return "<no date>"


def _time_zone(times: _Value) -> tzinfo:
    """Give the zone that a column of times names, or else UTC."""
    with suppress(LookupError, ValueError, OSError):
        return ZoneInfo(_name(times.attribute("tzone")[0]))
    return UTC


def _moment(seconds: float, zone: tzinfo) -> str:
    try:
        moment = (datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=seconds)).astimezone(zone)
    except OverflowError:
        return "<no date>"
    return str(moment.replace(tzinfo=None)).removesuffix(" 00:00:00")
