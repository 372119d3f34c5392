"""Cells to exact decimals. The decimal mark is settled by evidence, and never guessed."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal

from fdhcg.model.read_options import DecimalMark
from fdhcg.tables import limits
from fdhcg.tables.notation.losses import CURRENCIES, with_plain_minus
from fdhcg.tables.sheet import RawCell, half_width, trim

_SPACES = " \xa0\u2009\u202f'\u2019"
_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--", ".", "..", "\u2013", "?"}
_INFINITE = {"inf", "infinity", "\u221e"}
_SYMBOL = re.compile(rf"\A[{CURRENCIES}]\s*|\s*[{CURRENCIES}%]\Z")
_LIKELIER_A_TITLE = re.compile(r"\(\d\)|\((19|20)\d\d\)|(19|20)\d\d-")
_PLAIN = re.compile(r"[0-9]{1,30}(\.[0-9]{1,30})?")
_PLAIN_LINES = re.compile(r"(?:[0-9]{1,30}+(?:\.[0-9]{1,30}+)?+\n)*+")
_SURE_POINT = re.compile(r"\.(?:\d\d?\n|\d{4})")
_LARGEST = Decimal(f"1e{limits.EXPONENT}")

MISJUDGED_MARK = (
    "Correct these cells. If the decimal mark was misjudged, set --decimal point or comma."
)


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    grouped = (
        rf"[1-9]\d{{0,2}}(?P<group>[{other}{_SPACES}])\d{{3}}(?:(?P=group)\d{{3}})*"
        + (r"|[1-9]\d?(?:,\d\d)+,\d{3}" if other == "," else "")  # lakhs and crores
    )
    return re.compile(
        rf"(?P<sign>[+\-\u2212]?)(?=[{mark}]?\d)(?P<whole>\d*|{grouped})"
        rf"(?:[{mark}](?P<fraction>\d*))?(?:[eE](?P<exponent>[+\-\u2212]?\d+))?",
        re.ASCII,
    )


_PATTERNS: dict[DecimalMark, re.Pattern[str]] = {
    "point": _pattern(".", ","),
    "comma": _pattern(",", "."),
}


@dataclass(frozen=True)
class Unreadable:
    """Why a cell is no usable number. With `advice`, leaving out its row is no cure."""

    reason: str
    advice: str | None = None


NEGATIVE = Unreadable("negative")


def looks_numeric(cell: RawCell) -> bool:
    if isinstance(cell, Decimal) or _marks_that_fit(_SYMBOL.sub("", cell)):
        return True
    loss = with_plain_minus(cell)
    return loss != cell and not _LIKELIER_A_TITLE.fullmatch(cell) and looks_numeric(loss)


def _match(text: str, mark: DecimalMark) -> re.Match[str] | None:
    found = _PATTERNS[mark].fullmatch(half_width(text)) if len(text) < 4096 else None
    grouped_with_exponent = found and found["exponent"] and found["group"]
    return None if grouped_with_exponent else found


def _marks_that_fit(text: str) -> list[DecimalMark]:
    return [mark for mark in _PATTERNS if _match(text, mark)]


def read_number(
    cell: RawCell, mark: DecimalMark, *, signed: bool = False, digits: int | None = None
) -> Decimal | Unreadable:
    """Also takes sizes between 1e300 and 1e301, which the reports of earlier versions may hold."""
    if mark == "point" and digits is None and isinstance(cell, str) and _PLAIN.fullmatch(cell):
        return Decimal(cell)
    number = _parse(cell, mark)
    if isinstance(number, Unreadable):
        return number
    if not number:
        return Decimal(0)
    if abs(number.adjusted()) <= limits.EXPONENT and digits is not None:
        number = _rounded(number, digits)
    if abs(number.adjusted()) > limits.EXPONENT:
        return _OUT_OF_RANGE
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
        if _marks_that_fit(cell):
            return Unreadable(
                f"not written with a decimal {mark}, as the column is", MISJUDGED_MARK
            )
        return Unreadable("not a number")
    exponent = (found["exponent"] or "0").replace("\u2212", "-")
    if len(exponent.lstrip("+-0")) > 6:
        return _OUT_OF_RANGE
    sign = "" if found["sign"] in ("", "+") else "-"
    whole = re.sub(r"\D", "", found["whole"])
    return Decimal(f"{sign}0{whole}.{found['fraction'] or ''}e{exponent}")


_OUT_OF_RANGE = Unreadable(
    f"outside 1e-{limits.EXPONENT} to 1e{limits.EXPONENT}, the limit",
    "Correct these cells, or give their column in another unit of measure.",
)


def _within_limit(number: Decimal | Unreadable) -> Decimal | Unreadable:
    too_large = isinstance(number, Decimal) and number.copy_abs() > _LARGEST
    return _OUT_OF_RANGE if too_large else number


class NumberColumn:
    """One variable's cells, and what they show about their decimal mark."""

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
        """Return the numbers, with `stand_in` at the positions that hold none, and why not."""
        if digits is None and (self._whole or (self._plain and mark == "point")):
            return list(map(Decimal, self.cells)), {}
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
            elif cell[-4:-3] != "." and _PLAIN.fullmatch(cell):
                self.evidence["point"] += 1
            elif len(marks := _marks_that_fit(cell)) == 2:
                self.two_way.append(at)
            else:
                self.evidence.update(marks)

    def choose_mark(self, in_file: set[DecimalMark], delimiter: str | None) -> DecimalMark | None:
        """The column decides, then the file's other variables. None: it is truly ambiguous."""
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


def _has_wide_mark(cell: str) -> bool:
    return "．" in cell or "，" in cell


def _without_common_symbol(cells: Sequence[RawCell]) -> Sequence[RawCell]:
    """Take off a currency or percent sign, if every number in the column has the same one."""
    first = next((cell for cell in cells if looks_numeric(cell)), "")
    if not isinstance(first, str) or not (symbols := [*map(trim, _SYMBOL.findall(first))]):
        return cells
    numbers = (str(cell) for cell in cells if looks_numeric(cell))
    if any([*map(trim, _SYMBOL.findall(number))] != symbols for number in numbers):
        return cells
    return [_SYMBOL.sub("", str(cell)) for cell in cells]
