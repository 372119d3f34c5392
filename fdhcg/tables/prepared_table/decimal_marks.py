"""Settles from evidence whether a column has a decimal point or a decimal comma.

1,234 can be read both ways. The column's other cells decide first, then the other variables, and
last a witness: a column that is no variable, but plainly holds amounts.
"""

import re
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from fdhcg.model.patterns import deferred
from fdhcg.model.read_options import DecimalMark
from fdhcg.tables import limits
from fdhcg.tables.header.columns import Header
from fdhcg.tables.notation.kinds import holds_keys, holds_periods, is_name_title, is_word
from fdhcg.tables.notation.numbers import (
    BEYOND_LIMIT,
    PLAIN_NUMBER,
    SYMBOL,
    Unreadable,
    looks_numeric,
    marks_that_fit,
    read_number,
)
from fdhcg.tables.prepared_table.roles import Roles
from fdhcg.tables.sheet import RawCell, RawRow, column_of, half_width, trim

_PLAIN_LINES = deferred(r"(?:[0-9]{1,30}+(?:\.[0-9]{1,30}+)?+\n)*+")
_SURE_POINT = deferred(r"\.(?:\d\d?\n|\d{4})")
_LARGEST = Decimal(f"1e{limits.EXPONENT}")

_USUAL_MARK: dict[str | None, DecimalMark] = {",": "point", ";": "comma"}
_NO_AMOUNT_TITLE = deferred(
    r"(?<![^\W\d_])(v|ver|vers(ion|ión|ione|ão|ie)|wersja|sürüm|версия|release|rev(ision)?|build"
    r"|firmware|software|ids?|codes?|c[oó]digos?|codice|kod|код|nr|nummer|ref(erence)?|sku|account"
    r"|konto|icd|nace|isic|sic|class|section|chapter|kapitel|lists?|liste|lista|tags|ip|phone|tel"
    r"|dates?|datum|fecha|data|дата|time|uhrzeit)(?![^\W\d_])"
    r"|version|版本|バージョン|버전|代码|编号|コード|日期|日付",
    re.IGNORECASE,
)
_LEADING_ZERO = deferred(r"0\d")
# A column is no evidence if all of its cells with a mark have one of these shapes.
_NO_AMOUNTS = (
    deferred(r"\d\d?[.,](19|20)\d\d|(19|20)\d\d[.,](0?[1-9]|1[0-2])"),  # months
    deferred(r"([12]?\d|3[01])\.(0[1-9]|1[0-2])\.?"),  # days
    deferred(r"[12]?\d?\d(\.[012]\d\d){3}"),  # network addresses
    deferred(r"(\d)\d\d([.,]\1\d\d){2,}"),  # lists such as 101,102,105
)
_VERSION = deferred(r"[1-9]\d?\.(\d\d?)")
_PAIR = deferred(r"([1-9]\d*),([1-9]\d*)")


class NumberColumn:
    """A column's cells, and what they show about their decimal mark.

    `evidence` has the marks that some cell needs. `two_way` has the positions of cells that fit
    both, and `unmarked` counts those with no mark. A column of plain numbers may skip that count.
    """

    def __init__(self, cells: Sequence[RawCell]) -> None:
        self.cells = _without_common_symbol(cells)
        # Most columns are all like 12.5, which one pass over their text shows.
        text = "\n".join(self.cells) + "\n" if set(map(type, self.cells)) == {str} else "?"  # type: ignore[arg-type]
        self._plain = text.count("\n") == len(cells) and bool(_PLAIN_LINES.fullmatch(text))
        self._whole = self._plain and "." not in text
        self.evidence: Counter[DecimalMark] = Counter()
        self.two_way: list[int] = []  # positions of cells like 1,234
        self.unmarked = 0
        if self._plain and _SURE_POINT.search(text):
            self.evidence["point"] = 1
        elif not self._whole:
            self._weigh_cells()

    def read(
        self, mark: DecimalMark, digits: int | None, stand_in: Decimal, *, signed: bool = False
    ) -> tuple[list[Decimal], dict[int, Unreadable]]:
        """Give the numbers, with `stand_in` for each bad cell, and the reasons by position."""
        if digits is None and (self._whole or (self._plain and mark == "point")):
            return _decimals(self.cells), {}
        read = [
            _within_limit(read_number(cell, mark, signed=signed, digits=digits))
            for cell in self.cells
        ]
        unreadable = {at: why for at, why in enumerate(read) if isinstance(why, Unreadable)}
        return [n if isinstance(n, Decimal) else stand_in for n in read], unreadable

    def _weigh_cells(self) -> None:
        for at, cell in enumerate(self.cells):
            if not isinstance(cell, str) or not (
                "." in cell or "," in cell or _has_wide_mark(cell)
            ):
                self.unmarked += cell != ""
            elif cell[-4:-3] != "." and PLAIN_NUMBER.fullmatch(cell):
                self.evidence["point"] += 1
            elif len(marks := marks_that_fit(cell)) == 2:
                self.two_way.append(at)
            else:
                self.evidence.update(marks)

    def choose_mark(self, in_file: set[DecimalMark], delimiter: str | None) -> DecimalMark | None:
        """Choose by the column's own evidence, then by the marks `in_file`. None if ambiguous."""
        if self.evidence:
            return self.evidence.most_common(1)[0][0]
        if not self.two_way:
            return "point"
        if len(in_file) == 1:
            return next(iter(in_file))
        if in_file or any("," in half_width(str(self.cells[at])) for at in self.two_way):
            return None
        # Only cells like 1.234 are left. Where commas part the cells, a point is the decimal mark.
        # Elsewhere 987 beside 1.234, or a decimal-comma locale's semicolons, cast doubt on that.
        return "point" if delimiter == "," or (delimiter != ";" and not self.unmarked) else None


