"""Time limits, on a clock that the tests move."""

import random
import threading
from fractions import Fraction
from itertools import product
from pathlib import Path
from types import SimpleNamespace

import pytest

import fdhcg
from benchmarks.generate import Recipe
from fdhcg.commands import last_digits
from fdhcg.compiled import loader
from fdhcg.lp import cbc, cbc_masters, revised_simplex
from fdhcg.lp.restricted_master import RestrictedMaster
from fdhcg.model.problem import Pool, Problem
from fdhcg.model.question import Row
from fdhcg.search import dominance
from fdhcg.search.engines import Engines
from fdhcg.search.envelopment_lp import EnvelopmentLp
from fdhcg.search.grid import Grid
from fdhcg.search.grid_pool import Arrays
from fdhcg.search.master_batches import drive
from fdhcg.search.optimise import Limits, Optimisation
from fdhcg.search.pools import Pools
from tests.support.files import read_rows, write
from tests.support.paths import BRANCHES, CONFIGS, DATA, PAPER
from tests.support.scoring import exact, outcomes, score_and_verify

EXPIRED = 1e-300  # a time limit that is over as soon as it starts


@pytest.fixture
def clock(monkeypatch):
    """It stands still, unless a test gives it a `tick`, by which each reading moves it on."""
    clock = SimpleNamespace(now=1000.0, tick=0.0)
    main = threading.current_thread()

    def read():
        # The kernel's watcher reads the clock too, at times that no test can foresee.
        thread = threading.current_thread()
        if thread is main or "_watch" not in thread.name:
            clock.now += clock.tick
        return clock.now

    monkeypatch.setattr("time.monotonic", read)
    return clock


@pytest.fixture
def no_grace(monkeypatch):
    monkeypatch.setattr("fdhcg.search.envelopment_lp.GRACE_SECONDS", 0)


def solve(seconds):
    pool, problem = Pool([(8, -7), (3, -5), (2, -3)], range(3), 1, 2), Problem((0, -7), (8, 0))
    search = Optimisation(Engines("native", "branch"), pool, problem, {0: 1}, Fraction(1))
    return drive(search.run(Limits(seconds=seconds), certify=True), threading.Event())


def plan(units, share):
    """Write a reference table, and one unit that needs a share of its outputs. Return both."""
    draw = random.Random(units)
    rows = [[draw.randrange(100, 1000) for _ in range(4)] for _ in range(units)]
    x1, x2, y1, y2 = map(sum, zip(*rows, strict=True))
    own = [x1, x2, int(y1 * share), int(y2 * share)]
    for name, lines in (("reference.csv", rows), ("plan.csv", [own])):
        text = "".join(f"u{at},{','.join(map(str, line))}\n" for at, line in enumerate(lines))
        write(name, "dmu,x1,x2,y1,y2\n" + text)
    return rows, own


def test_loading_the_kernel_is_not_a_units_time(clock, monkeypatch):
    def load_slowly(*arguments, load=loader.load):
        clock.now += 60
        return load(*arguments)

    monkeypatch.setattr(loader, "load", load_slowly)
    assert set(fdhcg.score(PAPER, time_limit=1).scores.status) == {"optimal"}


def test_a_huge_time_limit():
    assert solve(1e300).value == Fraction(5, 8)


def test_a_limit_that_is_not_reached_changes_no_proof(clock):
    fdhcg.score(BRANCHES, slacks=True, out="free")
    fdhcg.score(BRANCHES, slacks=True, out="limited", time_limit=1)
    for name in ("certificates.bin", "scores.csv"):
        assert Path("free", name).read_bytes() == Path("limited", name).read_bytes()


def test_a_unit_that_is_out_of_time_still_gets_a_bound_and_a_rounded_portfolio(clock):
    answer = solve(EXPIRED)
    assert (answer.portfolio, answer.value, answer.bound) == ({1: 1, 2: 1}, *[Fraction(5, 8)] * 2)


def test_past_the_grace_the_bound_is_that_of_one_row(clock, no_grace):
    answer = solve(EXPIRED)
    assert (answer.status, answer.bound) == ("limit", 0)


