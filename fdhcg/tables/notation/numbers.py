"""Reads one cell as an exact decimal, under a given decimal mark."""

import re
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal

from fdhcg.model.patterns import deferred
from fdhcg.model.read_options import DecimalMark
from fdhcg.tables import limits
from fdhcg.tables.sheet import RawCell, half_width

CURRENCIES = "$€£¥₹"

_SPACES = " \xa0\u2009\u202f'\u2019"
_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--", ".", "..", "\u2013", "?"}
_INFINITE = {"inf", "infinity", "\u221e"}
SYMBOL = deferred(rf"\A[{CURRENCIES}]\s*|\s*[{CURRENCIES}%]\Z")
_LIKELIER_A_TITLE = deferred(r"\(\d\)|\((19|20)\d\d\)|(19|20)\d\d-")
PLAIN_NUMBER = deferred(r"[0-9]{1,30}(\.[0-9]{1,30})?")

# Accountants' ways of writing a loss, such as (15.2), -$15.20 and 15,2-.
_DASHES = "-\u2010\u2011\u2012\u2013\u2014\u2212"
_TRIANGLES = "△▲"  # in Japanese accounts
_SIGNS = {
    *(("(", ")"), ("<", ">")),
    *((sign, "") for sign in _DASHES + _TRIANGLES),
    *(("", dash) for dash in _DASHES),
}
# The amount ends in a digit, since 15,- is a round 15 and no loss. (000) means thousands.
_SIGNED = deferred(
    rf"(?P<outer_currency>[{CURRENCIES}]?+)\s*+(?P<opening>[{_DASHES}(<{_TRIANGLES}]?+)\s*+"
    rf"(?P<currency>[{CURRENCIES}]?+)\s*+"
    r"(?P<amount>(?!0\d)[.,]?\d(?:[.,'\u2019\s]?\d)*+(?:[eE][+-]?\d++)?+)\s*+"
    rf"(?P<unit>[{CURRENCIES}%]?+)\s*+(?P<closing>[{_DASHES})>]?+)\s*+"
    rf"(?P<outer_unit>[{CURRENCIES}%]?+)"
)
_ANY_SIGN = deferred(
    rf"[(<（＜－{_DASHES[1:]}{_TRIANGLES}]|-(?![\d.,])"  # a plain minus needs no rewriting
)

MISJUDGED_MARK = (
    "Correct these cells. If the decimal mark was misjudged, set --decimal point or comma."
)


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    grouped = (
        rf"[1-9]\d{{0,2}}(?P<group>[{other}{_SPACES}])\d{{3}}(?:(?P=group)\d{{3}})*"
        + (r"|[1-9]\d?(?:,\d\d)+,\d{3}" if other == "," else "")  # lakhs and crores
    )
    return deferred(
        rf"(?P<sign>[+\-\u2212]?)(?=[{mark}]?\d)(?P<whole>\d*|{grouped})"
        rf"(?:[{mark}](?P<fraction>\d*))?(?:[eE](?P<exponent>[+\-\u2212]?\d+))?",
        re.ASCII,
    )


_PATTERNS: dict[DecimalMark, re.Pattern[str]] = {
    "point": _pattern(".", ","),
    "comma": _pattern(",", "."),
}


@dataclass(frozen=True, repr=False)
class Unreadable:
    """Why a cell is no usable number. If there is `advice`, leaving out its row is no cure."""

    reason: str
    advice: str | None = None


NEGATIVE = Unreadable("negative")
BEYOND_LIMIT = Unreadable(
    f"outside 1e-{limits.EXPONENT} to 1e{limits.EXPONENT}, the limit",
    "Correct these cells, or give their column in another unit of measure.",
)


def looks_numeric(cell: RawCell) -> bool:
    """Whether a cell is a number under either decimal mark, allowing for currencies and losses."""
    if isinstance(cell, Decimal) or marks_that_fit(SYMBOL.sub("", cell)):
        return True
    loss = with_plain_minus(cell)
    return loss != cell and not _LIKELIER_A_TITLE.fullmatch(cell) and looks_numeric(loss)


