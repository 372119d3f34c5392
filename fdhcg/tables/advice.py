"""Advice on other options, which comes with a command only if that was tried and read the table.

Trying a command is the only time that the stages run again. They then start from the files that
are already open, and tell the user nothing.
"""

import os
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from fdhcg.model.declared import flag_of
from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback, OptionChanges, Silent, plain_value
from fdhcg.model.patterns import deferred
from fdhcg.model.read_options import PERIOD, PanelLayout, ReadOptions, Wanted, joins_files
from fdhcg.model.table import Table
from fdhcg.tables.cells.opening import OpenedFiles, open_files
from fdhcg.tables.faults import RemediableError, Remedy
from fdhcg.tables.header.blocks import Headers
from fdhcg.tables.header.finding import HeaderCandidates
from fdhcg.tables.long_table.transposition import seems_transposed
from fdhcg.tables.notation.kinds import DATE_IN_TITLE
from fdhcg.tables.notation.marks import bare_name
from fdhcg.tables.notation.period_order import likely_order
from fdhcg.tables.sheet import fold
from fdhcg.tables.sources import measures_of_files, periods_of_files

_MOST_REMEDIES = 4
_SHAPES = {
    "long": "a table with a row for each unit",
    "wide": "a panel with a column for each measure and period",
    "sheet-per-period": "a panel with a sheet for each period",
    "sheet-per-measure": "a panel with a sheet for each measure",
    "file-per-period": "a panel with a file for each period",
    "file-per-measure": "a panel with a file for each measure",
    "stacked": "a panel with all units of one period after those of another",
    "transposed": "a transposed table, with a column for each unit",
}
_UNNAMED = deferred(r"(sheet|tab(le|elle)?|hoja|feuil|foglio|planilha|blad|лист) ?\d+", re.I)


class Layout(NamedTuple):
    """A layout that a table seems to have, with the count that a stacked one needs."""

    name: PanelLayout
    units_per_period: int | None = None


class Adviser(NamedTuple):
    """Finds advice on the `opened` files, which were read with `options`.

    `try_reading` runs the stages in silence, and raises FdhcgError if they refuse the table.
    """

    try_reading: Callable[[OpenedFiles, ReadOptions, Wanted], object]
    opened: OpenedFiles
    options: ReadOptions
    wanted: Wanted
    feedback: Feedback

    def on_refusal(self, refusal: FdhcgError, layout: Layout | None) -> str:
        """Give the refusal's message, with its remedy if that works and advice on a `layout`."""
        lines = [str(refusal)]
        if isinstance(refusal, RemediableError) and (
            changes := self._working_changes(refusal.remedy, self.wanted)
        ):
            lines += f"{refusal.remedy.lead_in}:", f"  {self._command(changes)}"
        if layout:
            lines.append(self.on_layout(layout))
        return "\n".join(lines)

    def on_layout(self, layout: Layout | PanelLayout) -> str:
        """Say that the table seems to have this layout, with a command if one reads it so."""
        name, count = layout if isinstance(layout, Layout) else Layout(layout)
        if name == "file-per-measure" and self.opened.file:
            return (
                "If this is one measure of a panel, give the files of all measures together, with "
                "--layout file-per-measure."
            )
        lead_in = f"This looks like {_SHAPES[name]}"
        # A transposed table keeps its own row of periods. Any other layout adds a column of them.
        period = None if name == "transposed" else self.wanted.period
        wanted = replace(self.wanted, period=PERIOD) if period else self.wanted
        first: OptionChanges = {"layout": name, **({"units_per_period": count} if count else {})}
        if not (changes := self._working_changes(Remedy(lead_in, first), wanted)):
            flags = " ".join(f"{flag_of(option)} {value}" for option, value in first.items())
            has_plain_titles = name in ("stacked", "transposed")
            roles = "" if has_plain_titles else ", and name the roles without their periods"
            return f"{lead_in}. If so, add {flags}{roles}."
        roles = ", with roles that the titles suggest; check them" if "inputs" in changes else ""
        if period not in (None, PERIOD):
            changes = {**changes, "period": PERIOD}
        return f"{lead_in}. This reads it so{roles}:\n  {self._command(changes)}"

    def _command(self, changes: OptionChanges) -> str:
        return self.feedback.rerun(self.opened.file, changes)

    def _working_changes(self, remedy: Remedy, wanted: Wanted) -> OptionChanges | None:
        """Try a remedy, and any further ones that it uncovers. None if the table stays refused."""
        changes: OptionChanges = {}
        for _ in range(_MOST_REMEDIES):
            changes = {**changes, **remedy.changes}
            values = {name: plain_value(value) for name, value in changes.items()}
            try:
                options = ReadOptions.pick(self.options.values | values)
                self.try_reading(self.opened, options, wanted)
            except RemediableError as error:
                remedy = error.remedy
            except FdhcgError:
                return None
            else:
                return changes
        return None


