"""Builds the long table of a panel, and remembers for messages where each cell came from."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from fdhcg.model.errors import FdhcgError
from fdhcg.model.read_options import PERIOD
from fdhcg.tables import limits
from fdhcg.tables.header.blocks import Block
from fdhcg.tables.header.columns import Header
from fdhcg.tables.notation.marks import Mark, Role
from fdhcg.tables.notation.numbers import Unreadable, read_number
from fdhcg.tables.notation.period_order import likely_order
from fdhcg.tables.sheet import RawCell, RawRow, RawSheet, SheetDetails, cell_at

Unit = TypeVar("Unit")

MOST_NAMED = 10
_MISSING = Unreadable("missing")


def first_of(named: Sequence[str], count: int) -> str:
    """List the first few of `count` things, and say how many more there are."""
    return ", ".join(named) + (f" and {count - len(named):,} more" if count > len(named) else "")


class Part(NamedTuple):
    """A block's row that gives cells to a long row. `columns` maps long columns to the block's."""

    block: Block
    row: RawRow
    columns: Mapping[int, int]


class Stack:
    """A long table in the making, with these `titles`. The columns `keys` name its units.

    The period is added as the last column, so that a position means the same as in a sheet of one
    period. `doubts` collects warnings.
    """

    def __init__(self, label: str, titles: Sequence[str], keys: Sequence[int]) -> None:
        if PERIOD in map(str.casefold, titles):
            raise FdhcgError(
                f"{label}: there is a column {PERIOD!r} already, and the layout would add another. "
                "Rename it, or leave out --layout if the table is long."
            )
        self.label, self.keys, self.doubts = label, keys, list[str]()
        self._rows = [RawRow(0, [*titles, PERIOD])]
        self.header = Header.of(0, self._rows[0])
        self._parts: dict[int, Sequence[Part]] = {}
        self._marked: dict[int, Role] = {}
        self._details = SheetDetails()
        self._first_absences, self._absences = list[str](), 0

    def mark(self, column: int, mark: Mark | None) -> None:
        """Give a column the role that it has in a block, where a band may have marked it."""
        if mark is None:
            return
        own = self.header.marks[column]
        if self._marked.setdefault(column, mark.role) != mark.role:
            raise FdhcgError(
                f"{self.label}: {self.header.titles[column]!r} has different roles in different "
                "periods. Give a column the same role in all."
            )
        self.header.marks[column] = replace(
            mark, name=own.name if own else self.header.titles[column]
        )

    def add_grid(
        self,
        units: Sequence[Unit],
        periods: Sequence[str],
        parts_of: Callable[[Unit, str], Sequence[Part]],
        varying: Sequence[int],
        *,
        named: bool,
    ) -> None:
        """Add a row for each unit in each period in which it has any of the `varying` cells.

        `parts_of` gives the cells of a unit in a period. The rows go period by period. But results
        list `named` units as they first appear, so the first row of a unit that starts late goes
        among those of the first period, where the unit keeps its place.
        """

        def is_present(unit: Unit, period: str) -> bool:
            return any(
                read_number(cell_at(row, columns[at]), "point") != _MISSING
                for _, row, columns in parts_of(unit, period)
                for at in varying
                if at in columns
            )

        starts = [next((p for p in periods if is_present(unit, p)), None) for unit in units]
        # The order of some periods, such as December and January, is told from that of the rows.
        appearing = list(dict.fromkeys(filter(None, (*starts, *periods))))
        if not named or likely_order(appearing) != likely_order(periods):
            starts = [start if start == periods[0] else None for start in starts]
        for unit, start in zip(units, starts, strict=True):
            if start is not None:
                self.add(start, parts_of(unit, start))
        for period in periods:
            for unit, start in zip(units, starts, strict=True):
                if period != start:
                    add = self.add if is_present(unit, period) else self._note_absence
                    add(period, parts_of(unit, period))

    def _cells(self, period: str, parts: Sequence[Part]) -> list[RawCell]:
        cells: list[RawCell] = [*[""] * (len(self.header.titles) - 1), period]
        for part in reversed(parts):
            for at, source in part.columns.items():
                cells[at] = cell_at(part.row, source)
        return cells

    def _note_absence(self, period: str, parts: Sequence[Part]) -> None:
        self._absences += 1
        if self._absences <= MOST_NAMED:
            cells = self._cells(period, parts)
            name = "-".join(str(cells[at]) for at in self.keys)
            place = self.place(parts[0].block, parts[0].row)
            self._first_absences.append(f"{name!r} in {period} ({place})")

    def add(self, period: str, parts: Sequence[Part]) -> None:
        """Add one row of the long table."""
        if len(self._rows) > limits.UNITS:
            raise FdhcgError(f"{self.label}: more than {limits.UNITS:,} units, the limit.")
        line = self._next_line(parts[0])
        self._rows.append(RawRow(line, self._cells(period, parts)))
        self._parts[line] = parts
        for block, row, columns in parts:
            known = block.sheet.details
            if row.line in known.hidden_rows:
                self._details.hidden_rows.add(line)
            for at, source in (
                columns.items() if known.hidden_columns or known.zero_formulas else ()
            ):
                if source in known.hidden_columns:
                    self._details.hidden_columns.add(at)
                if source in known.zero_formulas:
                    self._details.zero_formulas.add(at)

    def _next_line(self, part: Part) -> int:
        """Number the next row. A gap in its sheet skips a line, and so draws its warning."""
        return self._rows[-1].line + 1 + (part.row.line in part.block.lines_below_gaps)

    def name(self, block: Block) -> str:
        """Name a block's sheet or file, without the workbook's label."""
        return block.sheet.label.removeprefix(f"{self.label}, ")

    def place(self, block: Block, row: RawRow, column: str | None = None) -> str:
        """Say where a block's row or cell stands, with its sheet or file if there are several."""
        inside = block.sheet.place(row, column)
        return inside if block.sheet.label == self.label else f"{self.name(block)}, {inside}"

    def _origin(self, row: RawRow, column: str | None) -> str:
        if not (parts := self._parts.get(row.line)):
            return "the header"
        at = None if column is None else self.header.find(column)
        for block, source, columns in parts:
            if at is not None and at in columns:
                return self.place(block, source, block.header.titles[columns[at]] or column)
        place = f"{self.place(parts[0].block, parts[0].row)}, period {row.cells[-1]}"
        return f"{place}, {column!r}" if column else place

    def sheet(self, delimiter: str | None, file: str | None) -> RawSheet:
        """Give the finished table as a sheet whose first row is the header."""
        doubts = self.doubts.copy()
        if self._absences:
            doubts.append(
                f"no figure at all for {first_of(self._first_absences, self._absences)}. Such a "
                "unit is taken to be absent in that period."
            )
        return RawSheet(
            self.label,
            self._rows,
            delimiter,
            header_is_first=True,
            file=file,
            details=self._details,
            origin=self._origin,
            source_line=lambda row: self._parts[row.line][0].row.line,
            doubts=doubts,
        )

    @property
    def id(self) -> tuple[str, ...]:
        """The columns that name a row of the long table, if those of the units are known."""
        return (*(self.header.names[at] for at in self.keys), PERIOD) if self.keys else ()
