"""What every estimate is: the rows that it adds to some sheets."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from decimal import Decimal
from math import isfinite

from fdhcg.model.findings import Column, Sheet, number, text

_DIGITS = 10


class Estimate(ABC):
    """What one option has found.

    `failures` say why some or all of it could not be estimated, each in a sentence that opens with
    the option. Its sheets are written all the same, with no rows or with blank cells.
    """

    failures: list[str]

    @property
    def facts(self) -> dict[str, str]:
        """What it adds to the JSON document."""
        return {}

    @abstractmethod
    def sheets(self) -> Sequence[Sheet]:
        """Its sheets. Those of several estimates that have one name are joined."""


def as_cell(figure: float) -> Decimal | None:
    """An estimate as a sheet has it: to ten digits, or blank if there is none."""
    return Decimal(f"{figure:z.{_DIGITS}g}") if isfinite(figure) else None


def estimated(name: str, figures: Iterable[float]) -> Column:
    """A column of estimates."""
    return number(name, map(as_cell, figures))


def sheet_of_tests(tests: Sequence[tuple[str, float, float]]) -> Sheet:
    """The rows of tests.csv, each from a test's name, its statistic and its p-value."""
    names, statistics, p_values = zip(*tests, strict=True) if tests else ((), (), ())
    columns = (
        text("test", names),
        estimated("statistic", statistics),
        estimated("p_value", p_values),
    )
    return Sheet("tests", columns, in_json=True)
