"""Splits the text of an expression into numbers, words, titles, quoted texts and signs."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from fdhcg.tables.expressions.syntax import Wording

KEYWORDS = "and", "or", "not", "in"

# A word may hold points, as R's titles do, and the combining marks of scripts such as Thai.
_IN_WORD = r"[\w.\u0300-\u036f\u0590-\u109f]"
_TOKEN = re.compile(
    r"(?P<date>[0-9]{4}-[0-9]{2}-[0-9]{2}(?![0-9]))"
    rf"|(?P<number>(?>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?))(?!{_IN_WORD})"
    rf"|(?P<word>[^\W\d]{_IN_WORD}*)"
    r"|(?P<title>`(?:[^`]|``)*+`)"
    r"""|(?P<text>'(?:[^']|'')*+'|"(?:[^"]|"")*+")"""
    r"|(?P<sign>[=!<>]=|\*\*|<>|[-+*/()\[\],=<>])"
    r"|(?P<space>\s+)"
)
_THOUSANDS = re.compile(r"(?<=[0-9],)0[0-9]{2}")
_NO_POWERS = "there are no powers. Multiply instead."
_HINTS = {
    "&": "write 'and' for &.",
    "|": "write 'or' for |.",
    "!": "write 'not' for !.",
    "~": "write 'not' for ~.",
    "<>": "write != for <>.",
    "^": _NO_POWERS,
    "**": _NO_POWERS,
    "`": "this backtick is never closed.",
    **dict.fromkeys("'\"", "this quote is never closed."),
    **dict.fromkeys("\u2018\u2019\u201c\u201d\u201e", "text goes in straight quotes, as 'north'."),
}


class Token(NamedTuple):
    """`kind` is "number", "word", "title", "text" or "end", or else the sign or keyword itself."""

    at: int
    kind: str
    value: str


def tokens_of(wording: Wording, start: int = 0) -> Iterator[Token]:
    """Give the tokens from `start` on, without their quotes, and then one of the kind "end"."""
    text, at = wording.text, start
    while at < len(text):
        found = _TOKEN.match(text, at)
        if found is None or found[0] in _HINTS:
            raise wording.error(at, _why_no_token(found[0] if found else text[at]))
        kind, value = str(found.lastgroup), found[0]
        if kind == "date":
            raise wording.error(at, f"a date goes in quotes, as '{value}'.")
        if kind == "number" and _THOUSANDS.match(text, at):
            raise wording.error(at, "write a number without thousands marks, as 12000.")
        if kind in ("title", "text"):
            yield Token(at, kind, value[1:-1].replace(2 * value[0], value[0]))
        elif kind == "sign" or value.lower() in KEYWORDS:
            yield Token(at, value.lower(), value)
        elif kind != "space":
            yield Token(at, kind, value)
        at = found.end()
    yield Token(len(text), "end", "")


def _why_no_token(text: str) -> str:
    if text.isdigit():
        return "this is no number. Text goes in quotes, and a title like this in backticks."
    return _HINTS.get(text) or f"{text!r} has no meaning here. A title with it goes in backticks."
