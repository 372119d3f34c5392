"""What Excel's number formats make of a number: a duration, a date or a plain number."""

import re
from functools import lru_cache
from typing import Literal

FormatKind = Literal["number", "date", "duration", "days and hours"]

# Files give these by number alone. The later ones are those of East Asian and Thai editions.
BUILT_IN_TIMES = dict.fromkeys((18, 19, 20, 21, 45, 46, 47, 32, 33, 75, 76, 78, 79, 80), "h:mm")

_LITERAL = re.compile(r'"[^"]*"?|[\\_*].|(\[[^\]]*\]?)', re.DOTALL)
_CONDITION = re.compile(r"\[[<>=]")
_NO_FIELD = re.compile(r"\[(?!(?:h+|m+|s+)\])[^\]]*\]?|general|am/pm|(?<=s)[.,]0+")
_SURELY_NO_NUMBER = re.compile(r"yy|h:m|m:s|\[")
_FIELD = re.compile(r"y+|d+|h+|m+|s+")
_MINUTES = re.compile(r"(?<=h )mm?\b|\bmm?(?= s)")
_LONGEST_MONTH = 31


def shows_duration(number_format: str, days: float) -> bool:
    kind = _kind(number_format)
    return kind == "duration" or (kind == "days and hours" and days < _LONGEST_MONTH + 1)


def shows_date(number_format: str) -> bool:
    return _kind(number_format) in ("date", "days and hours")


@lru_cache(maxsize=1024)
def _kind(number_format: str) -> FormatKind:
    bare = _LITERAL.sub(lambda found: found[1] or "", number_format.lower())
    # Without conditions, the sections after the first are for negative numbers, zero and text.
    sections = _NO_FIELD.sub("", bare).split(";")[: None if _CONDITION.search(bare) else 1]
    kinds = set(map(_kind_of_section, sections))
    by_rank: tuple[FormatKind, ...] = "date", "days and hours", "duration"
    return next((kind for kind in by_rank if kind in kinds), "number")


def _kind_of_section(section: str) -> FormatKind:
    fields = " ".join(_FIELD.findall(section))
    has_digits = not set(section).isdisjoint("0#?")
    if not fields or (has_digits and not _SURELY_NO_NUMBER.search(section)):  # as in 0.0 hrs
        return "number"
    if "[" in section:  # elapsed time
        return "duration"
    calendar = [field for field in _MINUTES.sub("", fields).split() if field[0] in "ymd"]
    if not calendar:
        return "duration"
    return "days and hours" if calendar in (["d"], ["dd"]) and "h" in fields else "date"
