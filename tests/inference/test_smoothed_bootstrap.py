"""The smoothed bootstrap, beside a case that can be worked by hand and beside R's Benchmarking."""

import shutil
import subprocess

import numpy as np
import pytest

from fdhcg.inference.replicates import Resampling, in_turn
from fdhcg.inference.sample import Sample
from fdhcg.inference.smoothed_bootstrap import rule_of_thumb, smoothed_bootstrap
from fdhcg.model.hull import Hull
from tests.support.samples import simulated


def test_the_figures_follow_from_the_replicates():
    sample, seen = simulated(), []

    def run(batch):
        seen.append(in_turn(batch))
        return seen[0]

    distances, chosen = sample.distances(), np.array([2, 5])
    found, _ = smoothed_bootstrap(sample, distances, chosen, Resampling(50, 1, 0.9, run))
    twice, (draws,) = 2 * distances[chosen], seen
    assert (draws < distances[chosen]).all()
    assert found.corrected == pytest.approx(1 / (twice - draws.mean(axis=0)))
    assert [found.low, found.high] == pytest.approx(
        1 / (twice - np.quantile(draws, [0.05, 0.95], 0))
    )
    assert found.se == pytest.approx((1 / draws).std(axis=0, ddof=1))


@pytest.mark.parametrize("orientation", ["input", "output"])
def test_with_one_ratio_the_bias_is_that_of_a_minimum(orientation):
    """The least of n distances that are uniform from 1 to 2 is above 1 by 1/(n + 1) on average."""
    distances = np.linspace(1, 2, 100)
    sample = Sample(np.column_stack([distances, np.ones(100)]), Hull.CRS, orientation, 1)
    found, _ = smoothed_bootstrap(sample, distances, np.array([0]), Resampling(400), 0.05)
    assert 1 / found.corrected[0] - 1 == pytest.approx(1 / 101, rel=0.15)


@pytest.mark.long
@pytest.mark.parametrize("orientation", ["input", "output"])
def test_the_bandwidth_is_that_of_benchmarking(orientation):
    sample = simulated(orientation=orientation)
    np.savetxt("t.txt", sample.amounts)
    script = (
        "library(Benchmarking); t <- as.matrix(read.table('t.txt')); invisible(dea.boot(t[, 1:2], "
        f"t[, 3, drop = FALSE], 2, ORIENTATION = '{orientation[:-3]}', LP = TRUE))"
    )
    done = shutil.which("Rscript") and subprocess.run(
        ["Rscript", "-e", script], capture_output=True, text=True
    )
    if not done or "no package" in done.stderr:
        pytest.skip("R's Benchmarking is absent")
    theirs = float(done.stdout.partition("Bandwidth =")[2].split()[0])
    assert rule_of_thumb(sample.distances(), orientation) == pytest.approx(theirs, rel=1e-5)
