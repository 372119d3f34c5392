"""A warning is worth reading: it names the place, and an ordinary table draws none."""

import random
import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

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


@pytest.mark.parametrize(
    "title", ["NPS", "CSAT", "quality", "star ratings", "HDI", "Preisindex", "life expectancy"]
)
def test_scores_do_not_add_up(title):
    rows = "A,4,400,35\nB,5,480,40\nC,9,800,68\nD,6,610,52\nE,12,1150,44\nF,8,700,71"
    (warning,) = warnings_of(f"shop,(I)staff,(O)sales,(O){title}\n{rows}")
    assert warning.startswith(f"t.csv: {title!r}") and "name it with --ratio" in warning


@pytest.mark.parametrize(
    "content",
    [
        "boat,(I)crew,(I)fuel,(O)trips\nA,2,100,41\nB,3,160,44\nC,5,260,40\nD,8,420,43\n"
        "E,12,650,42\nF,16,900,45",
        "depot,(I)staff,(O)flat rate parcels\nA,2,2100\nB,4,3900\nC,7,7400\nD,11,10200\nE,16,16500",
        "school,(I)staff,(O)grade 5 pupils\nA,20,210\nB,40,390",
    ],
    ids=range(3),
)
def test_a_count_is_no_rate(content):
    assert warnings_of(content) == []


RATES = "dmu,year,(I)staff,(O)pass rate,(O){}\nA,1,2,50,4\nB,1,3,60,5\nA,2,2,55,4\nB,2,3,65,6"


@pytest.mark.parametrize(
    ("second_output", "command", "advice"),
    [
        ("pupils", "score --id dmu,year", "name it with --ratio"),
        ("pupils", "malmquist --period year", "name it with --ratio"),
        ("GPA", "score --id dmu,year", "--hull fdh"),
        ("GPA", "score --id dmu,year --ratio GPA", "--hull fdh"),
        ("GPA", "malmquist --period year", None),
        ("pupils", "score --id dmu,year --weights 4/5=1..2", None),
        ("pupils", "merge --id dmu,year --all-pairs", None),
        ("pupils", "frontier --id dmu,year --dmu A-1", None),
    ],
)
def test_ratios_are_advised_only_where_they_are_taken(cli, second_output, command, advice):
    arguments = *command.split(), write("t.csv", RATES.format(second_output))
    warning = next(line for line in cli(*arguments).err.splitlines() if "looks like a rate" in line)
    assert warning.count(" --") == bool(advice) and (advice or "amount behind it") in warning
    if advice:
        added = ("--ratio", "pass rate") if "--ratio" in advice else advice.split()
        assert cli(*arguments, *added).code == 0


def test_slips_in_two_columns():
    first, second = warnings_of(
        "branch,(I)staff,(I)rent,(O)loans\nOak,10,5000,200\nElm,12,6100,230\nAsh,9,4400,1900\n"
        "Yew,11,5.6,215\nFir,24,12000,470\nBox,4,2100,75\nBay,33,16400,662\nLime,6,3100,114"
    )
    assert "'Ash' (line 4) has" in first
    assert "'Yew' (line 5) has 950 times as much output for the 'rent'" in second


@settings(max_examples=150)
@given(
    units=st.integers(8, 30),
    slips=st.dictionaries(
        st.integers(0, 7),
        st.tuples(st.integers(0, 4), st.sampled_from([0.001, 0.01, 0.1, 10, 100, 1000])),
        max_size=3,
    ),
)
def test_every_slipped_unit_is_named_and_no_other(units, slips):
    noise, lines = random.Random(units), ["dmu,(I)a,(I)b,(O)c,(O)d,(OBad)e"]
    for unit in range(units):
        size = noise.uniform(2000, 9000)
        cells = [size * noise.uniform(0.92, 1.08) for _ in range(5)]
        if unit in slips:
            cells[slips[unit][0]] *= slips[unit][1]
        lines.append(",".join([f"u{unit}", *(f"{cell:.2f}" for cell in cells)]))
    warnings = "".join(each for each in warnings_of("\n".join(lines)) if "slipped" in each)
    assert sorted(map(int, re.findall(r"'u(\d+)'", warnings))) == sorted(slips)
