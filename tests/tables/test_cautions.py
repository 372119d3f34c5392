"""A warning is worth reading: it names the place, and an ordinary table draws none."""

import random
from pathlib import Path

import pytest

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
