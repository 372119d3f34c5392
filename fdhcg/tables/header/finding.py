"""Chooses the row of a sheet that is its header."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from fdhcg.model.errors import FdhcgError
from fdhcg.model.read_options import ReadOptions
from fdhcg.tables import limits
from fdhcg.tables.faults import RemediableError, Remedy, refuse_uncalculated
from fdhcg.tables.header.columns import Header, positions
from fdhcg.tables.notation.kinds import (
    TITLE_ROWS,
    are_numbered_titles,
    is_amount,
    is_name_title,
    is_word,
    is_year,
    likeliest_header,
)
from fdhcg.tables.notation.marks import Role
from fdhcg.tables.notation.numbers import looks_numeric
from fdhcg.tables.sheet import RawSheet, cell_at, column_of


class HeaderCandidates:
    """The rows at the top of a sheet that could be its header. Each is parsed once at most."""

    def __init__(self, sheet: RawSheet) -> None:
        if not sheet.rows:
            refuse_uncalculated(sheet, -1, range(limits.COLUMNS))
            raise FdhcgError(
                f"{sheet.label}: the table is empty. It needs a header and a row per unit."
            )
        self.sheet = sheet
        self._parsed: dict[int, Header] = {}

    def by_roles(self, options: ReadOptions) -> Header:
        """Choose the first row that has the inputs and the outputs, with numbers under it.

        If no row has them, the header is the row that looks most like one.
        """
        sheet = self.sheet
        if options.no_header:
            return _numbered_header(sheet)
        if options.header_row is not None:
            places = [row_at(sheet, options.header_row)]
        else:
            places = [0] if sheet.header_is_first else list(range(len(sheet.rows[:TITLE_ROWS])))
        if header := self._first_with_roles(places, options):
            return _widened(header, sheet)
        header = _widened(self._row(self._likeliest(places)), sheet)
        return with_loose_marks(header, sheet, options)

    def by_shape(self, options: ReadOptions) -> Header:
        """Choose without the columns that options name, which titles like staff_2019 lack."""
        return self.by_roles(ReadOptions(header_row=options.header_row))

    def by_names(self, names: Sequence[str], options: ReadOptions) -> Header:
        """Choose the header of a second table, which must hold the first one's column `names`.

        --header-row describes the first table, so it counts only if no row with those is detected.
        """
        if options.header_row is not None:
            detected = self.by_roles(replace(options, header_row=None))
            if all(detected.find(name) is not None and not name.isdigit() for name in names):
                return detected
        return self.by_roles(options)

    def _row(self, at: int) -> Header:
        if at not in self._parsed:
            self._parsed[at] = Header.of(at, self.sheet.rows[at])
        return self._parsed[at]

    def _likeliest(self, places: Sequence[int]) -> int:
        return likeliest_header(self.sheet.rows) if places[1:] else places[0]

    def _first_with_roles(self, places: Sequence[int], options: ReadOptions) -> Header | None:
        rows, spellings = self.sheet.rows, options.inputs + options.outputs
        width = max(len(row.cells) for row in rows[:TITLE_ROWS])
        # Positions fit every row, and a row of data may even hold the numbers that name them.
        if options.inputs and options.outputs and all(positions(each, width) for each in spellings):
            return None
        without_numbers = None
        for at in places:
            header = self._row(at)
            if given := _given_columns(header, options):
                below = rows[at + 1].cells if at + 1 < len(rows) else []
                if any(is_amount(cell) for k, cell in enumerate(below) if k in given[0]):
                    return header
                is_band = _spreads_over_columns(header, len(below))
                if not is_band or self._likeliest(places) != at + 1:
                    without_numbers = without_numbers or header
            elif without_numbers and any(map(looks_numeric, rows[at].cells)):
                break
        return without_numbers


def with_loose_marks(header: Header, sheet: RawSheet, options: ReadOptions) -> Header:
    """Let words such as `input` mark the columns of amounts, if nothing else gives the roles."""
    if _given_columns(header, options):
        return header
    below = sheet.rows[header.at + 1 : header.at + 1 + TITLE_ROWS]
    numeric = (at for at in range(len(header.titles)) if any(map(is_amount, column_of(below, at))))
    return replace(header, loose=frozenset(numeric))


def _spreads_over_columns(header: Header, width: int) -> bool:
    """Whether this is a band like `Input, , Output`, of merged cells above the titles."""
    marked = [at for at, mark in enumerate(header.marks) if mark]
    titles = {title for title in header.titles if title}
    return bool(marked) and len(marked) >= len(titles) and len(titles) < width - marked[0]


def _given_columns(header: Header, options: ReadOptions) -> tuple[list[int], list[int]] | None:
    """Give the inputs and the outputs that options or marks find here, if they find both."""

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


def row_at(sheet: RawSheet, line: int) -> int:
    """Give the position of the row on the line that --header-row names."""
    at = next((at for at, row in enumerate(sheet.rows) if row.line == line), None)
    if at is None:
        word = sheet.row_word
        raise FdhcgError(
            f"{sheet.label}: --header-row {line} names a {word} that is empty. The table is on "
            f"{word}s {sheet.rows[0].line} to {sheet.rows[-1].line}."
        )
    return at


def _numbered_header(sheet: RawSheet) -> Header:
    """Make the titles 1, 2, 3 and so on. A source that always has titles loses its own."""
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
    """Add empty titles for the columns of a workbook that lie past its last title."""
    if sheet.delimiter is not None:
        return header
    more = max(len(row.cells) for row in sheet.rows[header.at :][:1000]) - len(header.titles)
    return replace(header, titles=header.titles + [""] * more, marks=header.marks + [None] * more)


def refuse_data_as_header(sheet: RawSheet, header: Header, options: ReadOptions) -> None:
    """Refuse a header that looks like a unit's data, since that unit would vanish unnoticed."""
    if options.no_header or options.header_row or sheet.header_is_first:
        return
    if not _looks_like_data(header, options):
        return
    row = sheet.rows[header.at]
    raise RemediableError(
        f"{sheet.label}, {sheet.place(row)}: no header was found, since this row holds numbers. "
        f"If they are the titles, say --header-row {row.line}. If they are a unit's data, say "
        "--no-header, and name the columns by position.",
        Remedy("This takes the row for a unit", {"no_header": True}),
    )


