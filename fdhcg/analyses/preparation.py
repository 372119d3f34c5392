"""What preparing a table adds to any study: the copied columns, and the rows that were left out."""

from collections.abc import Sequence

from fdhcg.analyses.analysis import Analysis, Lead
from fdhcg.model.findings import Column, Section, Sheet, text, whole
from fdhcg.model.read_options import ReadOptions
from fdhcg.model.study import Study
from fdhcg.model.table import free_titles

LEFT_OUT = "left_out"


class Preparation(Analysis[None]):
    """It asks no question. It declares left_out.csv wherever an option may leave out a row."""

    def __init__(self, reading: ReadOptions, lead: Lead[object]) -> None:
        self.study, self.lead = lead.study, lead
        if reading.leaves_rows_out:
            self.sheets = {LEFT_OUT: "copied"}

    @staticmethod
    def is_wanted(reading: ReadOptions, study: Study) -> bool:
        """Whether any option prepared the table, or its names have parts to be copied."""
        is_prepared = reading.drop_incomplete or reading.prepares or study.table.copied
        return bool(is_prepared) and study.format_version >= 4

    def tabulate(self, found: Sequence[None]) -> Section:
        return Section()

    def columns(self, main: Sequence[Column]) -> list[Column]:
        """The copied columns that follow those of the `main` sheet, each under a free title."""
        copied = self.study.table.copied
        titles = free_titles(copied, (column.name for column in main))
        rows = self.lead.rows_behind_sheet() if copied else []
        # A study of one case, such as a frontier, may have any number of rows for it.
        rows = [*rows] * len(main[0].cells) if len(rows) == 1 else rows
        return [
            text(title, (" + ".join([cells[row] for row in each]) for each in rows))
            for title, cells in zip(titles, copied.values(), strict=True)
        ]

    def unproven_sheets(self, found: Sequence[None]) -> Sequence[Sheet]:
        return [left_out_sheet(self.study)] if self.sheets else []


def left_out_sheet(study: Study) -> Sheet:
    """The rows that were left out of the table, and then those of any reference table."""
    own = study.table.left_out
    names, lines, reasons = list(own.names), list(own.lines), list(own.reasons)
    if study.reference:
        names += study.reference.left_out.names
        lines += study.reference.left_out.lines
        reasons += map(in_the_reference, study.reference.left_out.reasons)
    return Sheet(LEFT_OUT, [text("dmu", names), whole("line", lines), text("reason", reasons)])


def in_the_reference(reason: str) -> str:
    """A reason as left_out.csv gives it for a row of the reference table."""
    return f"in the reference table, {reason}"
