"""The grammar, the arithmetic and the limits of formulas and conditions."""

import random
import subprocess
import sys
from decimal import Context, Decimal

import pytest

from fdhcg import FdhcgError
from tests.support.files import write
from tests.support.reading import read, refusal, warnings_of

TABLE = """dmu,(I)a,(O)b,c,total cost,region,date,listed,code
p,6,4,0,1.5,north,2020-01-31,True,007
q,1,3,-2,2.5,south,2020-02-01 00:00:00,False,7
r,2,8,5,3.5,O'Hare,2021-01-01T10:00,True,12
"""


def first_result(formula):
    return read(TABLE, define=(f"z={formula}",), keep=("z",)).copied["z"][0]


@pytest.mark.parametrize(
    ("formula", "result"),
    [
        ("a+b*2", "14"),
        ("(a+b)*2", "20"),
        ("a-b-1", "1"),
        ("a/b/3", "0.5"),
        ("-a*-b", "24"),
        ("a/-b", "-1.5"),
        ("0.1+0.2", "0.3"),
        ("1/3*3", "1"),
        ("b/a", "0.666666666666667"),
        ("a*1e3", "6000"),
        ("1234567890123456789", "1234567890123460000"),
        ("1.000000000000005", "1"),
        ("1.000000000000015", "1.00000000000002"),
        ("1e300+a-1e300", "6"),
        ("min(a, b, 9/2)", "4"),
        ("MAX(1/-3, -1/2)", "-0.333333333333333"),
        ("log(10)", "2.30258509299405"),
        ("log(a/a)", "0"),
        ("log(1000)/log(10)", "3"),
        ("log(1+1/3e40)", "3.33333333333333E-41"),
        ("`total cost`*2", "3"),
        ("`(I)a`+A+`TOTAL  cost`", "13.5"),
        ("+".join(["a"] * 2000), "12000"),
    ],
    ids=lambda text: text[:24],
)
def test_formulas(formula, result):
    assert first_result(formula) == result


def test_logs_of_quotients_are_correctly_rounded():
    chance, wide = random.Random(1), Context(prec=80)
    pairs = [(chance.randint(1, 10**9), chance.randint(1, 10**9)) for _ in range(100)]
    text = "x,y\n" + "".join(f"{x},{y}\n" for x, y in pairs)
    found = read(text, define=("z=log(x/y)",), keep=("z",)).copied["z"]
    expected = [Context(prec=15).subtract(wide.ln(x), wide.ln(y)) for x, y in pairs]
    assert list(map(Decimal, found)) == expected


@pytest.mark.parametrize(
    ("condition", "names"),
    [
        ("a = 6", "p"),
        ("a == 6.0 or b != 3 and c > 0", "pr"),
        ("not a >= 2", "q"),
        ("1 < a <= 2", "r"),
        ("a < b", "qr"),
        ("a / 3 * 3 == a", "pqr"),
        ("b / c < 0 and c != 0", "q"),
        ("c != 0 and b / c < 0", "q"),
        ("c == 0 or b / c > 0", "pr"),
        ("not (c <= 0 or log(c) < 1)", "r"),
        ("c in (-2, 5,)", "qr"),
        ("a / b not in [1.5, 0.25]", "q"),
        ("region IN ('north', \"O'Hare\")", "pr"),
        ("region == 'O''Hare'", "r"),
        ("'north' != region", "qr"),
        ("region < dmu", "pr"),
        ("date >= '2020-02-01'", "qr"),
        ("date == '2020-02-01'", "q"),
        ("date > '2021-01-01 09:00'", "r"),
        ("listed == 'True'", "pr"),
        ("code == '007'", "p"),
        ("code == 7", "pq"),
    ],
)
def test_conditions(condition, names):
    assert read(TABLE, where=(condition,)).names == tuple(names)


