"""A table of units, holding the decimals exactly as they were typed."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from operator import itemgetter
from typing import NamedTuple

from fdhcg.model.errors import FdhcgError, suggestion
from fdhcg.model.feedback import NamedColumn
from fdhcg.model.labels import join_names


class Panel(NamedTuple):
    """The columns of a table that seems to hold several periods, for advice on its `file`."""

    file: str | None
    period: NamedColumn
    unit: NamedColumn | None  # if some unit can be followed from one period to the next
    last_period: str  # a condition for --where that keeps the period of the last row


class LeftOut(NamedTuple):
    """The rows that options left out of a table, in the file's order, as three parallel columns.

    `counts` has each option's flag, such as "--where", with the number of rows that it left out.
    """

    names: Sequence[str] = ()
    lines: Sequence[int] = ()
    reasons: Sequence[str] = ()
    counts: tuple[tuple[str, int], ...] = ()


@dataclass(frozen=True, repr=False)
class Table:
    """Each row holds a unit's inputs, then its bad outputs, then its outputs."""

    names: tuple[str, ...]
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    rows: tuple[tuple[Decimal, ...], ...]
    bads: tuple[str, ...] = ()
    marked_fixed: tuple[str, ...] = ()  # the variables that the header marks as fixed
    # "input", "bad" or "output", for each variable whose title has a mark. Options may overrule it.
    marked_roles: dict[str, str] = field(default_factory=dict, compare=False)
    # The columns of read_options.Wanted, by name, with a cell for each unit.
    labels: dict[str, tuple[str, ...]] = field(default_factory=dict)
    figures: dict[str, tuple[Decimal, ...]] = field(default_factory=dict)
    spellings: dict[str, str] = field(default_factory=dict, compare=False)
    ranges: dict[str, tuple[str, ...]] = field(default_factory=dict, compare=False)  # like 2-4
    subjects: tuple[str, ...] = ()  # with a period: each row's name without it
    # The periods in order, where their words tell it and `labels.in_order` would get it wrong.
    period_order: tuple[str, ...] = field(default=(), compare=False)
    doubts: tuple[str, ...] = field(default=(), compare=False)  # warnings that a report repeats
    # Each unit's line in the file that it was read from. A DataFrame's rows count from 1.
    lines: Sequence[int] = field(default=(), compare=False)
    # The columns of --keep and then those that the names join, with their cells as they were read.
    copied: dict[str, tuple[str, ...]] = field(default_factory=dict)
    # The columns of --regress and --by, with numbers spelt plainly and a missing cell empty.
    covariates: dict[str, tuple[str, ...]] = field(default_factory=dict)
    may_be_peer: tuple[bool, ...] = ()  # With --peers-where, whether each unit meets it.
    left_out: LeftOut = field(default_factory=LeftOut, compare=False)
    rows_combined: int = field(default=0, compare=False)  # The rows of --average-by or --sum-by.
    # A hash of the file's cells that were derived from, tested or combined, if there are any.
    used_cells: str = field(default="", compare=False)
    panel: Panel | None = field(default=None, compare=False)

    @property
    def variables(self) -> tuple[str, ...]:
        return self.inputs + self.bads + self.outputs

    @property
    def capped(self) -> int:
        """How many of the variables, from the first, a portfolio may not exceed."""
        return len(self.inputs) + len(self.bads)

    @cached_property
    def negative(self) -> list[int]:
        """The outputs that are negative in some row."""
        return [
            at
            for at in range(self.capped, len(self.variables))
            if min(map(itemgetter(at), self.rows)) < 0
        ]

    def resolve(self, spellings: Sequence[str]) -> tuple[str, ...]:
        """The names of the columns that were wanted under these spellings, each once."""
        found = (self.ranges.get(each) or [self.spellings.get(each, each)] for each in spellings)
        return tuple(dict.fromkeys(name for names in found for name in names))

    def spelt(self, spelling: str) -> str:
        """The name of the column that was wanted, or the names of several as a list."""
        names = self.resolve([spelling])
        return join_names(names) if names[1:] else names[0]

    @cached_property
    def positions(self) -> dict[str, int]:
        """Each unit's row, by its name."""
        return {name: at for at, name in enumerate(self.names)}

    def find_units(self, names: Sequence[str], flag: str) -> list[int]:
        """Return the positions of the named units, in the table's order."""
        for name in names:
            if name not in self.positions and (why := self._why_absent(name, flag)):
                raise FdhcgError(f"{flag}: no unit is named {name!r}. {why}")
        return _find(names, self.positions, flag, "unit")

    def _why_absent(self, name: str, flag: str) -> str | None:
        """Say why no unit has this name, if that is known to be no slip of spelling."""
        for gone, reason in zip(self.left_out.names, self.left_out.reasons, strict=True):
            if gone == name or reason == excluded_as(name):
                return f"It was left out: {reason}."
        return one_name_each(name, self.positions, flag)

    def find_variables(self, names: Sequence[str], flag: str) -> list[int]:
        return _find(
            names, {name: at for at, name in enumerate(self.variables)}, flag, "input or output"
        )

    def joined(self, other: "Table") -> "Table":
        """This table with the other's rows, all of which may be peers, after its own.

        Labels and figures are kept where both tables have them.
        """
        return replace(
            self,
            names=self.names + other.names,
            rows=self.rows + other.rows,
            labels={k: v + other.labels[k] for k, v in self.labels.items() if k in other.labels},
            figures={
                k: v + other.figures[k] for k, v in self.figures.items() if k in other.figures
            },
            may_be_peer=self.may_be_peer and self.may_be_peer + (True,) * len(other.names),
            copied={},
            covariates={},
            subjects=self.subjects + other.subjects if self.subjects and other.subjects else (),
        )


def excluded_as(name: str) -> str:
    """The reason that is listed for the rows which --exclude leaves out under this name."""
    return f"named by --exclude {name}"


def one_name_each(text: str, names: Container[str], flag: str) -> str | None:
    """Give advice if the text of an option that takes one name is a list of several `names`."""
    parts = [part.strip() for part in text.split(",")]
    if parts[1:] and any(part in names for part in parts):
        return f"Commas do not part names here: give {flag} once for each unit."
    return None


def _find(wanted: Sequence[str], positions: dict[str, int], flag: str, kind: str) -> list[int]:
    for name in wanted:
        if name not in positions:
            raise FdhcgError(f"{flag}: no {kind} is named {name!r}.{suggestion(name, positions)}")
    return sorted({positions[name] for name in wanted})


def free_titles(copied: Iterable[str], taken: Iterable[str]) -> list[str]:
    """The titles of some copied columns in a file. One that is taken gets the prefix data_."""
    titles, names = list(taken), list(copied)
    for at, name in enumerate(names):
        title = name
        while title in titles or (title != name and title in names[at:]):
            title = f"data_{title}"
        titles.append(title)
    return titles[len(titles) - len(names) :]
