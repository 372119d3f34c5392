"""A warning is worth reading: it names the place, and an ordinary table draws none."""

import random
from pathlib import Path

import pytest

from tests.support.files import write
from tests.support.paths import CONFIGS, DATA
from tests.support.reading import TABLES, warnings_of


def shops(title, cell, units=12):
    """Shops of many sizes, with one more output."""
    noise = random.Random(1)
    rows = [f"shop,(I)staff,(O)sales,(O){title}"]
    for n in range(units):
        size = 1.3**n * 10
        sales = size * noise.uniform(8, 12)
        rows.append(f"s{n},{size:.0f},{sales:.0f},{cell(size, noise.uniform(0.8, 1.2))}")
    return "\n".join(rows)


def flat(size, noise):
    return round(70 * noise, 1)


def growing(size, noise):
    return round(size * noise, 1)


def test_a_rate_is_named_on_the_terminal_and_on_the_page(cli):
    assert "'pass rate %' looks like a rate" in cli("score", TABLES / "ratio_output.csv", "-q").err
    assert "Caution: &#x27;pass rate %" in Path("ratio_output-report/report.html").read_text()


@pytest.mark.parametrize(
    "title",
    [
        *("PassRate", "tasa de aprobación", "taux de réussite", "Auslastungsquote", "就业率"),
        *("доля рынка", "GDP per capita", "mean grade", "cost/bed", "satisfaction"),
    ],
)
def test_ratios_by_title(title):
    (warning,) = warnings_of(shops(title, flat, units=3))
    assert repr(title) in warning and "by its title" in warning


@pytest.mark.parametrize(
    ("title", "cell", "evidence"),
    [
        ("q7", flat, "does not grow"),
        ("q7", lambda size, noise: f"{growing(size, noise)}%", "% signs"),
        ("q7", growing, None),
        ("average deposits", growing, None),
        ("visits per year", growing, None),
        ("corporate loans", growing, None),
        ("sites", lambda size, noise: 1, None),
    ],
)
def test_ratios_by_their_values(title, cell, evidence):
    found = warnings_of(shops(title, cell))
    assert [evidence in warning for warning in found] == ([True] if evidence else [])


def test_a_unit_whose_inputs_slipped():
    (warning,) = warnings_of(TABLES / "slipped_unit.csv")
    assert "'Cedar' (line 4) has 10 times as much output" in warning


def test_one_slipped_cell_and_two_slipped_units():
    slipped = shops("visits", lambda size, noise: round(size * noise * (100 if size == 13 else 1)))
    (warning,) = warnings_of(slipped)
    assert "'s1' (line 3) has" in warning
    (warning,) = warnings_of(shops("visits", growing) + "\nY,1,100,10\nZ,2,210,19")
    assert "'Y' (line 14), 'Z' (line 15) have" in warning


def test_a_verdict_that_hangs_on_the_seventh_digit(cli):
    outcome = cli("score", TABLES / "single_precision.csv", "-q", "--format", "csv")
    assert outcome.scores["Beech"] == "2499999/2500000"
    assert "'Beech'" in outcome.err and "--digits 6" in outcome.err
    rounded = cli("score", TABLES / "single_precision.csv", "-q", "--format", "csv", "--digits", 6)
    assert (rounded.scores["Beech"], rounded.err) == ("1", "")


@pytest.mark.parametrize(
    ("rows", "command", "named"),
    [
        ("A,2,4.9999996 B,5,10", "score", "'B'"),  # efficient only since two of A just fall short
        ("A,2,5.0000005 B,2,5", "score --orientation output", "'B'"),
        ("A,19999992,5 B,20000000,5", "score --measure sbm", "'B'"),
        ("A,1.9999992,5 B,3,5", "score", None),
        ("A,2,5 B,2,5 C,4,10", "score", None),
        ("A,1,2 B,1,2 C,1.9999992,4", "merge --units A,B", "'A + B'"),
    ],
)
def test_verdicts_and_digits(cli, rows, command, named):
    name, *options = command.split()
    outcome = cli(name, write("t.csv", "\n".join(["dmu,x,y", *rows.split()])), "-q", *options)
    assert named in outcome.err and "--digits" in outcome.err if named else outcome.err == ""


@pytest.mark.parametrize(
    "command",
    [
        *(f"score {file.name}" for file in sorted(DATA.glob("*.csv")) if "(I)" in file.read_text()),
        f"score farms.csv --config {CONFIGS / 'farms.yaml'}",
        "score new-branches.csv --inputs 2-3 --outputs 4-5",
        "score plants.csv --group year --meta --orientation both",
        "malmquist plants.csv --period year",
        "malmquist plants.csv --period year --base global --orientation output",
        "merge branches.csv --all-pairs",
    ],
)
def test_the_example_tables_draw_no_warning(cli, command):
    name, file, *options = command.split()
    outcome = cli(name, DATA / file, *options, "-q", "--no-report")
    assert (outcome.code, outcome.err) == (0, "")


def test_a_handful_of_unlike_units_is_no_slip():
    assert warnings_of(TABLES / "meta.csv") == []
