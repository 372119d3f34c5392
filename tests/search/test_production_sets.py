"""Scores over production sets, against listing every point and known answers."""

import json
import random
import threading
from fractions import Fraction
from itertools import count, product
from pathlib import Path
from typing import get_args

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fdhcg.model.errors import StoppedError
from fdhcg.model.request import PricingAid
from fdhcg.model.technology import ProductionSet
from fdhcg.search.engine_interface import Budget
from fdhcg.search.production_sets.sets import prepare
from tests.oracles import enumeration
from tests.support.commands import run_program
from tests.support.data_warnings import (
    random_data,
)
from tests.support.files import read_rows, write
from tests.support.long_runs import long_except
from tests.support.paths import BRANCHES, CONFIGS, DATA
from tests.support.random_tables import Sample
from tests.support.scoring import ORIENTATIONS, outcomes, score_and_verify
from tests.support.tampering import edit_certificate

ROUTE = DATA / "route.csv", "--technology", CONFIGS / "paths.yaml", "--fixed", "time"
AIDS = [(), *((aid,) for aid in get_args(PricingAid)), get_args(PricingAid)]


@st.composite
def integer_sets(draw):
    """A set of two inputs and two outputs, as YAML and as the list of its points."""
    low, high = draw(st.integers(1, 2)), draw(st.integers(3, 5))
    a, b, c, d = (draw(st.integers(1, 5)) for _ in range(4))
    charge = draw(st.integers(0, 2))
    variables = {
        "x0": {"type": "integer", "min": low, "max": high},
        "x1": {"type": "integer", "max": 3},
        "y0": {"type": "integer", "max": 6},
        "y1": {"type": "integer", "max": 6},
    }
    text = {
        "variables": variables,
        "constraints": [f"{a} y0 + {b} y1 <= {c} x0 + {d} x1 - {charge}"],
    }
    ranges = range(low, high + 1), range(4), range(7), range(7)
    return text, [
        p for p in product(*ranges) if a * p[2] + b * p[3] <= c * p[0] + d * p[1] - charge
    ]


