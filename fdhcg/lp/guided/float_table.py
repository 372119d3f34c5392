"""An LP's columns in floats, scaled so that any magnitudes fit. It guesses and shortlists."""

import copy
import threading
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from fdhcg.compiled.loader import load
from fdhcg.lp.guided.workspace import (
    DIRECTION,
    DOUBT,
    DUALS,
    FLOAT_SIMPLEX,
    LIMITS,
    UNDERFLOW,
    SimplexWorkspace,
)
from fdhcg.lp.interruption import Interrupt, interruptible, uninterrupted
from fdhcg.model.problem import Factors, Vector


class Guess(NamedTuple):
    """The basis at which the float simplex ended: its basic units, and the rows with no slack.

    `doubtful` lists the other units that might profit at the exact duals. It is None if the floats
    did not reach an optimum.
    """

    columns: list[int]
    tight_rows: list[int]
    feasible: bool
    negative: bool  # whether t is
    duals: list[float]
    doubtful: list[int] | None


class FloatTable:
    """An LP's columns in floats.

    Each variable is divided by a power of two, and then each column by the sum of its sizes.
    """

    def __init__(
        self, columns: Sequence[Vector], floats: Any, interrupt: Interrupt = uninterrupted
    ) -> None:
        """`floats` is the transpose of `columns`, or None if they are too large for floats."""
        if floats is None:
            shape = len(columns[0]), len(columns)
            powers, fractions = np.empty(shape, np.int32), np.empty(shape)
            for at, column in enumerate(interruptible(columns, interrupt)):
                powers[:, at] = [entry.bit_length() for entry in column]
                fractions[:, at] = [entry / (1 << entry.bit_length()) for entry in column]
        else:
            fractions, powers = np.frexp(floats)
        shifts = powers.sum(axis=1) // np.maximum(np.count_nonzero(powers, axis=1), 1)
        powers = np.where(powers, powers - shifts[:, None], -shifts.max())
        table = np.ldexp(fractions, (powers - powers.max(axis=0)).astype(np.int32))
        self._table = np.ascontiguousarray(table / np.maximum(sum(abs(table)), 0.5))
        self._variable_shifts: list[int] = shifts.tolist()
        self._set_rows([((at, 1),) for at in range(len(shifts))])

    def summed(self, rows: Sequence[Factors]) -> "FloatTable":
        """The same columns under rows that are sums of the variables, with no negative factor."""
        table = copy.copy(self)
        table._set_rows(rows)
        return table

    def _set_rows(self, rows: Sequence[Sequence[tuple[int, int]]]) -> None:
        """Row r is divided by 2**shifts[r], which puts its largest factor between 1 and 2."""
        own = self._variable_shifts
        self._rows = rows = [[(at, k) for at, k in row if k] for row in rows]
        self._shifts = [
            max([k.bit_length() - 1 + own[at] for at, k in row], default=0) for row in rows
        ]
        self._dual_shifts = [-shift for shift in self._shifts]
        terms = [
            (place, at, k / (1 << shift - own[at]))
            for place, (row, shift) in enumerate(zip(rows, self._shifts, strict=True))
            for at, k in row
        ]
        self._terms = np.array(list(zip(*terms, strict=True)), float)

    @property
    def arrays(self) -> tuple[Any, Any]:
        """The `table` and the `terms` that the float simplex takes."""
        return self._table, self._terms

    @property
    def shifts(self) -> Any:
        """The power of two by which each row is divided."""
        return np.array(self._shifts, np.int32)

    def guess(self, limits: Vector, direction: Vector) -> Guess | None:
        """Run the float simplex for these right-hand sides. Return None if it cannot be loaded."""
        rows, (variables, units) = len(self._rows), self._table.shape
        simplex, space = _workspace(threading.get_ident(), rows, variables, units)
        if simplex is None:
            return None
        space.vectors[LIMITS] = _scaled(limits, self._shifts)
        space.vectors[DIRECTION] = _scaled(direction, self._shifts)
        count = simplex(self._table, self._terms, *space)
        basis = space.basis.tolist()
        feasible = units in basis
        return Guess(
            sorted([basic for basic in basis if 0 <= basic < units]),
            [row for row in range(rows) if -1 - row not in basis],
            feasible,
            feasible and space.lines.item(basis.index(units), rows) < 0,
            space.vectors[DUALS].tolist(),
            space.doubtful[:count].tolist() if count >= 0 else None,
        )

    def suspects(self, guess: Guess, duals: Sequence[int]) -> Sequence[int]:
        """List every column outside the guessed basis that may profit at its exact `duals`."""
        scaled = _scaled(duals, self._dual_shifts)
        largest = max(scaled)
        for exact, guessed in zip(scaled, guess.duals, strict=True):
            if not abs(exact / largest - guessed) <= (DOUBT * guessed + UNDERFLOW) / 10:
                return self.shortlist(duals)
        return self.shortlist(duals) if guess.doubtful is None else guess.doubtful

    def shortlist(self, duals: Sequence[int]) -> Sequence[int]:
        """The columns whose reduced cost is not clearly positive, the most negative first."""
        variable_duals = [0] * len(self._table)
        for dual, row in zip(duals, self._rows, strict=True):
            for at, k in row:
                variable_duals[at] += dual * k
        scaled = _scaled(variable_duals, [-shift for shift in self._variable_shifts])
        terms = self._table * np.array(scaled)[:, None]
        # Rows are added one by one: a matrix product would round as the BLAS at hand sees fit.
        margins: Any = sum(terms) / (sum(abs(terms)) + UNDERFLOW)
        listed = (margins < 1e-12).nonzero()[0]
        order: list[int] = listed[margins[listed].argsort(kind="stable")].tolist()
        return order


@lru_cache(maxsize=64)
def _workspace(
    _thread: int, rows: int, variables: int, units: int
) -> tuple[Callable[..., int] | None, SimplexWorkspace]:
    return load(FLOAT_SIMPLEX, lambda: None), SimplexWorkspace.of(rows, variables, units)


def _scaled(vector: Sequence[int], shifts: Sequence[int]) -> list[float]:
    """Each entry over 2**shift, and all over the power of two that puts the largest below 1."""
    pairs = list(zip(vector, shifts, strict=True))
    top = max([entry.bit_length() - shift for entry, shift in pairs if entry], default=0)
    return [entry / (1 << top + shift) if entry else 0.0 for entry, shift in pairs]
