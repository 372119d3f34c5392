"""A prepared table equals the one that pandas makes with fractions, and scores the same."""

import random
from fractions import Fraction

import pandas as pd
import pytest

from tests.support.files import write
from tests.support.reading import read

# Each expression, and the same in Python.
FORMULAS = {
    "a + b": lambda row: row.a + row.b,
    "a * b / 7 + 1": lambda row: row.a * row.b / 7 + 1,
    "max(a - b, b / a) / 3": lambda row: max(row.a - row.b, row.b / row.a) / 3,
    "a / (1 / b + min(a, 2.5))": lambda row: row.a / (1 / row.b + min(row.a, Fraction(5, 2))),
}
CONDITIONS = {
    "year >= 2019": lambda row: row.year >= 2019,
    "region in ('N', 'E') or a > 2 * b": lambda row: row.region in "NE" or row.a > 2 * row.b,
    "not (cost / a < 0.9 and year != 2020)": lambda row: (
        not (row.cost / row.a < Fraction(9, 10) and row.year != 2020)
    ),
}


def to_15_digits(value):
    scale = Fraction(1)
    while value * scale < 10**14:
        scale *= 10
    while value * scale >= 10**15:
        scale /= 10
    return round(value * scale) / scale


def spelt(value, has_comma):
    text = f"{int(value):,}.{int(value * 100) % 100:02}"
    return text.translate(str.maketrans(",.", ".,")) if has_comma else text.replace(",", "")


def study(seed):
    """Give a raw file, options for it, and the table that pandas makes."""
    chance, has_comma = random.Random(seed), seed % 2
    rows = [
        (
            f"F{firm}",
            year,
            "NSEW"[firm % 4],
            *(Fraction(chance.randint(9000, 300000), 100) for _ in "aby"),
        )
        for firm in range(8)
        for year in range(2018, 2022)
        if year == 2020 or chance.random() < 0.8
    ]
    frame = pd.DataFrame(rows, columns=["firm", "year", "region", "a", "b", "made"])
    lines = [[*map(str, row[:3]), *(spelt(n, has_comma) for n in row[3:])] for row in rows]
    text = "".join(",;"[has_comma].join(line) + "\n" for line in [frame.columns, *lines])
    formula, condition = chance.choice(list(FORMULAS)), chance.choice(list(CONDITIONS))
    excluded, how = f"F{chance.randrange(8)}", [None, "average_by", "sum_by"][seed % 3]
    options = {"define": (f"cost={formula}",), "where": (condition,), "exclude": (excluded,)}
    frame["cost"] = frame.apply(FORMULAS[formula], axis=1).map(to_15_digits)
    kept = frame.apply(CONDITIONS[condition], axis=1) & (frame.firm != excluded)
    gone, frame = [at + 2 for at in frame.index[~kept]], frame[kept]
    if how is None:
        frame = frame.set_index(frame.firm + "-" + frame.year.astype(str))
        return text, options | {"id": ("firm", "year")}, frame[["cost", "made"]], gone
    key = chance.choice(["firm", "region"])
    groups = frame.groupby(key, sort=False)[["cost", "made"]]
    frame = groups.agg(
        lambda cells: to_15_digits(sum(cells) / (1 if how == "sum_by" else len(cells)))
    )
    return text, options | {how: (key,)}, frame, gone


@pytest.mark.parametrize("seed", range(36))
def test_the_same_table(seed):
    text, options, frame, gone = study(seed)
    table = read(text, inputs=("cost",), outputs=("made",), **options)
    assert list(table.names) == list(frame.index)
    assert [list(map(Fraction, row)) for row in table.rows] == frame.to_numpy().tolist()
    assert list(table.left_out.lines) == gone


@pytest.mark.parametrize("seed", range(3))
def test_the_same_scores(cli, seed):
    text, options, frame, _ = study(seed)
    lines = (
        f"{name},{cost * 10**30}e-30,{made * 10**30}e-30\n"
        for name, cost, made in frame.itertuples()
    )
    by_pandas = write("prepared.csv", "dmu,cost,made\n" + "".join(lines))
    flags = [f"--{name.replace('_', '-')}={','.join(value)}" for name, value in options.items()]
    common = "--inputs", "cost", "--outputs", "made", "--format", "csv", "--no-report"
    ours = cli("score", write("raw.csv", text), *flags, *common).scores
    assert ours == cli("score", by_pandas, *common).scores
