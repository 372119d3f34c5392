"""A restricted master LP and its solution, whichever solver takes it."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from fdhcg.model.problem import Vector


class RestrictedMaster(NamedTuple):
    """min t with Σ column·λ <= rhs + t·direction and 0 <= λ <= upper bound (None: no bound).

    With `phase_one`, t is free of cost and the shortfall of the unscaled rows is minimised,
    so that the duals of an infeasible master are its Farkas ray. A solver that has not finished
    by the `deadline`, on the clock of `time.monotonic`, gives no solution.
    """

    columns: Sequence[Vector]
    upper_bounds: Sequence[int | None]
    rhs: Vector
    direction: Vector
    phase_one: bool = False
    deadline: float | None = None


class MasterSolution(NamedTuple):
    """A master's least t as `value`, the `copies` of each column, and a dual for each row.

    The duals are whole numbers, not negative, and meaningful up to a common factor.
    """

    feasible: bool
    value: float | Fraction
    copies: Sequence[float | Fraction]
    duals: Vector
