"""Parses formulas and conditions, by recursive descent. docs/preparing.md has the grammar."""

import re
from collections.abc import Callable
from decimal import Decimal
from itertools import pairwise

from fdhcg.model.errors import FdhcgError
from fdhcg.tables.expressions.syntax import (
    Call,
    Chain,
    Column,
    Comparison,
    Condition,
    Expression,
    Formula,
    Junction,
    Membership,
    Negation,
    Node,
    Number,
    Step,
    Text,
    Wording,
)
from fdhcg.tables.expressions.tokens import Token, tokens_of
from fdhcg.tables.notation.numbers import Unreadable, read_number

MOST_CHARACTERS = 5_000
MOST_NESTING = 20

_COMPARISONS = "=", "==", "!=", "<", "<=", ">", ">="
_FUNCTIONS = "min", "max", "log"
_CLOSING = {"(": ")", "[": "]"}
_NAME = re.compile(r"(?:`[^`]*+`|[^`=])*+(?==)")


def parse_definition(text: str) -> tuple[str, Expression]:
    """Parse the NAME=FORMULA of --define into the new column's title and its formula."""
    wording = _within_length(Wording("--define", text))
    found = _NAME.match(text)
    title = " ".join(found[0].replace("`", "").split()) if found else ""
    if not found or not title or title[-1] in "<>!":
        raise FdhcgError(f"{wording}: write a name, = and a formula, as in totex=opex+capex.")
    parser = _Parser(wording, found.end() + 1)
    root = parser.formula(parser.whole())
    return title, Expression(wording, root, tuple(parser.mentions), parser.divides_by_column)


def parse_condition(flag: str, text: str) -> Expression:
    """Parse the text of an option such as --where."""
    wording = _within_length(Wording(flag, text))
    parser = _Parser(wording, 0)
    return Expression(wording, parser.condition(parser.whole()), tuple(parser.mentions))


def _within_length(wording: Wording) -> Wording:
    if len(wording.text) > MOST_CHARACTERS:
        raise FdhcgError(f"{wording}: longer than {MOST_CHARACTERS:,} characters, the limit.")
    return wording


