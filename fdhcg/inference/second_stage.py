"""Regressions of the scores on other columns: Simar and Wilson's (2007), and Tobit."""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.special import log_ndtr, ndtr, ndtri, ndtri_exp

from fdhcg.compiled.records import Floats
from fdhcg.inference.design import Design, fitted
from fdhcg.inference.likelihoods import Fit, fit_censored, fit_truncated
from fdhcg.inference.replicates import EstimateError, Resampling, Stream, share_as_extreme
from fdhcg.inference.sample import Distances, Sample

BIAS_REPLICATES = 100
_UNITS_PER_SCORE = 4  # A fit takes about as long as one score for each so many units.


class Regression(NamedTuple):
    """Each array has the constant, the design's columns and sigma, which has no p-value.

    The fit is of so many `units`. `unconverged` counts the replicates that gave none.
    """

    estimate: Floats
    se: Floats
    low: Floats
    high: Floats
    p_value: Floats
    units: int
    unconverged: int = 0


def truncated_regression(
    distances: Floats, design: Design, resampling: Resampling, sample: Sample | None = None
) -> Regression:
    """Regress the distances, truncated at 1. A unit whose distance is NaN takes no part.

    With a `sample` this is Simar and Wilson's second algorithm. Without, it is their first, which
    leaves out steps 2 and 3.

    1. Fit the inefficient units by maximum likelihood.
    2. Draw each unit's distance from that fit, move it there, and measure the original units
       against those. Repeat that 100 times, and take the bias off each distance.
    3. Fit the corrected distances.
    4. Draw the distances from the last fit, and fit them again. Repeat, and make basic intervals.
    """
    is_used = distances > 1
    design.require_identified(is_used, "inefficient unit")
    fit = _fit(design.matrix[is_used], distances[is_used])
    if sample is not None:
        replicate = partial(_measure_again, sample, distances, Distances(sample), design, fit)
        few = resampling._replace(replicates=BIAS_REPLICATES)
        draws = few.draw(Stream.BIAS_OF_REGRESSION, replicate, len(sample), len(sample))
        corrected = 2 * distances - draws.mean(axis=0)
        is_used = corrected > 1
        fit = _fit(design.matrix[is_used], corrected[is_used])
    matrix = design.matrix[is_used]
    work, width = len(matrix) // _UNITS_PER_SCORE + 100, matrix.shape[1] + 1
    draws = resampling.draw(Stream.REGRESSION, partial(_fit_again, matrix, fit), width, work)
    draws = draws[np.isfinite(draws[:, -1])]
    unconverged = resampling.replicates - len(draws)
    if unconverged >= len(draws) or len(draws) < 2:
        raise EstimateError(
            f"the likelihood did not converge in {unconverged:,} of {resampling.replicates:,} "
            "replicates, so the data say too little for intervals. Add units, or use fewer columns."
        )
    estimate = np.append(design.in_own_units(fit.coefficients), fit.sigma)
    draws[:, :-1] = design.in_own_units(draws[:, :-1])
    estimate[0], draws[:, 0] = estimate[0] + 1, draws[:, 0] + 1  # The fits are of δ - 1.
    implied = 2 * estimate - draws
    low, high = resampling.quantiles(implied)
    low[-1], high[-1] = max(low[-1], 0), max(high[-1], 0)
    tails = [min(share_as_extreme(each <= 0), share_as_extreme(each >= 0)) for each in implied.T]
    p_value = np.append(np.minimum(2 * np.array(tails[:-1]), 1), np.nan)
    se = _root_mean_squares(draws - draws.mean(axis=0), len(draws) - 1)
    return Regression(estimate, se, low, high, p_value, len(matrix), unconverged)


def tobit_regression(efficiencies: Floats, design: Design, confidence: float) -> Regression:
    """Regress the efficiencies, censored above at 1. A unit whose efficiency is NaN takes no part.

    The intervals and p-values are Wald's. That of sigma is made for its logarithm.
    """
    is_used = np.isfinite(efficiencies)
    design.require_identified(efficiencies < 1, "inefficient unit")
    if (found := fit_censored(design.matrix[is_used], 1 - efficiencies[is_used])) is None:
        raise EstimateError(
            "the likelihood does not converge, as when the columns explain every score exactly. "
            "Use fewer columns."
        )
    (coefficients, sigma), covariance = found
    estimate = np.append(-design.in_own_units(coefficients), sigma)
    estimate[0] += 1  # The fit is of 1 less the efficiency.
    root = design.in_own_units(np.asarray(np.linalg.cholesky(covariance[:-1, :-1]), float).T)
    se = np.append(_root_mean_squares(root, 1), np.sqrt(covariance[-1, -1]))
    reach = ndtri((1 + confidence) / 2) * se
    low, high = estimate - reach, estimate + reach
    low[-1], high[-1] = sigma * np.exp(np.array([-1, 1]) * reach[-1] / sigma)
    p_value = np.append(2 * ndtr(-np.abs(estimate / se))[:-1], np.nan)
    return Regression(estimate, se, low, high, p_value, int(is_used.sum()))


def _root_mean_squares(rows: Floats, divisor: int) -> Floats:
    """The root of each column's sum of squares over `divisor`, where squares might overflow."""
    roots: Floats = np.hypot.reduce(rows, axis=0) / np.sqrt(divisor)
    return roots


def _fit(matrix: Floats, distances: Floats) -> Fit:
    if (fit := fit_truncated(matrix, distances - 1)) is None:
        raise EstimateError(
            "the likelihood does not converge: no truncated normal distribution fits the scores "
            "best. That happens where a few units are far less efficient than the rest. Check the "
            "least efficient units' figures, or try --regression tobit."
        )
    return fit


def _draw_excesses(matrix: Floats, fit: Fit, random: Generator) -> Floats:
    """Draw each unit's δ - 1 from the fit. Logarithms keep this sound far out in the tail."""
    means = fitted(matrix, fit.coefficients) / fit.sigma
    errors = -ndtri_exp(log_ndtr(means) - random.standard_exponential(len(means)))
    excesses: Floats = fit.sigma * np.maximum(means + errors, 0)
    return excesses


def _measure_again(
    sample: Sample, distances: Floats, units: Distances, design: Design, fit: Fit, random: Generator
) -> Floats:
    return units.against(sample.moved(distances, 1 + _draw_excesses(design.matrix, fit, random)))


def _fit_again(matrix: Floats, fit: Fit, random: Generator) -> Floats:
    if (again := fit_truncated(matrix, _draw_excesses(matrix, fit, random), fit)) is None:
        return np.full(matrix.shape[1] + 1, np.nan)
    return np.append(again.coefficients, again.sigma)
