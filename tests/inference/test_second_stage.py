"""The regressions, beside a general optimiser on the textbook likelihoods."""

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import log_ndtr

from fdhcg.inference.design import Design
from fdhcg.inference.likelihoods import fit_truncated
from fdhcg.inference.replicates import EstimateError, Resampling
from fdhcg.inference.second_stage import tobit_regression, truncated_regression
from tests.support.samples import simulated

RANDOM = np.random.default_rng(1)
COLUMNS = RANDOM.uniform(size=(150, 2))
MATRIX = np.column_stack([np.ones(150), COLUMNS])
LATENT = MATRIX @ [0.05, 0.4, 0] + 0.2 * RANDOM.normal(size=150)
DISTANCES, DESIGN = 1 + np.maximum(LATENT, 0), Design(["a", "b"], COLUMNS)


def maximum(likelihood, start):
    settings = {"xatol": 1e-8, "fatol": 1e-12, "maxfev": 5000, "maxiter": 5000}
    return minimize(lambda p: -likelihood(p), start, method="Nelder-Mead", options=settings).x


def test_the_truncated_fit_is_the_maximum_of_the_likelihood():
    def likelihood(point):
        means, sigma = MATRIX[LATENT > 0] @ point[:-1], abs(point[-1])
        errors = (DISTANCES[LATENT > 0] - means) / sigma
        return np.sum(-(errors**2) / 2 - np.log(sigma) - log_ndtr((means - 1) / sigma))

    found = truncated_regression(DISTANCES, DESIGN, Resampling(99))
    assert found.estimate == pytest.approx(maximum(likelihood, [1, 0.1, 0.1, 0.3]), abs=1e-6)
    assert found.units == (LATENT > 0).sum()
    assert found.p_value[1] == 0.02 < 0.1 < found.p_value[2]
    assert (found.low < [1.05, 0.4, 0, 0.2]).all()
    assert (found.high > [1.05, 0.4, 0, 0.2]).all()


def test_tobit_has_the_maximum_and_the_curvature_of_its_likelihood():
    efficiencies = 2 - DISTANCES

    def likelihood(point):
        errors = (efficiencies - MATRIX @ point[:-1]) / abs(point[-1])
        seen = -(errors**2) / 2 - np.log(abs(point[-1]))
        return np.where(efficiencies < 1, seen, log_ndtr(-errors)).sum()

    found = tobit_regression(efficiencies, DESIGN, 0.95)
    assert found.estimate == pytest.approx(maximum(likelihood, [1, -0.1, 0.1, 0.3]), abs=1e-6)
    steps, signs = 1e-4 * np.eye(4), (1, -1)
    curvature = [
        [
            sum(s * t * likelihood(found.estimate + s * a + t * b) for s in signs for t in signs)
            for b in steps
        ]
        for a in steps
    ]
    covariance = np.linalg.inv(np.array(curvature) / -4e-8)
    assert found.se == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-4)


@pytest.mark.parametrize("factor", [1e-200, 1e200])
def test_the_unit_of_a_column_scales_only_its_own_figures(factor):
    plain, scaled = (
        truncated_regression(DISTANCES, Design("ab", COLUMNS * [each, 1]), Resampling(10))
        for each in (1, factor)
    )
    assert np.array(scaled[:4]) * [1, factor, 1, 1] == pytest.approx(np.array(plain[:4]))


def test_the_second_algorithm_corrects_the_scores_and_so_fits_all_units():
    sample, design = simulated(60), Design(["a"], COLUMNS[:60, :1])
    distances = sample.distances()
    first, second = (
        truncated_regression(distances, design, Resampling(9), s) for s in (None, sample)
    )
    assert (first.units, second.units) == ((distances > 1).sum(), 60)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ([*COLUMNS.T, COLUMNS @ [2, -3] + 1], "'c' is collinear with 'a' and 'b'"),
        ([*COLUMNS.T, 5 * COLUMNS[:, 1]], "'c' is collinear with 'b' among"),
        ([*COLUMNS.T, np.zeros(150)], "'c' is the same for every inefficient unit"),
        ([*COLUMNS.T, LATENT <= 0], "'c' is the same for every inefficient unit"),
        ([*COLUMNS.T, DISTANCES], "does not converge"),
    ],
)
def test_columns_that_allow_no_fit_are_named(columns, message):
    design = Design("abc", np.column_stack(columns))
    with pytest.raises(EstimateError, match=message):
        truncated_regression(DISTANCES, design, Resampling(5))
    with pytest.raises(EstimateError, match=message):
        tobit_regression(2 - DISTANCES, design, 0.95)


def test_a_tail_that_is_heavier_than_any_normal_one_has_no_fit():
    assert (
        fit_truncated(MATRIX[:, :1], np.exp(2 * np.random.default_rng(0).normal(size=150))) is None
    )
