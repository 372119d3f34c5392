"""A table's header, and the columns in it that an option names."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from fdhcg.model.errors import FdhcgError, suggestion
from fdhcg.model.feedback import NamedColumn
from fdhcg.tables.faults import Fault, refuse
from fdhcg.tables.notation.marks import Mark, Role, read_loose_mark, read_mark, read_marks
from fdhcg.tables.sheet import RawRow, RawSheet, fold

_POSITIONS = re.compile(r"([0-9]{1,9})(?: ?[-\u2013] ?([0-9]{1,9}))?")

# The measure and the period of each column of a wide panel that has them.
Split = dict[int, tuple[str, str]]


@dataclass(frozen=True, eq=False, repr=False)
class Header:
    """A title for each column, and the strict mark of a role that it has, if any.

    `at` is the header's position among the sheet's rows, or -1 if every row is data.
    """

    at: int
    titles: list[str]
    marks: list[Mark | None]
    loose: frozenset[int] = frozenset()  # the columns where a loose spelling counts too

    @classmethod
    def of(cls, at: int, row: RawRow) -> "Header":
        """Make the header of the row at position `at`."""
        titles = [" ".join(str(cell).split()) for cell in row.cells]
        return cls(at, titles, read_marks(titles))

    @cached_property
    def names(self) -> list[str]:
        """A distinct name for each column: its title without the mark, where that is unique."""
        bare = [m.name if m else title for m, title in zip(self.marks, self.titles, strict=True)]
        bare_counts, title_counts = Counter(bare), Counter(self.titles)

        def name(position: int, title: str) -> str:
            if not title:
                return f"column {position}" if str(position) in bare_counts else str(position)
            if title_counts[title] > 1:
                return f"{title} (column {position})"
            return bare[position - 1] if bare_counts[bare[position - 1]] == 1 else title

        return [name(position, title) for position, title in enumerate(self.titles, 1)]

    @cached_property
    def roles(self) -> list[Role | None]:
        """The role that each title marks, counting loose marks in the `loose` columns."""
        marks = (
            mark or (read_loose_mark(self.titles[at]) if at in self.loose else None)
            for at, mark in enumerate(self.marks)
        )
        return [mark.role if mark else None for mark in marks]

    def marked(self, role: Role) -> list[int]:
        """List the columns whose titles mark this role."""
        return [at for at, each in enumerate(self.roles) if each == role]

    def find(self, wanted: str) -> int | None:
        """Find the column of a title, with or without its mark. An exact spelling comes first."""
        mark = read_mark(wanted)
        names = [n if title else "" for n, title in zip(self.names, self.titles, strict=True)]
        for folded in (str, fold):
            for spelling in map(folded, (wanted, mark.name) if mark else (wanted,)):
                for choices in (self.titles, names):
                    found = [at for at, each in enumerate(choices) if folded(each) == spelling]
                    if len(found) == 1 or (found and folded is str):
                        return found[0]
        return None

    def select(self, wanted: str) -> list[int]:
        """List the column of that title, or else those at a position or in a range like 2-4."""
        if (column := self.find(wanted)) is not None:
            return [column]
        if columns := positions(wanted, len(self.titles)):
            return columns
        bare = [
            fold(mark.name if (mark := self.marks[at] or read_loose_mark(title)) else name)
            for at, (title, name) in enumerate(zip(self.titles, self.names, strict=True))
        ]
        return [bare.index(fold(wanted))] if bare.count(fold(wanted)) == 1 else []

    def listing(self) -> str:
        """List the titles for a message."""
        titles = [repr(title[:60]) for title in self.titles if title]
        return ", ".join(titles[:60]) + (", ..." if len(titles) > 60 else "")


def positions(text: str, width: int) -> list[int]:
    """List the columns, from 0, that a text like 3 or 2-4 names. Empty if any is past `width`."""
    found = _POSITIONS.fullmatch(text)
    first, last = (int(found[1]), int(found[2] or found[1])) if found else (0, 0)
    return list(range(first - 1, last)) if 1 <= first <= last <= width else []


def columns_named(sheet: RawSheet, header: Header, name: str, flag: str) -> list[int]:
    """List the columns that `name` selects, or refuse it as a bad value of `flag`."""
    columns = header.select(name)
    if not columns:
        hint = suggestion(name, (n for n, t in zip(header.names, header.titles, strict=True) if t))
        if name[:1].isdigit():
            hint = f" Positions run from 1 to {len(header.titles)}."
        raise FdhcgError(
            f"{sheet.label}: there is no column {name!r} ({flag}).{hint} "
            f"The columns are {header.listing()}."
        )
    if header.find(name) is not None and name != header.names[columns[0]]:
        refuse_repeated_title(sheet, header, columns[0])
    return columns


def names_of(header: Header, columns: Sequence[int]) -> tuple[str, ...]:
    return tuple(header.names[at] for at in columns)


def refuse_repeated_title(sheet: RawSheet, header: Header, column: int) -> None:
    """Refuse the table if another column has the title of this one."""
    title = header.titles[column]
    first, *others = (at for at, each in enumerate(header.titles, 1) if each == title)
    if others:
        what = f"the name of both column {first} and column {others[0]}"
        advice = "Give each column its own name, or name the columns by position."
        raise refuse(sheet, [Fault(sheet.rows[header.at], what, None, title, advice)])


def as_option(header: Header, columns: Sequence[int]) -> tuple[NamedColumn, ...]:
    """Give the columns as a suggested option would name them."""
    return tuple(
        NamedColumn(header.names[at], at + 1 if header.select(str(at + 1)) == [at] else None)
        for at in columns
    )
