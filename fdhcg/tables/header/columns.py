"""Finds a sheet's header, and the columns that an option names."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from fdhcg.model.errors import FdhcgError
from fdhcg.model.read_options import ReadOptions
from fdhcg.tables import limits
from fdhcg.tables.checks.formulas import refuse_uncalculated
from fdhcg.tables.notation.kinds import are_numbered_titles, is_amount
from fdhcg.tables.notation.marks import Mark, Role, read_loose_mark, read_mark, read_marks
from fdhcg.tables.notation.numbers import looks_numeric
from fdhcg.tables.sheet import RawRow, RawSheet, cell_at, column_of

_TITLE_ROWS = 50
_POSITIONS = re.compile(r"([0-9]{1,9})(?: ?[-\u2013] ?([0-9]{1,9}))?")


@dataclass(frozen=True)
class Header:
    """`at` is the header's place among the sheet's rows; -1 if every row is data."""

    at: int
    titles: list[str]
    marks: list[Mark | None]
    loose: frozenset[int] = frozenset()  # the columns where a loose spelling counts too

    @classmethod
    def of(cls, at: int, row: RawRow) -> "Header":
        titles = [" ".join(str(cell).split()) for cell in row.cells]
        return cls(at, titles, read_marks(titles))

    @cached_property
    def names(self) -> list[str]:
        """Each column's own name: its title without the mark, where that tells it from the rest."""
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
        marks = (
            mark or (read_loose_mark(self.titles[at]) if at in self.loose else None)
            for at, mark in enumerate(self.marks)
        )
        return [mark.role if mark else None for mark in marks]

    def marked(self, role: Role) -> list[int]:
        return [at for at, each in enumerate(self.roles) if each == role]

    def find(self, wanted: str) -> int | None:
        """Match a title, with or without its mark; exactly if possible, else in any letter case."""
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
        """The column of that title, or else those at a position or in a range like 2-4."""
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
        titles = [repr(title[:60]) for title in self.titles if title]
        return ", ".join(titles[:60]) + (", ..." if len(titles) > 60 else "")


def positions(text: str, width: int) -> list[int]:
    found = _POSITIONS.fullmatch(text)
    first, last = (int(found[1]), int(found[2] or found[1])) if found else (0, 0)
    return list(range(first - 1, last)) if 1 <= first <= last <= width else []


def fold(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).casefold().split())


def find_header(sheet: RawSheet, options: ReadOptions) -> Header:
    """The header is the first row that gives the roles and has numbers under it."""
    if not sheet.rows:
        refuse_uncalculated(sheet, -1, range(limits.COLUMNS))
        raise FdhcgError(
            f"{sheet.label}: the table is empty. It needs a header and a row per unit."
        )
    if options.no_header:
        return _numbered_header(sheet)
    if options.header_row is not None:
        candidates = [_row_at(sheet, options.header_row)]
    else:
        candidates = [0] if sheet.header_is_first else list(range(len(sheet.rows[:_TITLE_ROWS])))
    if header := _deciding_header(sheet, candidates, options):
        return _widened(header, sheet)
    likeliest = _likeliest_of(sheet, candidates)
    header = _widened(Header.of(likeliest, sheet.rows[likeliest]), sheet)
    below = sheet.rows[likeliest + 1 :][:_TITLE_ROWS]
    numeric = (at for at in range(len(header.titles)) if any(map(is_amount, column_of(below, at))))
    return header if _given_columns(header, options) else replace(header, loose=frozenset(numeric))


def _likeliest_of(sheet: RawSheet, candidates: Sequence[int]) -> int:
    return likeliest_header(sheet.rows) if candidates[1:] else candidates[0]


def _deciding_header(
    sheet: RawSheet, candidates: Sequence[int], options: ReadOptions
) -> Header | None:
    # Any row has positions, and a row of data may hold the very numbers that name them.
    spellings = options.inputs + options.outputs
    width = max(len(row.cells) for row in sheet.rows[:_TITLE_ROWS])
    if options.inputs and options.outputs and all(positions(each, width) for each in spellings):
        return None
    deciding = None
    for at in candidates:
        header = Header.of(at, sheet.rows[at])
        if given := _given_columns(header, options):
            below = sheet.rows[at + 1].cells if at + 1 < len(sheet.rows) else []
            if any(is_amount(cell) for k, cell in enumerate(below) if k in given[0]):
                return header
            is_band = _spreads_over_columns(header, len(below))
            if not is_band or _likeliest_of(sheet, candidates) != at + 1:
                deciding = deciding or header
        elif deciding and any(map(looks_numeric, sheet.rows[at].cells)):
            break
    return deciding


def _spreads_over_columns(header: Header, width: int) -> bool:
    """Whether this is a row like `Input, , Output`, of merged cells above the real titles."""
    marked = [at for at, mark in enumerate(header.marks) if mark]
    titles = {title for title in header.titles if title}
    return bool(marked) and len(marked) >= len(titles) and len(titles) < width - marked[0]


def _given_columns(header: Header, options: ReadOptions) -> tuple[list[int], list[int]] | None:
    """The inputs and the outputs, if this header has both."""

    def columns(names: Sequence[str], role: Role) -> list[int]:
        found = []
        for name in names:
            if not (selected := header.select(name)):
                return []
            found += selected
        return found or header.marked(role)

    inputs = columns(options.inputs, "input")
    outputs = columns(options.outputs, "output") if inputs else []
    return (inputs, outputs) if outputs else None


def likeliest_header(rows: Sequence[RawRow]) -> int:
    """By shape alone: the fullest row above the data, or the first row of data if none is there."""
    rows = rows[:_TITLE_ROWS]
    numbers = [0 if are_numbered_titles(r.cells) else sum(map(is_amount, r.cells)) for r in rows]
    filled = [len(row.cells) - row.cells.count("") for row in rows]
    counts = Counter(count for count in numbers if count)
    usual = max(counts, key=lambda count: (counts[count], count), default=None)
    data = len(rows) if usual is None else next(at for at, n in enumerate(numbers) if n >= usual)
    least = 1 if usual is None else max(2, (usual + 1) // 2)
    above = [at for at in range(data) if filled[at] >= least]
    return max(above, key=lambda at: filled[at], default=data)


def _row_at(sheet: RawSheet, line: int) -> int:
    at = next((at for at, row in enumerate(sheet.rows) if row.line == line), None)
    if at is None:
        word = sheet.row_word
        raise FdhcgError(
            f"{sheet.label}: --header-row {line} names a {word} that is empty. The table is on "
            f"{word}s {sheet.rows[0].line} to {sheet.rows[-1].line}."
        )
    return at


def _numbered_header(sheet: RawSheet) -> Header:
    """Titles 1, 2, 3... A source that always has titles loses them."""
    at = 0 if sheet.header_is_first else -1
    rows = sheet.rows[at + 1 :][:1000]
    widths = Counter(len(row.cells) for row in rows) or {0: 1}
    width = max(widths, key=lambda each: (widths[each], each) if sheet.delimiter else (0, each))
    titles = [
        str(column + 1) if any(cell_at(row, column) != "" for row in rows) else ""
        for column in range(width)
    ]
    return Header(at, titles, [None] * width)


def _widened(header: Header, sheet: RawSheet) -> Header:
    """A workbook's header stops at its last title, though untitled columns may follow."""
    if sheet.delimiter is not None:
        return header
    more = max(len(row.cells) for row in sheet.rows[header.at :][:1000]) - len(header.titles)
    return replace(header, titles=header.titles + [""] * more, marks=header.marks + [None] * more)
