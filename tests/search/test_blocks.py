"""A block of units gets the very answers, and the very report, that they get one by one."""

import random
import warnings
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fdhcg
from benchmarks.generate import Recipe
from fdhcg.commands.solving import answering, checkpoint, run
from fdhcg.lp.guided.block_solver import BlockSolver
from fdhcg.lp.guided.float_table import FloatTable
from fdhcg.search.block_search import BlockSearch, load_block_code
from tests.support.files import snapshot, write

RECIPES = {
    "plain": Recipe(120),
    "ties": Recipe(120, 2, 1, size=4, decimals=0),
    "long": Recipe(110, 3, 2, decimals=25),
    "spread": Recipe(110, size_range=10**12),
}


@pytest.fixture
def answered(monkeypatch):
    """The units that blocks have answered, in this process."""
    units, answer = [], BlockSearch.answer

    def noting(self, block):
        answers = answer(self, block)
        units.extend(answers.units if answers else ())
        return answers

    monkeypatch.setattr(BlockSearch, "answer", noting)
    monkeypatch.setattr(run, "_CASES_PER_BLOCK", 50)
    return units


def assert_as_one_by_one(monkeypatch, table, **options):
    together = fdhcg.score(table, out="blocks", jobs=1, **options)
    with monkeypatch.context() as patch:
        patch.setattr(answering.SearchContext, "has_blocks", False)
        alone = fdhcg.score(table, out="alone", jobs=1, **options)
    assert snapshot("blocks") == snapshot("alone")
    assert together.scores.equals(alone.scores) and together.duals.equals(alone.duals)
    assert fdhcg.verify("blocks").failures == ()
    return together.scores


def odd_table(name="odd.csv", seed=1):
    """Units with zeros, losses, a bad output, no output at all, and groups that take turns."""
    draw = random.Random(seed)
    ranges = (1, 9), (0, 4), (0, 5), (0, 6), (-2, 6)
    kinds = ["abc"[n % 2 + (n > 147)] for n in range(150)]
    rows = [[f"u{n}", *(draw.randint(*r) for r in ranges), kind] for n, kind in enumerate(kinds)]
    rows[7][4:6] = 0, 0
    lines = (",".join(map(str, row)) for row in rows)
    return write(name, "\n".join(["dmu,(I)a,(I)b,(OBad)w,(O)y,(O)z,kind", *lines]))


@pytest.mark.grid
@pytest.mark.parametrize("recipe", RECIPES)
@pytest.mark.parametrize("hull", ["crs", "vrs", "nirs", "ndrs", "fdh"])
@pytest.mark.parametrize("orientation", ["input", "output", "both"])
def test_every_hull_and_orientation(monkeypatch, answered, recipe, hull, orientation):
    table = RECIPES[recipe].write(Path("t.csv"))
    assert_as_one_by_one(monkeypatch, table, hull=hull, orientation=orientation)
    assert len(answered) > 80


@pytest.mark.filterwarnings("ignore::UserWarning")  # The odd table earns several.
@pytest.mark.parametrize(
    "options",
    [
        {"orientation": "output"},
        {"orientation": "both", "fixed": "b", "hull": "crs"},
        {"group": "kind", "keep": "kind"},
        {"reference": "other.csv", "orientation": "output"},
        {"peers_where": "a > 3"},
        {"hull": "frh", "compare": True, "scale": True},
        {"super": True, "slacks": True, "time_limit": 60},
    ],
    ids=" ".join,
)
def test_units_that_a_block_leaves_out_are_asked_alone(monkeypatch, answered, options):
    odd_table("other.csv", seed=2)
    options = {"hull": "vrs", "allow_negative": True} | options
    assert_as_one_by_one(monkeypatch, odd_table(), **options)
    assert len(answered) > 60


def test_a_large_table_with_a_tiny_frontier_is_answered_in_blocks(answered):
    rows = [f"u{n},{10 + n % 37},{1 + n % 9}" for n in range(1000)]
    table = write("t.csv", "\n".join(["dmu,(I)x,(O)y", "best,5,10", *rows]))
    with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings(action="ignore"):
        patch.setattr("fdhcg.search.dominance._ENTRIES_PER_TRY", 1)
        fdhcg.score(table, hull="crs", jobs=1)
    assert len(answered) == 1001


def test_numbers_too_long_for_a_block_take_the_exact_path(answered):
    table = Recipe(100, 1, 1).write(Path("t.csv"))
    table.write_text(table.read_text() + "tiny,1e-90,1e-91\n")
    scores = fdhcg.score(table, hull="crs", out="report", jobs=1).scores
    assert not answered and set(scores.status) == {"optimal"}
    assert fdhcg.verify("report").failures == ()


@pytest.mark.parametrize("longest", [1, 10**9])
def test_a_run_in_blocks_resumes_with_the_same_bytes(monkeypatch, answered, longest):
    table, add = RECIPES["plain"].write(Path("t.csv")), checkpoint.Checkpoint.add
    fdhcg.score(table, hull="vrs", out="whole")

    def add_and_stop(self, cases, records):
        add(self, cases, records)
        if len(self.finished) >= 100:
            raise KeyboardInterrupt

    with monkeypatch.context() as stopping, pytest.raises(KeyboardInterrupt):
        stopping.setattr(checkpoint, "LONG_JOURNAL", longest)
        stopping.setattr(checkpoint.Checkpoint, "add", add_and_stop)
        fdhcg.score(table, hull="vrs", out="report", jobs=1)
    answered.clear()
    fdhcg.score(table, hull="vrs", out="report", jobs=1, resume=True)
    assert answered == list(range(100, 120))
    assert snapshot("report") == snapshot("whole")


@given(st.integers(0, 10**6), st.sampled_from([1, 10**9, 10**17, 10**40]))
def test_whatever_is_confirmed_is_optimal_though_floats_see_only_ties(seed, size):
    draw = random.Random(seed)

    def column():
        amounts = [draw.randint(1, 3) * size + draw.randint(0, 2) for _ in range(4)]
        return [amounts[0], amounts[1], -amounts[2], -amounts[3], 1, -1]

    columns = np.array([column() for _ in range(30)], object)
    table = FloatTable(columns.tolist(), columns.T.astype(float))
    direction = columns * np.array([1, 1, 0, 0, 0, 0])
    limits = columns - direction
    bits = [(8 * size).bit_length()] * 6
    optima = BlockSolver(load_block_code(), table, columns, bits).solve(limits, direction)
    assert len(optima.solved) or size > 10**9
    for place, lp in enumerate(optima.solved):
        duals, t, divisor = optima.duals[place], optima.t[place], optima.divisors[place]
        own = optima.owners == place
        usage = optima.amounts[own].dot(columns[optima.columns[own]])
        assert min(*duals, *optima.amounts[own], *columns.dot(duals)) >= 0
        assert all(usage <= limits[lp] * divisor + t * direction[lp])
        assert duals.dot(direction[lp]) == divisor > 0 and duals.dot(limits[lp]) == -t
