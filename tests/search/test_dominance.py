"""The presolve of the classical hulls changes no figure, and its replacements are checked."""

import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given

import fdhcg
from benchmarks.generate import Recipe
from fdhcg.search import convex_presolve, dominance
from fdhcg.search.grid import Grid
from fdhcg.search.grid_pool import Arrays
from tests.support.random_tables import samples

REPORT = Path("report")
ANALYSES = {"super": True, "compare": True, "influence": True, "slacks": True, "jobs": 1}


def presolved(monkeypatch, table, **options):
    with monkeypatch.context() as patch:
        patch.setattr(dominance, "_ENTRIES_PER_TRY", 1)
        return fdhcg.score(table, out=REPORT, **options)


def lines_of(hull):
    lines = (REPORT / "certificates.bin").read_bytes().split(b"\n")
    return [line for line in lines if b'"hull":"%b"' % hull.encode() in line]


@pytest.mark.grid
@pytest.mark.parametrize("hull", ["frh", "fdh", "crs", "vrs", "nirs", "ndrs"])
@pytest.mark.parametrize("recipe", [Recipe(60, 2, 1, size=4, decimals=0), Recipe(40, decimals=18)])
def test_no_figure_changes(monkeypatch, hull, recipe):
    table = recipe.write(Path("t.csv"))
    plain = fdhcg.score(table, hull=hull, **ANALYSES).scores
    scores = presolved(monkeypatch, table, hull=hull, **ANALYSES).scores
    assert lines_of("vrs") and lines_of("fdh")
    assert fdhcg.verify(REPORT).failures == ()
    figures = [n for n in plain if n.endswith(("_exact", "status", "class")) and "_x" not in n]
    figures = [name for name in figures if "_y" not in name]
    assert scores[figures].equals(plain[figures])


def drop_a_part(entry):
    entry[0].append(entry[1][0][0])


def drop_an_efficient_unit(entry, efficient):
    entry[0].append(next(unit for unit in efficient if unit not in dict(entry[1])))


@pytest.mark.parametrize(
    ("hull", "forge", "failure"),
    [
        ("vrs", lambda entry, _: drop_a_part(entry), "circular"),
        ("vrs", drop_an_efficient_unit, "its replacement"),
        ("fdh", drop_an_efficient_unit, "its replacement"),
        ("vrs", lambda entry, _: entry[1].clear(), "do not add up to 1"),
        ("fdh", lambda entry, _: entry[1][0].__setitem__(1, 2), "do not add up to 1"),
    ],
)
def test_a_forged_replacement(monkeypatch, hull, forge, failure):
    scores = presolved(monkeypatch, Recipe(60).write(Path("t.csv")), hull=hull).scores
    (line,), path = lines_of(hull), REPORT / "certificates.bin"
    fields = json.loads(line)
    forge(fields["replacements"][0], scores.index[scores.score == 1].tolist())
    path.write_bytes(path.read_bytes().replace(line, json.dumps(fields).encode()))
    assert failure in fdhcg.verify(REPORT).failures[0]


@given(samples(units=(8, 40), magnitudes=(1, 1, 10**9, 10**17, 10**40)))
def test_each_mix_dominates_its_units_exactly_and_holds_none_that_is_replaced(sample):
    rows = [(*row[: sample.inputs], *(-y for y in row[sample.inputs :])) for row in sample.rows]
    replacements = mixes_for(rows * 2)
    assert len(replacements) >= len(rows) or max(map(max, sample.rows)) > 2**53
    for unit, mix in replacements.items():
        assert mix and replacements.keys().isdisjoint(mix) and min(mix.values()) > 0
        for at, own in enumerate((rows * 2)[unit]):
            used = sum(part * (rows * 2)[peer][at] for peer, part in mix.items())
            assert used <= own * sum(mix.values())


def test_little_but_the_frontier_is_kept_of_a_large_table():
    table = Recipe(1500, 2, 1).write(Path("t.csv"))
    rows = [
        (a, b, -y)
        for a, b, y in (100 * pd.read_csv(table, index_col=0)).round().astype(int).values.tolist()
    ]
    kept = set(range(len(rows))) - mixes_for(rows).keys()
    scores = fdhcg.score(table, hull="vrs", orientation="both").scores
    assert kept == set(scores.index[scores.score == 0])


def test_threads_change_no_replacement():
    rows = np.random.default_rng(1).integers(1, 1000, (4000, 3)) * [1, 1, -1]
    rows = list(map(tuple, rows.tolist()))
    assert list(mixes_for(rows, jobs=3).items()) == list(mixes_for(rows).items())


def mixes_for(rows, jobs=1):
    bits = tuple(max(map(abs, column)).bit_length() for column in zip(*rows, strict=True))
    grid = Grid(rows, (Fraction(1),) * len(bits), 1, 1, rows, bits)
    return convex_presolve.replace_by_mixes(Arrays(grid), range(len(rows)), lambda: None, jobs)
