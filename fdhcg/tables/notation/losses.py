"""Accountants' ways of writing a negative number, such as (15.2), -$15.20 and 15,2-."""

import re

from fdhcg.tables.sheet import half_width

CURRENCIES = "$€£¥₹"

_DASHES = "-\u2010\u2011\u2012\u2013\u2014\u2212"
_TRIANGLES = "△▲"  # in Japanese accounts
_SIGNS = {
    *(("(", ")"), ("<", ">")),
    *((sign, "") for sign in _DASHES + _TRIANGLES),
    *(("", dash) for dash in _DASHES),
}
# The amount ends in a digit, since 15,- is a round 15 and no loss. (000) means thousands.
_SIGNED = re.compile(
    rf"(?P<outer_currency>[{CURRENCIES}]?+)\s*+(?P<opening>[{_DASHES}(<{_TRIANGLES}]?+)\s*+"
    rf"(?P<currency>[{CURRENCIES}]?+)\s*+"
    r"(?P<amount>(?!0\d)[.,]?\d(?:[.,'\u2019\s]?\d)*+(?:[eE][+-]?\d++)?+)\s*+"
    rf"(?P<unit>[{CURRENCIES}%]?+)\s*+(?P<closing>[{_DASHES})>]?+)\s*+"
    rf"(?P<outer_unit>[{CURRENCIES}%]?+)"
)
_ANY_SIGN = re.compile(
    rf"[(<（＜－{_DASHES[1:]}{_TRIANGLES}]|-(?![\d.,])"  # a plain minus needs no rewriting
)


def may_hold_losses(text: str) -> bool:
    """A quick test, for the joined cells of a whole column."""
    return _ANY_SIGN.search(text) is not None


def with_plain_minus(text: str) -> str:
    """A loss with a minus before its digits, so ($1,200) gives $-1,200. Other text is unchanged."""
    found = _SIGNED.fullmatch(half_width(text)) if may_hold_losses(text) else None
    if not found or (found["opening"], found["closing"]) not in _SIGNS:
        return text
    return found.expand(r"\g<outer_currency>\g<currency>-\g<amount>\g<unit>\g<outer_unit>")
