"""The coverage of each interval and the size and power of each test, where the truth is known.

It prints the tables of docs/inference.md. The seeds are fixed, so they come out the same each time.
"""

import argparse
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from numpy.random import Generator, default_rng
from scipy.stats import truncnorm

from benchmarks.timing import print_row
from fdhcg.compiled.records import Floats
from fdhcg.inference.design import Design
from fdhcg.inference.malmquist_bootstrap import Panel, index_intervals, scale_intervals
from fdhcg.inference.rank_test import rank_test
from fdhcg.inference.replicates import EstimateError, Resampling
from fdhcg.inference.returns_test import returns_test
from fdhcg.inference.sample import Distances, Sample
from fdhcg.inference.second_stage import tobit_regression, truncated_regression
from fdhcg.inference.smoothed_bootstrap import smoothed_bootstrap
from fdhcg.inference.subsampling import subsample
from fdhcg.model.hull import Hull

LEVEL = 0.05
UNITS = 100
PROGRESS = 1.1  # of the frontier, from one period to the next
DESIGNS = np.array([[2.0, 2.0], [3.0, 3.6], [7.0, 9.1]])  # an input and an output

Technology = Callable[[Generator, Floats, Hull], tuple[Sample, Floats]]


def half_normal(random: Generator, units: int, spread: Any = 0.3) -> Floats:
    return 1 + spread * np.abs(random.standard_normal(units))


def cobb_douglas(
    inputs: int, returns: float, orientation: str, random: Generator, distances: Floats, hull: Hull
) -> tuple[Sample, Floats]:
    """Units at these distances from a frontier whose inputs are uniform from 1 to 10.

    With returns of 1 or more, whole copies stay within the technology, so it is a true FRH.
    """
    x = random.uniform(1, 10, (len(distances), inputs))
    y = np.prod(x ** (returns / inputs), axis=1)
    x, y = (x * distances[:, None], y) if orientation == "input" else (x, y / distances)
    return Sample(np.column_stack([x, y]), hull, orientation, inputs), distances


def staircase(random: Generator, distances: Floats, hull: Hull) -> tuple[Sample, Floats]:
    """Units whose frontier is that of whole copies of three designs."""
    outputs = random.uniform(1, 20, len(distances))
    probes = Sample(np.column_stack([np.ones_like(outputs), outputs]), hull, "input", 1)
    inputs = distances / Distances(probes).against(DESIGNS)
    return Sample(np.column_stack([inputs, outputs]), hull, "input", 1), distances


def own_distances(sample: Sample) -> Floats:
    """Each unit's distance from the sample's frontier, on any hull."""
    found = Distances(sample).against(sample.amounts)
    return np.where(found < 1 + 1e-9, 1, found)


def repeated(trial: Callable[..., Any], trials: int, replicates: int) -> Floats:
    """A row of figures for each trial whose estimate was not refused."""
    rows = []
    for number in range(trials):
        with suppress(EstimateError):
            rows.append(trial(default_rng([2024, number]), Resampling(replicates, number)))
    return np.array(rows, float)


def share(values: Floats) -> str:
    return f"{np.nanmean(values):.0%}"


def score_trial(
    technology: Technology, hull: Hull, units: int, random: Generator, resampling: Resampling
) -> tuple[float, ...]:
    sample, true = technology(random, half_normal(random, units), hull)
    distances, everyone = own_distances(sample), np.arange(units)
    method = smoothed_bootstrap if hull.is_convex else subsample
    found = method(sample, distances, everyone, resampling)[0]
    covered = (found.low <= 1 / true) & (1 / true <= found.high)
    errors = (np.mean(each - 1 / true) for each in (1 / distances, found.corrected))
    return covered.mean(), np.mean(found.high - found.low), *errors


