"""The bytes of a proof tree: unsigned LEB128 numbers, steps in preorder (docs/certificates.md)."""

from collections.abc import Iterable, Iterator

EMPTY, PRICES, TERMINAL, BRANCH, CUT = range(5)

_LONGEST_NUMBER_BITS = 1 << 20


class DamagedTreeError(ValueError):
    """The bytes do not spell a tree."""


def encode(numbers: Iterable[int]) -> bytes:
    data = bytearray()
    for number in numbers:
        while number > 127:
            data.append(number & 127 | 128)
            number >>= 7
        data.append(number)
    return bytes(data)


def encode_prices(step: int, prices: Iterable[int]) -> bytes:
    """A price is 0, or a mantissa followed by a power of two."""
    numbers = [step]
    for price in prices:
        exponent = (price & -price).bit_length() - 1
        numbers += (price >> exponent, exponent) if price else (0,)
    return encode(numbers)


class TreeReader:
    def __init__(self, data: bytes) -> None:
        self._numbers = _decode(data)

    def number(self) -> int:
        try:
            return next(self._numbers)
        except StopIteration:
            raise DamagedTreeError("the tree ends while a branch is still open") from None

    def prices(self, rows: int) -> list[int]:
        prices = []
        for _ in range(rows):
            mantissa = self.number()
            exponent = self.number() if mantissa else 0
            if exponent > _LONGEST_NUMBER_BITS:
                raise DamagedTreeError("a price has an absurd exponent")
            prices.append(mantissa << exponent)
        return prices

    def finish(self) -> None:
        if next(self._numbers, None) is not None:
            raise DamagedTreeError("the tree goes on after its last terminal")


def _decode(data: bytes) -> Iterator[int]:
    number = shift = 0
    for byte in data:
        if byte < 128:
            yield number | byte << shift
            number = shift = 0
        else:
            number |= (byte - 128) << shift
            shift += 7
            if shift > _LONGEST_NUMBER_BITS:
                raise DamagedTreeError("a number in the tree is absurdly long")
    if shift:
        raise DamagedTreeError("the tree ends inside a number")
