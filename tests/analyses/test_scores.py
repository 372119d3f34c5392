"""Known scores, and agreement with enumeration."""

import random
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fdhcg
from benchmarks.generate import Recipe
from tests.oracles import enumeration
from tests.support.data_warnings import (
    RATIO_COLUMN,
    SLIPPED_UNIT,
    may_warn,
    random_data,
)
from tests.support.files import read_rows, write
from tests.support.long_runs import long_except
from tests.support.paths import CASES, CLINICS, DATASETS, PAPER, needs_datasets
from tests.support.random_tables import Sample, samples
from tests.support.scoring import ORIENTATIONS, SOLVERS, exact, outcomes, score_and_verify

PUBLIC = [
    "schools",
    "milk",
    "pigs",
    "forestry",
    "hospitals",
    "electricity",
    "rice",
    "countries",
    "departments",
]


def assert_matches_expected(path, orientation, **options):
    scores = score_and_verify(path, orientation=orientation, **options).scores
    expected = read_rows(path.parent / "expected" / f"{path.stem}.{orientation}.csv")
    assert list(scores.dmu) == [row["dmu"] for row in expected]
    assert list(scores.score_exact) == [row["score_exact"] for row in expected]
    assert set(scores.status) == {"optimal"}


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_papers_table(solver):
    result = fdhcg.score(PAPER, solver=solver)
    scores = result.scores.set_index("dmu")
    assert scores.loc["C", ["score_exact", "peers"]].tolist() == ["3/5", "1*D"]
    assert scores.loc["E", "score_exact"] == "5/8"
    assert result.duals.set_index("dmu").loc["C"].tolist() == [0.2, 0.1, 0.4]


@may_warn(RATIO_COLUMN)
@pytest.mark.parametrize("orientation", ORIENTATIONS)
@pytest.mark.parametrize(
    "options", [{"solver": "cbc"}, {"solver": "native"}, {}, {"method": "branch-cut"}], ids=str
)
@pytest.mark.parametrize("path", sorted(CASES.glob("*.csv")), ids=lambda path: path.stem)
def test_tables_that_break_floats(path, options, orientation):
    assert_matches_expected(path, orientation, **options)


@may_warn(SLIPPED_UNIT)
@needs_datasets
@pytest.mark.parametrize("orientation", long_except(ORIENTATIONS, "input"))
@pytest.mark.parametrize(
    ("name", "options"),
    [
        *((name, {}) for name in PUBLIC),
        ("departments", {"solver": "native"}),
        *(
            pytest.param(name, {"solver": "cbc"}, marks=pytest.mark.long)
            for name in ("schools", "milk", "forestry", "electricity")
        ),
        *(
            pytest.param(name, {"method": "branch-cut"}, marks=pytest.mark.long)
            for name in ("schools", "electricity")
        ),
    ],
    ids=str,
)
def test_public_tables(name, options, orientation):
    assert_matches_expected(DATASETS / f"{name}.csv", orientation, **options)


@needs_datasets
def test_a_thousand_synthetic_units():
    expected = [
        float(row["score"]) for row in read_rows(DATASETS / "expected/synthetic-1k.input.csv")
    ]
    assert list(fdhcg.score(DATASETS / "synthetic-1k.csv").scores.score) == pytest.approx(
        expected, abs=1e-9
    )


@pytest.mark.grid
@random_data
@pytest.mark.parametrize("orientation", ORIENTATIONS)
@pytest.mark.parametrize(
    "options", [{"solver": "cbc"}, {"solver": "native"}, {"method": "branch-cut"}], ids=str
)
@given(sample=samples())
def test_scores_are_those_of_enumeration(sample, options, orientation):
    scores = score_and_verify(sample.frame(), orientation=orientation, **options).scores
    assert outcomes(scores) == [
        enumeration.score(sample.rows, own, sample.inputs, orientation) for own in sample.rows
    ]


@random_data
@pytest.mark.parametrize("orientation", ORIENTATIONS)
@given(sample=samples(units=(4, 10)), seed=st.integers(0, 99))
def test_row_order_and_units_of_measure_change_nothing(sample, seed, orientation):
    chance = random.Random(seed)
    frame = sample.frame()
    changed = frame.sample(frac=1, random_state=seed)
    for name in sample.variables:
        factor, power = chance.choice([1, 3, 254]), chance.randint(-200, 200)
        changed[name] = [f"{int(cell) * factor}e{power}" for cell in changed[name]]
    before, after = (
        fdhcg.score(table, orientation=orientation, solver="native", keep_index=True).scores
        for table in (frame, changed)
    )
    assert before.score_exact.to_dict() == after.score_exact.to_dict()


@pytest.mark.parametrize("solver", long_except(SOLVERS, "native"))
def test_the_same_bytes_whatever_the_jobs(cli, solver, tmp_path):
    for jobs in (1, 2, 5):
        assert cli("score", CLINICS, "--solver", solver, "--jobs", jobs, "--out", jobs).code == 0
    assert len({(tmp_path / jobs / "scores.csv").read_bytes() for jobs in "125"}) == 1


