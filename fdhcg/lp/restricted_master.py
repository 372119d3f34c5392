"""A restricted master LP and its solution, whichever solver takes it."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from fdhcg.model.problem import Vector


@dataclass(frozen=True)
class RestrictedMaster:
    """min t with Σ column·λ <= rhs + t·direction and 0 <= λ <= upper bound (None: no bound).

    With `phase_one`, t is free of cost and the shortfall of the unscaled rows is minimised,
    so that the duals of an infeasible master are its Farkas ray.
    """

    columns: Sequence[Vector]
    upper_bounds: Sequence[int | None]
    rhs: Vector
    direction: Vector
    phase_one: bool = False


@dataclass(frozen=True)
class MasterSolution:
    """`duals` are whole numbers, not negative, and meaningful up to a common factor."""

    feasible: bool
    value: float | Fraction
    copies: Sequence[float | Fraction]
    duals: Vector
