"""The parts of a parsed expression. Each has the position `at` of its text, counted from 0."""

from decimal import Decimal
from typing import NamedTuple

from fdhcg.model.errors import FdhcgError

_MOST_SHOWN = 200


class Wording(NamedTuple):
    """An option's flag and its text as the user typed it, for messages."""

    flag: str
    text: str

    def __str__(self) -> str:
        text = "".join(each if each.isprintable() else " " for each in self.text[:_MOST_SHOWN])
        return f"{self.flag} {text}{'...' if self.text[_MOST_SHOWN:] else ''}"

    def place(self, at: int) -> str:
        return f"{self}, at character {at + 1}"

    def error(self, at: int, cause: str) -> FdhcgError:
        return FdhcgError(f"{self.place(at)}: {cause}")


class Number(NamedTuple):
    at: int
    value: Decimal


class Text(NamedTuple):
    at: int
    value: str


class Column(NamedTuple):
    at: int
    title: str


class Step(NamedTuple):
    """One of + - * / and the formula to its right."""

    at: int
    operator: str
    operand: "Formula"


class Chain(NamedTuple):
    """A sum or a product, worked out from left to right. It is flat, however long it is."""

    at: int
    first: "Formula"
    steps: tuple[Step, ...]


class Call(NamedTuple):
    at: int
    function: str
    arguments: tuple["Formula", ...]


class Comparison(NamedTuple):
    at: int
    operator: str
    left: "Formula | Text"
    right: "Formula | Text"


class Membership(NamedTuple):
    """The test `subject in (choices)`. The choices are all numbers, or all texts."""

    at: int
    subject: "Formula"
    choices: tuple[Number | Text, ...]


class Negation(NamedTuple):
    at: int
    condition: "Condition"


class Junction(NamedTuple):
    """Conditions that are joined by one `word`, which is "and" or "or"."""

    at: int
    word: str
    conditions: tuple["Condition", ...]


Formula = Number | Column | Chain | Call
Condition = Comparison | Membership | Negation | Junction
Node = Formula | Condition | Text


class Expression(NamedTuple):
    """A parsed option, with every mention of a column in it."""

    wording: Wording
    root: Formula | Condition
    mentions: tuple[Column, ...]
    divides_by_column: bool = False
