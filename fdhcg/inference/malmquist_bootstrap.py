"""Simar and Wilson's (1999) bootstrap of the Malmquist index and its parts, on a convex hull."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fdhcg.compiled.records import Floats, Integers
from fdhcg.inference.replicates import Resampling, Stream
from fdhcg.inference.sample import Distances, Sample, require_inefficient_units
from fdhcg.model.hull import Hull

# Takes the amounts of the two periods' reference sets, and gives a row for each figure.
_Figures = Callable[[Floats, Floats], Floats]


class Panel(NamedTuple):
    """Two successive periods. `pairs` has a row for each unit that is in both: its two places."""

    before: Sample
    after: Sample
    pairs: Integers

    def on(self, hull: Hull) -> "Panel":
        """The same units on another hull."""
        return Panel(self.before.on(hull), self.after.on(hull), self.pairs)


class ChangeIntervals(NamedTuple):
    """Each has a row for each figure, and a column for each chosen pair.

    `undefined` counts the replicates that did not give the figure. The ends are NaN if that is half
    of them or more, or if the data do not give it either.
    """

    low: Floats
    high: Floats
    undefined: Integers


def index_intervals(panel: Panel, chosen: Integers, resampling: Resampling) -> ChangeIntervals:
    """The intervals of the index, the efficiency change and the technical change of some pairs."""
    return _bootstrap(panel, partial(_index, *_ends(panel, chosen)), resampling)


def scale_intervals(panel: Panel, chosen: Integers, resampling: Resampling) -> ChangeIntervals:
    """The intervals of the pure change and the scale change of some pairs.

    The pseudo-samples are drawn from the VRS frontiers. Under CRS there would be no scale change.
    """
    ends = *_ends(panel.on(Hull.VRS), chosen), *_ends(panel.on(Hull.CRS), chosen)
    return _bootstrap(panel.on(Hull.VRS), partial(_pure_and_scale, *ends), resampling)


class _PseudoPanels:
    """Draws both periods anew, and keeps the correlation between a unit's two distances.

    A unit that is in one period only is drawn like the others, and uses half of its draw.
    """

    def __init__(self, panel: Panel) -> None:
        self._panel = panel
        self._distances = panel.before.distances(), panel.after.distances()
        paired = np.column_stack(
            [d[at] for d, at in zip(self._distances, panel.pairs.T, strict=True)]
        )
        paired = paired[np.isfinite(paired).all(axis=1)]
        for distances, which in zip(paired.T, ("earlier", "later"), strict=True):
            require_inefficient_units(distances, f" in the {which} period")
        self._excesses = paired - 1
        self._bandwidth = (4 / (5 * len(paired))) ** (1 / 6)
        self._deviations = paired.std(axis=0, ddof=1)
        centred = paired - paired.mean(axis=0)
        covariance = centred.prod(axis=1).sum() / (len(paired) - 1)
        self._correlation = np.clip(covariance / (self._deviations.prod() or 1), -1, 1)
        # The draw of each unit in the later period: that of its earlier self, or else a new one.
        self._later = len(panel.before) + np.arange(len(panel.after))
        self._later[panel.pairs[:, 1]] = panel.pairs[:, 0]

    def draw(self, random: Generator) -> tuple[Floats, Floats]:
        """The amounts of the two periods' pseudo-samples."""
        before, after, _ = self._panel
        units = len(before) + len(after)
        drawn = self._excesses[random.integers(len(self._excesses), size=units)]
        noise = random.standard_normal((units, 2))
        rho = self._correlation
        noise[:, 1] = rho * noise[:, 0] + np.sqrt(1 - rho**2) * noise[:, 1]
        # Reflecting a pair in either period reflects its noise too, and so the kernel's tilt.
        signs = 2 * random.integers(2, size=(units, 2)) - 1
        centre = (signs * drawn).mean(axis=0)
        smoothed = signs * (drawn + self._bandwidth * self._deviations * noise)
        new = 1 + np.abs(centre + (smoothed - centre) / np.sqrt(1 + self._bandwidth**2))
        return (
            before.moved(self._distances[0], new[: len(before), 0]),
            after.moved(self._distances[1], new[self._later, 1]),
        )


def _bootstrap(panel: Panel, figures: _Figures, resampling: Resampling) -> ChangeIntervals:
    """Work out the original units' figures against pseudo-samples, and make basic intervals."""
    pseudo, estimates = _PseudoPanels(panel), figures(panel.before.amounts, panel.after.amounts)
    replicate = partial(_replicate, pseudo, figures)
    draws = resampling.draw(Stream.MALMQUIST, replicate, estimates.size, 4 * len(panel.after))
    lower, upper = resampling.quantiles(draws).reshape(2, *estimates.shape)
    undefined = np.isnan(draws).sum(axis=0).reshape(estimates.shape)
    low, high = (np.maximum(2 * estimates - end, 0) for end in (upper, lower))
    return ChangeIntervals(low, high, undefined)


def _replicate(pseudo: _PseudoPanels, figures: _Figures, random: Generator) -> Floats:
    return figures(*pseudo.draw(random)).ravel()


def _ends(panel: Panel, chosen: Integers) -> tuple[Distances, Distances]:
    """What measures the chosen pairs' units as they were before, and as they are after."""
    old, new = panel.pairs[chosen].T
    return Distances(panel.before.taken(old)), Distances(panel.after.taken(new))


def _index(old: Distances, new: Distances, before: Floats, after: Floats) -> Floats:
    own_old, own_new = old.against(before), new.against(after)
    index = np.sqrt(own_old / new.against(before) * old.against(after) / own_new)
    efficiency_change = own_old / own_new
    return np.array([index, efficiency_change, index / efficiency_change])


def _pure_and_scale(
    vrs_old: Distances,
    vrs_new: Distances,
    crs_old: Distances,
    crs_new: Distances,
    before: Floats,
    after: Floats,
) -> Floats:
    pure = vrs_old.against(before) / vrs_new.against(after)
    return np.array([pure, crs_old.against(before) / crs_new.against(after) / pure])
