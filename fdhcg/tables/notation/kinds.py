"""Tells by their look whether cells, columns and rows hold names, periods, titles or amounts."""

import re
from collections import Counter
from collections.abc import Sequence

from fdhcg.model.patterns import deferred
from fdhcg.tables.notation.durations import is_duration
from fdhcg.tables.notation.numbers import Unreadable, looks_numeric, read_number
from fdhcg.tables.sheet import RawCell, RawRow

TITLE_ROWS = 50  # The header is looked for among this many rows from the top.

_NAME_TITLE = deferred(
    r"dmus?|units?|firm|company|branch|bank|school|hospital|farm|store|nr|#"
    r"|(.*[ _.-])?(name|id|code|no\.?|number)",
    re.IGNORECASE,
)
_KEY_TITLE = deferred(
    r"(?i:obs|index|row|n[°º]|key|zip|postcode|fips|iso\d?|group|cluster|region|country|state"
    r"|type|category|unnamed: \d+|序号|编号|代码|(id|code)[ _.-].*"
    r"|(dmu|unit|firm|farm|bank|plant|school)(id|code|no|nr))|.*[a-z](ID|Id|Code)"
)
_PERIOD_TITLE = deferred(
    r"((fiscal|financial|calendar|academic|survey|time)[ _.-]?)?(year|period)([ _.-]?(id|no))?"
    r"|yr|fy|date|quarter|qtr|month|wave|season|jahr|ann[ée]e|a[ñn]o|anno|jaar|år|rok|y[ıi]l"
    r"|tahun|saison|temporada|stagione|seizoen|spielzeit|semest(er|re)|trimestre|quartal"
    r"|p[ée]riode|per[íi]odo|год|рік|年份?|年度|时期|연도|년도",
    re.IGNORECASE,
)
# These may as well be variables, such as years of schooling: their cells must agree.
_PERHAPS_PERIOD = deferred(r"t|time|years|periods|week|day", re.IGNORECASE)
_YEAR = deferred(r"(19|20)\d\d(\.0+)?")
_DATE = deferred(
    r"(FY ?)?(19|20)\d\d([-/ ]?[QHM]\d\d?|[-/]\d{1,4}([-/]\d\d?)?( 00:00:00)?)"
    r"|([QH]\d[-/ ]?)?([FCAS]Y|[GW]J)[-_ '\u2019]{0,2}\d{2,4}([-/ ]?[QH]\d)?|(19|20)\d\d ?[FC]Y"
    r"|([QH]\d[-/ ]?|[1-4][QH] ?)(19|20)\d\d|(Q[1-4][-/ ']{1,2}|[1-4][QH])\d\d"
    r"|\d\d?[-/.]\d\d?[-/.](19|20)\d\d"
    r"|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[-/ ']{1,2}(19|20)?\d\d"
    r"|(january|february|march|april|june|july|august|september|october|november|december"
    r"|spring|summer|autumn|fall|winter)[-/ ](19|20)\d\d",
    re.IGNORECASE,
)
_SEASON = deferred(
    r"(?:[^\W\d_]{1,12}[ _.-]?)?['\u2019]?(?P<first>(?:19|20)?\d\d) ?[-/_\u2013\u2014] ?"
    r"['\u2019]?(?P<second>(?:19|20)?\d\d|\d)"
)
_ANY_YEAR = r"(?:19|20)\d\d"
DATE_IN_TITLE = deferred(
    rf"(?<!\d)(?:(?<![^\W_])(?:FY ?|[QH]\d[-/_ ]?))?{_ANY_YEAR}"
    rf"(?:[-/_ ]?[QHM]\d\d?|-\d\d-\d\d|[-/](?:{_ANY_YEAR}|\d\d))?(?!\d)",
    re.IGNORECASE,
)


def is_name_title(title: str) -> bool:
    """Whether a title, such as `dmu` or `branch code`, announces the units' names."""
    return _NAME_TITLE.fullmatch(title) is not None


def is_year(cell: RawCell) -> bool:
    return _YEAR.fullmatch(str(cell)) is not None


def season_start(label: str) -> int | None:
    """Give the first year of a season as it is written: 17 for 17/18, 2017 for FY2017-18.

    The result is None unless the label holds two successive years.
    """
    if not (found := _SEASON.fullmatch(label)):
        return None
    first, second = found["first"], found["second"]
    follows = len(second) <= len(first) and f"{int(first) + 1:02}".endswith(second)
    return int(first) if follows and len(first + second) > 3 else None


def _is_period(label: str) -> bool:
    return is_year(label) or bool(_DATE.fullmatch(label)) or season_start(label) is not None


def is_amount(cell: RawCell) -> bool:
    """Whether a cell holds a number or a duration."""
    return looks_numeric(cell) or is_duration(cell)


def is_word(cell: RawCell) -> bool:
    """Whether a cell holds text that is neither an amount nor a sign of a missing one, like NA."""
    return not is_amount(cell) and read_number(cell, "point") != Unreadable("missing")


def are_numbered_titles(cells: Sequence[RawCell]) -> bool:
    """Whether a row of numbers is a header all the same: dmu, 1, 2, 3 or successive years."""
    numbers = [str(cell) for cell in cells if looks_numeric(cell)]
    if len(numbers) < 2 or not (numbers[0].isdecimal() and len(numbers[0]) <= 4):
        return False
    start, corner = int(numbers[0]), str(cells[0])
    if numbers != list(map(str, range(start, start + len(numbers)))):
        return False
    return is_year(numbers[0]) or (start <= 1 and (not corner or is_name_title(corner)))


def holds_periods(title: str, cells: Sequence[RawCell]) -> bool:
    """Whether a column holds periods, by its title or by years and dates that repeat."""
    if _PERIOD_TITLE.fullmatch(title):
        return True
    values = {str(cell) for cell in cells} - {""}
    if values and all(map(_is_period, values)):
        return len(values) < len(cells) or _PERHAPS_PERIOD.fullmatch(title) is not None
    return (
        _PERHAPS_PERIOD.fullmatch(title) is not None
        and 2 * len(values) <= len(cells)
        and _counts_up(values)
    )


def holds_keys(title: str, cells: Sequence[RawCell]) -> bool:
    """Whether a column numbers or classes the units: its title says so, and it has no fractions."""
    if not (is_name_title(title) or _KEY_TITLE.fullmatch(title)):
        return False
    return all(str(cell).removesuffix(".0").isdigit() or not looks_numeric(cell) for cell in cells)


def _counts_up(values: set[str]) -> bool:
    return any(values == set(map(str, range(start, start + len(values)))) for start in (0, 1))


def likeliest_header(rows: Sequence[RawRow]) -> int:
    """Give the position of the row that looks most like a header, whatever its words.

    That is the fullest row above the data, or the first row of data if nothing fitting is above it.
    """
    rows = rows[:TITLE_ROWS]
    numbers = [0 if are_numbered_titles(r.cells) else sum(map(is_amount, r.cells)) for r in rows]
    filled = [len(row.cells) - row.cells.count("") for row in rows]
    counts = Counter(count for count in numbers if count)
    usual = max(counts, key=lambda count: (counts[count], count), default=None)
    data = len(rows) if usual is None else next(at for at, n in enumerate(numbers) if n >= usual)
    least = 1 if usual is None else max(2, (usual + 1) // 2)
    above = [at for at in range(data) if filled[at] >= least]
    return max(above, key=lambda at: filled[at], default=data)


def holds_text(cells: list[RawCell]) -> bool:
    """Whether more of these cells are words than amounts."""
    return sum(map(is_word, cells)) > sum(map(is_amount, cells))