def _decimals(cells: Sequence[Any]) -> list[Decimal]:
    """Plain cells as numbers. Where a column repeats itself, equal cells share one object."""
    if 2 * len(distinct := set(cells)) > len(cells):
        return list(map(Decimal, cells))
    return list(map({cell: Decimal(cell) for cell in distinct}.__getitem__, cells))


def _within_limit(number: Decimal | Unreadable) -> Decimal | Unreadable:
    too_large = isinstance(number, Decimal) and number.copy_abs() > _LARGEST
    return BEYOND_LIMIT if too_large else number


def _has_wide_mark(cell: str) -> bool:
    return "．" in cell or "，" in cell


def _without_common_symbol(cells: Sequence[RawCell]) -> Sequence[RawCell]:
    """Take off a currency or percent sign, if every number in the column has the same one."""
    first = next((cell for cell in cells if looks_numeric(cell)), "")
    if not isinstance(first, str) or not (symbols := [*map(trim, SYMBOL.findall(first))]):
        return cells
    numbers = (str(cell) for cell in cells if looks_numeric(cell))
    if any([*map(trim, SYMBOL.findall(number))] != symbols for number in numbers):
        return cells
    return [SYMBOL.sub("", str(cell)) for cell in cells]


class Witness(NamedTuple):
    """A column that is no variable, and the decimal mark that it shows."""

    column: int
    mark: DecimalMark


def find_witness(
    header: Header, roles: Roles, rows: Sequence[RawRow], delimiter: str | None
) -> Witness | None:
    """Find a column that shows the file's decimal mark. None if none does, or if two disagree."""
    taken = {*roles.variables, *roles.ids, *roles.labels}
    found = [
        Witness(at, mark)
        for at, title in enumerate(header.titles)
        if at not in taken and (mark := _mark_shown(title, column_of(rows, at), delimiter))
    ]
    return found[0] if len({each.mark for each in found}) == 1 else None


def _mark_shown(title: str, cells: Sequence[RawCell], delimiter: str | None) -> DecimalMark | None:
    """Give the mark that a column needs, unless its cells may be dates, codes or lists."""
    if any(map(is_word, cells)) or _is_no_amount(title, cells):
        return None
    column = NumberColumn(cells)
    texts = [half_width(c) for c in column.cells if isinstance(c, str) and looks_numeric(c)]
    marked = [text for text in texts if "." in text or "," in text]
    if len(column.evidence) != 1 or any(map(_LEADING_ZERO.match, texts)):
        return None
    (mark,) = column.evidence
    if column.cells != cells:  # A currency or a percent sign was taken off, so these are amounts.
        return mark
    if any(all(map(shape.fullmatch, marked)) for shape in _NO_AMOUNTS):
        return None
    usual = mark == _USUAL_MARK.get(delimiter)
    return None if _are_versions(marked, usual) or _are_pairs(marked, usual) else mark


def _is_no_amount(title: str, cells: Sequence[RawCell]) -> bool:
    return (
        _NO_AMOUNT_TITLE.search(title) is not None
        or is_name_title(title)
        or holds_keys(title, [])
        or holds_periods(title, cells)
    )


def _are_versions(texts: Sequence[str], usual_mark: bool) -> bool:
    """Whether these may be versions, as 1.9 beside 1.10 are.

    If the point is not the usual mark for the file's delimiter, cells like 1.9 alone may be too.
    """
    minors = [found[1] for text in texts if (found := _VERSION.fullmatch(text))]
    if len(minors) < len(texts):
        return False
    uneven = len(set(map(len, minors))) > 1 and any(minor[1:] == "0" for minor in minors)
    return uneven or (not usual_mark and all(text[1] == "." for text in texts))


def _are_pairs(texts: Sequence[str], usual_mark: bool) -> bool:
    """Whether these may be lists like 1,2 and 3,14: they rise, and the comma is an unusual mark."""
    pairs = map(_PAIR.fullmatch, texts)
    return not usual_mark and all(pair and int(pair[1]) < int(pair[2]) for pair in pairs)
