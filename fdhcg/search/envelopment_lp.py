"""The LP relaxation over all units, solved exactly: a convex hull's score, with its proof.

Floats guess a basis, which is solved and checked in integers. Where they were wrong, the rational
simplex goes on from there. No answer depends on an earlier one.
"""

import threading
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, cached_property
from itertools import compress, islice
from math import gcd
from typing import TYPE_CHECKING, Any, NamedTuple

from fdhcg.lp.interruption import Interrupt, interruption, uninterrupted
from fdhcg.lp.restricted_master import RestrictedMaster
from fdhcg.lp.revised_simplex import Optimum, Start, pivot_to_optimum
from fdhcg.model.problem import Factors, Pool, Portfolio, Problem, Vector, dot
from fdhcg.search.master_batches import Steps, solved

if TYPE_CHECKING:
    from fdhcg.lp.guided.float_table import FloatTable

# How long LPs may go on past a unit's deadline. One takes about a millisecond, and gives a unit
# that is out of time its bound and its duals.
GRACE_SECONDS = 0.3
_PRICED_IN_FLOATS_FROM = 100  # Fewer entries are not worth loading compiled code for,
_LARGE_TABLE = 500  # unless they are what is left of so many units, which all ask of them.


class LpSolution(NamedTuple):
    """The least t, with duals that bound it and amounts that achieve it.

    No unit profits: duals·column + u0 >= 0. If `value` is None the duals are a Farkas ray.
    Each unit is used amounts[unit] / divisor times.
    """

    value: Fraction | None
    duals: Vector
    u0: int
    amounts: Portfolio
    divisor: int