def scores(trials: int, replicates: int) -> Iterator[tuple[object, ...]]:
    yield "hull", "technology", "units", "trials", "coverage", "width", "bias", "once corrected"
    smooth = [
        (Hull.CRS, 2, 1, "input"),
        (Hull.VRS, 1, 0.8, "output"),
        (Hull.VRS, 2, 0.8, "input"),
        (Hull.FDH, 1, 0.8, "input"),
        (Hull.FDH, 2, 0.8, "output"),
        (Hull.FRH, 1, 1.3, "output"),
        (Hull.FRH, 2, 1, "input"),
    ]
    cases: list[tuple[Hull, str, Technology]] = [
        (hull, f"{x} × 1, returns {a}, {side}", partial(cobb_douglas, x, a, side))
        for hull, x, a, side in smooth
    ]
    for hull, name, technology in [*cases, (Hull.FRH, "1 × 1, three designs, input", staircase)]:
        for units, count in ((UNITS, trials // 2), (4 * UNITS, trials // 8)):
            found = repeated(partial(score_trial, technology, hull, units), count, replicates)
            _, width, *biases = found.mean(axis=0)
            figures = share(found[:, 0]), f"{width:.3f}", *(f"{each:+.3f}" for each in biases)
            yield hull.upper(), name, units, len(found), *figures


def change_trial(hull: Hull, random: Generator, resampling: Resampling) -> Floats:
    """The CRS frontier is √(x₁·x₂). That of VRS is √(x - 1), which is most productive at x = 2."""
    inputs, shared = 2 if hull is Hull.CRS else 1, random.standard_normal(UNITS)
    distances = 1 + 0.3 * np.abs(0.8 * shared + 0.6 * random.standard_normal((2, UNITS)))
    x = random.uniform(1.5, 10, (UNITS, inputs)) * random.uniform(0.8, 1.25, (2, UNITS, inputs))
    frontier = np.sqrt(x.prod(axis=2) - (hull is Hull.VRS))
    y = frontier / distances * np.array([[1], [PROGRESS]])
    before, after = (Sample(np.column_stack([x[t], y[t]]), hull, "output", inputs) for t in (0, 1))
    everyone, catching_up = np.arange(UNITS), distances[0] / distances[1]
    panel = Panel(before, after, np.column_stack([everyone, everyone]))
    truths = [PROGRESS * catching_up, catching_up, np.full(UNITS, PROGRESS)]
    parts = [index_intervals(panel, everyone, resampling)]
    if hull is Hull.VRS:
        productivity = frontier / x[..., 0]
        truths += catching_up, productivity[1] / productivity[0]
        parts.append(scale_intervals(panel, everyone, resampling))
    low, high, _ = map(np.concatenate, zip(*parts, strict=True))
    covered = (low <= truths) & (truths <= high)
    return np.nanmean(np.where(np.isnan(low), np.nan, covered), axis=1)


def changes(trials: int, replicates: int) -> Iterator[tuple[object, ...]]:
    yield "hull", "trials", "index", "efficiency", "technical", "pure", "scale"
    for hull, shape in ((Hull.CRS, "2 × 1"), (Hull.VRS, "1 × 1")):
        found = repeated(partial(change_trial, hull), trials // 4, replicates)
        yield f"{hull.upper()}, {shape}", len(found), *[*map(share, found.T), "", ""][:5]


def regression_trial(
    method: str, hull: Hull, slope: float, random: Generator, resampling: Resampling
) -> tuple[bool, bool]:
    """δ is normal about 1.1 + slope·z with σ = 0.2, and truncated at 1. z is uniform on (0, 1)."""
    z = random.uniform(size=UNITS)
    means = 1.1 + slope * z
    true = truncnorm.rvs((1 - means) / 0.2, np.inf, means, 0.2, random_state=random)
    sample, _ = cobb_douglas(2, 1, "input", random, true, hull)
    distances, design = own_distances(sample), Design(["z"], z[:, None])
    if method == "Tobit":
        fit = tobit_regression(1 / distances, design, resampling.confidence)
    else:
        fit = truncated_regression(
            distances, design, resampling, sample if hull.is_convex else None
        )
    return fit.p_value[1] <= LEVEL, fit.low[1] <= slope <= fit.high[1]


def regressions(trials: int, replicates: int) -> Iterator[tuple[object, ...]]:
    yield "regression", "hull", "true slope", "trials", "finds a slope", "coverage"
    for method, hull in product(("truncated", "Tobit"), (Hull.CRS, Hull.FRH)):
        for slope in (0, 0.3):
            found = repeated(partial(regression_trial, method, hull, slope), trials, replicates)
            coverage = share(found[:, 1]) if method == "truncated" else ""
            yield method, hull.upper(), slope, len(found), share(found[:, 0]), coverage


def returns_trial(returns: float, random: Generator, resampling: Resampling) -> bool:
    sample, _ = cobb_douglas(2, returns, "input", random, half_normal(random, UNITS), Hull.CRS)
    return returns_test(sample, resampling).p_value <= LEVEL


def groups_trial(spread: float, by_size: bool, random: Generator, resampling: Resampling) -> bool:
    """Two halves of the units, the second of which has this spread of its distances."""
    groups = np.arange(UNITS) % 2
    true = half_normal(random, UNITS, np.where(groups, spread, 0.3))
    sample, _ = cobb_douglas(2, 0.8, "output", random, true, Hull.VRS)
    if by_size:
        sizes = sample.amounts[:, :2].prod(axis=1)
        groups = (sizes > np.median(sizes)).astype(int)
    return rank_test(own_distances(sample), groups, resampling).p_value <= LEVEL


def tests(trials: int, replicates: int) -> Iterator[tuple[object, ...]]:
    yield "test", "truth", "trials", "rejects"
    cases = [
        ("`--test-returns`", "constant returns", partial(returns_trial, 1), trials),
        ("`--test-returns`", "returns of 0.9", partial(returns_trial, 0.9), trials // 2),
        ("`--test-returns`", "returns of 0.8", partial(returns_trial, 0.8), trials // 2),
        ("`--by`", "the groups are alike", partial(groups_trial, 0.3, False), 5 * trials),
        ("`--by`", "they differ only in size", partial(groups_trial, 0.3, True), 5 * trials),
        ("`--by`", "one wastes half as much again", partial(groups_trial, 0.45, False), 5 * trials),
    ]
    for test, truth, trial, count in cases:
        found = repeated(trial, count, replicates)
        yield test, truth, len(found), share(found)


TABLES = {table.__name__: table for table in (scores, changes, regressions, tests)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tables", nargs="+", choices=TABLES, default=list(TABLES))
    parser.add_argument(
        "--trials", type=int, default=200, help="of a test; others are in proportion"
    )
    parser.add_argument("--replicates", type=int, default=199)
    arguments = parser.parse_args()
    for name in arguments.tables:
        for at, row in enumerate(TABLES[name](max(arguments.trials, 8), arguments.replicates)):
            print_row(*row, heading=not at)


if __name__ == "__main__":
    main()
