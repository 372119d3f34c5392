"""The presolve of the classical hulls changes no figure, and its replacements are checked."""

import json
from pathlib import Path

import pytest

import fdhcg
from benchmarks.generate import Recipe
from fdhcg.search import dominance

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
