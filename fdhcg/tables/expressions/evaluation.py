"""Works out an expression for many rows at once.

A row in which it has no value gets a Failure, and the other rows go on. A failure does not count
where the rest of a condition decides: `b != 0 and a / b > 2` is false if b is 0, in either order.
"""

import operator
import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any, NamedTuple, Protocol

from fdhcg.model.errors import FdhcgError
from fdhcg.tables import limits
from fdhcg.tables.expressions import arithmetic
from fdhcg.tables.expressions.arithmetic import ONE, Quotients, TooLongError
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
    Number,
    Text,
)
from fdhcg.tables.notation.numbers import BEYOND_LIMIT, looks_numeric
from fdhcg.tables.sheet import RawCell

INNER_LOG_DIGITS = 40  # A log that is worked with further has this many, so that its result has 15.

_TESTS: dict[str, Callable[[Any, Any], bool]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_ISO_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}(?:[ T][0-9]{2}:[0-9:.]+)?")
_YEAR_FIRST = re.compile(r"\D*(?:\d+\D*|\d{4}\D.*)")
_DIGIT = re.compile(r"\d")


class Failure(NamedTuple):
    """Why an expression has no value in a row. The fields are those of a `faults.Fault`."""

    what: str
    column: str | None = None
    value: RawCell | None = None
    advice: str | None = None


Failures = dict[int, Failure]  # The keys are rows.
Rows = Sequence[int]


class Cells(Protocol):
    """What an expression needs to know of the table. Rows are given by their positions."""

    def numbers(self, column: Column, rows: Rows) -> tuple[Sequence[Decimal], Failures]:
        """Give a column's numbers, with any number for a cell that fails."""

    def texts(self, column: Column, rows: Rows) -> Sequence[str]: ...

    def holds_text(self, column: Column) -> bool: ...

    def check_texts(self, column: Column, texts: Sequence[Text]) -> None:
        """Refuse, or warn of, quoted texts that make no sense beside this column."""

    def refusal(self, row: int, cause: str) -> FdhcgError: ...


def results_of(expression: Expression, cells: Cells, rows: Rows) -> tuple[list[Decimal], Failures]:
    """Give a formula's rounded result for each row. That of a row that fails means nothing."""
    root, evaluator = expression.root, _Evaluator(expression, cells, rows)
    assert isinstance(root, Formula)
    if isinstance(root, Call) and root.function == "log":
        exact = evaluator.logarithms(root, arithmetic.RESULT_DIGITS)
    else:
        exact = evaluator.values(root)
    results = [arithmetic.rounded(*pair) for pair in exact.pairs()]
    beyond = [at for at, each in enumerate(results) if abs(each.adjusted()) > limits.EXPONENT]
    evaluator.fail(beyond, root.at, f"the result is {BEYOND_LIMIT.reason}")
    for at in beyond:
        results[at] = ONE
    return results, evaluator.failures


def truths_of(expression: Expression, cells: Cells, rows: Rows) -> tuple[list[bool], Failures]:
    """Tell whether each row meets a condition. The answer for a row that fails means nothing."""
    assert isinstance(expression.root, Condition)
    evaluator = _Evaluator(expression, cells, rows)
    return evaluator.truths(expression.root), evaluator.failures


