"""How cells are spelt in CSV files. Reports write them so, and `verify` expects them so."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_DOWN, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from itertools import chain
from operator import is_
from typing import Any

from fdhcg.model.findings import Cell, Column, InFull, Kind, Listed

DIGITS = 15

_ROUNDERS = {
    mode: Context(prec=DIGITS, rounding=mode)
    for mode in (ROUND_HALF_EVEN, ROUND_FLOOR, ROUND_CEILING, ROUND_DOWN)
}
_ZERO = Decimal(0)
_FORMULA = re.compile(r"'*(?![+-]\d+(\.\d+)?\Z)\s*[=+\-@]|'*[\t\r]")


def rounded(value: Fraction, rounding: str = ROUND_HALF_EVEN) -> Decimal:
    """A fraction to 15 significant digits, without trailing zeros."""
    return rounded_ratio(*value.as_integer_ratio(), rounding)


def rounded_ratio(top: int, bottom: int, rounding: str = ROUND_HALF_EVEN) -> Decimal:
    """The same for a numerator and a denominator, which need not be reduced."""
    if not top:
        return _ZERO  # most duals are, and a large report holds millions
    context = _ROUNDERS[rounding]
    return context.divide(top, bottom).normalize(context)


def decimal_text(value: Cell) -> str:
    """A number as CSV files have it: 15 digits, with an exponent only if it is tiny or huge."""
    if isinstance(value, Decimal):
        if isinstance(value, InFull):
            return format(value, "f")
        short = value.normalize(_ROUNDERS[ROUND_HALF_EVEN])
    elif isinstance(value, Fraction):
        short = rounded(value)
    else:
        return "" if value is None else str(value)
    return format(short, "f" if -7 < short.adjusted() < DIGITS else "e")


def exact_text(value: Fraction | None) -> str:
    """A fraction such as 3/5, however long it is. None gives an empty cell."""
    if value is None:
        return ""
    try:
        return str(value)
    except ValueError:  # more digits than this Python prints
        return f"{Decimal(value.numerator)}/{Decimal(value.denominator)}".removesuffix("/1")


def portfolio_text(peers: Listed) -> str:
    """A portfolio such as 2*B + 1*D."""
    return " + ".join(f"{decimal_text(copies)}*{name}" for name, copies in peers)


_SPELLERS: dict[Kind, Callable[[Any], str]] = {
    "text": lambda cell: cell or "",
    "whole": str,
    "number": decimal_text,
    "exact": exact_text,
    "portfolio": portfolio_text,
}


def spell(column: Column) -> list[str]:
    """The text of each of a column's cells, by the column's kind."""
    return list(map(_SPELLERS[column.kind], column.cells))


def guard(name: str) -> str:
    """Put an apostrophe before a name that a spreadsheet would run as a formula."""
    return "'" + name if _FORMULA.match(name) else name


def unguard(cell: str) -> str:
    """Take off the apostrophe that `guard` put on."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def written(column: Column) -> list[str]:
    """The cells as a CSV file has them. A negative number is no name, and needs no guard."""
    texts = spell(column)
    return list(map(guard, texts)) if column.kind in ("text", "portfolio") else texts


def csv_text(columns: Sequence[Column]) -> str:
    """The whole text of a CSV file with these columns."""
    texts: list[list[str]] = []
    for column in columns:
        # A score is often also the efficiency and the bound.
        same = (t for c, t in zip(columns, texts, strict=False) if _is_repeat(column, c))
        texts.append(next(same, []) or written(column))
    header = [guard(column.name) for column in columns]
    rows = chain([header], zip(*texts, strict=True))
    if texts[1:] and not any(map(_needs_quotes, (header, *texts))):
        return "\n".join(map(",".join, rows)) + "\n"  # several times as fast as the writer
    return rows_to_csv(rows)


def _is_repeat(column: Column, earlier: Column) -> bool:
    return column.kind == earlier.kind and all(map(is_, column.cells, earlier.cells))


def _needs_quotes(cells: Sequence[str]) -> bool:
    return any(map("".join(cells).__contains__, ',"\r\n'))


def rows_to_csv(rows: Iterable[Iterable[object]]) -> str:
    """The text of a CSV file with these rows, quoted where it must be."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()