@pytest.mark.parametrize(
    "search",
    [{}, {"solver": "cbc"}, {"method": "branch-cut"}],
    ids=["native", "cbc", "branch-cut"],
)
@pytest.mark.parametrize("limit", [EXPIRED, 0.02, 0.1])
def test_wherever_a_search_is_stopped_its_bound_holds(clock, search, limit):
    rows, own = plan(9, 0.9)
    totals = (
        [sum(map(int.__mul__, copies, column)) for column in zip(*rows, strict=True)]
        for copies in product(range(3), repeat=len(rows))
    )
    least = min(x1 + 2 * x2 for x1, x2, y1, y2 in totals if y1 >= own[2] and y2 >= own[3])
    clock.tick = 0.001
    options = {"reference": "reference.csv", "measure": "cost", "prices": {"x1": 1, "x2": 2}}
    scores = score_and_verify(
        "plan.csv", max_copies=2, time_limit=limit, **options, **search
    ).scores
    (bound,), (score,) = exact(scores.bound_exact), exact(scores.score_exact)
    assert 0 < bound <= Fraction(least, own[0] + 2 * own[1]) <= score
    assert scores.status[0] == ("optimal" if bound == score else "limit")


@pytest.mark.parametrize("measure", ["radial", "directional", "sbm"])
@pytest.mark.parametrize("orientation", ["input", "output"])
def test_hundreds_of_bounded_units_get_a_portfolio_near_the_bound(clock, measure, orientation):
    plan(400, 1.5)
    options = {"reference": "reference.csv", "measure": measure, "orientation": orientation}
    unit = score_and_verify("plan.csv", max_copies=5, time_limit=EXPIRED, **options).scores.iloc[0]
    assert unit.status == "limit"
    assert 0 < abs(unit.score - unit.bound) < 0.03


def test_a_plan_beyond_all_copies_is_shown_to_be_infeasible(clock):
    plan(400, 2.01)
    scores = score_and_verify(
        "plan.csv", reference="reference.csv", max_copies=2, time_limit=EXPIRED
    )
    assert outcomes(scores.scores) == ["infeasible"]


@pytest.mark.grid
@pytest.mark.parametrize("method", ["branch", "branch-cut", "cuts"])
@pytest.mark.parametrize("limit", [0.005, 0.02, 0.06])
def test_cbcs_search_stops_inside_a_node(clock, cli, method, limit):
    table = Recipe(25, spread=1.2).write(Path("t.csv"))
    truth = fdhcg.score(table).scores.sort_values("score").iloc[0]
    options = {"dmu": truth.dmu, "solver": "cbc", "method": method, "time_limit": limit}
    clock.tick = 0.001
    unit = score_and_verify(table, **options).scores.iloc[0]
    assert Fraction(unit.bound_exact) <= Fraction(truth.score_exact) <= Fraction(unit.score_exact)
    flags = (
        word for name, value in options.items() for word in (f"--{name.replace('_', '-')}", value)
    )
    assert cli("explain", table, *flags).code in (0, 3)


def test_the_exact_simplex_is_not_left_to_finish_a_master(clock, monkeypatch):
    columns = [(100 + at, -100 - at * at % 17) for at in range(40)]
    master = RestrictedMaster(columns, [1] * 40, (0, -3000), (1, 0), deadline=clock.now + 0.05)
    monkeypatch.setattr(cbc, "available", lambda stop: False)
    clock.tick = 0.001
    masters = [master, master._replace(deadline=None)]
    solutions = cbc_masters.solve_masters(masters, threading.Event())
    assert solutions == [None, revised_simplex.solve_master(master)]


@pytest.mark.parametrize("price", [3, 10**200], ids=["in floats", "beyond floats"])
def test_putting_summed_rows_in_floats_is_interrupted(clock, no_grace, price):
    grid = Grid([(1 + at, 2, -1 - at, -3) for at in range(1000)], (Fraction(1),) * 4, 2, 4)
    rows = grid.rows(list(map(Row, [((0, 1), (1, price)), ((2, 1), (3, price))])))
    pool, problem = Arrays(grid).pool(rows, range(1000)), Problem((0, -9 * price), (price, 0))
    lp = EnvelopmentLp(pool)
    if price > 3:
        assert pool.floats is None
    with pytest.raises(TimeoutError):
        lp.solve(problem, clock.now)
    assert len(pool.columns._known) < 200 and "_table" not in vars(lp)
    assert lp.solve(problem).value > 0


