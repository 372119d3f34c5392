"""Reading the production sets of a technology file."""

from fractions import Fraction
from pathlib import Path

import pytest

from fdhcg.model.technology import Inequality
from fdhcg.tables.technology.constraints import parse_constraint
from tests.support.files import write
from tests.support.paths import PAPER


def test_constraints_are_parsed():
    first, second = parse_constraint("-1 <= 2*a - `b c`/4 + .5 a <= 3 - -a", ("a", "b c"), "here")
    assert first == Inequality({"a": Fraction(-5, 2), "b c": Fraction(1, 4)}, 1)
    assert second == Inequality({"a": Fraction(3, 2), "b c": Fraction(-1, 4)}, 3)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("variables: {input: 1}", "unbounded: nothing limits 'output'"),
        ("variables: {input: 1, output: 2}, constraints: [output <= input]", "is empty"),
        ("variables: {input: 1, output: integer}, constraints: [2 output = 3]", "is empty"),
        (
            "variables: {input: 1, a: integer, b: integer, c: integer, output: integer}, "
            "constraints: [8 a + 6 b - 9000002 c + 4000006 output = 3000001]",
            "is empty",
        ),
        ("variables: {input: 1, a: integer}, constraints: [2 a = 3]", "is empty"),
        ("variables: {input: 1, output: 1}, constraints: [1e-300 output <= 0]", "is empty"),
        ("variables: {input: 1, a: {}}, constraints: [1e-300 output <= 1e300 a]", "is unbounded"),
        (
            "variables: {input: {max: 1}, output: {max: 1e-300}}, constraints: [input <= 1e300]",
            "output from no input",
        ),
        ("variables: {input: {max: 2}, output: {max: 2}}", "output from no input"),
        ("variables: {input: {min: -1}}", "cannot be negative"),
        ("variables: {input: {mxa: 1}}", "Did you mean 'max'"),
        ("variables: {input: {max: 1e999999999}}", "the limit"),
        ("constraints: [input * output <= 3]", "not linear"),
        ("constraints: [inptu <= 3]", "Did you mean 'input'"),
        ("constraints: [input < 3]", "cannot read"),
        ("constraints: [input / 0 <= 3]", "division by zero"),
        ("constraints: [input + <= 3]", "is missing"),
        ("constraints: [\"open('made', 'w') <= 1\"]", "cannot read"),
    ],
)
def test_a_bad_set_gets_a_clear_error(cli, body, message):
    outcome = cli("score", PAPER, "--technology", write("s.yaml", f"sets: {{s: {{{body}}}}}"))
    assert (outcome.code, [path.name for path in Path().iterdir()]) == (2, ["s.yaml"])
    assert message in outcome.err