@pytest.mark.parametrize(
    ("condition", "message"),
    [
        ("a > regoin", "character 5: there is no column 'regoin'. Did you mean 'region'?"),
        ("`2` > 1", "there is no column '2'"),
        ("b / c > 1", "line 2: division by 0 (--where b / c > 1, at character 3)"),
        ("log(c) > 1", "line 2: the log of 0 (--where log(c) > 1, at character 1)"),
        ("log(c) > 1", "line 3: the log of a negative number"),
        ("region > 5", "'region' holds text, such as 'north' on line 2"),
        ("region == a", "'region' holds text"),
        ("a == 'north'", "character 6: this compares the text 'north' with 'a', which holds num"),
        ("`total cost` != '1.50'", "which holds numbers"),
        ("a > '10'", "'6' and '10' are compared as text, but one is a number"),
        ("a + 1 == 'x'", "this compares the text 'x' with a number"),
        ("a in (1, 'x')", "this compares the text 'x' with a number"),
        ("'total cost' > 2", "A title goes in backticks"),
        ("total cost > 2", "character 7: expected an operator or the end, but found 'cost'"),
        ("date > 2020-01-01", "a date goes in quotes"),
        ("date > '31/01/2020'", "cannot be put in order"),
        ("a > 1,5", "Write numbers with a decimal point"),
        ("max(a, 1,000) > 2", "without thousands marks"),
        ("a > 1 & b > 1", "write 'and' for &"),
        ("listed", "a comparison is needed here"),
        ("region == 'north", "never closed"),
        ("", "found the end"),
        ("min(a) > 1", "min takes two or more"),
        ("__import__('os').system('x')", "there is no function '__import__'"),
        ("a[0].real > 1", "expected an operator"),
        ("a % 2 == 1", "has no meaning here"),
        ("exec(a) > 1", "there is no function 'exec'"),
        ("a > 1e999999999999", "the limit"),
        ("a > 100", "no row meets --where a > 100"),
        ("(" * 21 + "a > 1" + ")" * 21, "nested more than 20 deep"),
        ("not " * 1000 + "a > 1", "nested more than 20 deep"),
        ("-" * 4000 + "a > 1", "nested more than 20 deep"),
        ("a > 1" + " " * 5000, "longer than 5,000 characters"),
        ("*".join(["1.23456789"] * 400) + " > a", "line 2: an exact value needs more than 2,000"),
    ],
    ids=lambda text: text[:24],
)
def test_bad_conditions_name_the_place_and_the_cause(condition, message):
    assert message in refusal(TABLE, where=(condition,))


@pytest.mark.parametrize(
    ("definition", "message"),
    [
        ("a+b", "write a name, = and a formula"),
        ("z=a>b", "a number is needed here, but this is a condition"),
        ("z=z+1", "there is no column 'z'"),
        ("a=b*2", "there is a column '(I)a' already"),
        ("(O)C=b*2", "there is a column 'c' already"),
        ("3=a", "would be taken for a position"),
        ("z=1e300*1e300", "the result is outside 1e-300 to 1e300"),
    ],
)
def test_bad_definitions(definition, message):
    assert message in refusal(TABLE, define=(definition,))


def test_chains_of_definitions_stay_small():
    squares = ["d0=1+1/a", *(f"d{n + 1}=d{n}*d{n}" for n in range(99))]
    assert "the result is outside" in refusal(TABLE, define=tuple(squares))
    means = ["d0=a/7", *(f"d{n + 1}=(d{n}+d{n})/2" for n in range(99))]
    assert read(TABLE, define=tuple(means), where=("d99 > 0.5",)).names == ("p",)
    assert "more than 100 times" in refusal(TABLE, define=(*means, "e=1"))


def test_the_deepest_nesting_is_worked_out():
    assert first_result("max(1, 1+2*" * 20 + "0" + ")" * 20) == str(2**20 - 1)


def test_a_text_that_no_row_has_draws_a_warning():
    (warning,) = warnings_of(TABLE, where=("region != 'North'",))
    assert "no row has 'North' in 'region'. Did you mean 'north'?" in warning


PIECES = (
    *"a b c region date code z `total cost` 0 1 2.5 1e300 1e-300 .5 'north' '' '7' \"x\"".split(),  # noqa: SIM905
    *"+ - * / ( ) [ ] , = == != < <= > >= and or not in min( max( log( ` ' ** . e".split(),  # noqa: SIM905
    *("\0", "\n", "é", "٣", "²", "\ud800", "\\", "2020-01-01", "'2020-01-01'"),
)
SEEDS = (
    "( a + b ) / c > log( 2.5 ) or region in ( 'north' , '' )",
    "not min( a , b ) * - 1 <= code and date >= '2020-01-01'",
    "max( a / b , log( c - 1 ) ) * 1e300",
)


def test_no_text_gives_a_traceback():
    chance, accepted = random.Random(31), 0
    for _ in range(600):
        words = chance.choice(SEEDS).split()
        for _ in range(chance.choice([1, 1, 2, 8])):
            at = chance.randrange(len(words))
            words[at : at + chance.randint(0, 1)] = chance.choices(PIECES, k=chance.randint(0, 1))
        text = chance.choice([" ", " ", ""]).join(words)
        options = {"define": (f"z={text}",)} if words[0] == "max(" else {"where": (text,)}
        try:
            accepted += bool(read(TABLE, drop_incomplete=True, **options))
        except FdhcgError as error:
            assert str(error).encode()
    assert accepted > 50


def test_a_plain_read_imports_no_expressions():
    program = (
        "import sys; from fdhcg.model.feedback import Silent;"
        "from fdhcg.tables.reading import ReadOptions, read_table;"
        "read_table(sys.argv[1], ReadOptions(keep=('c',), exclude=('p',)), Silent());"
        "sys.exit('fdhcg.tables.expressions' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program, write("t.csv", TABLE)]).returncode == 0
