"""Reads a band above the titles, whose labels such as Inputs and Outputs give the roles."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback
from fdhcg.model.patterns import deferred
from fdhcg.model.read_options import ReadOptions
from fdhcg.model.wording import some
from fdhcg.tables.header.columns import Header
from fdhcg.tables.notation.kinds import holds_keys, holds_periods, is_amount, is_word, is_year
from fdhcg.tables.notation.marks import Mark, Role, read_band_label, read_loose_mark
from fdhcg.tables.notation.vocabulary import suggests
from fdhcg.tables.sheet import RawCell, RawRow, RawSheet, cell_at, column_of

_MOST_ROWS = 3  # as for Outputs, over Desirable and Undesirable, over units of measure
_SAMPLE_ROWS = 200
_PRICE = r"prices?|prix|\w*preise?|precios?|preços?|prezz[oi]|unit costs?|цена|价格|価格|가격"
_NO_VARIABLE = deferred(rf"(?<![^\W_])({_PRICE})(?![^\W_])|(?-i:[a-z]Price)", re.IGNORECASE)
# These may be variables too, so they count only after the last label, where no other ends a band.
_AFTERTHOUGHT = deferred(
    r"(?<![^\W_])(wages?|rent|tariffs?|costs? (per|of)|weights?|rank(ing)?|efficiency|notes?"
    r"|comments?|remarks?|source|latitude|longitude)(?![^\W_])|\A[pw](\d+|_.+)\Z|\Ascore\Z",
    re.IGNORECASE,
)


class _Label(NamedTuple):
    """A cell of a band, over these columns. `is_exact` if the file shows where it ends."""

    text: str
    columns: range
    is_exact: bool


class _UnclearBandError(Exception):
    """The band cannot be trusted. The message says why."""


def with_band(sheet: RawSheet, header: Header, options: ReadOptions, feedback: Feedback) -> Header:
    """Give the header with a mark for each column that a band above it gives a role.

    A band that leaves doubt gives none. It is refused, unless options or marks give the roles.
    """
    if options.no_header or sheet.header_is_first:
        return header
    header = _below_band(sheet, header, options)
    is_overruled = bool(options.inputs and options.outputs)
    if not is_overruled:
        _refuse_band_as_header(sheet, header)
    above = sheet.rows[max(header.at - _MOST_ROWS, 0) : header.at]
    if (top := next((at for at, row in enumerate(above) if _is_band(row)), None)) is None:
        return header
    if any(is_amount(title) and not is_year(title) for title in header.titles):
        return header  # This may be a unit's row, which marks would make pass for titles.
    band = _Band(sheet, header, above[top:])
    place = f"{sheet.label}, {sheet.place(above[top])}"
    try:
        banded = band.marked_header()
    except _UnclearBandError as doubt:
        message = (
            f"{place}: the band above the header does not settle the roles, since {doubt}. Name "
            f"them with --inputs and --outputs. The columns are {header.listing()}."
        )
        if not (is_overruled or (header.marked("input") and header.marked("output"))):
            raise FdhcgError(message) from None
        if not is_overruled:
            feedback.warn(message)
        return header
    if not is_overruled:
        if left_out := [repr(header.names[at]) for at in band.passed if not banded.marks[at]]:
            feedback.warn(
                f"{place}: the band is taken to give no role to {some(left_out, 20)}. If that is "
                "wrong, name the roles with --inputs and --outputs."
            )
        if _seems_swapped(banded):
            feedback.warn(
                f"{place}: the band makes inputs of titles that look like outputs, and the other "
                "way round. Check that its labels stand over the right columns."
            )
        for text, columns in band.open_ends:
            other = "output" if banded.roles[columns[0]] == "input" else "input"
            last = header.titles[columns[-1]]
            tell = feedback.warn if suggests(last, other) else feedback.note
            tell(f"{place}: {text!r} is taken to reach to the last column, {last!r}.")
    return banded


def _seems_swapped(header: Header) -> bool:
    """Whether the titles on both sides suggest only the other side's role."""

    def suggest(role: Role, kind: str) -> bool:
        return any(suggests(header.titles[at], kind) for at in header.marked(role))

    is_crossed = suggest("input", "output") and suggest("output", "input")
    return is_crossed and not (suggest("input", "input") or suggest("output", "output"))


