"""Maximum likelihood for a normal regression that is truncated or censored at 0.

Each likelihood is written in parameters in which it is concave. So Newton's method finds its
maximum from any start, unless there is none.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import erfcx, log_ndtr

from fdhcg.compiled.records import Floats
from fdhcg.inference.design import fitted, weighted_squares, weighted_sums

_MOST_STEPS, _MOST_HALVINGS = 100, 40
_LARGEST_FALL = 0.75  # of the last parameter in one step, as a share of it
_CONVERGED = 1e-12  # twice the gain in log-likelihood that one more step would bring
_ROUNDING = 1e-9  # of a log-likelihood, relative to its size
# A fit whose mean lies this many sigmas below 0 is on its way to an exponential distribution.
_FURTHEST_MEAN = 40

# Gives the log-likelihood, its gradient, and its negated Hessian. The last parameter is above 0.
_Likelihood = Callable[[Floats], tuple[float, Floats, Floats]]


class Fit(NamedTuple):
    coefficients: Floats
    sigma: float


def fit_truncated(matrix: Floats, values: Floats, start: Fit | None = None) -> Fit | None:
    """Fit values that are seen only if above 0. Return None if the likelihood has no maximum."""
    coefficients, sigma = start or _least_squares(matrix, values)
    if not sigma:
        return None

    def is_lost(point: Floats) -> bool:
        return bool(fitted(matrix, point[:-1]).mean() < -_FURTHEST_MEAN * np.sqrt(point[-1]))

    likelihood = partial(_truncated, matrix, values / sigma)
    if (found := _maximise(likelihood, np.append(coefficients / sigma, 1), is_lost)) is None:
        return None
    return Fit(sigma * found[:-1] / found[-1], float(sigma / np.sqrt(found[-1])))


def fit_censored(matrix: Floats, values: Floats) -> tuple[Fit, Floats] | None:
    """Fit values that are seen as 0 if below it. Return None if the likelihood has no maximum.

    With the fit comes the covariance of the coefficients and sigma, from the observed information.
    """
    coefficients, unit = _least_squares(matrix, values)
    if not unit:
        return None
    likelihood = partial(_censored, matrix, values / unit)
    if (found := _maximise(likelihood, np.append(coefficients / unit, 1))) is None:
        return None
    coefficients, sigma = found[:-1] / found[-1], 1 / found[-1]
    jacobian = sigma * np.eye(len(found))
    jacobian[:, -1] = -sigma * np.append(coefficients, sigma)
    covariance = jacobian @ np.linalg.inv(likelihood(found)[2]) @ jacobian.T
    return Fit(unit * coefficients, float(unit * sigma)), unit**2 * covariance


def _least_squares(matrix: Floats, values: Floats) -> Fit:
    """The ordinary fit. Its sigma is 0 if the columns explain the values to the last digits."""
    squares = weighted_squares(matrix, np.ones(len(values)))
    coefficients = np.asarray(np.linalg.solve(squares, weighted_sums(matrix, values)), float)
    sigma = float(np.std(values - fitted(matrix, coefficients)))
    return Fit(coefficients, sigma if sigma > _ROUNDING * np.abs(values).max() else 0)


def _maximise(
    likelihood: _Likelihood, point: Floats, is_lost: Callable[[Floats], bool] = lambda _: False
) -> Floats | None:
    """Newton's method, in which a step is halved until it does no harm.

    It gives up at a point that `is_lost`, or where it can go no further.
    """
    with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
        value, gradient, information = likelihood(point)
        for _ in range(_MOST_STEPS):
            step = np.linalg.solve(information, gradient)
            if abs(step @ gradient) < _CONVERGED:
                return np.asarray(point + step)
            if step[-1] < (furthest := -_LARGEST_FALL * point[-1]):
                # The others take their best step, given that the last parameter must stay above 0.
                rest = gradient[:-1] - information[:-1, -1] * furthest
                step = np.append(np.linalg.solve(information[:-1, :-1], rest), furthest)
            least = value - _ROUNDING * (1 + abs(value))
            for _ in range(_MOST_HALVINGS):
                if (found := likelihood(point + step))[0] >= least:
                    break
                step /= 2
            else:
                return None
            point, (value, gradient, information) = point + step, found
            if is_lost(point):
                return None
    return None


def _mills_ratio(points: Floats) -> Floats:
    """The normal density over the probability below each point, without underflow in the tail."""
    ratios: Floats = np.sqrt(2 / np.pi) / erfcx(-points / np.sqrt(2))
    return ratios


def _truncated(matrix: Floats, values: Floats, point: Floats) -> tuple[float, Floats, Floats]:
    """The parameters are the coefficients over σ², and 1/σ².

    They are the natural ones of an exponential family. So the gradient is what y and -y²/2 exceed
    their means by, and the information is their covariance.
    """
    sigma = 1 / np.sqrt(point[-1])
    means = fitted(matrix, point[:-1]) * sigma  # before truncation, and in sigmas
    scaled = values / sigma
    value = -np.sum((scaled - means) ** 2 / 2 + log_ndtr(means)) - len(values) * np.log(sigma)
    first = means + _mills_ratio(means)  # the first four moments of y/σ
    second = means * first + 1
    third = means * second + 2 * first
    fourth = means * third + 3 * second
    gradient = np.append(
        sigma * weighted_sums(matrix, scaled - first), sigma**2 * np.sum(second - scaled**2) / 2
    )
    information = np.empty((len(point), len(point)))
    information[:-1, :-1] = sigma**2 * weighted_squares(matrix, second - first**2)
    mixed = sigma**3 * weighted_sums(matrix, first * second - third) / 2
    information[-1, :-1] = information[:-1, -1] = mixed
    information[-1, -1] = sigma**4 * np.sum(fourth - second**2) / 4
    return float(value), gradient, information


def _censored(matrix: Floats, values: Floats, point: Floats) -> tuple[float, Floats, Floats]:
    """The parameters are Olsen's: the coefficients over σ, and 1/σ."""
    is_seen, rows = values > 0, np.column_stack([-matrix, values])
    residuals, seen = fitted(rows, point), int(is_seen.sum())
    ratios = _mills_ratio(residuals)
    value = np.where(is_seen, -(residuals**2) / 2, log_ndtr(residuals)).sum()
    gradient = weighted_sums(rows, np.where(is_seen, -residuals, ratios))
    information = weighted_squares(rows, np.where(is_seen, 1, ratios * (residuals + ratios)))
    gradient[-1] += seen / point[-1]
    information[-1, -1] += seen / point[-1] ** 2
    return float(value + seen * np.log(point[-1])), gradient, information