def may_mix_periods(headers: Headers, table: Table) -> bool:
    """Whether a table that could be read may still be a misreading of another layout.

    It may if one measure comes under several dates, if its workbook has further tables, or if
    its units are named like measures.
    """
    dated = {
        (DATE_IN_TITLE.sub("", fold(name)), date[0])
        for name in table.variables
        if (date := DATE_IN_TITLE.search(name))
    }
    repeats_a_measure = len({measure for measure, _ in dated}) < len(dated)
    is_doubted = any("--layout transposed" in doubt for doubt in table.doubts)
    return repeats_a_measure or is_doubted or bool(headers.cells.opened.sheets[0].several_tables)


def likely_layout(headers: Headers, options: ReadOptions) -> Layout | None:
    """Guess that a table has another layout than was given, by its titles, names and sheets."""
    if headers.candidates is None:
        return _other_kind_of_parts(headers, options)
    from fdhcg.tables.long_table.stacked import likely_units_per_period

    (block,) = headers.blocks.values()
    if seems_transposed(block.sheet, block.header, options):
        return Layout("transposed")
    if not options.no_header and (name := _layout_by_titles(headers.candidates, options)):
        return Layout(name)
    count = None if options.number_rows else likely_units_per_period(block, options)
    return Layout("stacked", count) if count else None


def _other_kind_of_parts(headers: Headers, options: ReadOptions) -> Layout | None:
    """Notice files or sheets that are taken for periods but hold measures, or the reverse."""
    titles_are_periods = [_are_periods(block.header.titles) for block in headers.blocks.values()]
    names_are_periods = all(map(DATE_IN_TITLE.fullmatch, headers.blocks))
    is_files = joins_files(options.layout)
    if options.layout.endswith("per-period") and all(titles_are_periods) and not names_are_periods:
        return Layout("file-per-measure" if is_files else "sheet-per-measure")
    if options.layout.endswith("per-measure") and names_are_periods and not any(titles_are_periods):
        return Layout("file-per-period" if is_files else "sheet-per-period")
    return None


def on_second_layout(layout: Layout) -> str:
    """Say that a second table seems to have this layout. No one command suits all such tables."""
    count = f" --units-per-period {layout.units_per_period}" if layout.units_per_period else ""
    return (
        f"This looks like {_SHAPES[layout.name]}. For the candidates of what-if, give --layout "
        f"{layout.name}{count}. A --reference table shares --layout with the first table, so lay "
        "both out alike."
    )


def likely_file_layout(files: Sequence[str], options: ReadOptions) -> PanelLayout | None:
    """Guess whether the files of a batch are the periods or the measures of one panel.

    They are its measures if the options name them so, or else if each has periods for titles.
    """
    if options.layout != "long" or not all(map(os.path.isfile, files)):
        return None
    if all(map(DATE_IN_TITLE.fullmatch, periods_of_files(files))):
        return "file-per-period"
    named = {fold(name) for name in options.inputs + options.outputs}
    if named:
        measures = {fold(bare_name(name)) for name in measures_of_files(files)}
        return "file-per-measure" if len(named & measures) > 1 else None
    # Only the files themselves can tell. The first of an ordinary batch ends the search.
    with suppress(FdhcgError):
        if all(_has_periods_for_titles(file, options) for file in files):
            return "file-per-measure"
    return None


def _has_periods_for_titles(file: str, options: ReadOptions) -> bool:
    (sheet,) = open_files(file, options, Silent()).sheets
    return _are_periods(HeaderCandidates(sheet).by_shape(options).titles)


def _are_periods(titles: Sequence[str]) -> bool:
    """Whether several titles, and at least half of them, are dates."""
    dates = sum(bool(DATE_IN_TITLE.fullmatch(title)) for title in titles)
    return dates > 1 and 2 * dates >= sum(map(bool, titles))


def _layout_by_titles(candidates: HeaderCandidates, options: ReadOptions) -> PanelLayout | None:
    from fdhcg.tables.header.wide_titles import split_header

    sheet, header = candidates.sheet, candidates.by_shape(options)
    _, split = split_header(sheet, header, dates_only=True)
    if split:
        return "wide"
    if not (tables := sheet.several_tables):
        is_named = any(map(header.select, options.inputs + options.outputs))
        is_measure = sheet.file and not is_named and _are_periods(header.titles)
        return "file-per-measure" if is_measure else None
    if sum(bool(DATE_IN_TITLE.fullmatch(title)) for title in header.titles) > 1:
        return "sheet-per-measure"
    if likely_order(tables).is_sure and not any(map(_UNNAMED.fullmatch, tables)):
        return "sheet-per-period"
    return None
