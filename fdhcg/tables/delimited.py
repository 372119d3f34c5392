"""CSV and TSV text to a sheet."""

import csv
import io
import re
from collections import Counter

from fdhcg.model.errors import FdhcgError
from fdhcg.tables.numbers import looks_numeric
from fdhcg.tables.sheet import Row, Sheet, append_row, trim

_CANDIDATES = "\t;,|"
_NAMED = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[^\S\r\n]*(?=[\r\n])', re.IGNORECASE)
_SAMPLE_CHARACTERS = 2**15


def read_delimited(text: str, label: str, delimiter: str | None) -> Sheet:
    if delimiter is not None:
        delimiter = _NAMED.get(delimiter.lower(), delimiter)
        if len(delimiter) != 1 or delimiter in '"\r\n':
            raise FdhcgError("--delimiter takes one character, or tab, comma, semicolon or space.")
    if hint := _EXCEL_HINT.match(text):
        text = text[hint.end() :]
        delimiter = delimiter or (hint[1] if hint[1] in _CANDIDATES else None)
    sample = text[:_SAMPLE_CHARACTERS]
    delimiter = delimiter or max(_CANDIDATES, key=lambda each: _plausibility(sample, each))
    rows = _split(text, label, delimiter)
    if '"' in text:
        _refuse_runaway_quotes(rows, label, delimiter)
    return Sheet(label, rows, delimiter)


def _split(text: str, label: str, delimiter: str) -> list[Row]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    rows: list[Row] = []
    line = 1
    try:
        for cells in reader:
            append_row(rows, label, line, list(map(trim, cells)))
            line = reader.line_num + 1
    except csv.Error:
        raise FdhcgError(
            f"{label}, line {line}: a cell is longer than {csv.field_size_limit():,} characters. "
            "Is a quotation mark left open?"
        ) from None
    return rows


def _plausibility(sample: str, delimiter: str) -> tuple[bool, bool, float]:
    """The right delimiter gives a header as wide as the data, and cells that are numbers."""
    try:
        rows = [[str(cell) for cell in row.cells] for row in _split(sample, "", delimiter)[:100]]
    except FdhcgError:
        return True, True, 0.0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return False, False, 0.0
    width = widths.most_common(1)[0][0]
    filled = [[cell for cell in row if cell] for row in rows]
    has_header = any(
        abs(len(row) - width) <= 1 and len(cells) > 1 and not any(map(looks_numeric, cells))
        for row, cells in zip(rows, filled, strict=True)
    )
    numeric = [looks_numeric(cell) for cells in filled for cell in cells]
    return True, has_header, sum(numeric) / len(numeric)


def _refuse_runaway_quotes(rows: list[Row], label: str, delimiter: str) -> None:
    """An open quotation mark swallows the rows below it, which would vanish without a word."""
    for row in rows:
        for cell in row.cells:
            lines = re.split(r"[\r\n]+", str(cell))
            if len(lines) > 1 and any(
                looks_numeric(trim(part)) for line in lines for part in line.split(delimiter)[1:]
            ):
                raise FdhcgError(
                    f"{label}, line {row.line}: a quotation mark is left open, so the cell "
                    f"{lines[0][:40]!r} runs on into the next line. Close or remove it."
                )
