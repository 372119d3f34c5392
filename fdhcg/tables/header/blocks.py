"""The second stage: parts each sheet into a block, which is its header and the rows below it."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback
from fdhcg.model.read_options import PERIOD, ReadOptions
from fdhcg.model.table import Table
from fdhcg.model.wording import plural
from fdhcg.tables.cells.opening import Cells
from fdhcg.tables.faults import Fault, refuse, refuse_uncalculated
from fdhcg.tables.header.columns import Header, Split, columns_named
from fdhcg.tables.header.finding import HeaderCandidates
from fdhcg.tables.header.role_bands import with_band
from fdhcg.tables.notation.kinds import holds_keys, is_amount, is_name_title, is_word
from fdhcg.tables.notation.numbers import looks_numeric
from fdhcg.tables.sheet import RawRow, RawSheet, column_of, labels_of

_SAMPLE_ROWS = 1000


@dataclass(frozen=True, eq=False, repr=False)
class Block:
    """A sheet, its header, and the rows of data below that."""

    sheet: RawSheet
    header: Header
    rows: list[RawRow]

    @classmethod
    def of_panel(
        cls, sheet: RawSheet, header: Header, options: ReadOptions, feedback: Feedback
    ) -> "Block":
        """Make the block of a sheet that will be stacked, checking what stacking would hide.

        Uncalculated formulas are refused. So are ragged rows, unless --drop-incomplete is given.
        """
        columns, rows = list(range(len(header.titles))), sheet.rows[header.at + 1 :]
        refuse_uncalculated(sheet, -1, columns)
        titled = [at for at in columns if header.titles[at]] or columns
        ragged = list(ragged_rows(sheet, header, rows, used=titled, variables=titled))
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
        """The lines of the rows that follow empty ones, unless all rows are spaced like that."""
        rows = self.sheet.rows[self.header.at + 1 :]
        if rows[-1].line - rows[0].line < len(rows):
            return set()
        steps = {b.line: b.line - a.line - self.sheet.line_breaks(a) for a, b in pairwise(rows)}
        usual = max(min(steps.values()), 1)
        return {line for line, step in steps.items() if step > usual}

    def holds_amounts(self, column: int) -> bool:
        """Whether a column's first rows hold at least as many amounts as words."""
        cells = column_of(self.rows[:_SAMPLE_ROWS], column)
        return sum(map(is_amount, cells)) >= sum(map(is_word, cells))

    def key_columns(self, options: ReadOptions, among: Sequence[int]) -> list[int]:
        """List the columns of --id, or else the one `among` these that names the units, if any."""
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
        """Give each row with its name, which joins its cells in these columns."""
        keys = map("-".join, zip(*(labels_of(self.rows, at) for at in columns), strict=True))
        return zip(keys, self.rows, strict=False)


class Headers(NamedTuple):
    """The result of the second stage: a block for each sheet of `cells`, under the same name."""

    cells: Cells
    blocks: Mapping[str, Block]
    split: Split  # This is empty unless the layout is wide.
    # Those of a long table are kept, so that another layout can be guessed from them.
    candidates: HeaderCandidates | None = None


def find_headers(
    cells: Cells, options: ReadOptions, feedback: Feedback, like: Table | None = None
) -> Headers:
    """Part each sheet into its header and the rows below. A second table is `like` a first."""
    if options.layout in ("long", "stacked"):
        return _long_header(cells, options, feedback, like)
    if options.layout == "transposed":
        return _transposed_header(cells, options, feedback)
    if options.layout == "wide":
        return _wide_header(cells, options, feedback)
    blocks = {}
    for name, sheet in cells.sheets.items():
        candidates = HeaderCandidates(sheet)
        if options.layout.endswith("per-measure"):  # The titles are periods.
            header = candidates.by_shape(options)
        else:
            header = with_band(sheet, candidates.by_roles(options), options, feedback)
        blocks[name] = Block.of_panel(sheet, header, options, feedback)
    return Headers(cells, blocks, {})


def _long_header(
    cells: Cells, options: ReadOptions, feedback: Feedback, like: Table | None
) -> Headers:
    ((name, sheet),) = cells.sheets.items()
    candidates = HeaderCandidates(sheet)
    if like is None:
        header = candidates.by_roles(options)
    else:
        header = candidates.by_names(like.variables, options)
    header = with_band(sheet, header, options, feedback)
    block = Block(sheet, header, sheet.rows[header.at + 1 :])
    return Headers(cells, {name: block}, {}, candidates if options.layout == "long" else None)


def _transposed_header(cells: Cells, options: ReadOptions, feedback: Feedback) -> Headers:
    from fdhcg.tables.header.transposed import Transposed, without_remarks

    ((name, original),) = cells.sheets.items()
    table, options = Transposed(original, options.header_row), replace(options, header_row=None)
    header = HeaderCandidates(table.sheet).by_roles(options)
    header = with_band(table.sheet, header, options, feedback)
    sheet = without_remarks(table.placing_cells(header), header, feedback)
    return Headers(cells, {name: Block(sheet, header, sheet.rows[header.at + 1 :])}, {})


def _wide_header(cells: Cells, options: ReadOptions, feedback: Feedback) -> Headers:
    from fdhcg.tables.header.wide_titles import split_header

    ((name, sheet),) = cells.sheets.items()
    header, split = split_header(sheet, HeaderCandidates(sheet).by_shape(options), dates_only=False)
    if not split:
        raise FdhcgError(
            f"{sheet.label}: --layout wide needs titles that hold a measure and a period, such as "
            f"staff_2019, or two rows of titles. The columns are {header.listing()}."
        )
    header = with_band(sheet, header, options, feedback)
    return Headers(cells, {name: Block.of_panel(sheet, header, options, feedback)}, split)


def ragged_rows(
    sheet: RawSheet,
    header: Header,
    rows: Sequence[RawRow],
    *,
    used: Sequence[int],
    variables: Sequence[int],
) -> Iterator[Fault]:
    """Find the rows of delimited text whose cells have slipped sideways.

    Each row must reach the last title and every `used` column. `variables` are those of the used
    columns that are inputs or outputs.
    """
    if sheet.delimiter is None:
        return
    titled = max((at for at, title in enumerate(header.titles, 1) if title), default=0)
    width = max(titled, *(at + 1 for at in used))
    widths = Counter(len(row.cells) for row in rows)
    if set(widths) <= {width}:
        return
    usual, full = widths.most_common(1)[0][0], len(header.titles)
    # A stray delimiter can push a number into an unused last column, and the row looks whole.
    could_hide = width - 1 not in variables
    all_filled = all(
        row.cells[width:] and row.cells[width] != "" for row in rows if len(row.cells) >= width
    )

    def in_untitled_columns(row: RawRow) -> bool:
        """Whether the cells past the last title belong there. 1,234 may have been split."""
        first = row.cells[width]
        split = sheet.delimiter == "," and first != "" and (could_hide or looks_numeric(first))
        return len(row.cells) == full == usual and (all_filled or not split)

    for row in rows:
        count = len(row.cells)
        if (
            count < width
            or (any(cell != "" for cell in row.cells[width:]) and not in_untitled_columns(row))
            or (could_hide and count > max(usual, full) and row.cells[width - 1])
        ):
            shown = sheet.delimiter.join(map(str, row.cells))[:60]
            cells = plural(count, "cell")
            others = "the other rows have" if header.at < 0 else "the header has"
            yield Fault(row, f"the row has {cells} where {others} {width}: {shown!r}")
