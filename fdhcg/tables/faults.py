"""Collects what is wrong with a table, so that one message lists all of it."""

from dataclasses import dataclass

from fdhcg.model.errors import FdhcgError
from fdhcg.model.wording import plural
from fdhcg.tables.advice import RemediableError, Remedy
from fdhcg.tables.sheet import RawCell, RawRow, RawSheet

_MOST_LISTED = 25


@dataclass(frozen=True)
class Fault:
    """Without `advice`, the fault is one that --drop-incomplete gets round."""

    row: RawRow
    what: str
    column: str | None = None
    value: RawCell | None = None
    advice: str | None = None
    remedy: Remedy | None = None

    def describe(self, sheet: RawSheet) -> str:
        place = sheet.place(self.row, self.column)
        if self.value is None:
            return f"{place}: {self.what}"
        text = str(self.value)
        shown = repr(text if len(text) <= 40 else text[:37] + "...") if text else "the cell"
        return f"{place}: {shown} is {self.what}"


def listed(sheet: RawSheet, faults: list[Fault]) -> str:
    """The faults in the order of their rows, one on a line, with no advice."""
    faults = sorted(faults, key=lambda fault: fault.row.line)
    lines = [f"{sheet.label}: {plural(len(faults), 'problem')} in the table:"]
    lines += [f"  {fault.describe(sheet)}" for fault in faults[:_MOST_LISTED]]
    if len(faults) > _MOST_LISTED:
        lines.append(f"  ... and {len(faults) - _MOST_LISTED:,} more")
    return "\n".join(lines)


def refuse(sheet: RawSheet, faults: list[Fault]) -> FdhcgError:
    faults = sorted(faults, key=lambda fault: fault.row.line)
    fallback = "Correct these rows, or leave them out with --drop-incomplete."
    # Leaving a row out is no advice where an option would read it.
    advice = (fault.advice or fallback for fault in faults if fault.advice or not fault.remedy)
    message = "\n".join([listed(sheet, faults), *dict.fromkeys(advice)])
    return RemediableError(message, next(filter(None, (f.remedy for f in faults)), None))
