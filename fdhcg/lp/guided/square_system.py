"""Solves the square system of an LP's basis exactly, for its values and its duals at once."""

import threading
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from fdhcg.compiled.loader import load
from fdhcg.compiled.program import Array, Program

_DIGIT, _WHOLE = np.dtype("<u2"), np.dtype(np.int64)
_MOST_DIGITS = 1 << 16  # see `residues`
_PRIMES_SPAN = 1024  # one call takes the primes among so many numbers

RESIDUES = Program(
    "residues",
    "fdhcg.lp.guided.residues",
    (
        Array(_DIGIT),
        Array(_DIGIT, 2),
        Array(_WHOLE, 2),
        Array(_WHOLE, 2),
        Array(_WHOLE),
        *[int] * 4,
    ),
)


class Solution(NamedTuple):
    """The unknowns and the last line of the inverse, both over the positive `divisor`.

    For a basis whose last column is that of t, they give the LP's copies and its duals.
    """

    values: list[int]
    last_line: list[int]
    divisor: int


def solve_square(
    equations: Sequence[Sequence[int]], interrupt: Callable[[], None]
) -> Solution | None:
    """Solve n equations in n unknowns. Each is given as its coefficients and then its right side.

    Return None if the system is singular, even modulo just one of the primes, if its numbers are
    too long, or if the compiled code cannot be loaded.
    """
    size = len(equations)
    bits = [max(map(int.bit_length, line)) for line in equations]
    width = max(bits) // 16 + 1
    # By Hadamard's bound, a product of this many digits is more than twice any minor.
    wanted = (sum(bits) + size * size.bit_length() // 2 + 2) // 16 + 2
    if wanted >= _MOST_DIGITS:
        return None
    capacity = max(1 << (wanted + 2).bit_length(), 64)
    solve, arrays, given, found = _workspace(threading.get_ident(), size | 15, width | 7, capacity)
    if solve is None:
        return None
    entries = [n.to_bytes(2 * width, "little", signed=True) for line in equations for n in line]
    given[: 2 * width * len(entries)] = b"".join(entries)
    starts = range(0, 2 * capacity * (2 * size + 2), 2 * capacity)
    found[: starts.stop] = bytes(starts.stop)
    found[starts[-1]] = length = 1
    for batch in count():
        interrupt()
        length = solve(*arrays, _primes(batch), size, width, length, wanted)
        if not length:
            return None
        if length >= wanted:
            break
    *numbers, product = [int.from_bytes(found[at : at + 2 * length], "little") for at in starts]
    half = product >> 1
    if numbers[-1] > half:  # the determinant is negative
        numbers = [product - n if n > half else -n for n in numbers]
    else:
        numbers = [n - product if n > half else n for n in numbers]
    return Solution(numbers[:size], numbers[size:-1], numbers[-1])


@lru_cache(maxsize=64)
def _workspace(
    _thread: int, size: int, width: int, capacity: int
) -> tuple[Callable[..., int] | None, tuple[Any, ...], bytearray, bytearray]:
    given, found = (
        bytearray(2 * size * (size + 1) * width),
        bytearray(2 * (2 * size + 2) * capacity),
    )
    arrays = (
        np.frombuffer(given, _DIGIT),
        np.frombuffer(found, _DIGIT).reshape(-1, capacity),
        np.empty((size, size + 1), _WHOLE),
        np.empty((3, max(capacity, 2 * size + 1)), _WHOLE),
    )
    return load(RESIDUES, lambda: None), arrays, given, found


def first_primes(wanted: int) -> Any:
    """Return at least so many of the primes that `residues` may use."""
    batches = [_primes(0)]
    while sum(map(len, batches)) < wanted:
        batches.append(_primes(len(batches)))
    return np.concatenate(batches)


@cache
def _primes(batch: int) -> Any:
    """Return one batch of primes, counting down from 2**31.

    Miller's test on these bases is exact up to 3,215,031,750.
    """
    # Each number is 3 modulo 4, for which the test is a single power.
    top = 2**31 - 1 - batch * _PRIMES_SPAN
    numbers = range(top, top - _PRIMES_SPAN, -4)
    primes = [n for n in numbers if all(pow(a, n >> 1, n) in (1, n - 1) for a in (2, 3, 5, 7))]
    return np.array(primes, _WHOLE)