def test_cbc_is_not_waited_for_past_the_deadline(clock):
    master = RestrictedMaster([(1, -1)], [None], (0, -3), (1, 0), deadline=clock.now + 1.5)
    assert cbc.available()
    clock.tick = 1  # so the deadline passes between building the model and waiting for CBC
    assert cbc_masters.solve_masters([master], threading.Event()) == [None]


def test_a_convex_score_that_cbc_has_no_time_for_is_solved_in_the_grace(clock):
    late = score_and_verify(BRANCHES, hull="vrs", solver="cbc", time_limit=EXPIRED).scores
    assert outcomes(late) == outcomes(fdhcg.score(BRANCHES, hull="vrs").scores)


@pytest.mark.parametrize("hull", ["frh", "fdh", "vrs"])
def test_questions_after_the_grace_get_no_pool_but_on_fdh(clock, no_grace, monkeypatch, hull):
    topics, columns = [], Pools.columns

    def noting(self, question, *rest):
        topics.append(question.topic)
        return columns(self, question, *rest)

    monkeypatch.setattr(Pools, "columns", noting)
    add_ons = {"slacks": True, "influence": True, "tolerance": "1%"}
    unit = score_and_verify(BRANCHES, dmu="Cedar", hull=hull, time_limit=EXPIRED, **add_ons).scores
    if hull == "fdh":
        assert set(unit.status) == set(unit.tolerance_status) == {"optimal"}
    else:
        assert topics == ["score"]
        assert set(unit.status) == set(unit.tolerance_status) == {"limit"}


def test_all_late_questions_share_one_grace(clock):
    plan(400, 1.5)
    clock.tick, started = 0.01, clock.now
    options = {"reference": "reference.csv", "max_copies": 2, "influence": True}
    result = fdhcg.score("plan.csv", time_limit=EXPIRED, **options)
    # Each of the questions reads the clock, and a grace of its own would last 30 readings.
    assert 200 < len(result.influence) < (clock.now - started) / clock.tick < 1000


@pytest.mark.parametrize("hull", ["frh", "vrs"])
def test_presolve_does_not_keep_a_unit_waiting(clock, cli, monkeypatch, hull):
    monkeypatch.setattr(dominance, "_ENTRIES_PER_TRY", 1)  # so that one question repays it
    table, dropped = Recipe(600).write(Path("t.csv")), []
    for clock.tick in (0, 0.05):
        cli("score", table, "--dmu", "u1", "--hull", hull, "--time-limit", 1, "--jobs", 1)
        verified = cli("verify", "t-report")
        assert verified.code == 0
        dropped.append(int(verified.out.split("dominated units (")[1].split(")")[0]))
    assert dropped[1] < dropped[0]


def test_the_second_opinion_on_last_digits_gets_a_tenth_of_the_limit(cli, monkeypatch):
    limits, solve_again = [], last_digits.solve_again

    def noting(units, study, request, feedback):
        limits.append(request.search.time_limit)
        return solve_again(units, study, request, feedback)

    monkeypatch.setattr(last_digits, "solve_again", noting)
    table = write("t.csv", "dmu,x1,y1\na,1,4.9999996\nb,3,10\n")
    assert cli("score", table, "--time-limit", 1000).code == 0
    assert limits == [100]


@pytest.mark.parametrize("orientation", ["input", "output"])
def test_a_technology_whose_root_is_unfinished_has_the_bound_of_its_relaxation(clock, orientation):
    options = {"technology": CONFIGS / "branch-designs.yaml", "orientation": orientation}
    truth = fdhcg.score(BRANCHES, dmu="Alder", **options).scores.iloc[0]
    unit = score_and_verify(BRANCHES, dmu="Alder", time_limit=EXPIRED, **options).scores.iloc[0]
    assert unit.status == "limit"
    low, high = sorted([unit.bound, unit.score])
    assert truth.score / 2 < low <= truth.score <= high


@pytest.mark.parametrize("sets", ["cutting-stock.yaml", "branch-designs.yaml"])
def test_a_technology_with_no_time_at_all_has_the_bound_zero(clock, no_grace, cli, sets):
    table = DATA / "cutting-orders.csv" if "cutting" in sets else BRANCHES
    flags = "--technology", CONFIGS / sets, "--time-limit", EXPIRED, "--out", "r", "--jobs", 1
    assert cli("score", table, *flags).code == 3
    assert {(row["status"], row["bound"]) for row in read_rows("r/scores.csv")} == {("limit", "0")}
    assert cli("verify", "r").code == 0
