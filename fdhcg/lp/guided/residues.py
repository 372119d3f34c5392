"""Compiled: solves a square system modulo many primes, for the Chinese remainder theorem.

Long numbers are 16-bit digits, the lowest first, and primes are below 2**31. So a product of two
residues fits in 64 bits, and so does the sum of 2**16 products of a digit and a residue.
"""

from typing import Any

import numpy as np

from fdhcg.compiled.jit import step


@step
def entry(
    digits: Any,
    found: Any,
    matrix: Any,
    vectors: Any,
    primes: Any,
    size: int,
    width: int,
    length: int,
    wanted: int,
) -> int:
    """Use primes until their product has `wanted` digits. Return its length, or 0 if singular.

    `digits` holds the `size` equations, in two's complement of `width` digits. The last row of
    `found` is the product of the primes so far, which has `length` digits. The rows before it are
    known modulo that product: the unknowns and the last line of the inverse, both times the
    determinant, and then the determinant. `matrix` and `vectors` are scratch space. If `primes` run
    out, the caller may call again with more.
    """
    powers, residues, origins = vectors[0], vectors[1], vectors[2]
    for prime in primes:
        powers[0] = 1
        for at in range(max(width, length)):
            powers[at + 1] = _mod(powers[at] << 16, prime)
        _reduce(digits, size, width, powers, prime, matrix)
        determinant = _factorise(matrix, size, origins, prime)
        if not determinant:
            return 0
        _substitute(matrix, size, origins, determinant, prime, residues)
        length = _join(found, 2 * size + 1, length, residues, powers, prime)
        if length >= wanted:
            break
    return length


@step
def _mod(number: int, prime: int) -> Any:
    """Reduce a number that is not negative. Unsigned division is the quicker."""
    return np.int64(np.uint64(number) % np.uint64(prime))


@step
def _inverse(number: int, prime: int) -> int:
    """Return the inverse modulo the prime, by the extended Euclidean algorithm."""
    larger, smaller, before, factor = prime, number, 0, 1
    while smaller > 1:
        times: Any = np.int64(np.uint64(larger) // np.uint64(smaller))
        larger, smaller = smaller, larger - times * smaller
        before, factor = factor, before - times * factor
    return factor if factor > 0 else factor + prime


@step
def _residue(digits: Any, length: int, powers: Any, prime: int) -> Any:
    total = 0
    for at in range(length):
        total += digits[at] * powers[at]
    return _mod(total, prime)


@step
def _reduce(digits: Any, size: int, width: int, powers: Any, prime: int, matrix: Any) -> None:
    """Fill `matrix` with the equations modulo the prime."""
    for row in range(size):
        for place in range(size + 1):
            number = digits[(row * (size + 1) + place) * width :]
            residue = _residue(number, width, powers, prime)
            residue -= powers[width] if number[width - 1] >> 15 else 0
            matrix[row, place] = residue + prime if residue < 0 else residue


@step
def _factorise(matrix: Any, size: int, origins: Any, prime: int) -> int:
    """Factorise the matrix as LU in place, and return its determinant.

    It is left with -L below the diagonal, U above it and the pivots' inverses on it. `origins`
    records where each row came from.
    """
    determinant = 1
    for row in range(size):
        origins[row] = row
    for at in range(size):
        other = at
        while not matrix[other, at]:
            other += 1
            if other == size:
                return 0
        lead = matrix[at]
        if other != at:
            for place in range(size + 1):
                lead[place], matrix[other, place] = matrix[other, place], lead[place]
            origins[at], origins[other] = origins[other], origins[at]
            determinant = prime - determinant
        determinant = _mod(determinant * lead[at], prime)
        lead[at] = _inverse(lead[at], prime)
        for row in range(at + 1, size):
            line = matrix[row]
            factor = line[at] = _mod((prime - line[at]) * lead[at], prime)
            for place in range(at + 1, size + 1):
                line[place] = _mod(line[place] + factor * lead[place], prime)
    return determinant


@step
def _substitute(
    matrix: Any, size: int, origins: Any, determinant: int, prime: int, residues: Any
) -> None:
    """Back-substitute, which leaves in `residues` the numbers of `found` modulo this prime."""
    residues[2 * size] = determinant
    for at in range(size - 1, -1, -1):
        value = _mod(matrix[at, size] * determinant, prime)
        entry = _mod(matrix[at, at] * determinant, prime) if at == size - 1 else 0
        for later in range(at + 1, size):
            value = _mod(value + (prime - matrix[at, later]) * residues[later], prime)
            entry = _mod(entry + matrix[later, at] * residues[size + origins[later]], prime)
        residues[at] = _mod(value * matrix[at, at], prime)
        residues[size + origins[at]] = entry


@step
def _join(found: Any, count: int, length: int, residues: Any, powers: Any, prime: int) -> int:
    """Add to each number the multiple of the product that gives it its new residue."""
    product = found[count]
    inverse = _inverse(_residue(product, length, powers, prime), prime)
    for row in range(count):
        missing = residues[row] + prime - _residue(found[row], length, powers, prime)
        _add_multiple(found[row], product, _mod(missing * inverse, prime), length)
    _add_multiple(product, product, prime - 1, length)
    return length + (2 if product[length + 1] else 1)


@step
def _add_multiple(number: Any, other: Any, times: int, length: int) -> None:
    carry = 0
    for at in range(length):
        carry += number[at] + other[at] * times
        number[at] = carry & 0xFFFF
        carry >>= 16
    number[length], number[length + 1] = carry & 0xFFFF, carry >> 16
