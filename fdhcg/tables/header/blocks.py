"""A sheet of a panel as it was found: its header, its rows, and the columns that name its units."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback
from fdhcg.model.read_options import PERIOD, ReadOptions
from fdhcg.tables.checks.formulas import refuse_uncalculated
from fdhcg.tables.faults import refuse
from fdhcg.tables.header.columns import Header, find_header
from fdhcg.tables.header.ragged_rows import ragged_rows
from fdhcg.tables.notation.kinds import holds_keys, is_amount, is_name_title, is_word
from fdhcg.tables.prepared_table.roles import Roles, columns_named
from fdhcg.tables.prepared_table.unit_names import labels_of
from fdhcg.tables.sheet import RawRow, RawSheet, column_of

_SAMPLE_ROWS = 1000


@dataclass(frozen=True, eq=False)
class Block:
    sheet: RawSheet
    header: Header
    rows: Sequence[RawRow]

    @classmethod
    def under(
        cls, sheet: RawSheet, header: Header, options: ReadOptions, feedback: Feedback
    ) -> "Block":
        """What only the sheet as it stands can show is checked here."""
        columns, rows = list(range(len(header.titles))), sheet.rows[header.at + 1 :]
        refuse_uncalculated(sheet, -1, columns)
        titled = [at for at in columns if header.titles[at]] or columns
        ragged = list(ragged_rows(sheet, header, Roles(titled, [], [], [], [], None, []), rows))
        if ragged and not options.drop_incomplete:
            raise refuse(sheet, ragged)
        for fault in ragged:
            feedback.warn(f"{sheet.label}: left out {fault.describe(sheet)}")
        left_out = {fault.row.line for fault in ragged}
        if not (rows := [row for row in rows if row.line not in left_out]):
            raise FdhcgError(f"{sheet.label}: the table has a header but no units.")
        return cls(sheet, header, rows)

    @cached_property
    def lines_below_gaps(self) -> set[int]:
        """The rows that follow empty ones, unless all rows are spaced like that."""
        rows = self.sheet.rows[self.header.at + 1 :]
        if rows[-1].line - rows[0].line < len(rows):
            return set()
        steps = {b.line: b.line - a.line - self._line_breaks(a) for a, b in pairwise(rows)}
        usual = max(min(steps.values()), 1)
        return {line for line, step in steps.items() if step > usual}

    def _line_breaks(self, row: RawRow) -> int:
        """In a text file, a cell that holds line breaks takes up several lines."""
        text = "".join(map(str, row.cells)) if self.sheet.delimiter else ""
        return text.count("\n") + text.count("\r") - text.count("\r\n")

    def holds_amounts(self, column: int) -> bool:
        cells = column_of(self.rows[:_SAMPLE_ROWS], column)
        return sum(map(is_amount, cells)) >= sum(map(is_word, cells))

    def key_columns(self, options: ReadOptions, among: Sequence[int]) -> list[int]:
        """Those of --id, or else the one that names the units. There may be none."""
        if given := [name for name in options.id if name.casefold() != PERIOD]:
            return [
                at for name in given for at in columns_named(self.sheet, self.header, name, "--id")
            ]
        claims = {}
        for at in among:
            title, cells = self.header.titles[at], labels_of(self.rows, at)
            is_key = holds_keys(title, cells) or not title or not self.holds_amounts(at)
            if is_key and not self.header.marks[at] and 4 * len(set(cells)) > 3 * len(cells):
                claims[at] = len(set(cells)) == len(cells), is_name_title(title)
        return [max(claims, key=claims.__getitem__)] if claims else []

    def by_key(self, columns: Sequence[int]) -> Iterator[tuple[str, RawRow]]:
        keys = map("-".join, zip(*(labels_of(self.rows, at) for at in columns), strict=True))
        return zip(keys, self.rows, strict=False)


def header_by_shape(sheet: RawSheet, options: ReadOptions) -> Header:
    """The roles' names cannot help, where the titles hold periods."""
    return find_header(sheet, ReadOptions(header_row=options.header_row))
