"""What analyses make of their answers: typed columns, in sheets."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from fdhcg.model.study import Study

# Units by name, each with its copies.
Listed = tuple[tuple[str, int | Fraction], ...]
# A number is written to 15 digits, unless it is InFull. The only float is infinity.
Cell = str | int | Fraction | Decimal | float | Listed | None
Kind = Literal["text", "whole", "number", "exact", "portfolio"]
# How far a sheet can be trusted. `verify` works out every cell of a proven one again. An estimated
# one rests on statistics, and a copied one on the user's file, so no proven figure may use either.
Standing = Literal["proven", "estimated", "copied"]


class InFull(Decimal):
    """A number that is written with all of its digits."""


class Column(NamedTuple):
    """A named column. Its `kind` decides how the cells are spelt; see cells.py."""

    name: str
    kind: Kind
    cells: Sequence[Cell]

    def headed(self, name: str) -> "Column":
        """The same column under another name."""
        return self._replace(name=name)

    def part(self, rows: slice) -> "Column":
        """The column of just these rows."""
        return self._replace(cells=self.cells[rows])


def text(name: str, cells: Iterable[str | None]) -> Column:
    """A column of text, in which None is an empty cell."""
    return Column(name, "text", list(cells))


def whole(name: str, cells: Iterable[int]) -> Column:
    """A column of whole numbers."""
    return Column(name, "whole", list(cells))


def number(name: str, cells: Iterable[Cell]) -> Column:
    """A column of numbers that are written to 15 digits."""
    return Column(name, "number", _held(cells))


def portfolios(name: str, cells: Iterable[Listed]) -> Column:
    """A column of portfolios."""
    return Column(name, "portfolio", _held(cells))


def rational(name: str, cells: Iterable[Fraction | None]) -> tuple[Column, Column]:
    """Two columns of the same fractions: rounded under `name`, and in full under `name`_exact."""
    held = _held(cells)
    return Column(name, "number", held), Column(f"{name}_exact", "exact", held)


def _held(cells: Iterable[Cell]) -> Sequence[Cell]:
    """A sequence is kept as it is, so that one of packed.py stays packed."""
    return cells if isinstance(cells, Sequence) else list(cells)


@dataclass(eq=False, repr=False)
class Sheet:
    """A CSV file of the report, and a DataFrame of the API."""

    name: str
    columns: Sequence[Column]
    in_json: bool = False

    @property
    def length(self) -> int:
        return len(self.columns[0].cells)

    def __getitem__(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)


@dataclass(eq=False, repr=False)
class Section:
    """One analysis's part of the findings. `columns` have the main sheet's rows."""

    columns: Sequence[Column] = ()
    sheets: Sequence[Sheet] = ()
    facts: dict[str, Any] = field(default_factory=dict)  # for JSON, and a DataFrame's attrs
    caveat: str | None = None  # why the findings are not all that was asked for

    def __getitem__(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)


@dataclass(eq=False, repr=False)
class Tally:
    """How the cases ended. A case is a unit, or whatever else a command works on one at a time."""

    noun: str
    statuses: Counter[str]
    nodes: int
    limited: list[str]  # the cases in which any search was stopped


@dataclass(eq=False, repr=False)
class Findings:
    """All that a study found. `model` says in sentences what was asked.

    `standings` names every sheet of the study, even those that `verify` does not make again.
    """

    study: Study
    main: Sheet
    sections: Sequence[Section]
    tally: Tally
    model: str
    standings: Mapping[str, Standing]

    @property
    def sheets(self) -> list[Sheet]:
        """The main sheet, and then those of each section."""
        return [self.main, *(sheet for section in self.sections for sheet in section.sheets)]

    @property
    def caveats(self) -> list[str]:
        """Each reason why the findings are not all that was asked for."""
        return [section.caveat for section in self.sections if section.caveat]

    @property
    def facts(self) -> dict[str, Any]:
        """What all sections add to the JSON document, and to a DataFrame's attrs."""
        return {name: fact for section in self.sections for name, fact in section.facts.items()}
