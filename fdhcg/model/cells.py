"""How cells are spelt in CSV files. Reports write them so, and `verify` expects them so."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from decimal import ROUND_CEILING, ROUND_DOWN, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from math import gcd
from operator import is_
from typing import Any

from fdhcg.model.findings import Cell, Column, InFull, Kind
from fdhcg.model.packed import PeerList, Ratios, Rounded, joined_in_runs

DIGITS = 15
ROWS_AT_ONCE = 4096  # A long column is spelt in parts, so that its text is never held whole.

_ROUNDERS = {
    mode: Context(prec=DIGITS, rounding=mode)
    for mode in (ROUND_HALF_EVEN, ROUND_FLOOR, ROUND_CEILING, ROUND_DOWN)
}
_ZERO = Decimal(0)
_FORMULA = re.compile(r"'*(?![+-]\d+(\.\d+)?\Z)\s*[=+\-@]|'*[\t\r]")
_MAY_START_A_FORMULA = re.compile(r"\0[\s'=+\-@]")


def rounded(value: Fraction, rounding: str = ROUND_HALF_EVEN) -> Decimal:
    """A fraction to 15 significant digits, without trailing zeros."""
    return rounded_ratio(*value.as_integer_ratio(), rounding)


def rounded_ratio(top: int, bottom: int, rounding: str = ROUND_HALF_EVEN) -> Decimal:
    """The same for a numerator and a denominator, which need not be reduced."""
    if not top:
        return _ZERO  # most duals are, and a large report holds millions
    context = _ROUNDERS[rounding]
    return context.divide(top, bottom).normalize(context)


def rounded_ratios(ratios: Ratios, rounding: str = ROUND_HALF_EVEN) -> list[Decimal]:
    """The same for a whole column, in which a blank becomes 0."""
    context, bottoms = _ROUNDERS[rounding], [bottom or 1 for bottom in ratios.bottoms]
    return list(map(context.normalize, map(context.divide, ratios.tops, bottoms)))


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


def decimal_texts(cells: Sequence[Cell]) -> Sequence[str]:
    """The `decimal_text` of each cell."""
    if isinstance(cells, Rounded):
        return cells.texts
    if not isinstance(cells, Ratios):
        return list(map(decimal_text, cells))
    # Python's own text of a rounded number is ours, unless it has an exponent.
    texts = [
        decimal_text(Decimal(text)) if "E" in text or "e" in text else text
        for text in map(str, rounded_ratios(cells))
    ]
    return with_blanks(texts, cells, "")


def with_blanks(texts: list[str], cells: Ratios, blank: str) -> list[str]:
    """The texts of a column, with `blank` wherever it has no number."""
    if 0 not in cells.bottoms:
        return texts
    return [text if bottom else blank for text, bottom in zip(texts, cells.bottoms, strict=True)]


def exact_texts(cells: Sequence[Any]) -> Sequence[str]:
    """The `exact_text` of each cell."""
    if isinstance(cells, Ratios):
        with suppress(ValueError):  # more digits than this Python prints
            texts = [
                str(top // (common or 1))
                if common == bottom
                else f"{top // common}/{bottom // common}"
                for top, bottom, common in zip(*cells.lists, map(gcd, *cells.lists), strict=True)
            ]
            return with_blanks(texts, cells, "")
    return list(map(exact_text, cells))


def portfolio_texts(cells: Sequence[Any]) -> Sequence[str]:
    """Each portfolio as in 2*B + 1*D."""
    counts, names, copies = PeerList.of(cells)
    return joined_in_runs(
        list(map("*".join, zip(decimal_texts(copies), names, strict=True))), counts, " + "
    )


_SPELLERS: dict[Kind, Callable[[Sequence[Any]], Sequence[str]]] = {
    "text": lambda cells: [cell or "" for cell in cells],
    "whole": lambda cells: list(map(str, cells)),
    "number": decimal_texts,
    "exact": exact_texts,
    "portfolio": portfolio_texts,
}


def spell(column: Column) -> Sequence[str]:
    """The text of each of a column's cells, by the column's kind."""
    return _SPELLERS[column.kind](column.cells)


def guard(name: str) -> str:
    """Put an apostrophe before a name that a spreadsheet would run as a formula."""
    return "'" + name if _FORMULA.match(name) else name


def guarded(names: Sequence[str]) -> Sequence[str]:
    """The `guard` of each name. One search shows that most columns need none."""
    is_doubtful = _MAY_START_A_FORMULA.search("\0".join(["", *names]))
    return list(map(guard, names)) if is_doubtful else names


def unguard(cell: str) -> str:
    """Take off the apostrophe that `guard` put on."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def written(column: Column) -> Sequence[str]:
    """The cells as a CSV file has them. A negative number is no name, and needs no guard."""
    texts = spell(column)
    return guarded(texts) if column.kind in ("text", "portfolio") else texts


def csv_text(columns: Sequence[Column]) -> str:
    """The whole text of a CSV file with these columns."""
    return "".join(csv_parts(columns))


def csv_parts(columns: Sequence[Column]) -> Iterator[str]:
    """The same text in parts, each of whole rows."""
    yield rows_to_csv([[guard(column.name) for column in columns]])
    # A score is often also the efficiency and the bound, and is then spelt only once.
    firsts = [next(at for at, c in enumerate(columns) if _is_repeat(each, c)) for each in columns]
    for rows in in_parts(len(columns[0].cells)):
        spelt = {at: written(columns[at].part(rows)) for at in set(firsts)}
        yield texts_to_csv([spelt[at] for at in firsts])


def in_parts(length: int) -> Iterator[slice]:
    """Cut so many rows into parts that are each spelt at one time."""
    return (slice(start, start + ROWS_AT_ONCE) for start in range(0, length, ROWS_AT_ONCE))


def texts_to_csv(columns: Sequence[Sequence[str]]) -> str:
    """The lines of a CSV file, given the text of each column's cells."""
    rows = zip(*columns, strict=True)
    if columns[1:] and not any(map(_needs_quotes, columns)):
        return "\n".join([*map(",".join, rows), ""])  # several times as fast as the writer
    return rows_to_csv(rows)


def _is_repeat(column: Column, earlier: Column) -> bool:
    cells, others = column.cells, earlier.cells
    return column.kind == earlier.kind and (cells is others or all(map(is_, cells, others)))


def _needs_quotes(cells: Sequence[str]) -> bool:
    return any(map("".join(cells).__contains__, ',"\r\n'))


def rows_to_csv(rows: Iterable[Iterable[object]]) -> str:
    """The text of a CSV file with these rows, quoted where it must be."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()
