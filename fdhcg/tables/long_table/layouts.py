"""Reads a panel in the layout that was named, and tells which one a file seems to have."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback
from fdhcg.model.read_options import PanelLayout, ReadOptions
from fdhcg.model.wording import some
from fdhcg.tables.header.blocks import header_by_shape
from fdhcg.tables.long_table.several_sheets import periods_of_files, stack_measures, stack_periods
from fdhcg.tables.long_table.transposition import measures_as_units, periods_as_units
from fdhcg.tables.long_table.wide import split_header, stack_wide
from fdhcg.tables.notation.kinds import DATE_IN_TITLE
from fdhcg.tables.notation.period_order import likely_order
from fdhcg.tables.sheet import RawSheet, trim

SHAPES = {
    "wide": "a column for each measure and period",
    "sheet-per-period": "a sheet for each period",
    "sheet-per-measure": "a sheet for each measure",
    "file-per-period": "a file for each period",
}
_UNNAMED = re.compile(r"(sheet|tab(le|elle)?|hoja|feuil|foglio|planilha|blad|лист) ?\d+", re.I)


def long_sheet(
    sheets: Sequence[RawSheet], options: ReadOptions, feedback: Feedback
) -> tuple[RawSheet, ReadOptions]:
    """The long table, and the options that read it. Only files come as several `sheets`."""
    first = sheets[0]
    if options.layout == "wide":
        stack = stack_wide(first, options, feedback)
    elif options.layout == "file-per-period":
        label = some([str(sheet.file) for sheet in sheets], 3)
        stack, first = (
            stack_periods(label, _by_period(sheets), options, feedback),
            replace(first, file=None),
        )
    else:
        stacking = stack_periods if options.layout == "sheet-per-period" else stack_measures
        stack = stacking(
            _workbook_label(first), _tables(first, options, feedback), options, feedback
        )
    names = () if options.number_rows else stack.id
    sheet = stack.sheet(first)
    doubts = *sheet.doubts, *periods_as_units(sheet, stack.keys), *measures_as_units(sheet, options)
    sheet = replace(sheet, doubts=doubts)
    return sheet, replace(options, id=names, header_row=None, no_header=False)


def _workbook_label(sheet: RawSheet) -> str:
    ends = (f", sheet {title!r}" for title in sheet.tabs)
    return min((sheet.label.removesuffix(end) for end in ends), key=len, default=sheet.label)


def _tables(sheet: RawSheet, options: ReadOptions, feedback: Feedback) -> dict[str, RawSheet]:
    label, tables = _workbook_label(sheet), {t: read for t, read in sheet.tabs.items() if read}
    if len(tables) < 2:
        raise FdhcgError(
            f"{label}: --layout {options.layout} needs a workbook with two tables or more."
        )
    if others := [repr(title) for title in sheet.tabs if title not in tables]:
        feedback.warn(
            f"{label}: left out as hidden, or as no table of numbers: sheet {some(others, 30)}."
        )
    found = {trim(title): read() for title, read in tables.items()}
    if len(found) < len(tables):
        raise FdhcgError(f"{label}: the names of two sheets differ only in spaces. Rename one.")
    return found


def _by_period(sheets: Sequence[RawSheet]) -> dict[str, RawSheet]:
    periods = periods_of_files([str(sheet.file) for sheet in sheets])
    if len(set(filter(None, periods))) < max(len(sheets), 2):
        given = some([str(sheet.file or sheet.label) for sheet in sheets])
        raise FdhcgError(
            "--layout file-per-period needs two files or more, whose names differ by their "
            f"periods, as in data_2019.csv. It was given {given}."
        )
    if other := next((each for each in sheets if each.delimiter != sheets[0].delimiter), None):
        raise FdhcgError(
            f"{sheets[0].label} and {other.label} are not written alike, so a number such as "
            "1.234 could mean two things. Save them in one format, with one delimiter."
        )
    return dict(zip(periods, sheets, strict=True))


def likely_layout(sheets: Sequence[RawSheet], options: ReadOptions) -> PanelLayout | None:
    sheet = sheets[0]
    if sheets[1:]:
        return "file-per-period"
    if options.no_header:
        return None
    with suppress(FdhcgError):
        if split_header(sheet, options, dates_only=True)[1]:
            return "wide"
        if tables := sheet.several_tables:
            if (
                sum(map(bool, map(DATE_IN_TITLE.fullmatch, header_by_shape(sheet, options).titles)))
                > 1
            ):
                return "sheet-per-measure"
            if likely_order(tables).is_sure and not any(map(_UNNAMED.fullmatch, tables)):
                return "sheet-per-period"
    return None
