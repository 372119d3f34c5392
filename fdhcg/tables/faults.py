"""What can be wrong with a table, and the refusals that tell the user of it."""

from bisect import bisect_left
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fdhcg.model.errors import FdhcgError, suggestion
from fdhcg.model.feedback import OptionChanges
from fdhcg.model.wording import plural, some
from fdhcg.tables.sheet import RawCell, RawRow, RawSheet

_MOST_LISTED = 25
_MOST_FORMULAS = 10
_MOST_COMPARED = 5_000


class Remedy(NamedTuple):
    """Changes of options that may cure a refusal, and the words that introduce their command.

    `command` names another command than the running one. `others` are remedies that suit other
    intentions, and are offered as well.
    """

    lead_in: str
    changes: OptionChanges
    command: str | None = None
    others: tuple["Remedy", ...] = ()


class RemediableError(FdhcgError):
    """A refusal with a remedy to try. Its message is complete even if the remedy fails."""

    def __init__(self, message: str, remedy: Remedy) -> None:
        super().__init__(message)
        self.remedy = remedy


@dataclass(frozen=True, repr=False)
class Fault:
    """A problem in a row, or in its cell under the title `column`.

    `what` completes "<value> is ...", or stands alone if there is no `value`. A fault that has no
    `advice` is one for which --drop-incomplete may leave the row out.
    """

    row: RawRow
    what: str
    column: str | None = None
    value: RawCell | None = None
    advice: str | None = None
    remedy: Remedy | None = None

    def describe(self, sheet: RawSheet) -> str:
        """Say in one line where the fault is, and what it is."""
        place = sheet.place(self.row, self.column)
        if self.value is None:
            return f"{place}: {self.what}"
        text = str(self.value)
        shown = repr(text if len(text) <= 40 else text[:37] + "...") if text else "the cell"
        return f"{place}: {shown} is {self.what}"


def listed(sheet: RawSheet, faults: list[Fault]) -> str:
    """List the first faults in the order of their rows, one on a line, with no advice."""
    faults = sorted(faults, key=lambda fault: fault.row.line)
    lines = [f"{sheet.label}: {plural(len(faults), 'problem')} in the table:"]
    lines += [f"  {fault.describe(sheet)}" for fault in faults[:_MOST_LISTED]]
    if len(faults) > _MOST_LISTED:
        lines.append(f"  ... and {len(faults) - _MOST_LISTED:,} more")
    return "\n".join(lines)


def refuse(sheet: RawSheet, faults: list[Fault]) -> FdhcgError:
    """Make the error that lists the faults and their advice, and carries the first remedy."""
    faults = sorted(faults, key=lambda fault: fault.row.line)
    fallback = "Correct these rows, or leave them out with --drop-incomplete."
    # Leaving a row out is no advice where an option would read it.
    advice = (fault.advice or fallback for fault in faults if fault.advice or not fault.remedy)
    message = "\n".join([listed(sheet, faults), *dict.fromkeys(advice)])
    remedy = next((fault.remedy for fault in faults if fault.remedy), None)
    return RemediableError(message, remedy) if remedy else FdhcgError(message)


def nearest(text: str, choices: Collection[str]) -> str:
    """Suggest the choice that is nearest to a text. Of very many, only its neighbours are tried."""
    ordered = sorted(choices, key=lambda choice: (choice.casefold(), choice))
    start = max(bisect_left(ordered, text.casefold(), key=str.casefold) - _MOST_COMPARED // 2, 0)
    return suggestion(text, filter(None, ordered[start : start + _MOST_COMPARED]))


def positions_without(rows: Sequence[RawRow], faults: Sequence[Fault]) -> Sequence[int]:
    """Give the positions of the rows that have none of these faults."""
    lines = {fault.row.line for fault in faults}
    if not lines:
        return range(len(rows))
    return [at for at, row in enumerate(rows) if row.line not in lines]


def refuse_uncalculated(sheet: RawSheet, header_at: int, columns: Collection[int]) -> None:
    """Refuse a workbook if a formula in these columns has no stored result.

    Only rows below the header count, or all rows if `header_at` is -1.
    """
    top = sheet.rows[header_at].line if header_at >= 0 else 0
    _refuse_formulas(
        sheet, [(n, at) for n, at in sheet.details.uncalculated if n > top and at in columns]
    )


def refuse_uncalculated_titles(sheet: RawSheet, header_at: int) -> None:
    """Refuse a workbook if a formula in its header has no stored result."""
    top = sheet.rows[header_at].line if header_at >= 0 else 0
    _refuse_formulas(sheet, [(line, at) for line, at in sheet.details.uncalculated if line == top])


def _refuse_formulas(sheet: RawSheet, cells: Sequence[tuple[int, int]]) -> None:
    if not cells:
        return
    names = [f"{_column_letters(column)}{line}" for line, column in sorted(cells)]
    formulas = "formulas" if cells[1:] else "formula"
    raise FdhcgError(
        f"{sheet.label}: the workbook holds no result for the {formulas} in "
        f"{some(names, _MOST_FORMULAS)}, since the program that wrote it does not calculate. "
        "Please open and save it in Excel. In LibreOffice, press Ctrl+Shift+F9 before saving."
    )


def _column_letters(column: int) -> str:
    rest, last = divmod(column, 26)
    return (_column_letters(rest - 1) if rest > 0 else "") + chr(ord("A") + last)
