"""Production sets: the units that could be built, described by linear constraints."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any


@dataclass(frozen=True, repr=False)
class Inequality:
    """Σ coefficient·variable <= limit."""

    coefficients: dict[str, Fraction]
    limit: Fraction

    def holds(self, values: Mapping[str, Fraction]) -> bool:
        """Whether these values of the variables meet it."""
        return sum(a * values[name] for name, a in self.coefficients.items()) <= self.limit


@dataclass(frozen=True, repr=False)
class ProductionSet:
    """The units of one kind that could be built.

    `variables` are the table's inputs and outputs in order, and then the auxiliary ones.
    """

    name: str
    variables: tuple[str, ...]
    integers: tuple[str, ...]
    bounds: dict[str, tuple[Fraction, Fraction | None]]
    constraints: tuple[Inequality, ...]

    @property
    def lowest(self) -> tuple[Fraction, ...]:
        """The lower bound of each variable."""
        return tuple(self.bounds[name][0] for name in self.variables)

    def contains(self, values: Mapping[str, Fraction]) -> bool:
        """Whether a unit with just these variables and values could be built."""
        return (
            set(values) == set(self.variables)
            and all(values[name].denominator == 1 for name in self.integers)
            and all(
                low <= values[name] and (high is None or values[name] <= high)
                for name, (low, high) in self.bounds.items()
            )
            and all(constraint.holds(values) for constraint in self.constraints)
        )

    def to_json(self) -> dict[str, Any]:
        """The set as technology.json holds it."""
        return {
            "name": self.name,
            "variables": [
                {
                    "name": name,
                    "integer": name in self.integers,
                    "min": str(low),
                    "max": None if high is None else str(high),
                }
                for name, (low, high) in self.bounds.items()
            ],
            "constraints": [
                {
                    "terms": {name: str(a) for name, a in constraint.coefficients.items()},
                    "at_most": str(constraint.limit),
                }
                for constraint in self.constraints
            ],
        }


Technology = tuple[ProductionSet, ...]
