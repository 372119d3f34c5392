"""Durations, which every source hands on as text like 37:30:00, and which are read as hours."""

from datetime import timedelta
from decimal import Context, Decimal

from fdhcg.model.patterns import deferred

_DURATION = deferred(r"([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]{1,6})?))?")
_ISO = deferred(
    r"(-?)P(?=.*\d)(?:0+Y)?(?:0+M)?(?:(\d{1,8})D)?"
    r"(?:T(?:(\d{1,9})H)?(?:(\d{1,11})M)?(?:(\d{1,12}(?:\.\d+)?)S)?)?"
)


def duration_text(duration: timedelta) -> str:
    """Spell a duration as hours, minutes and seconds, to the millisecond."""
    # A spreadsheet stores a fraction of a day, which is no more exact than a millisecond.
    seconds, thousandths = divmod(abs(round(duration / timedelta(milliseconds=1))), 1000)
    sign = "-" if duration < timedelta() else ""
    text = f"{sign}{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return f"{text}.{thousandths:03}" if thousandths else text


def from_iso(text: str) -> timedelta | None:
    """Read a duration that a workbook spells like PT37H30M00S. None if the text is no such."""
    found = _ISO.fullmatch(text)
    if found is None:
        return None
    days, hours, minutes, seconds = (float(part or 0) for part in found.groups()[1:])
    duration = timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
    return -duration if found[1] else duration


def is_duration(cell: object) -> bool:
    return isinstance(cell, str) and _DURATION.fullmatch(cell) is not None


def hours_of(text: str) -> tuple[Decimal, bool]:
    """Give a duration's hours to 15 digits, and whether that is exact. For 0:20 it is not."""
    whole, minutes, seconds = (Decimal(part) for part in [*text.split(":"), "0"][:3])
    total = whole * 3600 + minutes * 60 + seconds
    hours = Context(prec=15).divide(total, 3600)
    return hours, hours * 3600 == total
