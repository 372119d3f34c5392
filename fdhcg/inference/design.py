"""The explanatory columns of a regression, standardised so that any likelihood is well scaled."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from fdhcg.compiled.records import Floats
from fdhcg.inference.replicates import EstimateError, Mask
from fdhcg.model.wording import listed, plural

_COLLINEAR = 1e-7  # The share of a column's spread that the earlier ones must leave unexplained.


class Design:
    """Named columns with a row for each unit. `matrix` has a constant, and then those standardised.

    Products with it avoid the BLAS, whose sums depend on the number of threads.
    """

    def __init__(self, names: Sequence[str], columns: Floats) -> None:
        self.names = names
        sizes = np.abs(columns).max(axis=0, initial=0)
        sizes[sizes == 0] = 1
        shrunk = columns / sizes  # Squares of these cannot overflow.
        means, deviations = shrunk.mean(axis=0), shrunk.std(axis=0)
        deviations[deviations == 0] = 1
        self.matrix = np.column_stack([np.ones(len(columns)), (shrunk - means) / deviations])
        # This turns coefficients of the matrix into those of the constant and the given columns.
        self._restoring = np.diag([1, *(1 / deviations / sizes)])
        self._restoring[0, 1:] = -means / deviations

    def in_own_units(self, coefficients: Floats) -> Floats:
        """Put coefficients of `matrix`, which are along the last axis, into the columns' units."""
        restored: Floats = np.einsum("jk,...k->...j", self._restoring, coefficients)
        return restored

    def require_identified(self, is_used: Mask, noun: str) -> None:
        """Raise EstimateError unless these units tell all terms apart. `noun` is their kind."""
        rows, terms = self.matrix[is_used], self.matrix.shape[1] + 1
        if len(rows) <= terms:
            raise EstimateError(
                f"{plural(len(rows), noun)} cannot determine {terms:,} terms, counting the "
                "constant and sigma. Add units, or use fewer columns."
            )
        for at, name in enumerate(self.names, 1):
            if not np.ptp(rows[:, at]):
                raise EstimateError(
                    f"{name!r} is the same for every {noun}, so its effect cannot be told from the "
                    "constant. Leave out that column, or join a rare value to another."
                )
        triangle = np.asarray(np.linalg.qr(rows, mode="r"))
        for at, name in enumerate(self.names, 1):
            if abs(triangle[at, at]) <= _COLLINEAR * np.linalg.norm(rows[:, at]):
                weights = np.abs(np.linalg.solve(triangle[:at, :at], triangle[:at, at]))[1:]
                others = list(map(repr, compress(self.names, weights > 10 * _COLLINEAR)))
                raise EstimateError(
                    f"{name!r} is collinear with {listed(others or ['the constant'])} among the "
                    f"{noun}s, so their effects cannot be told apart. Leave out one of them."
                )


def fitted(matrix: Floats, coefficients: Floats) -> Floats:
    """Each row's sum of its entries times the coefficients."""
    values: Floats = np.einsum("ij,j->i", matrix, coefficients)
    return values


def weighted_sums(matrix: Floats, weights: Floats) -> Floats:
    """The sum of the rows, each times its weight."""
    sums: Floats = np.einsum("ij,i->j", matrix, weights)
    return sums


def weighted_squares(matrix: Floats, weights: Floats) -> Floats:
    """The sum of each row's outer product with itself, times its weight."""
    squares: Floats = np.einsum("ij,ik->jk", matrix * weights[:, None], matrix)
    return squares
