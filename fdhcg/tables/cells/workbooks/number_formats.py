"""What Excel's number formats make of a number: a duration, a date or a plain number."""

import re
from functools import lru_cache
from typing import Literal

FormatKind = Literal["number", "date", "duration", "days and hours"]

# Files give the built-in formats by number alone (ECMA-376, part 1, 18.8.30). From 27 to 58, but
# for 45 to 47, they are those of East Asian editions, and from 71 on those of the Thai one.
_DATES = 14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58, 71, 72, 73, 74, 77, 81
_TIMES = 18, 19, 20, 21, 32, 33, 45, 46, 47, 75, 76, 78, 79, 80
_DATES_OR_TIMES = 34, 35, 52, 53, 55, 56  # That depends on the edition, so the value has to tell.
# Each built-in format of a date or a time is stood in for by a code of the same kind.
BUILT_IN_CODES = {
    **dict.fromkeys(_DATES, "yyyy-mm-dd"),
    **dict.fromkeys(_TIMES, "h:mm"),
    **dict.fromkeys(_DATES_OR_TIMES, "d h:mm"),
}

_LITERAL = re.compile(r'"[^"]*"?|[\\_*].|(\[[^\]]*\]?)', re.DOTALL)
_CONDITION = re.compile(r"\[[<>=]")
_NO_FIELD = re.compile(r"\[(?!(?:h+|m+|s+)\])[^\]]*\]?|general|am/pm|(?<=s)[.,]0+")
_SURELY_NO_NUMBER = re.compile(r"yy|h:m|m:s|\[")
_FIELD = re.compile(r"y+|d+|h+|m+|s+")
_MINUTES = re.compile(r"(?<=h )mm?\b|\bmm?(?= s)")
_LONGEST_MONTH = 31
_THAI_FIELDS = str.maketrans("ปดวชนท", "ymdhms")
_ERA_YEAR = re.compile(r"(?<![a-z])(?:g*e+|bb+)(?![a-z])")  # as in Japan, Taiwan and Thailand


def shows_duration(number_format: str, days: float) -> bool:
    """Whether a number of `days` is a duration under this format.

    A format with days and hours could also show a date, so there it must be below 32 days.
    """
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
    has_digits = not set(section).isdisjoint("0#?")
    if not has_digits:
        section = _ERA_YEAR.sub("yy", section.translate(_THAI_FIELDS))
    fields = " ".join(_FIELD.findall(section))
    if not fields or (has_digits and not _SURELY_NO_NUMBER.search(section)):  # as in 0.0 hrs
        return "number"
    if "[" in section:  # elapsed time
        return "duration"
    calendar = [field for field in _MINUTES.sub("", fields).split() if field[0] in "ymd"]
    if not calendar:
        return "duration"
    return "days and hours" if calendar in (["d"], ["dd"]) and "h" in fields else "date"
