"""Every non-dominated input vector that delivers one unit's outputs, by the ε-constraint method.

The part of input space that no known point dominates is a union of zones, each the points
strictly below a corner. A zone is searched by minimising the first input with the others held
under ε; the point found splits every zone that holds it.
"""

from contextlib import closing
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations
from operator import le, lt

from fdhcg.analysis.study import Study
from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback
from fdhcg.model.grid import Grid
from fdhcg.model.problem import Pool, Portfolio, Problem, Vector, dot
from fdhcg.runs.threads import Threads
from fdhcg.runs.work import sift_units
from fdhcg.search.engines import Engines
from fdhcg.search.optimise import Limits, Optimisation
from fdhcg.search.steps import Steps
from fdhcg.search.task import Carried, Engine

MOST_ELASTIC_INPUTS = 6


class _LimitError(Exception):
    pass


@dataclass
class Frontier:
    """`cut_short` names the option that ended the search while zones were still open."""

    points: dict[Vector, Portfolio] = field(default_factory=dict)
    cut_short: str | None = None


class FrontierSearch:
    def __init__(
        self, engine: Engine, pool: Pool, own: Vector, limits: Limits, elastic: bool
    ) -> None:
        self.engine, self.pool, self.limits, self.elastic = engine, pool, limits, elastic
        self.own, self.demand = own, own[pool.inputs :]
        self.carried = Carried()
        self.frontier = Frontier()
        self.far_corner = self._far_corner()

    def run(self, max_points: int) -> Steps[Frontier]:
        zones, empty = [self.far_corner], []
        try:
            while zones:
                zone = zones[-1]
                portfolio = yield from (self._elastic if self.elastic else self._constrained)(zone)
                if portfolio is None:
                    empty.append(zones.pop())
                    continue
                portfolio = yield from self._make_non_dominated(portfolio)
                point = self._inputs(portfolio)
                if len(self.frontier.points) == max_points:
                    self.frontier.cut_short = "--max-points"
                    break
                self.frontier.points[point] = portfolio
                if all(map(lt, point[1:], zone[1:])):
                    empty.append((point[0], *zone[1:]))
                zones = _split(zones, point, empty)
        except _LimitError:
            self.frontier.cut_short = "--node-limit" if self.limits.nodes else "--time-limit"
        self.frontier.points = dict(sorted(self.frontier.points.items()))
        return self.frontier

    def _far_corner(self) -> Vector:
        """Beyond any minimal portfolio, in which each copy is needed for some output."""
        columns = [self.pool.columns[unit] for unit in self.pool.units]
        corner = [1] * self.pool.inputs
        for row, demand in enumerate(self.demand, self.pool.inputs):
            makers = [column for column in columns if column[row] and demand]
            for at in range(self.pool.inputs):
                # The copies needed for this output make less than the demand plus one of them.
                shares = (column[at] * -(-demand // column[row]) for column in makers)
                corner[at] += 2 * max(shares, default=0)
        return tuple(corner)

    def _inputs(self, portfolio: Portfolio) -> Vector:
        return self.pool.usage(portfolio, len(self.own))[: self.pool.inputs]

    def _minimise(
        self, pool: Pool, problem: Problem, start: Portfolio | None, value: Fraction
    ) -> Steps[Portfolio | None]:
        optimisation = Optimisation(self.engine, pool, problem, start, value, carried=self.carried)
        answer = yield from optimisation.run(self.limits, certify=False)
        if answer.status == "limit":
            raise _LimitError
        return answer.portfolio

    def _least(self, row: int, caps: Vector, start: Portfolio | None) -> Steps[Portfolio | None]:
        """Minimise one input, strictly below its entry of `caps`, with the others within theirs."""
        size = max(self.own[row], 1)
        limits = (*caps[:row], 0, *caps[row + 1 :], *self.demand)
        weights = tuple(size * (at == row) for at in range(len(limits)))
        return self._minimise(self.pool, Problem(limits, weights), start, Fraction(caps[row], size))

    def _constrained(self, zone: Vector) -> Steps[Portfolio | None]:
        return self._least(0, (zone[0], *(corner - 1 for corner in zone[1:])), None)

    def _make_non_dominated(self, portfolio: Portfolio) -> Steps[Portfolio]:
        """The first input is least already; lower each of the others in turn."""
        for row in range(1, self.pool.inputs):
            lowered = yield from self._least(row, self._inputs(portfolio), portfolio)
            assert lowered is not None
            portfolio = lowered
        return portfolio

    def _elastic(self, zone: Vector) -> Steps[Portfolio | None]:
        """Let the ε-constraints stretch at a penalty, which rises until the answer is in the zone.

        The points already found are feasible here, so each search starts from one of them.
        """
        strength = Fraction(2)
        while True:
            pool, problem = self._elastic_problem(zone, strength)
            start, value = None, Fraction(zone[0], max(self.own[0], 1))
            for known in self.frontier.points.values():
                t = problem.achieved(pool, known)
                if t is not None and t < value:
                    start, value = known, t
            portfolio = yield from self._minimise(pool, problem, start, value)
            if portfolio is None or all(map(lt, self._inputs(portfolio), zone)):
                return portfolio
            strength *= 16

    def _elastic_problem(self, zone: Vector, strength: Fraction) -> tuple[Pool, Problem]:
        """x₀ + Σ p·max(0, x - ε) is the largest of the sums over subsets of the constraints."""
        inputs, size = range(1, self.pool.inputs), max(self.own[0], 1)
        penalties = {row: -(-strength * size // max(self.own[row], 1)) for row in inputs}
        tight = [row for row in inputs if zone[row] < self.far_corner[row]]
        sums = [
            (1, *(penalties[row] * (row in subset) for row in inputs))
            for count in range(1, len(tight) + 1)
            for subset in combinations(tight, count)
        ]
        columns = {
            unit: (*column, *(dot(line, column) for line in sums))
            for unit in self.pool.units
            for column in [self.pool.columns[unit]]
        }
        epsilon = (0, *(corner - 1 for corner in zone[1:]))
        outer = (0, *(corner - 1 for corner in self.far_corner[1:]))
        limits = (*outer, *self.demand, *(dot(line, epsilon) for line in sums))
        weights = (size, *(0,) * (len(self.own) - 1), *(size,) * len(sums))
        pool = Pool(columns, self.pool.units, self.pool.inputs, self.pool.measures)
        return pool, Problem(limits, weights)


def _split(zones: list[Vector], point: Vector, empty: list[Vector]) -> list[Vector]:
    """Take out of the zones what the point dominates; drop those that lie inside another."""
    kept = [zone for zone in zones if not all(map(lt, point, zone))]
    parts = dict.fromkeys(
        (*zone[:at], amount, *zone[at + 1 :])
        for zone in zones
        if all(map(lt, point, zone))
        for at, amount in enumerate(point)
        if amount
    )
    return kept + [
        part
        for part in parts
        if not any(all(map(le, part, other)) for other in (*empty, *kept))
        and not any(other != part and all(map(le, part, other)) for other in parts)
    ]


def find_frontier(study: Study, max_points: int, elastic: bool, feedback: Feedback) -> Frontier:
    grid = study.grid
    if grid.inputs < 2:
        raise FdhcgError("A frontier needs two inputs or more; with one, use 'fdhcg score'.")
    if elastic and grid.inputs > MOST_ELASTIC_INPUTS:
        raise FdhcgError(f"--elastic takes at most {MOST_ELASTIC_INPUTS} inputs.")
    found: dict[int, Frontier] = {}
    limits = Limits.of(study.options)
    with closing(Threads(grid, study.engines(feedback), None)) as workers:
        kept = sift_units(grid, workers, feedback).kept()
        feedback.end()
        workers.map(_Tracing(kept, limits, max_points, elastic), [study.units], found.__setitem__)
    return found[study.units[0]]


@dataclass(frozen=True)
class _Tracing:
    kept: list[int]
    limits: Limits
    max_points: int
    elastic: bool

    def run(self, grid: Grid, engines: Engines, item: int) -> Steps[Frontier]:
        search = FrontierSearch(
            engines, grid.pool(self.kept), grid.units[item], self.limits, self.elastic
        )
        return search.run(self.max_points)
