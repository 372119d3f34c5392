"""Time limits, on a clock that the tests move."""

import threading
from fractions import Fraction
from types import SimpleNamespace

import pytest

import fdhcg
from fdhcg.compiled import loader
from fdhcg.model.problem import Pool, Problem
from fdhcg.search.engines import Engines
from fdhcg.search.optimise import Limits, Optimisation
from fdhcg.search.steps import drive
from tests.support.paths import PAPER


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=1000.0)
    monkeypatch.setattr("time.monotonic", lambda: clock.now)
    return clock


def solve(seconds):
    pool, problem = Pool([(8, -7), (3, -5), (2, -3)], range(3), 1, 2), Problem((0, -7), (8, 0))
    search = Optimisation(Engines("native", "branch"), pool, problem, {0: 1}, Fraction(1))
    return drive(search.run(Limits(seconds=seconds), certify=True), threading.Event())


def test_loading_the_kernel_is_not_a_units_time(clock, monkeypatch):
    def load_slowly(*arguments, load=loader.load):
        clock.now += 60
        return load(*arguments)

    monkeypatch.setattr(loader, "load", load_slowly)
    assert set(fdhcg.score(PAPER, time_limit=1).scores.status) == {"optimal"}


def test_a_huge_time_limit():
    assert solve(1e300).value == Fraction(5, 8)


def test_a_unit_that_is_out_of_time_still_gets_a_bound(clock):
    answer = solve(1e-300)
    assert (answer.status, answer.value, answer.bound) == ("limit", 1, Fraction(5, 8))


def test_no_bound_is_worked_out_past_the_grace(clock, monkeypatch):
    monkeypatch.setattr("fdhcg.search.envelopment_lp.GRACE_SECONDS", 0)
    answer = solve(1e-300)
    assert (answer.status, answer.value, answer.bound) == ("limit", 1, None)
