"""Encodes Python's integers for the compiled checker. What covers share is encoded once."""

import threading
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import chain
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from fdhcg.checker.fast.memory import AMOUNT_BITS, DIGIT_BITS
from fdhcg.compiled.records import Floats, Integers
from fdhcg.model.problem import Vector

_DIGIT_BYTES = DIGIT_BITS // 8
_MOST_REMEMBERED = 300_000  # units, in all

Converted = TypeVar("Converted")


class EncodedAmounts(NamedTuple):
    """All units' amounts, in floats and as the exact numbers of bigint.py."""

    floats: Floats  # by variable and unit, correctly rounded
    signs: Floats  # that each variable's amounts share, or NaN
    digits: Integers  # by unit and variable


class _ByIdentity(Generic[Converted]):
    """Caches a conversion by the identity of its argument, which is too long to hash.

    It holds on to each argument, so that no other object can take its id.
    """

    def __init__(self, convert: Callable[[Any], Converted]) -> None:
        self._convert = convert
        self._known: dict[int, tuple[Sequence[Any], Converted]] = {}
        self._size = 0
        self._lock = threading.Lock()

    def __call__(self, units: Sequence[Any]) -> Converted:
        if known := self._known.get(id(units)):
            return known[1]
        with self._lock:
            if id(units) not in self._known:
                while self._size > _MOST_REMEMBERED and len(self._known) > 2:
                    oldest, _ = self._known.pop(next(iter(self._known)))
                    self._size -= len(oldest) + 100
                self._known[id(units)] = units, self._convert(units)
                self._size += len(units) + 100
            return self._known[id(units)][1]


def _convert_base(base: Sequence[Vector]) -> EncodedAmounts | None:
    """Return None unless the columns are as `Cover` describes, and small enough for floats."""
    cells = list(chain.from_iterable(base))
    bits = max(map(int.bit_length, cells), default=0)
    if not 0 < bits <= AMOUNT_BITS or len(set(map(len, base))) > 1:
        return None
    floats = np.array(cells, float).reshape(len(base), -1).T.copy()
    positive, negative = (floats > 0).any(axis=1), (floats < 0).any(axis=1)
    if (floats[-1] != 1).any():
        return None
    length = bits // DIGIT_BITS + 1
    text = b"".join(cell.to_bytes(_DIGIT_BYTES * length, "little", signed=True) for cell in cells)
    parts = np.frombuffer(text, np.uint8).reshape(len(base), -1, length, _DIGIT_BYTES)
    digits = np.full((*parts.shape[:2], 1 + length), length, np.int64)
    digits[..., 1:] = parts @ np.array([1, 1 << 8, 1 << 16])
    digits[..., -1] -= digits[..., -1] >> DIGIT_BITS - 1 << DIGIT_BITS
    signs = np.where(positive & negative, np.nan, positive - negative.astype(float))
    return EncodedAmounts(floats, signs, digits)


def encode_units(units: Sequence[int]) -> Integers:
    return np.array(units, np.int64)


shared_base = _ByIdentity(_convert_base)
shared_units = _ByIdentity(encode_units)


def encode_digits(*values: int) -> bytes:
    """Encode small counts, as one digit each."""
    return b"".join([value.to_bytes(_DIGIT_BYTES, "little") for value in values])


def encode_number(number: int) -> bytes:
    """Encode a number of any size: its length, then its digits in two's complement."""
    length = number.bit_length() // DIGIT_BITS + 1
    return (number << DIGIT_BITS | length).to_bytes(
        _DIGIT_BYTES * (length + 1), "little", signed=True
    )


def encode_row(row: Sequence[int]) -> bytes:
    """Encode a row's factors: how many are not 0, then the variable and the factor of each."""
    terms = [
        variable.to_bytes(_DIGIT_BYTES, "little") + encode_number(factor)
        for variable, factor in enumerate(row)
        if factor
    ]
    return encode_digits(len(terms)) + b"".join(terms)


@lru_cache(maxsize=64)
def encode_rows(rows: tuple[Vector, ...]) -> bytes:
    return b"".join(map(encode_row, rows))


@lru_cache(maxsize=64)
def list_terms(rows: tuple[Vector, ...]) -> list[tuple[int, int, int]]:
    """List (row, variable, factor) for each factor that is not 0."""
    return [
        (at, variable, factor)
        for at, row in enumerate(rows)
        for variable, factor in enumerate(row)
        if factor
    ]
