"""The intervals of the Malmquist index, on panels whose true change is known."""

from dataclasses import replace

import numpy as np
import pytest

from fdhcg.inference.malmquist_bootstrap import Panel, index_intervals, scale_intervals
from fdhcg.inference.replicates import Resampling
from fdhcg.model.hull import Hull
from tests.support.samples import simulated

BEFORE, EVERYONE = simulated(hull=Hull.CRS, returns=1), np.arange(40)
PAIRS = np.column_stack([EVERYONE, EVERYONE])


def test_a_unit_keeps_its_draw_wherever_its_row_is():
    """Where all outputs grow by a tenth, a unit's two distances agree, so little is in doubt."""
    grown = replace(BEFORE, amounts=BEFORE.amounts[::-1] * [1, 1, 1.1])
    panel = Panel(BEFORE, grown, np.column_stack([EVERYONE, EVERYONE[::-1]]))
    found = index_intervals(panel, EVERYONE, Resampling(40))
    independent = Panel(BEFORE, grown, PAIRS)
    truths = np.array([[1.1], [1], [1.1]])
    assert ((found.low - 1e-9 < truths) & (truths < found.high + 1e-9)).all()
    widths = index_intervals(independent, EVERYONE, Resampling(40))
    assert (found.high - found.low).mean() < (widths.high - widths.low).mean() / 2


def test_a_unit_of_one_period_is_part_of_its_frontier():
    after = simulated(hull=Hull.CRS, returns=1, seed=1)
    leader = replace(after, amounts=np.vstack([after.amounts, [1, 1, 3]]))
    without, joined = (
        index_intervals(Panel(BEFORE, each, PAIRS), EVERYONE, Resampling(20))
        for each in (after, leader)
    )
    assert joined.high[2].mean() > 1.3 * without.high[2].mean()


def test_an_index_that_the_other_period_cannot_match_has_no_interval():
    before = BEFORE.on(Hull.VRS)
    panel = Panel(before, replace(before, amounts=before.amounts * 1.2), PAIRS)
    largest = before.amounts[:, 2].argmax(keepdims=True)
    found = index_intervals(panel, largest, Resampling(10))
    assert list(np.isnan(found.low[:, 0])) == [True, False, True]
    assert list(found.undefined[:, 0]) == [10, 0, 10]
    assert scale_intervals(panel, largest, Resampling(10)).low == pytest.approx(1, abs=0.3)
