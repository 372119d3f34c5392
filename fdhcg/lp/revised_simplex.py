"""An exact primal simplex in integers, for when floats cannot settle a question."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple

from fdhcg.lp.interruption import Interrupt, interruptible, uninterrupted
from fdhcg.lp.restricted_master import MasterSolution, RestrictedMaster
from fdhcg.model.problem import Vector, dot

# Given the rows' duals, lists the columns that may be profitable, the most promising first.
Shortlist = Callable[[Sequence[int]], Sequence[int]]

_DEGENERATE_PIVOTS_BEFORE_BLAND = 30
# From this many bits in one line of the inverse, a single pivot is long enough to interrupt.
_LONG_LINE_BITS = 10_000


class Start(NamedTuple):
    """A hint for the first basis: columns to take the places of these rows' slacks.

    It need not be feasible, or even a basis.
    """

    columns: Sequence[int]
    rows: Sequence[int]


@dataclass(frozen=True, eq=False, repr=False)
class Vertex:
    """Where the simplex ended. `values` holds the basic columns that are not 0.

    `duals` and `inverse`, the inverse basis, are both to be divided by `divisor`.
    """

    status: Literal["optimal", "infeasible", "unbounded"]
    values: dict[int, Fraction]
    duals: Vector
    divisor: int
    basis: Sequence[int]
    inverse: Sequence[Sequence[int]]


def minimise(
    costs: dict[int, int],
    columns: Sequence[Vector],
    rhs: Vector,
    shortlist: Shortlist | None = None,
    interrupt: Interrupt = uninterrupted,
    start: Start | None = None,
) -> Vertex:
    """Solve min costs·z with Σ column·z <= rhs and z >= 0, in two phases.

    `costs` go by column, and are 0 where missing. If the LP is infeasible, the duals are a Farkas
    ray. With a `shortlist`, pricing takes the first column that profits among those it lists.
    `interrupt` is called before each pivot, and may raise.
    """
    simplex = _Simplex(columns, rhs, shortlist, interrupt)
    if start:
        simplex.move_to(start)
    if simplex.add_artificial():
        simplex.optimise({simplex.artificial: 1}, {})
        if simplex.values().get(simplex.artificial):
            return simplex.vertex("infeasible", {simplex.artificial: 1})
    bounded = simplex.optimise(costs, costs)
    return simplex.vertex("optimal" if bounded else "unbounded", costs)


def solve_master(master: RestrictedMaster, interrupt: Interrupt = uninterrupted) -> MasterSolution:
    """Solve a master exactly. If it is infeasible, the duals are a Farkas ray."""
    vertex = master_vertex(master, interrupt=interrupt)
    count = len(master.columns)
    zero = Fraction(0)
    return MasterSolution(
        feasible=vertex.status != "infeasible",
        value=vertex.values.get(count, zero) - vertex.values.get(count + 1, zero),
        copies=[vertex.values.get(at, zero) for at in range(count)],
        duals=vertex.duals[: len(master.rhs)],
    )


def master_vertex(
    master: RestrictedMaster,
    shortlist: Shortlist | None = None,
    interrupt: Interrupt = uninterrupted,
    start: Start | None = None,
) -> Vertex:
    """Put a master in the form of `minimise`, and solve it.

    Each upper bound becomes a row of its own, and t is the difference of two more columns.
    """
    columns = list(interruptible(master.columns, interrupt))  # they may be worked out only now
    rhs, direction = master.rhs, master.direction
    bounded = [
        (at, upper_bound)
        for at, upper_bound in enumerate(master.upper_bounds)
        if upper_bound is not None
    ]
    if bounded:
        for at, column in enumerate(columns):
            interrupt()
            columns[at] = (*column, *[int(at == other) for other, _ in bounded])
        rhs += tuple(upper_bound for _, upper_bound in bounded)
        direction += (0,) * len(bounded)
    count = len(columns)
    columns += [tuple(-component for component in direction), direction]

    def with_t(duals: Sequence[int]) -> Sequence[int]:
        return [count, count + 1, *shortlist(duals)] if shortlist else []

    return minimise(
        {count: 1, count + 1: -1}, columns, rhs, with_t if shortlist else None, interrupt, start
    )


class _Simplex:
    """Revised and fraction-free: it keeps the inverse basis times its determinant.

    The slack of row r is numbered -1 - r.
    """

    def __init__(
        self,
        columns: Sequence[Vector],
        rhs: Vector,
        shortlist: Shortlist | None,
        interrupt: Interrupt,
    ) -> None:
        self.columns, self.rhs, self.shortlist = columns, rhs, shortlist
        self.interrupt = interrupt
        self.artificial = len(columns)
        rows = range(len(rhs))
        self.basis = [-1 - row for row in rows]
        # Each line of the inverse carries its basic value as a last entry.
        self.lines = [[0] * row + [1] + [0] * (len(rhs) - row - 1) + [rhs[row]] for row in rows]
        self.divisor = 1

    def move_to(self, start: Start) -> None:
        for entering in start.columns:
            self.interrupt()
            rates = self._rates(entering)
            slot = next((row for row in start.rows if self.basis[row] < 0 and rates[row]), None)
            if slot is not None:
                self._pivot(slot, entering, rates)

    def add_artificial(self) -> bool:
        """Lift the negative values to zero with one more column, if there are any."""
        # The column is a whole-number sum of basic ones, which keeps all divisions exact.
        shortfall = [min(line[-1], 0) // self.divisor * self.divisor for line in self.lines]
        short = [slot for slot, rate in enumerate(shortfall) if rate]
        if short:
            slot = max(
                short, key=lambda s: (Fraction(self.lines[s][-1], shortfall[s]), -shortfall[s])
            )
            self._pivot(slot, self.artificial, shortfall)
        return bool(short)

    def optimise(self, costs: dict[int, int], column_costs: dict[int, int]) -> bool:
        """Pivot to the optimum; return False if there is none."""
        stalled = 0
        while self.artificial in self.basis or self.artificial not in costs:
            self.interrupt()
            careful = stalled > _DEGENERATE_PIVOTS_BEFORE_BLAND
            entering = self._choose_entering(self._duals(costs), column_costs, careful)
            if entering is None:
                break
            rates = self._rates(entering)
            slot = self._choose_leaving(rates)
            if slot is None:
                return False
            stalled = 0 if self.lines[slot][-1] else stalled + 1
            self._pivot(slot, entering, rates)
        return True

    def values(self) -> dict[int, Fraction]:
        pairs = zip(self.basis, self.lines, strict=True)
        return {at: Fraction(line[-1], self.divisor) for at, line in pairs if at >= 0 and line[-1]}

    def vertex(
        self, status: Literal["optimal", "infeasible", "unbounded"], costs: dict[int, int]
    ) -> Vertex:
        inverse = [line[:-1] for line in self.lines]
        duals = tuple(self._duals(costs))
        return Vertex(status, self.values(), duals, self.divisor, self.basis, inverse)

    def _rates(self, entering: int) -> list[int]:
        if entering < 0:
            return [line[-1 - entering] for line in self.lines]
        return [dot(line, self.columns[entering]) for line in self.lines]

    def _duals(self, costs: dict[int, int]) -> list[int]:
        duals = [0] * len(self.rhs)
        for basic, line in zip(self.basis, self.lines, strict=True):
            if cost := costs.get(basic):
                duals = [dual - cost * entry for dual, entry in zip(duals, line, strict=False)]
        return duals

    def _choose_entering(
        self, duals: list[int], costs: dict[int, int], careful: bool
    ) -> int | None:
        """Return a slack or a column that profits, or None. `careful` asks for Bland's rule."""
        for row in reversed(range(len(duals))):
            if duals[row] < 0:
                return -1 - row
        ordered = careful or self.shortlist is not None
        candidates: Sequence[int] = range(len(self.columns))
        if self.shortlist and not careful:
            candidates = self.shortlist(duals)
        best, least = None, 0
        for at in candidates:
            reduced = costs.get(at, 0) * self.divisor + dot(duals, self.columns[at])
            if reduced < least:
                if ordered:
                    return at
                best, least = at, reduced
        return best

    def _choose_leaving(self, rates: list[int]) -> int | None:
        """Return the slot that the ratio test picks, or None if the LP is unbounded."""
        best = None
        for slot, rate in enumerate(rates):
            value = self.lines[slot][-1]
            if rate and not value and self.basis[slot] == self.artificial:
                return slot
            if rate > 0:
                lead = 0 if best is None else value * rates[best] - self.lines[best][-1] * rate
                if best is None or (lead, self.basis[slot]) < (0, self.basis[best]):
                    best = slot
        return best

    def _pivot(self, slot: int, entering: int, rates: list[int]) -> None:
        lead, rate = self.lines[slot], rates[slot]
        if rate < 0:
            lead, rate = [-entry for entry in lead], -rate
        divisor = self.divisor
        is_long = len(lead) * rate.bit_length() >= _LONG_LINE_BITS
        for at, (line, other) in enumerate(zip(self.lines, rates, strict=True)):
            if is_long:
                self.interrupt()
            pairs = zip(line, lead, strict=True)
            self.lines[at] = [(a * rate - b * other) // divisor for a, b in pairs]
        self.lines[slot] = lead
        self.basis[slot] = entering
        self.divisor = rate


class UnboundedError(ArithmeticError):
    """Some mix of units lowers t without end, which takes a unit that uses nothing."""


class Optimum(NamedTuple):
    """An LP's exact solution, in which the column at each place is used amounts / divisor times.

    If the LP is infeasible, `amounts` is None and the duals are a Farkas ray.
    """

    duals: Sequence[int]
    amounts: dict[int, int] | None
    divisor: int


def pivot_to_optimum(
    master: RestrictedMaster,
    interrupt: Callable[[], None],
    shortlist: Shortlist | None = None,
    start: Start | None = None,
) -> Optimum:
    """Solve a master by exact pivots, or raise UnboundedError.

    This serves the smallest pools, and the LPs whose basis floats did not find.
    """
    vertex = master_vertex(master, shortlist, interrupt, start)
    if vertex.status == "unbounded":
        raise UnboundedError
    if vertex.status == "infeasible":
        return Optimum(vertex.duals, None, 1)
    values = sorted(vertex.values.items())
    amounts = {at: int(value * vertex.divisor) for at, value in values if at < len(master.columns)}
    return Optimum(vertex.duals, amounts, vertex.divisor)
