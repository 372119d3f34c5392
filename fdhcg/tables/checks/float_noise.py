"""Finds the residue that binary floating point leaves in a decimal, like 0.29999999999999993."""

import re
import struct
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Context, Decimal

_LONG = 15  # digits that hardly anybody types
_RUN = re.compile(r"(?<=[1-9])0{7,}(?=[1-9]\d{0,4}\Z)|9{7,}(?=\d{0,5}\Z)")
_DOUBLE_DIGITS, _SINGLE_DIGITS = 12, 6
_SAMPLE = 50


@dataclass(frozen=True, eq=False, repr=False)
class Noise:
    """The cells of a column that carry noise, and the number that the first was meant to be."""

    positions: list[int]
    meant: Decimal  # at the first position
    digits: int | None  # the rounding that removes it; None if none can


def find_noise(column: Sequence[Decimal]) -> Noise | None:
    """Look for the residue of double or single precision, or of a difference that should be 0."""
    texts = list(map(str, column))
    if max(map(len, texts)) <= _LONG:
        return None
    long = [at for at, text in enumerate(texts) if len(text) > _LONG]
    likely = (at for at in long if "0000" in texts[at] or "9999" in texts[at])
    runs = {at: run for at in likely if (run := _RUN.search(_long_digits(column[at])[:17]))}
    # Among very many measured numbers, such a run turns up by chance.
    if 1000 * len(runs) >= len(long):
        kept = min(_DOUBLE_DIGITS, *(run.end() - 1 for run in runs.values()))
        return Noise(list(runs), _rounded(column[next(iter(runs))], kept), kept)
    sample = [column[at] for at in long[:_SAMPLE]]
    if all(_long_digits(number) and _is_short_single(number) for number in sample):
        return Noise(long, _rounded(sample[0], _SINGLE_DIGITS), _SINGLE_DIGITS)
    # What is left of a difference that should be zero.
    small = (at for at in long if "E-" in texts[at])
    tiny = [at for at in small if column[at].adjusted() < -12 and _long_digits(column[at])]
    if tiny and max(map(abs, column)).adjusted() > -4:
        return Noise(tiny, Decimal(0), None)
    return None


def _long_digits(number: Decimal) -> str:
    """Give a number's digits, or nothing if it is too short, or whole, to carry noise."""
    digits = str(number).partition("E")[0].replace(".", "").strip("-0")
    return digits if len(digits) >= _LONG - 1 and number != number.to_integral_value() else ""


def _rounded(number: Decimal, digits: int) -> Decimal:
    return Context(prec=digits).normalize(number)


def _is_short_single(number: Decimal) -> bool:
    """Whether this is a short decimal that went through single precision, as Stata's do."""
    if abs(number.adjusted()) > 30:
        return False
    single: float = struct.unpack("f", struct.pack("f", _rounded(number, _SINGLE_DIGITS)))[0]
    return abs(single - float(number)) <= 1e-14 * abs(single)