class _Parser:
    """Each method parses one level of precedence, from `or` down to a single value."""

    def __init__(self, wording: Wording, start: int) -> None:
        self._wording, self._tokens = wording, tokens_of(wording, start)
        self._next = next(self._tokens)
        self._depth = 0
        self.mentions: list[Column] = []
        self.divides_by_column = False

    def whole(self) -> Node:
        node = self._disjunction()
        if self._next.kind != "end":
            raise self._unexpected("an operator or the end")
        return node

    def formula(self, node: Node) -> Formula:
        """Refuse a part that gives no number."""
        if isinstance(node, Formula):
            return node
        what = f"the text {node.value!r}" if isinstance(node, Text) else "a condition"
        hint = " A title goes in backticks." if isinstance(node, Text) else ""
        raise self._wording.error(node.at, f"a number is needed here, but this is {what}.{hint}")

    def condition(self, node: Node) -> Condition:
        """Refuse a part that is neither true nor false."""
        if isinstance(node, Condition):
            return node
        raise self._wording.error(
            node.at, "a comparison is needed here, such as year >= 2019 or listed == 'True'."
        )

    def _take(self, *kinds: str) -> Token | None:
        """Move past the next token and give it, if it is of one of these kinds."""
        if self._next.kind not in kinds:
            return None
        token, self._next = self._next, next(self._tokens)
        return token

    def _require(self, kind: str) -> None:
        if not self._take(kind):
            raise self._unexpected(repr(kind))

    def _unexpected(self, expected: str) -> FdhcgError:
        token, hint = self._next, ""
        found = "the end" if token.kind == "end" else repr(token.value[:40])
        if token.kind == ",":
            hint = " Write numbers with a decimal point, and without thousands marks."
        elif token.kind in ("word", "number", "(", "in", "and", "or"):
            hint = " A title that is not one word goes in backticks, as `total cost`."
        return self._wording.error(token.at, f"expected {expected}, but found {found}.{hint}")

    def _nested(self, opening: Token, parse: Callable[[], Node]) -> Node:
        self._depth += 1
        if self._depth > MOST_NESTING:
            raise self._wording.error(
                opening.at, f"nested more than {MOST_NESTING} deep, the limit."
            )
        node = parse()
        self._depth -= 1
        return node

    def _disjunction(self) -> Node:
        return self._junction("or", self._conjunction)

    def _conjunction(self) -> Node:
        return self._junction("and", self._negation)

    def _junction(self, word: str, parse: Callable[[], Node]) -> Node:
        parts = [parse()]
        while self._take(word):
            parts.append(parse())
        if not parts[1:]:
            return parts[0]
        return Junction(parts[0].at, word, tuple(map(self.condition, parts)))

    def _negation(self) -> Node:
        if token := self._take("not"):
            return Negation(token.at, self.condition(self._nested(token, self._negation)))
        return self._comparison()

    def _comparison(self) -> Node:
        sides, signs = [self._sum()], []
        if token := self._take("not"):
            self._require("in")
            return Negation(token.at, self._membership(token, sides[0]))
        if token := self._take("in"):
            return self._membership(token, sides[0])
        while sign := self._take(*_COMPARISONS):
            signs.append(sign)
            sides.append(self._sum())
        if not signs:
            return sides[0]
        # As in mathematics, 2019 <= year <= 2021 is two comparisons.
        parts = tuple(map(self._compared, signs, pairwise(sides)))
        return Junction(parts[0].at, "and", parts) if parts[1:] else parts[0]

    def _compared(self, sign: Token, sides: tuple[Node, Node]) -> Comparison:
        left, right = (side if isinstance(side, Text) else self.formula(side) for side in sides)
        if isinstance(left, Text) and isinstance(right, Text):
            raise self._wording.error(
                sign.at, "this compares two quoted texts. A title goes in backticks."
            )
        for text, other in ((left, right), (right, left)):
            if isinstance(text, Text) and not isinstance(other, Column):
                raise self._text_with_number(sign.at, text)
        return Comparison(sign.at, "==" if sign.kind == "=" else sign.kind, left, right)

    def _text_with_number(self, at: int, text: Text) -> FdhcgError:
        return self._wording.error(
            at, f"this compares the text {text.value!r} with a number. A title goes in backticks."
        )

    def _membership(self, token: Token, subject: Node) -> Membership:
        if not (opening := self._take(*_CLOSING)):
            raise self._unexpected("a list in brackets")
        closing, choices = _CLOSING[opening.kind], [self._choice()]
        while self._take(",") and self._next.kind != closing:
            choices.append(self._choice())
        self._require(closing)
        texts = [choice for choice in choices if isinstance(choice, Text)]
        if texts and (len(texts) < len(choices) or isinstance(subject, Number | Chain | Call)):
            raise self._text_with_number(texts[0].at, texts[0])
        return Membership(token.at, self.formula(subject), tuple(choices))

    def _choice(self) -> Number | Text:
        if token := self._take("text"):
            return Text(token.at, token.value)
        sign = self._take("-", "+")
        if token := self._take("number"):
            return self._number(token.at, (sign.kind if sign else "") + token.value)
        raise self._wording.error(self._next.at, "a list holds numbers, or texts in quotes.")

    def _sum(self) -> Node:
        return self._chain(("+", "-"), self._product)

    def _product(self) -> Node:
        return self._chain(("*", "/"), self._signed)

    def _chain(self, operators: tuple[str, str], parse: Callable[[], Node]) -> Node:
        first, steps = parse(), []
        while token := self._take(*operators):
            steps.append(Step(token.at, token.kind, self.formula(parse())))
            if token.kind == "/" and self.mentions and self.mentions[-1].at > token.at:
                self.divides_by_column = True
        return Chain(first.at, self.formula(first), tuple(steps)) if steps else first

    def _signed(self) -> Node:
        if not (sign := self._take("-", "+")):
            return self._value()
        step = Step(sign.at, sign.kind, self.formula(self._nested(sign, self._signed)))
        return Chain(sign.at, Number(sign.at, Decimal(0)), (step,))

    def _value(self) -> Node:
        if not (token := self._take("number", "text", "title", "word", "(")):
            raise self._unexpected("a number, a column or a bracket")
        if token.kind == "number":
            return self._number(token.at, token.value)
        if token.kind == "text":
            return Text(token.at, token.value)
        if token.kind == "(":
            inside = self._nested(token, self._disjunction)
            self._require(")")
            return inside
        if token.kind == "word" and self._take("("):
            return self._call(token)
        self.mentions.append(Column(token.at, token.value))
        return self.mentions[-1]

    def _number(self, at: int, text: str) -> Number:
        value = read_number(text, "point", signed=True)
        if isinstance(value, Unreadable):
            raise self._wording.error(at, f"this number is {value.reason}.")
        return Number(at, value)

    def _call(self, name: Token) -> Call:
        function = name.value.lower()
        if function not in _FUNCTIONS:
            raise self._wording.error(
                name.at,
                f"there is no function {name.value!r}, only min, max and log. A title with "
                "brackets goes in backticks.",
            )
        arguments = [self._nested(name, self._disjunction)]
        while self._take(","):
            arguments.append(self._nested(name, self._disjunction))
        self._require(")")
        if (function == "log") != (len(arguments) == 1):
            count = "one number" if function == "log" else "two or more numbers of the same row"
            raise self._wording.error(name.at, f"{function} takes {count}.")
        return Call(name.at, function, tuple(map(self.formula, arguments)))
