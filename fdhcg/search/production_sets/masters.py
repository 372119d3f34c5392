"""A master with fractional entries, solved exactly and kept warm while columns join it."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import zip_longest
from math import gcd

from fdhcg.lp.interruption import Interrupt
from fdhcg.lp.tableau_simplex import LpStatus, Tableau
from fdhcg.model.problem import Vector
from fdhcg.search.production_sets.groups import MasterColumn
from fdhcg.search.production_sets.programs import clear_denominators
from fdhcg.search.production_sets.subproblem import Entries, RowAmounts


@dataclass(frozen=True)
class ExactSolution:
    """A master's solution. If it is infeasible, the duals are a Farkas ray.

    `artificial` says that it uses a column which is no unit, and which `copies` leaves out.
    """

    verdict: LpStatus
    duals: Vector
    copies: dict[MasterColumn, Fraction]
    artificial: bool


class FractionalMaster:
    """min t with Σ column·λ <= rhs + t·direction and λ >= 0."""

    def __init__(self, rhs: RowAmounts, direction: Vector, interrupt: Interrupt) -> None:
        sides, self._unit = clear_denominators(rhs)
        self._lp, self._interrupt = Tableau(interrupt), interrupt
        t = self._lp.add_variable(None, None, {})
        self._rows = [
            self._lp.add_row({t: -component}, side)
            for side, component in zip_longest(sides, direction, fillvalue=0)
        ]
        self._lp.aim({t: -1})
        self._columns: dict[int, tuple[MasterColumn | None, int]] = {}

    def add(self, entries: Entries, column: MasterColumn | None = None) -> None:
        """Add a column's entries. Without a `column` to name it, it is artificial."""
        self._interrupt()
        whole, denominator = entries
        variable = self._lp.add_variable(0, None, dict(zip(self._rows, whole, strict=False)))
        self._columns[variable] = column, denominator

    def solve(self) -> ExactSolution:
        """Solve the master, going on from the last basis."""
        verdict = self._lp.solve()
        _, proof_terms = self._lp.proof_terms()
        duals = [proof_terms.get(row, 0) for row in self._rows]
        common = gcd(*duals) or 1
        values = self._lp.values() if verdict == "optimal" else {}
        used = {
            column: Fraction(values[at][0] * denominator, values[at][1] * self._unit)
            for at, (column, denominator) in self._columns.items()
            if values and values[at][0]
        }
        copies = {column: x for column, x in used.items() if column is not None}
        return ExactSolution(verdict, tuple(p // common for p in duals), copies, None in used)
