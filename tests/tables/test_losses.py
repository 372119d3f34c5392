"""A loss is read as negative, however accountants write it."""

from decimal import Decimal

import pytest

from tests.support.files import write
from tests.support.reading import read, refusal

DEPOTS = "depot,(I)staff,(O)sales,(O)profit\nOak,4,40,12.5\nElm,5,30,(15.2)\nAsh,8,36,3\n"


def profits(gain, loss):
    return f"dmu\t(I)staff\t(O)profit\nA\t1\t{loss}\nB\t2\t{gain}\n"


def test_a_loss_in_brackets_is_advised_and_then_scored(cli):
    arguments = "score", write("t.csv", DEPOTS), "--hull", "crs", "--format", "csv"
    refused = cli(*arguments)
    assert refused.code == 2 and "'(15.2)' is negative, which needs --allow-negative" in refused.err
    assert "--drop-incomplete" not in refused.err
    outcome = cli(*arguments, "--allow-negative")
    assert outcome.scores == {"Oak": "1", "Elm": "3/5", "Ash": "9/20"}
    assert "cells such as '(15.2)' are read as negative" in outcome.err


@pytest.mark.parametrize(
    ("gain", "loss"),
    [
        *(("2.5", loss) for loss in ("(1,234.5)", "( 1234.5 )", "<1234.5>", "1,234.5-")),
        *(("2.5", loss) for loss in ("\u20131234.5", "- 1234.5", "△1,234.5", "（１２３４．５）")),
        *(("$2.50", loss) for loss in ("($1,234.50)", "$(1,234.50)", "-$1,234.50", "$ (1,234.5)")),
        *(("2,5 €", loss) for loss in ("(1.234,50 €)", "(1 234,5) €", "1.234,50- €", "1234,5 €-")),
        *(("2.5%", loss) for loss in ("(1234.5%)", "(1234.5)%")),
    ],
)
def test_ways_to_write_a_loss(gain, loss):
    table = read(profits(gain, loss), allow_negative=True)
    assert [row[1] for row in table.rows] == [Decimal("-1234.5"), Decimal("2.5")]


@pytest.mark.parametrize(
    "cell", ["15,-", "(-15)", "(15", "<15", "-15-", "(000)", "15 (2)", "15 CR", "(€15)", "10-15"]
)
def test_what_only_resembles_a_loss_is_refused(cell):
    assert "line 2, column '(O)profit'" in refusal(profits("7", cell), allow_negative=True)


def test_a_loss_with_a_doubtful_mark_is_refused():
    message = refusal(profits("7", "(1,234)"), allow_negative=True)
    assert "'(1,234)' is ambiguous: -1234 with a decimal point" in message


def test_an_input_in_brackets_is_refused():
    assert "only an output may be" in refusal("dmu,x,y\nA,(2.5),1\n", allow_negative=True)
