"""Reads the columns of numbers, with a fault for each cell that holds none."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from fdhcg.model.read_options import ReadOptions
from fdhcg.tables.advice import Remedy
from fdhcg.tables.faults import Fault
from fdhcg.tables.header.columns import Header
from fdhcg.tables.notation.durations import hours_of, is_duration
from fdhcg.tables.notation.losses import may_hold_losses, with_plain_minus
from fdhcg.tables.notation.numbers import (
    MISJUDGED_MARK,
    NEGATIVE,
    NumberColumn,
    Unreadable,
    looks_numeric,
    read_number,
)
from fdhcg.tables.numbers.mark_witnesses import find_witness
from fdhcg.tables.prepared_table.roles import Roles
from fdhcg.tables.sheet import RawCell, RawRow, RawSheet, cell_at, column_of

_NAME_MARK = "Say which mark the file uses: --decimal point or --decimal comma."
_LOSSES = Remedy(
    "If they are true losses, and no codes for a missing figure", {"allow_negative": True}
)
_STAND_IN = Decimal(1)  # for a faulty cell, whose row is refused or left out


@dataclass(frozen=True)
class Values:
    columns: dict[int, list[Decimal]]  # with a number for each row
    faults: list[Fault]
    without_input: list[RawRow]  # the rows that have no input above zero
    warnings: list[str]
    notes: list[str]


def read_values(
    sheet: RawSheet, header: Header, roles: Roles, rows: Sequence[RawRow], options: ReadOptions
) -> Values:
    columns, warnings, notes = {}, [], []
    for at in roles.numbers:
        cells = column_of(rows, at)
        if _holds_durations(cells):
            cells, rounding = _in_hours(cells)
            remark = f"{sheet.label}: the durations in {header.names[at]!r} are read as hours."
            if rounding:
                warnings.append(f"{remark} {rounding}")
            else:
                notes.append(remark)
        cells, loss = _with_plain_signs(cells)
        if loss and options.allow_negative and at in roles.outputs:
            notes.append(
                f"{sheet.label}: in {header.names[at]!r}, cells such as {loss!r} are read as "
                "negative."
            )
        columns[at] = NumberColumn(cells)
    in_file = {mark for at in roles.variables for mark in columns[at].evidence}
    marks = {
        at: options.decimal or column.choose_mark(in_file, sheet.delimiter)
        for at, column in columns.items()
    }
    left_open = not in_file and None in marks.values()
    if left_open and (witness := find_witness(header, roles, rows, sheet.delimiter)):
        marks = {at: c.choose_mark({witness.mark}, sheet.delimiter) for at, c in columns.items()}
        notes.append(
            f"{sheet.label}: numbers are read with a decimal {witness.mark}, as the column "
            f"{header.names[witness.column]!r} shows. If that is wrong, set --decimal."
        )
    values, faults = {}, []
    for at, column in columns.items():
        title, mark = header.titles[at] or header.names[at], marks[at]
        if mark is None:
            cell = column.cells[column.two_way[0]]
            point, comma = (read_number(cell, each, signed=True) for each in ("point", "comma"))
            what = f"ambiguous: {point} with a decimal point, {comma} with a decimal comma"
            row = rows[column.two_way[0]]
            faults.append(Fault(row, what, title, cell_at(row, at), _NAME_MARK))
        values[at], unreadable = column.read(
            mark or "point",
            options.digits,
            _STAND_IN,
            signed=options.allow_negative and at in roles.outputs,
        )
        if ("--prices", at) in roles.figures:
            zero = Unreadable("zero, but a price must be above zero")
            unreadable |= {position: zero for position, n in enumerate(values[at]) if not n}
        for position, why in unreadable.items():
            row = rows[position]
            fault = Fault(row, why.reason, title, cell_at(row, at), why.advice)
            if why is NEGATIVE and at in roles.outputs:
                fault = replace(
                    fault, what="negative, which needs --allow-negative", remedy=_LOSSES
                )
            elif why is NEGATIVE and options.allow_negative:
                fault = replace(fault, what="negative, which only an output may be")
            elif why.advice == MISJUDGED_MARK and options.decimal:
                what = f"not written with a decimal {options.decimal}, the mark that was given"
                fault = replace(fault, what=what, advice="Correct these cells, or that mark.")
            faults.append(fault)
    without_input = []
    if not any(all(values[at]) for at in roles.inputs):
        by_row = zip(rows, *(values[at] for at in roles.inputs), strict=True)
        without_input = [row for row, *inputs in by_row if not any(inputs)]
    return Values(values, faults, without_input, warnings, notes)


def _with_plain_signs(cells: list[RawCell]) -> tuple[list[RawCell], RawCell | None]:
    """The cells with accountants' losses rewritten, and the first such loss as it was."""
    if not may_hold_losses("\n".join(cell for cell in cells if isinstance(cell, str))):
        return cells, None
    plain = [with_plain_minus(cell) if isinstance(cell, str) else cell for cell in cells]
    changed = (old for old, new in zip(cells, plain, strict=True) if old is not new and old != new)
    return plain, next(changed, None)


def _holds_durations(cells: Sequence[RawCell]) -> bool:
    """A plain number among them might be days or hours, so then they stay unreadable."""
    first = next((c for c in cells if is_duration(c) or (looks_numeric(c) and str(c) != "0")), "")
    return is_duration(first) and not any(looks_numeric(c) and str(c) != "0" for c in cells)


def _in_hours(cells: Sequence[RawCell]) -> tuple[list[RawCell], str | None]:
    """Also say so, if one has to be rounded."""
    hours = {cell: hours_of(str(cell)) for cell in cells if is_duration(cell)}
    rounded = next((cell for cell, (_, exact) in hours.items() if not exact), None)
    rounding = None
    if rounded is not None:
        rounding = (
            f"{rounded} has to be rounded, to {hours[rounded][0]}, which can decide a tie. A "
            "column of whole minutes or seconds would be exact."
        )
    return [hours[cell][0] if cell in hours else cell for cell in cells], rounding