def _match(text: str, mark: DecimalMark) -> re.Match[str] | None:
    found = _PATTERNS[mark].fullmatch(half_width(text)) if len(text) < 4096 else None
    grouped_with_exponent = found and found["exponent"] and found["group"]
    return None if grouped_with_exponent else found


def marks_that_fit(text: str) -> list[DecimalMark]:
    """List the decimal marks under which the text is a number. Both fit 1,234."""
    return [mark for mark in _PATTERNS if _match(text, mark)]


def read_number(
    cell: RawCell, mark: DecimalMark, *, signed: bool = False, digits: int | None = None
) -> Decimal | Unreadable:
    """Give a cell's exact value, or the reason why it has none.

    A negative number needs `signed`. `digits` rounds to that many significant digits. Sizes between
    1e300 and 1e301 pass, since the reports of earlier versions may hold them.
    """
    if (
        mark == "point"
        and digits is None
        and isinstance(cell, str)
        and PLAIN_NUMBER.fullmatch(cell)
    ):
        return Decimal(cell)
    number = _parse(cell, mark)
    if isinstance(number, Unreadable):
        return number
    if not number:
        return Decimal(0)
    if abs(number.adjusted()) <= limits.EXPONENT and digits is not None:
        number = _rounded(number, digits)
    if abs(number.adjusted()) > limits.EXPONENT:
        return BEYOND_LIMIT
    if any(number.as_tuple().digits[limits.DIGITS :]):
        advice = f"Round the cells to {limits.DIGITS} digits or fewer"
        advice += "." if digits else " as they are read, with --digits."
        return Unreadable(f"longer than {limits.DIGITS} digits, the limit", advice)
    return number if signed or number > 0 else NEGATIVE


def _rounded(number: Decimal, digits: int) -> Decimal:
    if len(number.as_tuple().digits) <= digits:
        return number
    short = Context(prec=digits, rounding=ROUND_HALF_UP).normalize(number)
    return Decimal(format(short, "f")) if 0 < short.adjusted() < limits.DIGITS else short


def _parse(cell: RawCell, mark: DecimalMark) -> Decimal | Unreadable:
    if isinstance(cell, Decimal):
        if not cell.is_finite():
            return Unreadable("missing" if cell.is_nan() else "infinite")
        return cell
    found = _match(cell, mark)
    if found is None:
        if cell.casefold() in _MISSING:
            return Unreadable("missing")
        if cell.casefold().lstrip("+-") in _INFINITE:
            return Unreadable("infinite")
        if marks_that_fit(cell):
            return Unreadable(
                f"not written with a decimal {mark}, as the column is", MISJUDGED_MARK
            )
        return Unreadable("not a number")
    exponent = (found["exponent"] or "0").replace("\u2212", "-")
    if len(exponent.lstrip("+-0")) > 6:
        return BEYOND_LIMIT
    sign = "" if found["sign"] in ("", "+") else "-"
    whole = re.sub(r"\D", "", found["whole"])
    return Decimal(f"{sign}0{whole}.{found['fraction'] or ''}e{exponent}")


def may_hold_losses(text: str) -> bool:
    """Whether the text has a sign that `with_plain_minus` might rewrite.

    This is quick enough for the joined cells of a whole column.
    """
    return _ANY_SIGN.search(text) is not None


def with_plain_minus(text: str) -> str:
    """Rewrite an accountant's loss with a minus, as ($1,200) to $-1,200. Other text stays."""
    found = _SIGNED.fullmatch(half_width(text)) if may_hold_losses(text) else None
    if not found or (found["opening"], found["closing"]) not in _SIGNS:
        return text
    return found.expand(r"\g<outer_currency>\g<currency>-\g<amount>\g<unit>\g<outer_unit>")
