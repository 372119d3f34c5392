"""An LP's columns in floats, scaled so that any magnitudes fit. It guesses and shortlists."""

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
from fdhcg.model.problem import Vector


class Guess(NamedTuple):
    """A basis. `doubtful` is None if the floats did not reach an optimum."""

    columns: list[int]
    tight_rows: list[int]
    feasible: bool
    negative: bool  # whether t is
    duals: list[float]
    doubtful: list[int] | None


class FloatTable:
    """Row r is divided by 2**shifts[r], and then each column by the sum of its sizes."""

    def __init__(self, columns: Sequence[Vector], floats: Any) -> None:
        """`floats` has the same numbers with rows and columns swapped, unless they do not fit."""
        if floats is None:
            rows = list(zip(*columns, strict=True))
            powers = np.array([[entry.bit_length() for entry in row] for row in rows], np.int32)
            fractions = np.array([[e / (1 << e.bit_length()) for e in row] for row in rows])
        else:
            fractions, powers = np.frexp(floats)
        shifts = powers.sum(axis=1) // np.maximum(np.count_nonzero(powers, axis=1), 1)
        powers = np.where(powers, powers - shifts[:, None], -shifts.max())
        table = np.ldexp(fractions, (powers - powers.max(axis=0)).astype(np.int32))
        self._table = table / np.maximum(sum(abs(table)), 0.5)
        self._shifts: list[int] = shifts.tolist()
        self._dual_shifts = [-shift for shift in self._shifts]

    def guess(self, limits: Vector, direction: Vector) -> Guess | None:
        """None where the compiled simplex cannot be had."""
        rows, units = self._table.shape
        simplex, space = _workspace(threading.get_ident(), rows, units)
        if simplex is None:
            return None
        space.vectors[LIMITS] = _scaled(limits, self._shifts)
        space.vectors[DIRECTION] = _scaled(direction, self._shifts)
        count = simplex(self._table, *space)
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
        """All columns outside the basis that may profit at its exact duals."""
        scaled = _scaled(duals, self._dual_shifts)
        largest = max(scaled)
        for exact, guessed in zip(scaled, guess.duals, strict=True):
            if not abs(exact / largest - guessed) <= (DOUBT * guessed + UNDERFLOW) / 10:
                return self.shortlist(duals)
        return self.shortlist(duals) if guess.doubtful is None else guess.doubtful

    def shortlist(self, duals: Sequence[int]) -> Sequence[int]:
        """The columns whose reduced cost is not clearly positive, the most negative first."""
        terms = self._table * np.array(_scaled(duals, self._dual_shifts))[:, None]
        # Rows are added one by one: a matrix product would round as the BLAS at hand sees fit.
        margins: Any = sum(terms) / (sum(abs(terms)) + UNDERFLOW)
        listed = (margins < 1e-12).nonzero()[0]
        order: list[int] = listed[margins[listed].argsort(kind="stable")].tolist()
        return order


@lru_cache(maxsize=64)
def _workspace(
    _thread: int, rows: int, units: int
) -> tuple[Callable[..., int] | None, SimplexWorkspace]:
    return load(FLOAT_SIMPLEX, lambda: None), SimplexWorkspace.of(rows, units)


def _scaled(vector: Sequence[int], shifts: Sequence[int]) -> list[float]:
    """Each entry over 2**shift, and all over the power of two that puts the largest below 1."""
    pairs = list(zip(vector, shifts, strict=True))
    top = max([entry.bit_length() - shift for entry, shift in pairs if entry], default=0)
    return [entry / (1 << top + shift) if entry else 0.0 for entry, shift in pairs]
