"""Splits CSV and other delimited text into cells, and detects its delimiter."""

import csv
import io
import re
from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import accumulate

from fdhcg.model.errors import FdhcgError
from fdhcg.tables.notation.kinds import are_numbered_titles, is_amount
from fdhcg.tables.notation.numbers import looks_numeric
from fdhcg.tables.sheet import (
    RawCell,
    RawRow,
    RawSheet,
    append_row,
    may_have_padding,
    trim,
    without_blank_end,
)

_CANDIDATES = "\t;,|"
_LONGEST_CELL = 2**17
_NAMED = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[^\S\r\n]*(?=[\r\n])', re.IGNORECASE)
_UNPARTED = re.compile(r"\A\d+[;\t|]\d")  # what a decimal comma cuts out of 2,5;4,5
_SPACED_NUMBERS = re.compile(r"[\d.,]+( +[\d.,]+)+")
_SAMPLE_CHARACTERS, _SAMPLE_ROWS = 2**15, 100
_TAB_SIZES = 8, 4


def read_delimited(text: str, label: str, delimiter: str | None) -> RawSheet:
    """Split text at `delimiter`, or else at the one that it declares or seems to use."""
    if delimiter is not None:
        delimiter = _NAMED.get(delimiter.lower(), delimiter)
        if len(delimiter) != 1 or delimiter in '"\r\n':
            raise FdhcgError("--delimiter takes one character, or tab, comma, semicolon or space.")
    if hint := _EXCEL_HINT.match(text):
        text = text[hint.end() :]
        delimiter = delimiter or (hint[1] if hint[1] in _CANDIDATES else None)
    sample = text[:_SAMPLE_CHARACTERS]
    delimiter = delimiter or _detect(sample)
    rows = _split(text, label, delimiter)
    if '"' in text:
        _refuse_runaway_quotes(rows, label, delimiter)
    if delimiter in " \t" and len(rows) > 1:
        _align_header(rows, text)
    return RawSheet(label, rows, delimiter)


def _detect(sample: str) -> str:
    found = [each for each in _CANDIDATES if each in sample]
    best = found[0] if len(found) == 1 else max(_CANDIDATES, key=partial(_plausibility, sample))
    try:
        by_best, by_spaces = (
            [row.cells for row in _split(sample, "", each)[:_SAMPLE_ROWS]] for each in (best, " ")
        )
    except FdhcgError:
        return best
    whole_rows = slice(-1 if len(sample) == _SAMPLE_CHARACTERS else None)
    return " " if _spaces_do_better(best, by_best[whole_rows], by_spaces[whole_rows]) else best


def _spaces_do_better(
    best: str, by_best: list[list[RawCell]], by_spaces: list[list[RawCell]]
) -> bool:
    """Whether spaces part the cells, and not the `best` other delimiter.

    Spaces also stand within cells, so they win only where that delimiter does badly.
    """
    if not (spaced := _rows_of_figures(by_spaces)):
        return False
    padded = _may_be_padded(by_best)
    by_best = list(map(without_blank_end, by_best))
    data = _rows_of_figures(by_best)
    even = len(spaced) >= len(by_spaces) - 1 and len(set(map(len, by_spaces))) == 1
    if not data:
        return even or any(len(cells) == 1 for cells in by_best)
    if not even:
        return False
    unparted = any(
        _SPACED_NUMBERS.fullmatch(str(cell)) and not looks_numeric(cell)
        for row in data
        for cell in row
    )
    if best == ",":  # decimal commas, as in 2,5 4,5
        return unparted or (
            len(by_best[0]) == 1 and len(by_best) > 1 and looks_numeric(by_best[1][-1])
        )
    # Tabs may be there only to line the columns up, as many as it takes.
    filled = {len(cells) - cells.count("") for cells in by_best}
    return best == "\t" and (
        unparted or (padded and len(set(map(len, data))) > 1 and filled == {len(spaced[0])})
    )


def _rows_of_figures(rows: list[list[RawCell]]) -> list[list[RawCell]]:
    return [cells for cells in rows if len(cells) > 1 and sum(map(is_amount, cells)) > 1]


def _align_header(rows: list[RawRow], text: str) -> None:
    """Line up a header that lacks a title over R's row names, or starts with NumPy's #."""
    header, widths = rows[0].cells, {len(row.cells) for row in rows[1:]}
    if header[0] == "#" and widths == {len(header) - 1}:
        del header[0]
    elif widths == {len(header) + 1} and all(row.cells[-1] != "" for row in rows):
        starts = {line[:1] for line in text[:_SAMPLE_CHARACTERS].splitlines() if line}
        if starts == {'"'}:
            header.insert(0, "")


