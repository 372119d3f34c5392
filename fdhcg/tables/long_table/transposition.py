"""Notices a table that has its units in columns, and so periods or measures in its rows."""

import re
from collections.abc import Iterator, Sequence

from fdhcg.model.errors import FdhcgError
from fdhcg.model.patterns import deferred
from fdhcg.model.read_options import ReadOptions
from fdhcg.model.wording import some
from fdhcg.tables import limits
from fdhcg.tables.header.columns import Header, positions
from fdhcg.tables.notation.kinds import DATE_IN_TITLE, holds_periods, likeliest_header
from fdhcg.tables.notation.marks import read_band_label, read_mark
from fdhcg.tables.notation.period_order import likely_order
from fdhcg.tables.notation.vocabulary import suggests
from fdhcg.tables.sheet import RawRow, RawSheet, labels_of

_PERIOD = deferred(
    r"(t|p|q|h|y|yr|fy|year|period|quarter|month|week|wave|round|season|time)[ _.-]?\d+"
    r"|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?[-/.]\d{4}|spring|summer|autumn|fall|winter",
    re.IGNORECASE,
)
_ORDINAL = deferred(r"\d|\b[IVX]+\b", re.IGNORECASE)
_SAMPLE = 200
_REMEDY = "Transpose the table, so that each unit has a row."


def periods_as_units(sheet: RawSheet, keys: Sequence[int]) -> Iterator[str]:
    """Warn if a stacked panel's units seem to be its periods, and refuse it if that is sure.

    `keys` are the columns that name the units. The last column holds the periods.
    """
    titles, rows = sheet.rows[0].cells, sheet.rows[1:]
    periods = list(dict.fromkeys(labels_of(rows, len(titles) - 1)))
    if len(keys) != 1 or not rows or _look_like_periods(periods):
        return
    title, cells = str(titles[keys[0]]), labels_of(rows, keys[0])
    units = list(filter(None, dict.fromkeys(cells)))
    is_dated, is_titled = _look_like_periods(units), holds_periods(title, [])
    found = (
        f"the rows ({some(units, 3)}) look like periods, but count as units, while "
        f"{some(periods, 3)} count as periods."
    )
    if is_dated and is_titled:
        raise FdhcgError(f"{sheet.label}: {found} {_REMEDY}")
    is_counted = all(map(str.isdecimal, units)) and (
        holds_periods(title, cells) or not (title or likely_order(periods).is_sure)
    )
    if is_dated or is_counted:
        yield f"{found} If the table is transposed, the scores are wrong. {_REMEDY}"


def _look_like_periods(labels: Sequence[str]) -> bool:
    """Whether most labels are periods, so that one may be a total. `Site 1` is no period."""
    labels = labels[:_SAMPLE]
    dated = [each for each in labels if DATE_IN_TITLE.fullmatch(each) or _PERIOD.fullmatch(each)]
    if 2 * len(dated) > len(labels):
        return True
    # Names of months, with a year or without, and words such as `before` and `after`.
    worded = len(labels) > 1 and not any(_ORDINAL.search(DATE_IN_TITLE.sub("", e)) for e in labels)
    return worded and likely_order(labels).is_sure


def measures_as_units(sheet: RawSheet, options: ReadOptions) -> Iterator[str]:
    """Warn if the rows are named like inputs and outputs, and the columns are not.

    Only roles that are given by position can fit such a table.
    """
    given = options.inputs + options.outputs
    if not (sheet.rows and given and all(positions(each, limits.COLUMNS) for each in given)):
        return
    if not (found := _measures_in_rows(sheet)):
        return
    names = f"{found[0]!r} and {found[1]!r} look like measures, but count as units."
    if options.layout == "transposed":
        yield f"the columns {names} If each unit has a row already, leave out --layout transposed."
    else:
        remedy = "Add --layout transposed." if options.layout == "long" else _REMEDY
        yield f"the rows {names} If the table is transposed, the scores are wrong. {remedy}"


def seems_transposed(sheet: RawSheet, header: Header, options: ReadOptions) -> bool:
    """Whether the variables are found down a first column, and not along the header."""
    named = [n for n in options.inputs + options.outputs if not positions(n, limits.COLUMNS)]
    if any(header.select(name) for name in named) or len(sheet.rows) > limits.COLUMNS:
        return False
    if header.marked("input") and header.marked("output"):
        return False
    first = min(next((at for at, c in enumerate(r.cells) if c != ""), 0) for r in sheet.rows)
    for column in (first, first + 1):  # The first may be a band of roles.
        titles = [title for title in labels_of(sheet.rows, column) if title]
        down = Header.of(0, RawRow(0, [*titles]))
        roles = {mark.role for mark in map(read_band_label, titles) if mark} | set(down.roles)
        is_found = any(map(down.select, named)) if named else {"input", "output"} <= roles
        # Where measures come again and again, each row holds one figure of one unit.
        if is_found and 3 * len(set(titles)) > 2 * len(titles):
            return True
    return not named and _measures_in_rows(sheet) is not None


def _measures_in_rows(sheet: RawSheet) -> tuple[str, str] | None:
    """Give the names of a row like an input and a row like an output, if no titles are such."""
    at = 0 if sheet.header_is_first else likeliest_header(sheet.rows)
    titles = list(map(str, sheet.rows[at].cells[1:]))
    names = list(dict.fromkeys(labels_of(sheet.rows[at:][: 2 * limits.VARIABLES], 0)))
    inputs, outputs = (_named_like(names, role) for role in ("input", "output"))
    are_measures = inputs and outputs and 3 * len({*inputs, *outputs}) >= len(names) - 1
    if are_measures and not (_named_like(titles, "input") and _named_like(titles, "output")):
        return inputs[0], outputs[0]
    return None


def _named_like(names: Sequence[str], role: str) -> list[str]:
    return [n for n in names if ((mark := read_mark(n)) and mark.role == role) or suggests(n, role)]
