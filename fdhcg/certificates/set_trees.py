"""Writes and reads the steps of a tree over production sets (docs/certificates-production-sets.md).

Reading holds one step at a time, and refuses whatever is beyond the limits of the format.
"""

import json
import re
from collections.abc import Iterator
from typing import Any

STEP_BYTES = 2**22
HEX_DIGITS = 2**15
FORMAT_1_DIGITS = 4300
TREE_DEPTH = 10_000
PRICING_DEPTH = 100_000

SetStep = tuple[str, list[int]]

_LINE = re.compile(rb"[a-z]{1,8}(?: -?[0-9a-f]{1,%d}+)*+\n" % HEX_DIGITS)
_OBJECT = re.compile(rb"\s*+(\{[^{}]{0,%d}+\})\s*+([,\]])" % STEP_BYTES)
_GAIN = re.compile(r"(-?[0-9]+)(?:/([0-9]+))?")


def encode_step(word: str, *numbers: int) -> bytes:
    return " ".join([word, *(f"{number:x}" for number in numbers)]).encode() + b"\n"


def is_format_1(tree: bytes | memoryview) -> bool:
    return tree[:1] == b"["


def read_steps(tree: bytes | memoryview) -> Iterator[SetStep]:
    """Raises ValueError where the tree is damaged."""
    return _read_format_1(tree) if is_format_1(tree) else _read_lines(tree)


def _read_lines(tree: bytes | memoryview) -> Iterator[SetStep]:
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


def _read_format_1(tree: bytes | memoryview) -> Iterator[SetStep]:
    position, separator = 1, b","
    while separator == b",":
        if not (found := _OBJECT.match(tree, position)):
            raise ValueError(f"a step must be a JSON object of at most {STEP_BYTES:,} bytes")
        position, separator = found.end(), bytes(found[2])
        try:
            yield _translate(json.loads(bytes(found[1]), parse_int=_decimal))
        except (KeyError, TypeError, RecursionError):
            raise ValueError("a step is neither a branch nor a leaf") from None
    if position < len(tree):
        raise ValueError("something follows the list of steps")


def _translate(fields: dict[str, Any]) -> SetStep:
    """Only a pricing proof needs to know a branch's box, and format 1 has none."""
    step: SetStep
    if "prices" in fields:
        if not (gain := _GAIN.fullmatch(fields["gain"])):
            raise TypeError
        step = "terminal", [*map(_decimal, gain.groups("1")), *fields["prices"]]
    elif "unit" in fields:
        step = "unit", [fields["unit"], fields["at_most"]]
    else:
        step = "box", [fields["set"], fields["at_most"]]
    if any(type(number) is not int for number in step[1]):
        raise TypeError
    return step


def _decimal(digits: str) -> int:
    if len(digits.lstrip("-")) > FORMAT_1_DIGITS:
        raise ValueError(f"a number has more than {FORMAT_1_DIGITS:,} digits")
    return int(digits)
