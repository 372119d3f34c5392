"""What a certificate of format 1 proves, where that is less than today's."""

import json
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from fdhcg.certificates.set_trees import STEP_BYTES, SetStep
from fdhcg.checker.claims import Claims
from fdhcg.checker.plain.checks import Cover
from fdhcg.checker.production_sets.pricing_proofs import PricingChecker
from fdhcg.checker.production_sets.replay import SetChecker
from fdhcg.checker.scaling import Sides, WholeRows
from fdhcg.model.answer import Answer, DualAnswer
from fdhcg.model.question import Question

DIGITS = 4300
_OBJECT = re.compile(rb"\s*+(\{[^{}]{0,%d}+\})\s*+([,\]])" % STEP_BYTES)
_GAIN = re.compile(r"(-?[0-9]+)(?:/([0-9]+))?")


class ClaimsV1(Claims):
    """Checks the answers of a report of format 1, by the rules of that format."""

    def _refuted_bound(
        self, question: Question, answer: Answer, rows: WholeRows, sides: Sides
    ) -> Fraction | None:
        """Return the bound that the tree must prove.

        An infeasible answer of format 1 states none, so the ceiling that it implied is computed.
        """
        if answer.status != "infeasible":
            return answer.bound
        if any(sides.direction[rows.inputs :]):
            return Fraction(1)
        most_copies = -sum(sides.limits[rows.inputs :])
        return Fraction(most_copies * max(self.scaling.largest[: rows.inputs]) + 1)

    def _check_linear(
        self, question: Question, answer: Answer, rows: WholeRows, sides: Sides, cover: Cover
    ) -> Answer:
        """Check only that the duals are feasible, since format 1 stored no portfolio with them.

        An answer without duals is taken to mean that none exist.
        """
        if not isinstance(answer, DualAnswer):
            return Answer("infeasible")
        return self._check_duals(question, answer, rows, sides, cover)

    @cached_property
    def _sets(self) -> SetChecker:
        table = self.study.table
        return SetCheckerV1(
            self.study.technology, table.variables, self.scaling.steps, table.capped
        )


class SetCheckerV1(SetChecker):
    """Checks a tree over production sets, which format 1 may have stored as a JSON list."""

    def read(self, tree: bytes | memoryview) -> tuple[Iterator[SetStep], Sequence[PricingChecker]]:
        """Return the tree's steps and pricing checkers. A JSON list has no proofs of pricing."""
        return (_read_steps(tree), []) if tree[:1] == b"[" else super().read(tree)


def _read_steps(tree: bytes | memoryview) -> Iterator[SetStep]:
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
    """Turn a JSON step into today's form.

    A branch on a box comes without its ranges. Only a pricing proof needs them, and format 1 has no
    such proofs.
    """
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
    if len(digits.lstrip("-")) > DIGITS:
        raise ValueError(f"a number has more than {DIGITS:,} digits")
    return int(digits)
