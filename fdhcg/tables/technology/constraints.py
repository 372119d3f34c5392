"""Parses linear constraints such as `3 a + 2*b <= 10 - c`. Nothing is evaluated as code."""

import re
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from fdhcg.model.errors import FdhcgError, suggestion
from fdhcg.model.technology import Inequality
from fdhcg.tables.notation.numbers import read_number

_TOKEN = re.compile(
    r"\s*(?:(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    r"|(?P<name>[^\W\d]\w*|`[^`]+`)|(?P<relation><=|>=|==?|≤|≥)|(?P<operator>[-+*/]))"
)
_CONSTANT = ""

NamedTerms = dict[str, Fraction]


def parse_number(text: str, place: str) -> Fraction:
    """Read a number with a decimal point, or refuse it in a message that starts with `place`."""
    number = read_number(text.strip(), "point", signed=True)
    if not isinstance(number, Decimal) or "," in text:
        reason = "not a plain number" if isinstance(number, Decimal) else number.reason
        raise FdhcgError(f"{place}: {text[:40]!r} is {reason}.")
    return Fraction(number)


def parse_constraint(text: str, variables: tuple[str, ...], place: str) -> list[Inequality]:
    """Turn a constraint on these variables into inequalities of the form terms <= limit.

    A chain such as `1 <= a <= 5` gives two, and so does an equation.
    """
    place = f"{place} ({text[:60]!r})"
    sides: list[list[tuple[str, str]]] = [[]]
    relations = []
    position, text = 0, text.rstrip()
    while position < len(text):
        token = _TOKEN.match(text, position)
        if token is None or token.lastgroup is None:
            raise FdhcgError(
                f"{place}: cannot read {text[position:].strip()[:20]!r}. A constraint has numbers, "
                "variables, + - * / and one of <=, >= or =."
            )
        position = token.end()
        if token.lastgroup == "relation":
            relations.append(token["relation"])
            sides.append([])
        else:
            sides[-1].append((token.lastgroup, token[token.lastgroup]))
    if not relations:
        raise FdhcgError(f"{place}: a constraint needs <=, >= or =.")
    expressions = [_read_sum(side, variables, place) for side in sides]
    inequalities = []
    for relation, (left, right) in zip(relations, pairwise(expressions), strict=True):
        if relation not in (">=", "≥"):
            inequalities.append(_at_most(left, right))
        if relation not in ("<=", "≤"):
            inequalities.append(_at_most(right, left))
    return inequalities


def _at_most(left: NamedTerms, right: NamedTerms) -> Inequality:
    terms = {name: left.get(name, Fraction(0)) - right.get(name, 0) for name in left | right}
    limit = -terms.pop(_CONSTANT, Fraction(0))
    return Inequality({name: a for name, a in terms.items() if a}, limit)


def _read_sum(tokens: list[tuple[str, str]], variables: tuple[str, ...], place: str) -> NamedTerms:
    """Add up one side of a constraint, into a coefficient for each variable and a constant."""
    terms: NamedTerms = {}
    factor, variable, before = Fraction(1), _CONSTANT, "start"
    for kind, text in [*tokens, ("end", "")]:
        complete = before in ("number", "name")
        if kind == "end" or text in ("+", "-"):
            if complete:
                terms[variable] = terms.get(variable, Fraction(0)) + factor
                factor, variable = Fraction(1), _CONSTANT
            elif kind == "end" or before in ("*", "/"):
                raise FdhcgError(f"{place}: a number or a variable is missing.")
            factor *= -1 if text == "-" else 1
        elif (kind == "operator" and not complete) or (kind == "number" and complete):
            raise FdhcgError(f"{place}: {text!r} is out of place.")
        elif kind == "number":
            number = parse_number(text, place)
            if before == "/" and not number:
                raise FdhcgError(f"{place}: division by zero.")
            factor = factor / number if before == "/" else factor * number
        elif kind == "name":
            if variable or before == "/":
                raise FdhcgError(f"{place}: not linear at {text!r}.")
            variable = text.strip("`")
            if variable not in variables:
                raise FdhcgError(
                    f"{place}: {variable!r} is neither a column nor listed under variables."
                    + suggestion(variable, variables)
                )
        before = text if kind == "operator" else kind
    return terms
