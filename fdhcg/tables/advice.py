"""Advice on other options, which comes with a command only if that was tried and read the table.

Trying a command is the only time that the stages run again. They then start from the files that
are already open, and tell the user nothing.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback, OptionChanges, plain_value
from fdhcg.model.read_options import PERIOD, PanelLayout, ReadOptions, Wanted
from fdhcg.model.table import Table
from fdhcg.tables.cells.opening import OpenedFiles
from fdhcg.tables.faults import RemediableError, Remedy
from fdhcg.tables.header.blocks import Headers
from fdhcg.tables.notation.kinds import DATE_IN_TITLE
from fdhcg.tables.notation.period_order import likely_order
from fdhcg.tables.sheet import fold

_MOST_REMEDIES = 4
_SHAPES = {
    "wide": "a column for each measure and period",
    "sheet-per-period": "a sheet for each period",
    "sheet-per-measure": "a sheet for each measure",
    "file-per-period": "a file for each period",
}
_UNNAMED = re.compile(r"(sheet|tab(le|elle)?|hoja|feuil|foglio|planilha|blad|лист) ?\d+", re.I)


class Adviser(NamedTuple):
    """Finds advice on the `opened` files, which were read with `options`.

    `try_reading` runs the stages in silence, and raises FdhcgError if they refuse the table.
    """

    try_reading: Callable[[OpenedFiles, ReadOptions, Wanted], object]
    opened: OpenedFiles
    options: ReadOptions
    wanted: Wanted
    feedback: Feedback

    def on_refusal(self, refusal: FdhcgError, layout: PanelLayout | None) -> str:
        """Give the refusal's message, with its remedy if that works and advice on a `layout`."""
        lines = [str(refusal)]
        if isinstance(refusal, RemediableError) and (
            changes := self._working_changes(refusal.remedy, self.wanted)
        ):
            lines += f"{refusal.remedy.lead_in}:", f"  {self._command(changes)}"
        if layout:
            lines.append(self.on_layout(layout))
        return "\n".join(lines)

    def on_layout(self, layout: PanelLayout) -> str:
        """Say that the table seems to have this layout, with a command if one reads it so."""
        lead_in, period = f"This looks like a panel with {_SHAPES[layout]}", self.wanted.period
        wanted = replace(self.wanted, period=period and PERIOD)
        changes = self._working_changes(Remedy(lead_in, {"layout": layout}), wanted)
        if not changes:
            return (
                f"{lead_in}. If so, add --layout {layout}, and name the roles without their "
                "periods."
            )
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

    It may if one measure comes under several dates, or if its workbook has further tables.
    """
    dated = {
        (DATE_IN_TITLE.sub("", fold(name)), date[0])
        for name in table.variables
        if (date := DATE_IN_TITLE.search(name))
    }
    repeats_a_measure = len({measure for measure, _ in dated}) < len(dated)
    return repeats_a_measure or bool(headers.cells.opened.sheets[0].several_tables)


def likely_layout(headers: Headers, options: ReadOptions) -> PanelLayout | None:
    """Guess the layout of a panel that was read as long, by its top rows and its sheets' names."""
    if headers.candidates is None or options.no_header:
        return None
    from fdhcg.tables.header.wide_titles import split_header

    sheet, header = headers.candidates.sheet, headers.candidates.by_shape(options)
    _, split = split_header(sheet, header, dates_only=True)
    if split:
        return "wide"
    if not (tables := sheet.several_tables):
        return None
    if sum(bool(DATE_IN_TITLE.fullmatch(title)) for title in header.titles) > 1:
        return "sheet-per-measure"
    if likely_order(tables).is_sure and not any(map(_UNNAMED.fullmatch, tables)):
        return "sheet-per-period"
    return None
