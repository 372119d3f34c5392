"""A number in an option is read whatever its size, or else its limit is named."""

import pytest

from tests.support.files import write

TABLE = "dmu,(I)a,(I)b,(O)y\nA,1,4,1\nB,2,1,1\nC,4,4,1\n"
OPTIONS = [
    "--weights a/b={}..1",
    "--measure cost --prices a={},b=1",
    "--direction a={},b=1",
    "--tolerance {}",
]


def score(cli, options, number):
    write("t.csv", TABLE)
    return cli(
        "score", "t.csv", "--hull", "crs", *options.format(number).split(), "--format", "csv"
    )


@pytest.mark.parametrize("options", OPTIONS)
@pytest.mark.parametrize("exponent", [100, 300])
def test_a_tiny_number_is_read_exactly(cli, options, exponent):
    scores = score(cli, options, f"1e-{exponent}").rows
    assert len(scores) == 3
    assert cli("verify", "t-report").code == 0
    assert score(cli, options, f"0.{'0' * 59}1E-{exponent - 60}").rows == scores


@pytest.mark.parametrize("options", OPTIONS)
@pytest.mark.parametrize(
    ("number", "limit"),
    [
        ("1e-301", "outside -300 to 300, the limit"),
        ("1e-" + "9" * 5000, "outside -300 to 300, the limit"),
        ("0." + "1" * 120, "more than 120 digits, the limit"),
    ],
    ids=["exponent", "long exponent", "digits"],
)
def test_the_limit_is_named(cli, options, number, limit):
    outcome = score(cli, options, number)
    assert outcome.code == 2
    assert limit in " ".join(outcome.err.split())