@pytest.mark.grid
@random_data
@pytest.mark.parametrize("orientation", ORIENTATIONS)
@pytest.mark.parametrize("aids", AIDS, ids=lambda aids: "+".join(aids) or "none")
@settings(max_examples=max(settings().max_examples // 8, 3))
@given(
    sets=st.lists(integer_sets(), min_size=1, max_size=2),
    rows=st.lists(
        st.tuples(st.integers(3, 9), *[st.integers(0, 7)] * 2, st.integers(1, 7)),
        min_size=2,
        max_size=2,
    ),
)
def test_generating_agrees_with_listing_every_point(sets, rows, aids, orientation):
    write("sets.yaml", json.dumps({"sets": {f"s{n}": text for n, (text, _) in enumerate(sets)}}))
    frame, points = Sample(2, rows).frame(), sorted({p for _, listed in sets for p in listed})
    generated = score_and_verify(
        frame, technology="sets.yaml", pricing_aids=aids, orientation=orientation
    )
    listed = score_and_verify(
        frame,
        reference=Sample(2, rows + points).frame("p"),
        solver="native",
        orientation=orientation,
    )
    assert outcomes(generated.scores) == outcomes(listed.scores)


@pytest.mark.parametrize("orientation", ORIENTATIONS)
def test_super_efficiency_and_a_reference_with_generated_units(orientation):
    write(
        "s.yaml",
        "sets: {s: {variables: {x0: 3, x1: 1, y0: integer, y1: 0}, constraints: [y0 <= 4]}}",
    )
    rows = [(7, 2, 9, 0), (2, 0, 3, 0), (9, 4, 5, 2)]
    points = [(3, 1, y, 0) for y in range(5)]
    options = {"technology": "s.yaml", "orientation": orientation}
    scores = score_and_verify(Sample(2, rows).frame(), super=True, **options).scores
    assert outcomes(scores, "super_") == [
        enumeration.score([r for r in rows if r != own] + points, own, 2, orientation)
        for own in rows
    ]
    scores = score_and_verify(
        Sample(2, rows).frame(), reference=Sample(2, rows[:1]).frame(), **options
    ).scores
    assert outcomes(scores) == [
        enumeration.score(rows[:1] + points, own, 2, orientation) for own in rows
    ]


@pytest.mark.parametrize(("orientation", "expected"), [("input", "19/30"), ("output", "17/10")])
def test_a_continuous_set_with_a_fixed_charge(orientation, expected):
    """Each plant uses 1 + y/3 and makes at most 4.25: three make 10, and four make 17 from 10."""
    write(
        "s.yaml",
        "sets: {s: {variables: {x0: {max: 9}, y0: {max: 4.25}}, constraints: [x0 >= 1 + y0/3]}}",
    )
    frame = Sample(1, [(10, 10)]).frame()
    assert (
        score_and_verify(frame, technology="s.yaml", orientation=orientation).scores.score_exact[0]
        == expected
    )


def test_a_near_miss_inside_a_set():
    write(
        "s.yaml", "sets: {s: {variables: {x0: 10, y0: integer}, constraints: [3 y0 <= 1000000001]}}"
    )
    frame = Sample(1, [(50, 10**9)]).frame()
    assert score_and_verify(frame, technology="s.yaml").scores.score_exact[0] == "4/5"


def plant(
    cost, loans, staff=0, rows=(0, 0), charge=70, rates=(49, 91), own=(10, 978, 317), **options
):
    """Score a unit whose variables, and whose set's rows, are multiplied by these powers of ten."""
    variables = {
        "x0": {"max": f"9e{staff}"},
        "x1": {"min": f"100e{cost}", "max": f"3000e{cost}"},
        "advisers": "integer",
        "tellers": "integer",
    }
    first, second = rows
    constraints = [
        f"x0 = 1e{staff} advisers + 1e{staff} tellers + 1e{staff}",
        f"x0 >= 3e{staff}",
        f"x1 >= {charge}e{cost} + 11e{cost} advisers + 37e{cost} tellers",
        f"1e{first - loans} y0 <= {rates[0]}e{first} advisers + {rates[1]}e{first} tellers",
        f"2e{second} advisers + 6e{second} tellers <= 16e{second}",
    ]
    write(
        "s.yaml", json.dumps({"sets": {"s": {"variables": variables, "constraints": constraints}}})
    )
    row = [f"{x}e{power}" for x, power in zip(own, (staff, cost, loans), strict=True)]
    return outcomes(
        score_and_verify(Sample(2, [row]).frame(), technology="s.yaml", **options).scores
    )


@pytest.mark.parametrize("powers", [(0, 0), (11, 11), (290, -290, 150), (-295, 295, -295)])
def test_large_and_small_units_of_measure(powers):
    assert plant(*powers) == [Fraction(3, 5)]


@pytest.mark.parametrize("seed", long_except(range(12), 0, 1, 2))
def test_the_score_is_the_same_in_any_units_of_measure(seed):
    draw = random.Random(seed).randint
    shape = {
        "charge": draw(0, 99),
        "rates": (draw(20, 60), draw(50, 120)),
        "own": (draw(6, 20), draw(300, 1200), draw(200, 700)),
        "orientation": ORIENTATIONS[seed % 2],
    }
    expected = plant(0, 0, **shape)
    for _ in range(2):
        powers = [draw(-18, 18) for _ in range(5)]
        assert plant(*powers[:3], rows=powers[3:], **shape) == expected


def test_a_difference_in_the_sixtieth_digit_decides():
    """Two copies make twice the most that one does, which is just enough or just too little."""
    frame = Sample(1, [(10, 2 * 10**59)]).frame()
    for most, expected in (10**59, Fraction(1, 5)), (10**59 - 1, Fraction(3, 10)):
        write("s.yaml", f"sets: {{s: {{variables: {{x0: 1, y0: {{max: {most}}}}}}}}}")
        assert outcomes(score_and_verify(frame, technology="s.yaml").scores) == [expected]


def test_a_set_of_one_remote_point_is_not_empty():
    """Of 1e18 values for each variable, one pair meets the equation."""
    wide = "{type: integer, min: 1, max: 1e18}"
    rows = f"[{10**18 + 1} y0 - {10**18 + 3} a = 1]"
    write(
        "s.yaml",
        f"sets: {{s: {{variables: {{x0: 1, y0: {wide}, a: {wide}}}, constraints: {rows}}}}}",
    )
    frame = Sample(1, [(10, 10**18 + 2)]).frame()
    assert outcomes(score_and_verify(frame, technology="s.yaml").scores) == [Fraction(1, 5)]


def test_no_cbc_is_needed(monkeypatch):
    monkeypatch.setenv("FDHCG_CBC", "absent")
    assert run_program("score", *ROUTE, "--format", "csv").scores == {"today": "13/100"}


@pytest.mark.parametrize("looks", [1, 10, 40, 100, 200, 400])
def test_a_time_limit_may_strike_at_any_pivot(cli, monkeypatch, looks):
    """The clock is late from its nth reading on. What is reported by then must still be proven."""
    readings = count()
    monkeypatch.setattr(Budget, "late", property(lambda _: next(readings) >= looks))
    outcome = cli("score", *ROUTE, "--pricing-aids", "none", "--time-limit", 99, "--format", "csv")
    assert (outcome.code, outcome.rows[0]["status"]) == (3, "limit")
    assert next(readings) < looks + 5
    assert cli("verify", "route-report").code == 0


def test_preparing_a_set_can_be_stopped():
    stop, bounds = threading.Event(), dict.fromkeys("xy", (Fraction(1), Fraction(2)))
    stop.set()
    with pytest.raises(StoppedError):
        prepare(ProductionSet("s", ("x", "y"), (), bounds, ()), 1, 2, stop)


def test_the_primers_path(cli):
    assert cli("score", *ROUTE, "--format", "csv").scores == {"today": "13/100"}
    used = {row["variable"] for row in read_rows("route-report/designs.csv") if row["value"] == "1"}
    assert used == {"trips", "a13", "a32", "a24", "a46"}
    assert "[1] root\n    θ = 0.07," in cli("explain", *ROUTE, "--dmu", "today", "--plain").out
    assert cli("verify", "route-report").code == 0


def test_cutting_stock_over_a_million_patterns():
    widths = 23, 29, 37, 43, 53, 61, 71, 83, 97, 113
    patterns = [1] + [0] * 720
    for width in widths:
        for used in range(width, 721):
            patterns[used] += patterns[used - width]
    assert sum(patterns) > 10**6
    orders = read_rows(DATA / "cutting-orders.csv")
    result = score_and_verify(
        DATA / "cutting-orders.csv", technology=CONFIGS / "cutting-stock.yaml"
    )
    for order, score in zip(orders, outcomes(result.scores), strict=True):
        material = sum(width * int(order[f"(O)w{width}"]) for width in widths)
        assert score * int(order["(I)rolls"]) == -(-material // 720)


@pytest.mark.long
def test_cutting_stock_in_output_orientation():
    """No more than 19/16 of the order fits on its rolls by width alone."""
    options = {"technology": CONFIGS / "cutting-stock.yaml", "dmu": "Tuesday", "node_limit": 60}
    result = score_and_verify(DATA / "cutting-orders.csv", orientation="output", **options)
    assert outcomes(result.scores) == [Fraction(19, 16)]


def test_branching_halves_a_wide_range():
    variables = "{x0: 1, y0: integer, y1: integer}"
    write("s.yaml", f"sets: {{s: {{variables: {variables}, constraints: [y0 + y1 <= 100001]}}}}")
    options = {"technology": "s.yaml", "orientation": "output", "node_limit": 10}
    scores = score_and_verify(Sample(1, [(1, 10, 10)]).frame(), **options).scores
    assert outcomes(scores) == [5000]


def test_branching_takes_a_narrow_variable_before_the_wide_ones():
    """Three plants would do with 14.6 staff. With 15 they cost more than the unit itself."""
    variables = "{staff: {type: integer, min: 2, max: 7}, x0: {max: 1e6}, y0: integer, y1: integer}"
    rows = "[x0 >= 50000.5 + 61234.7 staff, 1013 y0 + 977 y1 <= 287654321.5 staff]"
    write("s.yaml", f"sets: {{s: {{variables: {variables}, constraints: {rows}}}}}")
    frame = Sample(1, [(1064383, 1828161, 2415373)]).frame()
    assert outcomes(score_and_verify(frame, technology="s.yaml", node_limit=99).scores) == [1]


def test_the_verification_lp_cuts_off_a_redundant_unit(cli):
    """No portfolio within 14 of time can hold the cheapest path, which takes 18."""
    arguments = "--dmu", "today", "--pricing-aids", "verification"
    told = " ".join(cli("explain", *ROUTE, *arguments).out.split())
    assert "pricing cuts:" in told
    assert "today scores 0.13" in told


def test_a_limit_with_generated_units(cli):
    outcome = cli("score", *ROUTE, "--pricing-aids", "none", "--node-limit", 1, "--format", "csv")
    assert (outcome.code, outcome.rows[0]["status"], outcome.rows[0]["bound"]) == (
        3,
        "limit",
        "0.07",
    )
    assert cli("verify", "route-report").code == 0
    assert cli("score", *ROUTE, "--time-limit", "1e-9").code == 3
    assert cli("verify", "route-report").code == 0


def test_verify_rejects_a_design_outside_its_set_and_a_tree_cut_short(cli):
    arguments = "score", BRANCHES, "--technology", CONFIGS / "branch-designs.yaml", "--dmu", "Alder"
    assert cli(*arguments).code == 0
    with edit_certificate(Path("branches-report")) as (_, records):
        records[0]["designs"][0]["values"]["loans"] = "1000"
    assert "is not in 'compact'" in cli("verify", "branches-report").out
    cli("score", *ROUTE, "--pricing-aids", "none")
    with edit_certificate(Path("route-report")) as (_, records):
        records[0]["tree"] = records[0]["tree"].rpartition(b"terminal")[0]
    assert "still open" in cli("verify", "route-report").out
