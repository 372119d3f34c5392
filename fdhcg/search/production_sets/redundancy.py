"""The verification LP: can a generated unit be part of any portfolio that beats the best?

It takes one copy of the unit and lets the rest of the portfolio be fractional. If even that
fails, its duals give a cut for the pricing problem: a feasibility cut from a ray, an
optimality cut from a solution (Algorithm 1 of the paper on redundant columns).
"""

from collections.abc import Sequence
from fractions import Fraction

from fdhcg.lp.interruption import Interrupt
from fdhcg.model.problem import Vector
from fdhcg.search.production_sets.groups import Generated
from fdhcg.search.production_sets.masters import FractionalMaster
from fdhcg.search.production_sets.programs import Terms, clear_denominators, evaluate
from fdhcg.search.production_sets.subproblem import RowAmounts, Space, Subproblem, worth


class VerificationLp:
    def __init__(self, space: Space, interrupt: Interrupt) -> None:
        self._space, self._interrupt = space, interrupt
        self._columns = list(map(clear_denominators, cone_columns(space, space.pool.units)))

    def find_cut(self, root: Subproblem, column: Generated) -> tuple[Vector, Fraction] | None:
        """Return a cut that shows the unit to be of no use, or None if the LP gives none.

        The cut is duals at which no unit gains, and the most that a useful unit may lose at them.
        """
        amounts = self._space.amounts(column)
        sides = tuple(limit - used for limit, used in zip(root.limits, amounts, strict=True))
        padding = (Fraction(0),) * (len(self._columns[0][0]) - len(sides))
        master = FractionalMaster(sides + padding, root.direction, self._interrupt)
        for entries in self._columns:
            master.add(entries)
        solution = master.solve()
        duals = solution.duals[: len(sides)]
        priced_caps = [cap for dual, cap in zip(duals, root.caps, strict=True) if dual]
        if solution.verdict == "unbounded" or None in priced_caps:
            return None
        budget = worth(duals, tuple(cap or Fraction(0) for cap in root.caps))
        return (duals, budget) if worth(duals, amounts) > budget else None


def cone_columns(space: Space, units: Sequence[int]) -> list[RowAmounts]:
    """Return LP columns for any amounts of these observed units and of the sets' relaxations.

    For a set, the columns are its count (at the lower bounds) and each variable's excess over that.
    The set's own constraints, multiplied by the count, are further rows.
    """
    sparse: list[tuple[RowAmounts, Terms]] = [(space.amounts(unit), {}) for unit in units]
    offset = 0
    for number, each in enumerate(space.sets):
        program = each.program
        tops = [({at: 1}, top) for at, top in enumerate(program.upper) if top is not None]
        rows = dict(enumerate((*program.rows, *tops), offset))
        offset += len(rows)
        count = {
            row: evaluate(terms, program.lower) - limit for row, (terms, limit) in rows.items()
        }
        sparse.append((space.amounts(Generated(number, program.lower)), count))
        for at in range(len(program.lower)):
            step = tuple(Fraction(other == at) for other in range(len(program.lower)))
            entries = {row: Fraction(terms[at]) for row, (terms, _) in rows.items() if at in terms}
            sparse.append((space.amounts(Generated(number, step)), entries))
    return [
        (*amounts, *(entries.get(row, Fraction(0)) for row in range(offset)))
        for amounts, entries in sparse
    ]