def _is_band(row: RawRow) -> bool:
    """Whether a row has no figures, and words for both inputs and outputs."""
    if row.cells.count("") > len(row.cells) - 2 or any(map(is_amount, row.cells)):
        return False
    texts = [str(cell) for cell in row.cells if cell != ""]
    marks = [read_band_label(text) or read_loose_mark(text) for text in texts]
    return {"input", "output"} <= {mark.role for mark in marks if mark}


def _below_band(sheet: RawSheet, header: Header, options: ReadOptions) -> Header:
    """Give the row under the header instead, if what was taken for the header is a band."""
    rows, names = sheet.rows[header.at : header.at + 3], options.inputs + options.outputs
    if len(rows) < 3 or options.header_row or any(map(is_amount, rows[1].cells)):
        return header
    labelled = [at for at, title in enumerate(header.titles) if title and read_band_label(title)]
    if not (labelled and _is_band(rows[0])) or any(header.find(n) is not None for n in names):
        return header
    # Titles such as x1 and y1 are no band, and what stands under them is a unit of measure.
    if any(header.titles[at][-1].isdigit() for at in labelled):
        return header
    if not all(is_word(cell_at(rows[1], at)) for at in labelled):
        return header
    cells = [cell_at(rows[1], at) for at in range(max(len(header.titles), len(rows[1].cells)))]
    return Header.of(header.at + 1, RawRow(rows[1].line, cells))


def _refuse_band_as_header(sheet: RawSheet, header: Header) -> None:
    """Refuse a band with no titles under it, which would give roles to its first columns only."""
    row, titles = sheet.rows[header.at], header.titles
    if all(titles[1:]) or not _is_band(row):
        return
    body = sheet.rows[header.at + 1 : header.at + 1 + _SAMPLE_ROWS]
    for at, (before, title) in enumerate(pairwise(titles), 1):
        is_label = len(before) > 3 and read_band_label(before)  # x1 is a title, and no label
        if is_label and not title and any(map(is_amount, column_of(body, at))):
            raise FdhcgError(
                f"{sheet.label}, {sheet.place(row)}: {before!r} seems to cover several columns, "
                "but no row of titles was found under it. Give each column a title that is no "
                "number, or name the roles by position with --inputs and --outputs."
            )


