"""The scorer as its callers see it: arrays of amounts in, and an array of radial scores out."""

from collections.abc import Callable, Collection
from math import inf, nan

import numpy as np
from numpy.typing import ArrayLike

from fdhcg.compiled.loader import load
from fdhcg.compiled.records import Floats, Integers
from fdhcg.inference.scorer import hulls, workspace
from fdhcg.inference.scorer.ordering import nearby_order
from fdhcg.inference.scorer.rational import solve_in_fractions
from fdhcg.inference.scorer.workspace import ROUNDING, SCORER, Search, Task
from fdhcg.model.errors import FdhcgError
from fdhcg.model.hull import Hull

MOST_NODES = 200_000


class UnsettledError(FdhcgError):
    """On FRH, the search for some points stopped before their best portfolio was known.

    `points` are their rows. `scores` is complete but for them, where it has the best score that was
    reached, or NaN if none was. The true score lies between that and the entry in `bounds`.
    """

    def __init__(self, points: Integers, scores: Floats, bounds: Floats) -> None:
        super().__init__(points, scores, bounds)
        self.points, self.scores, self.bounds = points, scores, bounds

    def __str__(self) -> str:
        return (
            f"the search in floats could not settle {len(self.points):,} of {len(self.scores):,} "
            "scores on FRH, as can happen where portfolios hold very many copies."
        )


class RadialScorer:
    """Scores fixed points against one reference set after another.

    A point or a reference unit is a row of amounts, laid out as in `Table.rows`: `inputs` inputs,
    then `bads` bad outputs, and then the outputs. Only outputs may be negative, and each row needs
    an input or a bad output above 0. `fixed` has the places of the variables that are not scaled.

    `most_nodes` limits one point's branch and bound on FRH. `on_compile` is called before a wait
    for machine code. A scorer never changes, so threads may share it, and it can be pickled.
    """

    def __init__(
        self,
        points: ArrayLike,
        hull: Hull,
        orientation: str,
        *,
        inputs: int,
        bads: int = 0,
        fixed: Collection[int] = (),
        most_nodes: int = MOST_NODES,
        on_compile: Callable[[], None] = lambda: None,
    ) -> None:
        self._hull, self._capped, self._most_nodes = hull, inputs + bads, most_nodes
        amounts = self._checked(points, "points")
        self._variables = amounts.shape[1]
        if orientation not in ("input", "output"):
            raise ValueError(f"the orientation must be input or output, not {orientation!r}")
        self._sense = 1 if orientation == "input" else -1
        side = range(inputs) if orientation == "input" else range(self._capped, self._variables)
        if not (scaled := [at for at in side if at not in fixed]):
            raise ValueError(f"no {orientation} is left to scale")
        self._order = nearby_order(amounts)
        self._limits, self._directions, self._is_unscaled = self._pose(amounts[self._order], scaled)
        load(SCORER, on_compile)

    def score(self, reference: ArrayLike) -> Floats:
        """Return each point's θ or φ against the reference units, whatever was scored before.

        A score is NaN if no portfolio qualifies. It is infinity if it is unbounded, because all
        that it would scale is 0. Raises `UnsettledError` in place of a score that is in doubt.

        It is quickest if a reference set as large as the points has each unit near its own point.
        """
        amounts = self._checked(reference, "reference units")
        if amounts.shape[1] != self._variables:
            raise ValueError("the reference units must have the same variables as the points")
        task = self._task(amounts)
        _answer(task)
        if self._hull.is_convex:
            for point in np.flatnonzero(task.bounds < task.values).tolist():
                task.values[point] = task.bounds[point] = solve_in_fractions(task, point)
        scores = self._as_scores(task.values)
        if (unsettled := self._order[task.bounds < task.values]).size:
            raise UnsettledError(np.sort(unsettled), scores, self._as_scores(task.bounds))
        return scores

    def _checked(self, rows: ArrayLike, name: str) -> Floats:
        amounts = np.asarray(rows, float)
        if amounts.ndim != 2 or not 0 < self._capped < amounts.shape[1]:
            raise ValueError(f"the {name} must be rows of at least one input and one output")
        if not np.isfinite(amounts).all():
            raise ValueError(f"the {name} must be finite")
        capped = amounts[:, : self._capped]
        if (capped < 0).any() or not capped.any(axis=1).all():
            raise ValueError(f"each of the {name} needs an input above 0, and none below")
        return amounts

    def _usage(self, amounts: Floats) -> Floats:
        """Return each unit's entry in every row of the question, by row and unit."""
        has_sum = self._hull.is_convex and bool(self._hull.convexity)
        usage = np.empty((self._variables + has_sum, len(amounts)))
        usage[: self._variables] = amounts.T
        usage[self._capped : self._variables] *= -1
        if has_sum:
            usage[-1] = self._hull.convexity[0]
        return usage

    def _pose(self, amounts: Floats, scaled: list[int]) -> tuple[Floats, Floats, Integers]:
        """Return each point's limits and direction, and the points that have nothing to scale.

        Such a point is unbounded if any portfolio qualifies. So it is asked instead by what share
        its capped amounts must grow, to which the answer must be at most 0.
        """
        own = np.ascontiguousarray(self._usage(amounts).T)
        directions = np.zeros_like(own)
        directions[:, scaled] = np.abs(own[:, scaled])
        limits = own - self._sense * directions
        is_unscaled = np.flatnonzero(~directions.any(axis=1))
        directions[is_unscaled, : self._capped] = own[is_unscaled, : self._capped]
        return limits, directions, is_unscaled

    def _task(self, reference: Floats) -> Task:
        hull, usage, units = self._hull, self._usage(reference), len(reference)
        capped = usage[: self._capped]
        largest = capped.max(axis=1, keepdims=True, initial=0)
        sizes = (capped / np.where(largest > 0, largest, 1)).sum(axis=0)
        if hull.is_convex:
            kind = workspace.CONVEX
            order = self._order if units == len(self._order) else np.arange(units)
        else:
            kind = workspace.WHOLE_COPIES if hull.whole_copies else workspace.SINGLE_UNIT
            order = np.lexsort((usage[-1], sizes))
        return Task(
            kind=kind,
            capped=self._capped,
            equality=self._variables if hull == Hull.VRS else -1,
            most_nodes=self._most_nodes,
            usage=usage,
            sizes=sizes,
            order=order,
            limits=self._limits,
            directions=self._directions,
            values=np.empty(len(self._order)),
            bounds=np.empty(len(self._order)),
        )

    def _as_scores(self, values: Floats) -> Floats:
        """Turn each t into a score, and put those in the points' own order."""
        found = np.where(values == inf, nan, self._sense * values + 0.0)
        found[self._is_unscaled] = np.where(values[self._is_unscaled] <= ROUNDING, inf, nan)
        scores = np.empty_like(found)
        scores[self._order] = found
        return scores


def _answer(task: Task) -> int:
    """Run `hulls.answer`, as machine code if there is any."""
    rows, units = task.usage.shape
    by_column, by_row, bases, *search = workspace.allocate(rows, task.capped, units, task.kind)
    if entry := load(SCORER, lambda: None):
        return entry(*task, by_column, by_row, bases, *search)
    with np.errstate(all="ignore"):
        return hulls.answer(task, by_column, by_row, bases, Search(*search))