def _split(text: str, label: str, delimiter: str) -> list[RawRow]:
    if delimiter == " ":
        text = text.replace("\t", " ")
    padded = may_have_padding(text, delimiter)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    has_long_line = max(map(len, text.split("\n"))) > _LONGEST_CELL
    rows: list[RawRow] = []
    line = 1
    try:
        for cells in reader:
            row: list[RawCell] = list(map(trim, cells)) if padded else cells  # type: ignore[assignment]
            # The csv module's own limit is the whole process's, and others may raise it.
            may_be_long = has_long_line or reader.line_num > line
            if may_be_long and max(map(len, cells), default=0) > _LONGEST_CELL:
                raise csv.Error
            append_row(rows, label, line, without_blank_end(row) if delimiter == " " else row)
            line = reader.line_num + 1
    except csv.Error:
        raise FdhcgError(
            f"{label}, line {line}: a cell is longer than {_LONGEST_CELL:,} characters. "
            "Is a quotation mark left open?"
        ) from None
    return _without_tab_padding(rows) if delimiter == "\t" and "\t\t" in text else rows


def _plausibility(sample: str, delimiter: str) -> tuple[bool, bool, float]:
    """Rank a delimiter: whether it parts rows, whether it gives a header, its share of numbers."""
    try:
        rows = [
            [str(cell) for cell in row.cells]
            for row in _split(sample, "", delimiter)[:_SAMPLE_ROWS]
        ]
    except FdhcgError:
        return True, True, 0.0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return False, False, 0.0
    width = widths.most_common(1)[0][0]
    filled = [[cell for cell in row if cell] for row in rows]
    has_header = any(
        abs(len(row) - width) <= 1
        and len(cells) > 1
        and (
            are_numbered_titles(cells)
            or not any(looks_numeric(cell) or _UNPARTED.search(cell) for cell in cells)
        )
        for row, cells in zip(rows, filled, strict=True)
    )
    numeric = [looks_numeric(cell) for cells in filled for cell in cells]
    return True, has_header, sum(numeric) / len(numeric)


def _refuse_runaway_quotes(rows: list[RawRow], label: str, delimiter: str) -> None:
    """Refuse an open quotation mark, which would swallow the rows below it unnoticed."""
    for row in rows:
        whole = "".join(map(str, row.cells))
        for cell in row.cells if "\n" in whole or "\r" in whole else ():
            lines = re.split(r"[\r\n]+", str(cell))
            if len(lines) > 1 and any(
                looks_numeric(trim(part)) for line in lines for part in line.split(delimiter)[1:]
            ):
                raise FdhcgError(
                    f"{label}, line {row.line}: a quotation mark is left open, so the cell "
                    f"{lines[0][:40]!r} runs on into the next line. Close or remove it."
                )


def _without_tab_padding(rows: list[RawRow]) -> list[RawRow]:
    """Count each run of tabs as one, if the runs only line the columns up.

    A run may also stand around an empty cell, so this must leave all rows equally wide.
    """
    table: list[list[RawCell]] = []
    width = 0
    for row in rows:
        if (count := len(_packed(row.cells))) > 1:  # and so is no heading or footnote
            if table and count != width:
                return rows
            table.append(row.cells)
            width = count
    shapes = {tuple(cell == "" for cell in without_blank_end(cells)) for cells in table}
    if len(shapes) > 1 and (_on_tab_stops(table) or _padded_by_eye(table)):
        return [RawRow(row.line, _packed(row.cells)) for row in rows]
    return rows


def _may_be_padded(table: Sequence[list[RawCell]]) -> bool:
    """Whether the rows differ in length, as a program's would not, but all start alike."""
    return len(set(map(len, table))) > 1 and len({cells[0] == "" for cells in table}) == 1


def _packed(cells: list[RawCell]) -> list[RawCell]:
    return cells[:1] + [cell for cell in cells[1:] if cell != ""]


def _on_tab_stops(table: Sequence[list[RawCell]]) -> bool:
    return any(len({_starts(cells, size) for cells in table}) == 1 for size in _TAB_SIZES)


def _starts(cells: list[RawCell], tab_size: int) -> tuple[int, ...]:
    stops = accumulate(len(str(cell)) // tab_size + 1 for cell in cells)
    return tuple(stop for stop, cell in zip(stops, cells[1:], strict=False) if cell != "")


def _padded_by_eye(table: Sequence[list[RawCell]]) -> bool:
    """Whether the tabs seem to line the columns up in a proportional font.

    The header or half the rows must have runs. A run in the odd row is likelier an empty cell.
    """
    runs = ["" in without_blank_end(cells)[1:] for cells in table]
    has_titles = not all(map(is_amount, _packed(table[0])[1:]))
    return _may_be_padded(table) and has_titles and (runs[0] or 2 * sum(runs) >= len(runs))