class _Band:
    """The `rows` from a band down to the header. A lower label refines the one above it.

    Reading it fills `passed` with the columns that a label might have been meant to cover, and
    `open_ends` with a label that only the table's edge ends, and its columns.
    """

    def __init__(self, sheet: RawSheet, header: Header, rows: list[RawRow]) -> None:
        self._sheet, self._header, self._rows = sheet, header, rows
        self._body = sheet.rows[header.at + 1 : header.at + 1 + _SAMPLE_ROWS]
        self._uncalculated = {column for _, column in sheet.details.uncalculated}
        self.passed: list[int] = []
        self.open_ends: list[tuple[str, range]] = []

    def marked_header(self) -> Header:
        """Give the header with the band's marks. A title that stands in the band moves down."""
        header, (top, *lower) = self._header, self._rows
        if self._sheet.delimiter == " " and len(top.cells) != len(header.titles):
            raise _UnclearBandError("spaces do not show which columns are under its labels")
        marks = self._outer_marks(top)
        for label in (each for row in lower for each in self._labels(row)):
            self._refine(marks, label)
        titles = [
            title or ("" if at in marks else " ".join(str(cell_at(top, at)).split()))
            for at, title in enumerate(header.titles)
        ]
        joined = [self._joined(at, marks.get(at)) for at in range(len(titles))]
        return Header(header.at, titles, joined)

    def _labels(self, row: RawRow) -> Iterator[_Label]:
        """Give a row's labels. Each reaches over its merged range, or else to the next label."""
        width = len(self._header.titles)
        starts = [at for at, cell in enumerate(row.cells[:width]) if cell != ""]
        ends = {
            each.left: each.right + 1
            for each in self._sheet.details.merged
            if each.top <= row.line <= each.bottom and each.right > each.left
        }
        roles = [at for at in starts if read_band_label(str(row.cells[at]))]
        # Where one label is merged or repeated over its columns, a lone label has one column.
        is_exact = any(at in ends or cell_at(row, at + 1) == row.cells[at] for at in roles)
        for start, following in zip(starts, [*starts[1:], width], strict=False):
            end = min(ends.get(start, start + 1), width) if is_exact else following
            if start in roles and start not in ends and row is self._rows[0]:
                self.passed += filter(self._is_variable, range(end, following))
            yield _Label(str(row.cells[start]), range(start, end), is_exact)

    def _outer_marks(self, row: RawRow) -> dict[int, Mark]:
        marks: dict[int, Mark] = {}
        for label in self._labels(row):
            if mark := self._mark_of(label):
                self._check_start(label, is_first=not marks)
                marks |= dict.fromkeys(self._covered(label), mark)
        if not {"input", "output"} <= {mark.role for mark in marks.values()}:
            raise _UnclearBandError("its labels do not stand over both an input and an output")
        return marks

    def _mark_of(self, label: _Label) -> Mark | None:
        mark = read_band_label(label.text)
        if mark is None and read_loose_mark(label.text):
            raise _UnclearBandError(f"the label {label.text[:60]!r} may not mean a plain role")
        return mark

    def _refine(self, marks: dict[int, Mark], label: _Label) -> None:
        """Apply a lower label, such as Undesirable or Prices, within the upper one's columns."""
        mark, outer = read_band_label(label.text), marks.get(label.columns.start)
        for at in label.columns:
            if at in marks and marks[at] is outer and mark:
                marks[at] = mark
            elif at in marks and marks[at] is outer and _NO_VARIABLE.search(label.text):
                self.passed.append(at)
                del marks[at]

    def _check_start(self, label: _Label, *, is_first: bool) -> None:
        """Doubt a label that may be centred over its columns, or that stands over the names."""
        start, titles = label.columns.start, self._header.titles
        if start == 0 and not self._is_variable(0):
            raise _UnclearBandError(f"{label.text!r} stands over a column that is no variable")
        is_bare = start > 0 and cell_at(self._rows[0], start - 1) == ""
        if is_first and is_bare and not label.is_exact and self._is_variable(start - 1):
            raise _UnclearBandError(
                f"{label.text!r} may also be meant for {titles[start - 1]!r}, which is before it"
            )

    def _covered(self, label: _Label) -> list[int]:
        """List a label's columns. One of unknown reach ends before any that is no variable."""
        titles, columns = self._header.titles, label.columns
        if label.is_exact:
            return [at for at in columns if titles[at] or any(map(is_amount, self._cells(at)))]
        is_last = columns.stop == len(titles)
        for at in columns[1:]:
            is_aside = _NO_VARIABLE.search(titles[at]) or (
                is_last and _AFTERTHOUGHT.search(titles[at])
            )
            if is_aside or not self._is_variable(at):
                rest = range(at, columns.stop)
                self.passed += (each for each in rest if titles[each] and not self._is_text(each))
                return list(range(columns.start, at))
        if is_last and columns[1:]:
            self.open_ends.append((label.text, columns))
        return list(columns)

    def _cells(self, column: int) -> list[RawCell]:
        return column_of(self._body, column)

    def _is_text(self, column: int) -> bool:
        """Whether a column has words and no digits, and so holds no damaged figures either."""
        cells = self._cells(column)
        has_words = any(is_word(cell) and not str(cell).startswith("#") for cell in cells)
        return has_words and not any(str(cell)[:1].isdigit() for cell in cells)

    def _is_variable(self, column: int) -> bool:
        """Whether a titled column holds amounts that are neither codes nor periods."""
        title, cells = self._header.titles[column], self._cells(column)
        if column in self._uncalculated:
            return True
        amounts = sum(map(is_amount, cells))
        if not (title and amounts) or amounts < sum(map(is_word, cells)):
            return False
        counts_rows = column == 0 and list(map(str, cells)) == [
            str(at + 1) for at in range(len(cells))
        ]
        # Past the first column, `units` is a quantity sold.
        is_key = holds_keys(title, cells) and not (column and title.casefold() == "units")
        return not (counts_rows or is_key or holds_periods(title, []))

    def _joined(self, column: int, mark: Mark | None) -> Mark | None:
        """Give a column's mark. That of its own title may refine the band's, but not oppose it."""
        title, own = self._header.titles[column], self._header.marks[column]
        if mark is None:
            return own
        if own is None:
            loose = read_loose_mark(title)
            is_bad = mark.role == "output" and loose and loose.role == "bad"
            return replace(mark, name=title, role="bad" if is_bad else mark.role)
        if (own.role == "input") != (mark.role == "input"):
            raise _UnclearBandError(f"the title {title!r} marks another role than its label")
        role = "bad" if mark.role == "bad" else own.role
        return Mark(role, own.name, own.fixed or mark.fixed)
