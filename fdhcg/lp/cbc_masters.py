"""Solves many restricted masters in one call of CBC, as the blocks of one model.

Whatever CBC does not solve goes to the rational simplex: all of it, where there is no CBC.
"""

import threading
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

import pulp

from fdhcg.lp import cbc, revised_simplex
from fdhcg.lp.interruption import interruption
from fdhcg.lp.restricted_master import MasterSolution, RestrictedMaster

# What a shortfall costs. It keeps every block feasible, so one cannot spoil the batch.
_PENALTY = 1000.0
_TOLERANCE = 1e-7
# Rows whose entries differ by more than this are beyond CBC, and go to the rational simplex.
_WIDEST_RANGE = 10**9


def solve_masters(
    masters: Sequence[RestrictedMaster], stop: threading.Event
) -> list[MasterSolution | None]:
    """Each master's solution, or None for one whose deadline came first."""
    if not cbc.available(stop):
        return [_solve_exactly(master, stop) for master in masters]
    try:
        found = _solve_on_cbc(masters, stop)
    except TimeoutError:
        return [None] * len(masters)
    return [
        solution or _solve_exactly(master, stop)
        for solution, master in zip(found, masters, strict=True)
    ]


def _solve_on_cbc(
    masters: Sequence[RestrictedMaster], stop: threading.Event
) -> list[MasterSolution | None]:
    """None for a master that CBC cannot solve. Raises TimeoutError at the latest deadline."""
    deadlines = [master.deadline for master in masters if master.deadline is not None]
    deadline = max(deadlines, default=None) if len(deadlines) == len(masters) else None
    model, interrupt = pulp.LpProblem("masters", pulp.LpMinimize), interruption(deadline, stop)
    blocks = []
    for number, master in enumerate(masters):
        interrupt()
        blocks.append(_Block(model, f"b{number}", master) if _suits_floats(master) else None)
    solved = False
    if any(blocks):
        model.setObjective(
            pulp.LpAffineExpression([term for block in blocks if block for term in block.costs])
        )
        with suppress(cbc.CbcCrashError):
            solved = model.solve(cbc.Cbc(stop, deadline=deadline)) == pulp.LpStatusOptimal
    return [block.solution() if block and solved else None for block in blocks]


def _solve_exactly(master: RestrictedMaster, stop: threading.Event) -> MasterSolution | None:
    try:
        return revised_simplex.solve_master(master, interruption(master.deadline, stop))
    except TimeoutError:
        return None


def _suits_floats(master: RestrictedMaster) -> bool:
    for row, limit in enumerate(master.rhs):
        entries = (limit, master.direction[row], *(column[row] for column in master.columns))
        sizes = [abs(entry) for entry in entries if entry]
        if sizes and max(sizes) > _WIDEST_RANGE * min(sizes):
            return False
    return True


class _Block:
    """One master's variables and rows within the model, with each row divided by its size."""

    def __init__(self, model: pulp.LpProblem, name: str, master: RestrictedMaster) -> None:
        self.copies = [
            model.add_variable(
                f"{name}c{at}",
                0,
                upper_bound if upper_bound is None or upper_bound < 1e12 else None,
            )
            for at, upper_bound in enumerate(master.upper_bounds)
        ]
        self.t = model.add_variable(f"{name}t")
        self.shortfall = model.add_variable(f"{name}s", 0)
        self.phase_one = master.phase_one
        self.costs = [(self.shortfall, 1.0)]
        if not master.phase_one:
            self.costs = [(self.shortfall, _PENALTY), (self.t, 1.0)]
        self.rows: list[tuple[pulp.LpConstraint, int] | None] = []
        for row, (limit, component) in enumerate(zip(master.rhs, master.direction, strict=True)):
            entries = [column[row] for column in master.columns]
            if not component and limit >= 0 and max(entries, default=0) <= 0:
                self.rows.append(None)
                continue
            size = component or abs(limit) or max(map(abs, entries))
            terms = [
                (copies, a / size) for copies, a in zip(self.copies, entries, strict=True) if a
            ]
            terms.append((self.t if component else self.shortfall, -1.0))
            constraint = pulp.LpConstraint(
                pulp.LpAffineExpression(terms), pulp.LpConstraintLE, rhs=limit / size
            )
            model.addConstraint(constraint, f"{name}r{row}")
            self.rows.append((constraint, size))

    def solution(self) -> MasterSolution:
        """Read the solved block, with its duals as whole numbers for the undivided rows."""
        largest = max(row[1] for row in self.rows if row)
        duals = tuple(
            max(round(-row[0].pi * 2**32), 0) * (largest << 8) // row[1] if row else 0
            for row in self.rows
        )
        return MasterSolution(
            feasible=(self.shortfall.varValue or 0.0) <= _TOLERANCE,
            value=self.t.varValue or Fraction(0),
            copies=[copies.varValue or 0.0 for copies in self.copies],
            duals=duals,
        )
