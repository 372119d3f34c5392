"""The units of one frontier as arrays, and their distances from any reference set."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fdhcg.compiled.records import Floats, Integers
from fdhcg.inference.replicates import EstimateError, Mask
from fdhcg.inference.scorer.radial import RadialScorer, UnsettledError
from fdhcg.model.hull import Hull
from fdhcg.model.wording import plural

FEWEST_INEFFICIENT = 3
_ON_THE_FRONTIER = 1e-9  # A distance this close to 1 is taken as 1, since floats cannot tell.


@dataclass(frozen=True)
class Sample:
    """Some units and their model. The fields are the arguments of a `RadialScorer`."""

    amounts: Floats
    hull: Hull
    orientation: str
    inputs: int
    bads: int = 0
    fixed: frozenset[int] = frozenset()

    def __len__(self) -> int:
        return len(self.amounts)

    def on(self, hull: Hull) -> "Sample":
        """The same units on another hull."""
        return replace(self, hull=hull)

    def taken(self, units: Integers) -> "Sample":
        """Just these units, in the same model."""
        return replace(self, amounts=self.amounts[units])

    def distances(self) -> Floats:
        """Each unit's distance from the sample's own convex hull, or NaN if it has none."""
        found = Distances(self).against(self.amounts)
        return np.where(found < 1 + _ON_THE_FRONTIER, 1, found)

    def moved(self, distances: Floats, new_distances: Floats) -> Floats:
        """The amounts once each unit has slid along its ray, from its distance to a new one.

        A unit stays where it is if either is NaN.
        """
        is_input = self.orientation == "input"
        factors = new_distances / distances if is_input else distances / new_distances
        factors[np.isnan(factors)] = 1
        return np.where(self._is_scaled, self.amounts * factors[:, None], self.amounts)

    @cached_property
    def _is_scaled(self) -> Mask:
        places = np.arange(self.amounts.shape[1])
        is_input = self.orientation == "input"
        side = places < self.inputs if is_input else places >= self.inputs + self.bads
        return side & ~np.isin(places, list(self.fixed))


class Distances:
    """Measures the distances of a sample's units from one reference set after another."""

    def __init__(self, points: Sample) -> None:
        self._shrinks_inputs = points.orientation == "input"
        self._scorer = RadialScorer(
            points.amounts,
            points.hull,
            points.orientation,
            inputs=points.inputs,
            bads=points.bads,
            fixed=points.fixed,
        )

    def against(self, reference: Floats) -> Floats:
        """Each distance on a convex hull. It is NaN unless the score is finite and above 0."""
        return self._of(self._scorer.score(reference))

    def as_far_as_settled(self, reference: Floats) -> tuple[Floats, int]:
        """The same on any hull, and the number of searches that stopped before their end.

        Those give the distance from the best portfolio that they had found.
        """
        try:
            return self.against(reference), 0
        except UnsettledError as stopped:
            return self._of(stopped.scores), len(stopped.points)

    def _of(self, scores: Floats) -> Floats:
        usable = np.where((scores > 0) & (scores < np.inf), scores, np.nan)
        return 1 / usable if self._shrinks_inputs else usable


def require_inefficient_units(distances: Floats, where: str = "") -> None:
    """Raise EstimateError if too few units lie off the frontier. `where` may name that frontier."""
    if (count := int((distances > 1).sum())) < FEWEST_INEFFICIENT:
        raise EstimateError(
            f"{count or 'none'} of {plural(len(distances), 'unit')} {'is' if count < 2 else 'are'} "
            f"inefficient{where}, so there is too little to resample. It takes "
            f"{FEWEST_INEFFICIENT} or more. Add units, or use fewer columns."
        )