class _Evaluator:
    """Works out the parts of one expression in these `rows`, and keeps each row's first failure."""

    def __init__(self, expression: Expression, cells: Cells, rows: Rows) -> None:
        self._expression, self._cells, self._rows = expression, cells, rows
        self.failures: Failures = {}

    def fail(self, positions: Sequence[int], at: int, cause: str) -> None:
        """Give a failure to the rows at these positions, for the part of the text `at`."""
        if positions:
            failure = Failure(f"{cause} ({self._expression.wording.place(at)})")
            for position in positions:
                self.failures.setdefault(self._rows[position], failure)

    def values(self, node: Formula) -> Quotients:
        if isinstance(node, Number):
            return Quotients([node.value] * len(self._rows))
        if isinstance(node, Column):
            numbers, failures = self._cells.numbers(node, self._rows)
            self.failures = failures | self.failures
            return Quotients(numbers)
        if isinstance(node, Chain):
            result = self.values(node.first)
            for step in node.steps:
                result = self._combine(step.at, step.operator, result, self.values(step.operand))
            return result
        if node.function == "log":
            return self.logarithms(node, INNER_LOG_DIGITS)
        result = self.values(node.arguments[0])
        for argument in node.arguments[1:]:
            result = self._combine(node.at, node.function, result, self.values(argument))
        return result

    def _combine(self, at: int, sign: str, left: Quotients, right: Quotients) -> Quotients:
        if sign == "/" and not all(right.numerators):
            self.fail([k for k, n in enumerate(right.numerators) if not n], at, "division by 0")
            right = Quotients([n or ONE for n in right.numerators], right.denominators)
        try:
            return arithmetic.combine(sign, left, right)
        except TooLongError as error:
            raise self._too_long(at, error) from None

    def _too_long(self, at: int, error: TooLongError) -> FdhcgError:
        return self._cells.refusal(
            self._rows[error.position],
            f"an exact value needs more than {arithmetic.MOST_WORKING_DIGITS:,} digits, the limit "
            f"({self._expression.wording.place(at)}). Work it out in several steps of --define.",
        )

    def logarithms(self, call: Call, digits: int) -> Quotients:
        pairs = self.values(call.arguments[0]).pairs()
        self.fail([k for k, (n, _) in enumerate(pairs) if n == 0], call.at, "the log of 0")
        negative = [k for k, (n, _) in enumerate(pairs) if n < 0]
        self.fail(negative, call.at, "the log of a negative number")
        logs = {pair: arithmetic.logarithm(*pair, digits) for pair in set(pairs) if pair[0] > 0}
        return Quotients([logs.get(pair, ONE) for pair in pairs])

    def truths(self, node: Condition) -> list[bool]:
        if isinstance(node, Negation):
            return list(map(operator.not_, self.truths(node.condition)))
        if isinstance(node, Junction):
            return self._junction(node)
        if isinstance(node, Membership):
            return self._membership(node)
        left, right = node.left, node.right
        if isinstance(left, Text) or isinstance(right, Text) or self._are_texts(left, right):
            return self._text_comparison(node)
        try:
            sides = arithmetic.comparable(self.values(left), self.values(right))
        except TooLongError as error:
            raise self._too_long(node.at, error) from None
        return list(map(_TESTS[node.operator], *sides))

    def _are_texts(self, *sides: Formula) -> bool:
        return all(isinstance(side, Column) and self._cells.holds_text(side) for side in sides)

    def _junction(self, node: Junction) -> list[bool]:
        """Try each condition on the rows that are still undecided."""
        deciding, undecided, failures = node.word == "or", self._rows, Failures()
        for condition in node.conditions:
            part = _Evaluator(self._expression, self._cells, undecided)
            answers = zip(undecided, part.truths(condition), strict=True)
            undecided = [row for row, met in answers if met != deciding or row in part.failures]
            failures = part.failures | failures
        left = set(undecided)
        self.failures |= {row: failure for row, failure in failures.items() if row in left}
        return [(row in left) != deciding for row in self._rows]

    def _membership(self, node: Membership) -> list[bool]:
        choices = {choice.value for choice in node.choices}
        if texts := [choice for choice in node.choices if isinstance(choice, Text)]:
            assert isinstance(node.subject, Column)
            self._cells.check_texts(node.subject, texts)
            return [text in choices for text in self._cells.texts(node.subject, self._rows)]
        values = self.values(node.subject)
        if values.denominators is None:
            return [value in choices for value in values.numerators]
        return [arithmetic.as_decimal(*pair) in choices for pair in values.pairs()]

    def _text_comparison(self, node: Comparison) -> list[bool]:
        sides, is_order = (node.left, node.right), node.operator not in ("==", "!=")
        columns = [side for side in sides if isinstance(side, Column)]
        if not is_order:
            self._cells.check_texts(columns[0], [side for side in sides if isinstance(side, Text)])
        left, right = map(self._texts, sides)
        if not is_order:
            return list(map(_TESTS[node.operator], left, right))
        pairs = list(zip(left, right, strict=True))
        causes = {pair: _why_unordered(*pair) for pair in set(pairs)}
        for position, pair in enumerate(pairs):
            if cause := causes[pair]:
                self.fail([position], node.at, cause)
        answers = {pair: _TESTS[node.operator](*map(_sorting_key, pair)) for pair in causes}
        return [answers[pair] for pair in pairs]

    def _texts(self, side: Formula | Text) -> Sequence[str]:
        if isinstance(side, Text):
            return [side.value] * len(self._rows)
        assert isinstance(side, Column)
        return self._cells.texts(side, self._rows)


def _sorting_key(text: str) -> str:
    """Spell a date so that midnight is one moment, however it was written."""
    if not _ISO_DATE.fullmatch(text):
        return text.casefold()
    return re.sub(r"\D", "", text).ljust(30, "0")


def _why_unordered(left: str, right: str) -> str | None:
    """Say why the order of two texts would mislead, as that of 31/01/2020 and 01/02/2020 would."""
    if not (left and right):
        return "a blank has no place in an order"
    if looks_numeric(left) or looks_numeric(right):
        return f"{left[:40]!r} and {right[:40]!r} are compared as text, but one is a number"
    if not _DIGIT.search(left + right) or all(map(_ISO_DATE.fullmatch, (left, right))):
        return None
    if _DIGIT.sub("0", left) == _DIGIT.sub("0", right) and _YEAR_FIRST.fullmatch(left):
        return None
    return (
        f"{left[:40]!r} and {right[:40]!r} cannot be put in order, unless both are written alike "
        "with the year first, as 2024-03-31 or 2024Q1"
    )
