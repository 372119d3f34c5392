"""The bytes of a proof tree, and its limits (docs/certificates/trees.md)."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

EMPTY, DUALS, LEAF, BRANCH, CUT, FRAME, SPLIT, SCALE, TAKE_ONE, RULE_OUT = range(10)
# The later steps are short duals: SHORT + 2·mask, and 1 more for a leaf. No mask is 0.
SHORT = 8

MOST_CUTS = 64  # on one path from the root
MOST_FRAMES = 4  # on one path from the root
MOST_FRAME_UNITS = 512
MOST_DISJUNCTIONS = 512  # in one frame
SIGNED_BITS = 62
MOST_OPEN_BRANCHES = 100_000


def longest_number(rows: int, data_bits: int) -> int:
    """Return the most bits that a number in a tree may have.

    The limit allows for exact duals, which are determinants over the rows and some thirty cuts.
    """
    return (rows + 32) * (data_bits + 256)


def most_words(units: int) -> int:
    """Return how many words of memory the open nodes of a tree may hold together."""
    return 40_000_000 + 1024 * units


class DamagedTreeError(ValueError):
    """The bytes do not spell a tree, or not one within the limits."""


def within(count: int, limit: int, what: str) -> int:
    """Return `count`, or raise DamagedTreeError if it passes the limit. `what` names the things."""
    if count > limit:
        raise DamagedTreeError(f"the tree passes the limit of {limit:,} {what}")
    return count


def encode(numbers: Iterable[int]) -> bytes:
    """Write numbers that are not negative in LEB128: seven bits to a byte, the lowest first."""
    data = bytearray()
    for number in numbers:
        while number > 127:
            data.append(number & 127 | 128)
            number >>= 7
        data.append(number)
    return bytes(data)


def unsigned(number: int) -> int:
    """Map a number of either sign to the one that is written: 0, -1, 1, -2 become 0, 1, 2, 3."""
    return 2 * number if number >= 0 else -2 * number - 1


def encode_duals(step: int, duals: Iterable[int]) -> bytes:
    """Write a step with its duals, each as 0, or as an odd mantissa and an exponent of two."""
    numbers = [step]
    for dual in duals:
        exponent = (dual & -dual).bit_length() - 1
        numbers += (dual >> exponent, exponent) if dual else (0,)
    return encode(numbers)


class BranchStep(NamedTuple):
    """Parts a node into one that takes `copies` more of a unit, and one that takes fewer."""

    unit: int
    copies: int


class SplitStep(NamedTuple):
    """Parts a node at `limit` on one side of a disjunction of its frame."""

    side: int
    limit: int


class PricingStep(NamedTuple):
    """Duals on a node's rows and on the sides of its splits.

    If it is a `leaf`, they close the node.
    """

    on_rows: list[int]
    on_sides: dict[int, int]
    leaf: bool


class CutStep(NamedTuple):
    """A Chvátal-Gomory cut: the rows times their factors, divided by `divisor` and rounded down."""

    row_factors: list[int]
    divisor: int


class Frame(NamedTuple):
    """The disjunctions that the nodes below one step share. Other units have coefficient 0."""

    units: list[int]
    sides: list[dict[int, int]]  # disjunction d is side 2d, and its negation side 2d + 1
    number: int  # of frames on the path


class ScaleStep(NamedTuple):
    """The exponents of two for later short duals: one for each row, and one for all sides."""

    exponents: list[int]


Step = BranchStep | SplitStep | PricingStep | CutStep | Frame | ScaleStep | None  # None for `empty`


class TreeReader:
    """Reads a tree step by step, and raises DamagedTreeError where it is malformed.

    `longest` is the most bits that a number may have, as `longest_number` gives it.
    """

    def __init__(self, data: bytes, longest: int) -> None:
        self._numbers, self._longest = _decode(data, longest), longest
        self._implied_empty = False

    def step(self, frame: Frame, scale: list[int], units: int) -> Step:
        """Read the next step of a node with this frame and scale.

        None means that the node is empty. A new disjunction is added to the frame.
        """
        kind, rows = EMPTY if self._implied_empty else self._number(), len(scale) - 1
        self._implied_empty = kind == RULE_OUT
        if kind > RULE_OUT:
            return self._short_duals(kind - SHORT, scale)
        if kind in (DUALS, LEAF):
            duals = [(m := self._number()) and m << self._exponent() for _ in range(rows)]
            return PricingStep(duals, {}, kind == LEAF)
        if kind in (BRANCH, TAKE_ONE, RULE_OUT):
            unit, copies = self._number(), self._number() if kind == BRANCH else 1
            if unit >= units or not copies:
                raise DamagedTreeError("a branch names no unit, or no copies")
            return BranchStep(unit, copies)
        if kind == SPLIT:
            return self._split(frame)
        if kind == CUT:
            divisor, row_factors = self._number(), [self._number() for _ in range(rows)]
            if divisor < max(1, *row_factors):
                raise DamagedTreeError("a cut divides by zero, or by less than a factor")
            return CutStep(row_factors, divisor)
        if kind == FRAME:
            count = within(self._number(), MOST_FRAME_UNITS, "units in a frame")
            named = [self._number() for _ in range(count)]
            if len({unit for unit in named if unit < units}) < count:
                raise DamagedTreeError("a frame names no unit, or one unit twice")
            return Frame(named, [], within(frame.number + 1, MOST_FRAMES, "frames on a path"))
        return ScaleStep([self._exponent() for _ in scale]) if kind == SCALE else None

    def finish(self) -> None:
        """Raise DamagedTreeError if any number is left unread."""
        if next(self._numbers, None) is not None:
            raise DamagedTreeError("the tree goes on after its last leaf")

    def _short_duals(self, code: int, scale: list[int]) -> PricingStep:
        mask, rows = code >> 1, len(scale) - 1
        on_rows = [self._number() << scale[row] if mask >> row & 1 else 0 for row in range(rows)]
        on_sides, mask = {}, mask >> rows
        within(mask.bit_length(), 2 * MOST_DISJUNCTIONS, "sides in a mask")
        while mask:
            on_sides[(mask & -mask).bit_length() - 1] = self._number() << scale[rows]
            mask &= mask - 1
        return PricingStep(on_rows, on_sides, bool(code & 1))

    def _split(self, frame: Frame) -> SplitStep:
        side, limit = self._number(), self._signed()
        if not frame.number or side > len(frame.sides) + 1:
            raise DamagedTreeError("a split names no disjunction")
        if side >= len(frame.sides):
            within(side // 2 + 1, MOST_DISJUNCTIONS, "disjunctions in a frame")
            disjunction = {unit: entry for unit in frame.units if (entry := self._signed())}
            frame.sides.extend((disjunction, {unit: -entry for unit, entry in disjunction.items()}))
        return SplitStep(side, limit)

    def _number(self) -> int:
        try:
            return next(self._numbers)
        except StopIteration:
            raise DamagedTreeError("the tree ends while a branch is still open") from None

    def _signed(self) -> int:
        number = self._number()
        within(number.bit_length(), SIGNED_BITS, "bits in a number of a split")
        return ~(number >> 1) if number & 1 else number >> 1

    def _exponent(self) -> int:
        return within(self._number(), self._longest, "on the exponent of a dual")


def _decode(data: bytes, longest: int) -> Iterator[int]:
    number = shift = 0
    for byte in data:
        if byte < 128:
            yield number | byte << shift
            number = shift = 0
        else:
            number |= (byte - 128) << shift
            shift += 7
            if shift > longest:
                within(shift, longest, "bits in a number")
    if shift:
        raise DamagedTreeError("the tree ends inside a number")