class EnvelopmentLp:
    """The LP in which a pool's units may be used in any amounts that are not negative.

    Each sign s of `convexity` adds the row s·Σλ <= s. So (1, -1) is VRS, and () is CRS.
    """

    def __init__(self, pool: Pool, convexity: Vector = ()) -> None:
        self.pool, self.convexity = pool, convexity

    def summed(self, pool: Pool, rows: Sequence[Factors]) -> "EnvelopmentLp":
        """Return the LP of `pool`, which has the same units, and `rows` that are sums of ours."""
        lp = EnvelopmentLp(pool, self.convexity)
        if self.table:
            count = len(self._columns[0])
            convexity = (((at, 1),) for at in range(count - len(self.convexity), count))
            lp.table = self.table.summed((*rows, *convexity))
        return lp

    def solve(
        self, problem: Problem, deadline: float | None = None, stop: threading.Event | None = None
    ) -> LpSolution:
        """Solve the LP exactly. Raise TimeoutError once the grace after `deadline` is over."""
        master, interrupt = self._master(problem), interruption_after_grace(deadline, stop)
        self._prepare_table(interrupt)
        if self.table is None:
            return self._answer(problem, pivot_to_optimum(master, interrupt))
        from fdhcg.lp.guided.optimum import guided_optimum

        return self._answer(problem, guided_optimum(self.table, master, interrupt))

    def solve_on_cbc(
        self, problem: Problem, deadline: float | None, stop: threading.Event
    ) -> Steps[LpSolution]:
        """Solve the LP by way of CBC. If the deadline passes, `solve` takes over for the grace."""
        try:
            return (yield from self._generate_columns(problem, deadline, stop))
        except TimeoutError:
            return self.solve(problem, deadline, stop)

    def _generate_columns(
        self, problem: Problem, deadline: float | None, stop: threading.Event
    ) -> Steps[LpSolution]:
        """Column generation on CBC finds the basis, from which the exact simplex starts."""
        master, interrupt = self._master(problem), interruption(deadline, stop)
        self._prepare_table(interrupt)
        columns, table, rows = master.columns, self.table, range(len(master.rhs))
        held = list(range(len(columns) if table is None else min(len(rows), len(columns))))
        while True:
            restricted = master._replace(
                columns=[columns[at] for at in held],
                upper_bounds=[None] * len(held),
                deadline=deadline,
            )
            solution = yield from solved(restricted)
            outside = (
                at for at in (table.shortlist(solution.duals) if table else ()) if at not in held
            )
            profitable = (at for at in outside if dot(solution.duals, columns[at]) < 0)
            if not (entering := list(islice(profitable, 2 * len(rows)))):
                break
            held += entering
        basic = [*compress(held, solution.copies), len(columns) + (solution.value < 0)]
        start = Start(basic, sorted(rows, key=lambda row: not solution.duals[row]))
        return self._answer(
            problem, pivot_to_optimum(master, interrupt, table.shortlist if table else None, start)
        )

    def _master(self, problem: Problem) -> RestrictedMaster:
        limits = problem.limits + tuple([sign * problem.denominator for sign in self.convexity])
        return RestrictedMaster(
            self._columns, (), limits, problem.direction + (0,) * len(self.convexity)
        )

    @cached_property
    def _columns(self) -> Sequence[Vector]:
        return _LazyColumns(self.pool, self.convexity)

    @cached_property
    def table(self) -> "FloatTable | None":
        """The LP's columns in floats, unless they are too few to be worth it."""
        return self._make_table(uninterrupted)

    def _prepare_table(self, interrupt: Interrupt) -> None:
        """Make `table` now, where it can be interrupted. Rows of long sums make it slow."""
        if "table" not in vars(self):
            self.table = self._make_table(interrupt)

    def _make_table(self, interrupt: Interrupt) -> "FloatTable | None":
        fewest = 0 if len(self.pool.columns) >= _LARGE_TABLE else _PRICED_IN_FLOATS_FROM
        if not self._columns or len(self._columns) * len(self._columns[0]) < fewest:
            return None
        import numpy as np

        from fdhcg.lp.guided.float_table import FloatTable

        self.pool.prepare_floats(interrupt)
        floats = None if self.pool.floats is None else self.pool.floats[:-1]
        if floats is not None and self.convexity:
            floats = np.vstack([floats, np.outer(self.convexity, np.ones(len(self._columns)))])
        return FloatTable(self._columns, floats, interrupt)

    def _answer(self, problem: Problem, optimum: Optimum) -> LpSolution:
        rows = len(problem.limits)
        duals, u0 = optimum.duals[:rows], dot(optimum.duals[rows:], self.convexity)
        common = gcd(*duals, u0)
        duals, u0 = tuple([dual // common for dual in duals]), u0 // common
        if optimum.amounts is None:
            return LpSolution(None, duals, u0, {}, 1)
        worth = dot(duals, problem.limits) + u0 * problem.denominator
        value = Fraction(-worth, dot(duals, problem.direction))
        divisor, units = optimum.divisor * problem.denominator, self.pool.units
        common = gcd(divisor, *optimum.amounts.values())
        amounts = {units[at]: amount // common for at, amount in optimum.amounts.items() if amount}
        return LpSolution(value, duals, u0, amounts, divisor // common)


def end_of_grace(deadline: float) -> float:
    """Return the time after which not even a bound is worked out."""
    return deadline + GRACE_SECONDS


def interruption_after_grace(
    deadline: float | None, stop: threading.Event | None = None
) -> Interrupt:
    """Return a check that raises once the grace after `deadline` is over, or `stop` is set."""
    return interruption(None if deadline is None else end_of_grace(deadline), stop)


class _LazyColumns(Sequence[Vector]):
    """The LP's columns in integers, made on demand, since mostly only the basis is needed."""

    def __init__(self, pool: Pool, tail: Vector) -> None:
        self._pool, self._tail = pool, tail

    def __getitem__(self, at: Any) -> Any:
        return self._pool.columns[self._pool.units[at]] + self._tail

    def __len__(self) -> int:
        return len(self._pool.units)


@cache
def load_compiled_code() -> None:
    """Solve a small LP, so that its compiled code is loaded before any unit's clock starts."""
    units = range(_PRICED_IN_FLOATS_FROM)
    EnvelopmentLp(Pool([(1 + unit, -1) for unit in units], units, 1, 2)).solve(
        Problem((0, -1), (1, 0))
    )