@pytest.mark.grid
@pytest.mark.parametrize("orientation", ORIENTATIONS)
@pytest.mark.parametrize(
    "recipe",
    [
        Recipe(40, decimals=18),
        Recipe(60, size=5, decimals=0),
        Recipe(25, spread=1.2),
        Recipe(40, 6, 5),
    ],
    ids=["beyond-doubles", "ties", "spread", "eleven-columns"],
)
def test_the_solvers_agree_on_harder_tables(recipe, orientation, tmp_path):
    path = recipe.write(tmp_path / "table.csv")
    cbc, native = (
        score_and_verify(path, solver=s, orientation=orientation).scores for s in SOLVERS
    )
    assert list(cbc.score_exact) == list(native.score_exact)


@pytest.mark.grid
@pytest.mark.parametrize("orientation", ORIENTATIONS)
@pytest.mark.parametrize("decimals", [0, 2, 9, 13, 17])
@pytest.mark.long
def test_an_uncertified_run_gives_the_certified_scores(decimals, orientation, tmp_path):
    """Recording the proof searches again, and so would hide a fault in the first search."""
    path = Recipe(150, spread=0.9, decimals=decimals).write(tmp_path / "table.csv", seed=decimals)
    certified = score_and_verify(path, orientation=orientation).scores
    assert fdhcg.score(path, orientation=orientation).scores.equals(certified)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("power", [12, 18, 40, 280])
def test_counts_beyond_any_float(solver, power):
    frame = Sample(1, [(f"2e-{power}", f"3e-{power}"), (1, 1)]).frame()
    copies = -(-(10**power) // 3)
    scores = score_and_verify(frame, solver=solver).scores
    assert exact(scores.score_exact)[1] == Fraction(2 * copies, 10**power)
    assert scores.peers[1] == f"{copies}*u0"


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_unit_without_outputs(solver):
    frame = Sample(1, [(2, 3), (4, 0)]).frame()
    with pytest.warns(UserWarning, match="no output above zero in 'u1'"):
        by_input = score_and_verify(frame, solver=solver).scores.iloc[1]
    assert (by_input.score_exact, by_input.status, by_input.peers) == ("0", "optimal", "")
    with pytest.warns(UserWarning, match="no output above zero in 'u1'"):
        by_output = score_and_verify(frame, solver=solver, orientation="output").scores
    assert by_output.status[1] == "unbounded"


@pytest.mark.grid
@pytest.mark.parametrize("orientation", ORIENTATIONS)
@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    "limit", [("--node-limit", 1), ("--node-limit", 12), ("--time-limit", 1e-9)], ids=str
)
def test_a_limit_gives_a_portfolio_and_a_proven_bound(
    cli, limit, solver, orientation, tmp_path, monkeypatch
):
    monkeypatch.setattr(
        "fdhcg.search.envelopment_lp.GRACE_SECONDS", 100
    )  # however slow the machine
    path = Recipe(25, spread=1.2).write(tmp_path / "table.csv")
    truth = exact(fdhcg.score(path, orientation=orientation, solver="native").scores.score_exact)
    outcome = cli(
        "score", path, *limit, "--solver", solver, "--orientation", orientation, "--format", "csv"
    )
    assert outcome.code == 3
    assert "limit" in {row["status"] for row in outcome.rows}
    sign = 1 if orientation == "input" else -1
    for row, best in zip(outcome.rows, truth, strict=True):
        score, bound = Fraction(row["score_exact"]), Fraction(row["bound_exact"])
        assert sign * bound <= sign * best <= sign * score
        assert (row["status"] == "optimal") == (score == bound)
        if row["status"] == "limit":
            assert sign * Fraction(Decimal(row["bound"])) <= sign * bound
    assert cli("verify", "table-report").code == 0


def test_the_kernel_grows_its_memory(monkeypatch, tmp_path):
    from fdhcg.search.kernel.workspace import Workspace

    path = Recipe(40, spread=0.9, decimals=18).write(tmp_path / "table.csv")
    expected = fdhcg.score(path, solver="native").scores
    create, grow, reasons = Workspace.__init__, Workspace.grow, set()

    def cramped(self):
        create(self)
        self.tree, self.undecided = self.tree[:1030], self.undecided[:2]
        self._set_depth(2)

    monkeypatch.setattr(Workspace, "__init__", cramped)
    monkeypatch.setattr(Workspace, "grow", lambda self, why: reasons.add(why) or grow(self, why))
    assert score_and_verify(path, solver="native").scores.equals(expected)
    assert len(reasons) >= 3


def test_names_stay_as_typed(cli):
    path = write("t.csv", "dmu,x,y\n007,2,3\n1.50,5,4\nNA,3,5\n")
    assert list(cli("score", path, "--format", "csv").scores) == ["007", "1.50", "NA"]
