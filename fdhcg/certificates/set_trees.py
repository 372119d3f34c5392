"""Writes and reads the steps of a tree over production sets (docs/certificates/production-sets.md).

Reading holds one step at a time, and refuses whatever is beyond the limits of the format.
"""

import re
from collections.abc import Iterator

STEP_BYTES = 2**22
HEX_DIGITS = 2**15
TREE_DEPTH = 10_000
PRICING_DEPTH = 100_000

SetStep = tuple[str, list[int]]

_LINE = re.compile(rb"[a-z]{1,8}(?: -?[0-9a-f]{1,%d}+)*+\n" % HEX_DIGITS)


def encode_step(word: str, *numbers: int) -> bytes:
    """Return one step as a line: its word, and then its numbers in hexadecimal."""
    return " ".join([word, *(f"{number:x}" for number in numbers)]).encode() + b"\n"


def read_steps(tree: bytes | memoryview) -> Iterator[SetStep]:
    """Yield each step as its word and its numbers. Raise ValueError where the tree is damaged."""
    position = 0
    while position < len(tree):
        if not (line := _LINE.match(tree, position, position + STEP_BYTES)):
            raise ValueError(
                f"a step must be a line of at most {STEP_BYTES:,} bytes: a word, then numbers of "
                f"at most {HEX_DIGITS:,} hexadecimal digits"
            )
        position = line.end()
        word, *numbers = bytes(line[0]).split()
        yield word.decode(), [int(number, 16) for number in numbers]
