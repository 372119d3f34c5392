"""The portfolios that a node still allows, in exact integers."""

from fdhcg.lp.interruption import Interrupt, interruptible
from fdhcg.model.problem import Pool, Portfolio, Vector, dot
from fdhcg.search.reference.cuts import Cut, extend
from fdhcg.search.reference.history import Limit, Node, Side


class Region:
    """A node under given caps: what is left of each row, and how many copies of each unit fit.

    With `proper`, units that do not fit are left out. With `clip`, no unit is credited with more
    output than is still needed. The rows are the problem's, then the cuts, then the limits.
    """

    def __init__(
        self,
        pool: Pool,
        caps: Vector,
        node: Node,
        interrupt: Interrupt,
        *,
        proper: bool,
        clip: bool,
    ) -> None:
        self.cuts: list[Cut] = []
        self.limits: dict[Side, int] = {}
        self.taken: Portfolio = {}
        self.residual = caps
        for step in node.path:
            if isinstance(step, Cut):
                self.cuts.append(step)
                self.residual = extend(self.residual, [step])
            elif isinstance(step, Limit):
                self.limits[step.side] = step.at_most
            else:
                for side in self.limits:
                    self.limits[side] -= step.copies * side(step.unit)
                column = extend(pool.columns[step.unit], self.cuts)
                pairs = zip(self.residual, column, strict=True)
                self.residual = tuple(left - step.copies * entry for left, entry in pairs)
                self.taken[step.unit] = self.taken.get(step.unit, 0) + step.copies
        self._inputs, outputs = pool.inputs, slice(pool.inputs, pool.outputs_end)
        self.rhs = self.residual
        if clip:
            needed = tuple(min(left, 0) for left in self.residual[outputs])
            self.rhs = self.residual[: pool.inputs] + needed + self.residual[pool.outputs_end :]
        self.rhs += tuple(self.limits.values())
        self.upper_bounds: dict[int, int] = {}
        self.columns: dict[int, Vector] = {}
        for unit, bound in interruptible(node.bounds.items(), interrupt):
            column = pool.columns[unit]
            upper_bound = self._upper_bound(column, bound)
            if upper_bound or not proper:
                column = extend(column, self.cuts)
                if clip:
                    clipped = tuple(map(max, column[outputs], needed))
                    column = column[: pool.inputs] + clipped + column[pool.outputs_end :]
                if self.limits:
                    column += tuple(side(unit) for side in self.limits)
                self.upper_bounds[unit], self.columns[unit] = upper_bound, column

    def _upper_bound(self, column: Vector, bound: int | None) -> int:
        if self.overdrawn:
            return 0
        pairs = zip(self.residual, column[: self._inputs], strict=False)
        upper_bound = min(left // entry for left, entry in pairs if entry)
        return upper_bound if bound is None else min(upper_bound, bound)

    @property
    def overdrawn(self) -> bool:
        """Whether the copies taken so far exceed the cap of an input."""
        return min(self.residual[: self._inputs]) < 0

    @property
    def met(self) -> bool:
        """Whether the copies taken so far meet every cap by themselves."""
        return min(self.residual) >= 0

    def reduced_costs(self, duals: Vector) -> dict[int, int]:
        """Each unit's reduced cost, ux - vy - wF: minus the paper's revenue G."""
        return {unit: dot(duals, column) for unit, column in self.columns.items()}

    def surplus(self, duals: Vector, reduced_costs: dict[int, int]) -> int:
        """Return the Lagrangian bound: the most reduced cost that a portfolio here can afford.

        If it is negative, the node holds no portfolio.
        """
        profit = sum(
            -reduced_cost * self.upper_bounds[unit]
            for unit, reduced_cost in reduced_costs.items()
            if reduced_cost < 0
        )
        return dot(duals, self.rhs) + profit

    def drop(self, units: list[int]) -> None:
        for unit in units:
            del self.upper_bounds[unit], self.columns[unit]
