"""The plain values of a report's files, read strictly and within limits (docs/certificates/)."""

import json
import os
import re
import stat
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any, BinaryIO

from fdhcg._version import FORMAT_VERSION as FORMAT_VERSION
from fdhcg.model.errors import FdhcgError

LONGEST_NUMBER = 200_000  # digits
LONGEST_JSON_INTEGER = 4000  # digits; just below what Python reads unless it is told otherwise
MOST_MARKS = 1_000_000  # commas and opening brackets in one line, each of which may cost an object

# Reading JSON of the wrong shape can raise any of these.
MALFORMED = (ValueError, TypeError, KeyError, IndexError, AttributeError, RecursionError)

_FRACTION = re.compile(
    rf"(-?[0-9]{{1,{LONGEST_NUMBER}}})(?:/([1-9][0-9]{{0,{LONGEST_NUMBER - 1}}}))?"
)
_HEXADECIMAL = re.compile(rf"-?0x[0-9a-f]{{1,{LONGEST_NUMBER}}}")
_PLAIN_BELOW = 2**53  # Every reader of JSON holds smaller integers exactly.


class DamagedReportError(FdhcgError):
    """A report that cannot be read as it stands."""


def damaged(path: Path, error: Exception, place: str = "") -> DamagedReportError:
    """Turn an error from reading `path` into one for the user. `place` is like " at byte 12"."""
    reason = f"{error} is missing" if isinstance(error, KeyError) else str(error)
    if isinstance(error, TypeError | AttributeError | IndexError):
        reason = f"something in it is of the wrong type ({error})"
    elif isinstance(error, RecursionError):
        reason = "it is nested too deeply"
    elif isinstance(error, OSError):
        reason = error.strerror or reason
    return DamagedReportError(f"The report is damaged: {path}{place}: {reason[:300].rstrip('.')}.")


def open_plain_file(path: Path, most: int | None = None) -> BinaryIO:
    """Open a regular file for reading, or raise ValueError if it has more than `most` bytes.

    A pipe or a device is refused too, since it could be read for ever.
    """
    status = os.stat(path)
    if not stat.S_ISREG(status.st_mode):
        raise ValueError("it is not a plain file")
    if most is not None and status.st_size > most:
        raise ValueError(f"it is larger than {most // 2**20:,} MiB, the limit")
    return path.open("rb")


def count_marks(text: bytes) -> int:
    """Count the commas and opening brackets, which bound how many objects JSON text can make."""
    return sum(map(text.count, (b",", b"[", b"{")))


def read_json(text: bytes, most_marks: int = MOST_MARKS) -> Any:
    """Parse JSON, refusing repeated keys, huge integers and long text of over `most_marks` marks.

    A mark is a comma or an opening bracket.
    """
    if len(text) <= LONGEST_JSON_INTEGER:
        return _SHORT_JSON.decode(text.decode())
    if len(text) > most_marks and count_marks(text) > most_marks:
        raise ValueError(f"it passes the limit of {most_marks:,} commas and opening brackets")
    return _LONG_JSON.decode(text.decode())


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(fields := dict(pairs)) < len(pairs):
        raise ValueError("a key appears twice")
    return fields


def _json_integer(digits: str) -> int:
    if len(digits) > LONGEST_JSON_INTEGER:
        raise ValueError(f"an integer passes the limit of {LONGEST_JSON_INTEGER:,} digits")
    return _integer(digits)


_SHORT_JSON = json.JSONDecoder(object_pairs_hook=_once_each)
_LONG_JSON = json.JSONDecoder(object_pairs_hook=_once_each, parse_int=_json_integer)


def check_version(version: Any, path: Path) -> int:
    """Return the stored number of a format, if this fdhcg can read that format.

    A newer format raises FdhcgError, and a value that is no format's number raises ValueError.
    """
    if type(version) is not int or version < 1:
        raise ValueError(f"there is no format {version!r:.20}")
    if version > FORMAT_VERSION:
        raise FdhcgError(
            f"{path} has format {version!s:.20}, which is newer than this fdhcg reads "
            f"({FORMAT_VERSION}). Upgrade fdhcg."
        )
    return version


def whole(value: Any) -> int:
    """Read an integer that `spell_whole` wrote: a JSON integer, or hexadecimal text."""
    if type(value) is int:
        return value
    if not isinstance(value, str) or not _HEXADECIMAL.fullmatch(value):
        raise ValueError(f"{value!r:.40} is not a whole number of up to {LONGEST_NUMBER:,} digits")
    return int(value, 16)


def index(value: Any) -> int:
    """Read the number of a case or a unit, or a count: a JSON integer from 0 to below 2**53."""
    if type(value) is not int or not 0 <= value < _PLAIN_BELOW:
        raise ValueError(f"{value!r:.40} is not the number of a case, a unit, nodes or bytes")
    return value


def spell_whole(number: int) -> int | str:
    """Return an integer for JSON: itself, or hexadecimal text if a float might not hold it."""
    return number if -_PLAIN_BELOW < number < _PLAIN_BELOW else hex(number)


def whole_texts(numbers: Iterable[int]) -> list[str]:
    """Return the JSON of what `spell_whole` gives for each number."""
    return [str(n) if abs(n) < _PLAIN_BELOW else f'"{hex(n)}"' for n in numbers]


def fraction(text: Any) -> Fraction:
    """Read text such as "-3" or "22/7". Raise ValueError for anything else."""
    if not (found := isinstance(text, str) and _FRACTION.fullmatch(text)):
        raise ValueError(f"{text!r:.40} is not a fraction of up to {LONGEST_NUMBER:,} digits")
    return Fraction(_integer(found[1]), _integer(found[2] or "1"))


def _integer(digits: str) -> int:
    """Convert digits, through Decimal where Python's own limit on digits could refuse them."""
    return int(digits) if len(digits) < 600 else int(Decimal(digits))
