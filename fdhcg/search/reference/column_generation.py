"""Column generation at one node: solve the restricted master, price the other units, repeat."""

from dataclasses import dataclass
from fractions import Fraction
from heapq import nsmallest

from fdhcg.lp import revised_simplex
from fdhcg.lp.interruption import Interrupt
from fdhcg.lp.restricted_master import MasterSolution, RestrictedMaster
from fdhcg.model.problem import Problem, Vector, dot
from fdhcg.search.master_batches import Steps, solved
from fdhcg.search.reference.history import Entered, Node, PricedOut, Solved
from fdhcg.search.reference.region import Region

# CBC prints eight digits, so a smaller gain than this share of a unit's turnover is noise.
_NOISE = 10**7


@dataclass(frozen=True)
class Relaxation:
    """A node's LP solution over all of its units, with the duals that support it."""

    copies: dict[int, float | Fraction]
    duals: Vector
    reduced_costs: dict[int, int]
    surplus: int
    empty: bool  # according to the LP solver, whose word closes nothing


@dataclass(frozen=True)
class ColumnGeneration:
    """Solves the LP relaxations of a problem's nodes under one set of caps."""

    problem: Problem
    caps: Vector
    inputs: int
    plain: bool  # as in the paper: t itself is the objective, and one unit enters at a time
    for_cuts: bool  # the copies have no bounds, which a cut could not express
    deadline: float | None  # for the masters that go to CBC
    interrupt: Interrupt  # for all other work

    def relax(self, node: Node, region: Region, *, exact: bool) -> Steps[Relaxation]:
        """Solve the node's LP over all of its units, adding those that profit to node.master.

        With `exact` the masters are solved in fractions. Raises TimeoutError at the deadline.
        """
        while True:
            units = [unit for unit in region.columns if unit in node.master]
            master = self._master(node, region, units)
            solution = yield from self._solve(master, exact)
            self.interrupt()
            duals = solution.duals
            copies = {unit: x for unit, x in zip(units, solution.copies, strict=True) if x}
            value = Fraction(solution.value) if solution.feasible else None
            node.events.append(Solved(self._bound_on_t(value, duals), duals, copies))
            reduced_costs = region.reduced_costs(duals)
            surplus = region.surplus(duals, reduced_costs)
            profitable = [
                unit
                for unit, reduced_cost in reduced_costs.items()
                if reduced_cost < 0
                and unit not in node.master
                and (exact or -reduced_cost * _NOISE > dot(duals, map(abs, region.columns[unit])))
            ]
            if not profitable or (surplus < 0 and not self.plain):
                if self.plain and (
                    out := {u: reduced_costs[u] for u in reduced_costs if u not in node.master}
                ):
                    node.events.append(PricedOut(duals, out))
                empty = value is None or (value > 0 and not self.plain)
                return Relaxation(copies, duals, reduced_costs, surplus, empty)
            most = 1 if self.plain else len(self.caps) + 2
            for unit in nsmallest(most, profitable, key=reduced_costs.__getitem__):
                node.master.add(unit)
                node.events.append(Entered(unit, -reduced_costs[unit], duals, region.columns[unit]))

    def _bound_on_t(self, value: Fraction | None, duals: Vector) -> Fraction | None:
        """Turn a master's value into the problem's t.

        They differ unless the search is plain, because the master measures from the caps.
        """
        if value is None or self.plain:
            return value
        problem = self.problem
        reached = value * dot(duals, self.steering) + dot(duals, self.caps)
        if not (scale := dot(duals, problem.direction)):
            return value
        return (reached * problem.denominator - dot(duals, problem.limits)) / scale

    @property
    def steering(self) -> Vector:
        """The direction along which the master's t loosens the rows."""
        if any(self.problem.direction):
            return self.problem.steering
        # A question of feasibility alone: steer the LP towards using little input.
        return tuple(max(cap, 1) * (row < self.inputs) for row, cap in enumerate(self.caps))

    def _master(self, node: Node, region: Region, units: list[int]) -> RestrictedMaster:
        columns = [region.columns[unit] for unit in units]
        limits = node.bounds if self.plain or self.for_cuts else region.upper_bounds
        upper_bounds: list[int | None] = [limits[unit] for unit in units]
        rhs, added = region.rhs, (0,) * (len(region.rhs) - len(self.caps))
        if self.plain:
            limits_alone = (limit // self.problem.denominator for limit in self.problem.limits)
            offsets = [*map(int.__sub__, self.caps, limits_alone), *added]
            rhs = tuple(left - offset for left, offset in zip(rhs, offsets, strict=True))
        return RestrictedMaster(
            columns, upper_bounds, rhs, self.steering + added, deadline=self.deadline
        )

    def _solve(self, master: RestrictedMaster, exact: bool) -> Steps[MasterSolution]:
        if exact:
            return revised_simplex.solve_master(master, self.interrupt)
        solution = yield from solved(master)
        if solution.feasible:
            return solution
        ray = yield from solved(master._replace(phase_one=True))
        # Feasible after all: the penalty was too mild for this master.
        return revised_simplex.solve_master(master, self.interrupt) if ray.feasible else ray