def _looks_like_data(header: Header, options: ReadOptions) -> bool:
    titles = [title for title in header.titles if title]
    numbers = [title for title in titles if is_amount(title)]
    spellings = options.inputs + options.bad + options.outputs
    if not numbers or (header.marked("input") and header.marked("output")):
        return False
    by_title = [name for name in spellings if header.find(name) is not None]
    called = bool(spellings) and len(by_title) == len(spellings)
    if len(numbers) == len(titles) and header.titles[0]:
        # Years, and the 0, 1, 2 that pandas writes, are titles if the options call them so.
        usual = all(map(is_year, numbers)) or numbers == list(map(str, range(len(numbers))))
        return not (usual and called and not _fit_as_positions(header, spellings))
    if are_numbered_titles(header.titles) or (called and is_name_title(titles[0])):
        return False
    if not spellings:
        mostly = 2 * len(numbers) >= len(titles) and not all(map(is_year, numbers))
        return mostly and not any(header.roles)
    return all(map(looks_numeric, by_title)) and _fit_as_positions(header, spellings)


def _fit_as_positions(header: Header, spellings: Sequence[str]) -> bool:
    """Whether the spellings, read as positions, pick out numbers in the header's own row."""
    columns = [positions(name, len(header.titles)) for name in spellings]
    cells = [header.titles[at] for found in columns for at in found]
    if not all(columns) or not any(map(is_amount, cells)):
        return False
    return not any(map(is_word, cells)) or any(header.find(name) is None for name in spellings)
