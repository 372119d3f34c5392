"""The fifth stage: reads the columns of numbers, with a fault for each cell that holds none."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from fdhcg.model.read_options import DecimalMark
from fdhcg.tables.faults import Fault, Remedy
from fdhcg.tables.notation.durations import hours_of, is_duration
from fdhcg.tables.notation.numbers import (
    MISJUDGED_MARK,
    NEGATIVE,
    Unreadable,
    looks_numeric,
    may_hold_losses,
    read_number,
    with_plain_minus,
)
from fdhcg.tables.prepared_table.decimal_marks import NumberColumn, find_witness
from fdhcg.tables.prepared_table.preparation import PreparedTable
from fdhcg.tables.sheet import RawCell, RawRow, cell_at, column_of, pick

_NAME_MARK = "Say which mark the file uses: --decimal point or --decimal comma."
_LOSSES = Remedy(
    "If they are true losses, and no codes for a missing figure", {"allow_negative": True}
)
_STAND_IN = Decimal(1)  # for a faulty cell, whose row is refused or left out


class Numbers(NamedTuple):
    """The result of the fifth stage. Its notes and warnings are told once the table is accepted."""

    prepared: PreparedTable
    columns: dict[int, list[Decimal]]  # with a number for each chosen row
    faults: list[Fault]
    notes: list[str]
    warnings: list[str]


def read_numbers(prepared: PreparedTable) -> Numbers:
    """Read the chosen rows' inputs, outputs and other figures. A bad cell becomes a fault."""
    rows = pick(prepared.rows, prepared.chosen)
    notes: list[str] = []
    warnings: list[str] = []
    columns = {
        at: NumberColumn(_plain_cells(prepared, rows, at, notes, warnings))
        for at in prepared.roles.numbers
    }
    marks = _decimal_marks(prepared, rows, columns, notes)
    values, faults = {}, []
    for at, column in columns.items():
        values[at], found = _read_column(prepared, rows, at, column, marks[at])
        faults += found
    return Numbers(prepared, values, faults, notes, warnings)


def _plain_cells(
    prepared: PreparedTable, rows: Sequence[RawRow], at: int, notes: list[str], warnings: list[str]
) -> list[RawCell]:
    """Give a column with durations as hours and losses with a minus, and add remarks on that."""
    label, name, cells = prepared.sheet.label, prepared.header.names[at], column_of(rows, at)
    if _holds_durations(cells):
        cells, rounding = _in_hours(cells)
        remark = f"{label}: the durations in {name!r} are read as hours."
        if rounding:
            warnings.append(f"{remark} {rounding}")
        else:
            notes.append(remark)
    cells, loss = _with_plain_signs(cells)
    if loss and prepared.options.allow_negative and at in prepared.roles.outputs:
        notes.append(f"{label}: in {name!r}, cells such as {loss!r} are read as negative.")
    return cells


def _decimal_marks(
    prepared: PreparedTable,
    rows: Sequence[RawRow],
    columns: dict[int, NumberColumn],
    notes: list[str],
) -> dict[int, DecimalMark | None]:
    """Settle each column's decimal mark, or None. Add a note if an unused column had to tell."""
    sheet, header, roles = prepared.sheet, prepared.header, prepared.roles
    in_file = {mark for at in roles.variables for mark in columns[at].evidence}
    marks = {
        at: prepared.options.decimal or column.choose_mark(in_file, sheet.delimiter)
        for at, column in columns.items()
    }
    if in_file or None not in marks.values():
        return marks
    if (witness := find_witness(header, roles, rows, sheet.delimiter)) is None:
        return marks
    notes.append(
        f"{sheet.label}: numbers are read with a decimal {witness.mark}, as the column "
        f"{header.names[witness.column]!r} shows. If that is wrong, set --decimal."
    )
    return {at: each.choose_mark({witness.mark}, sheet.delimiter) for at, each in columns.items()}


def _read_column(
    prepared: PreparedTable,
    rows: Sequence[RawRow],
    at: int,
    column: NumberColumn,
    mark: DecimalMark | None,
) -> tuple[list[Decimal], list[Fault]]:
    options, is_output = prepared.options, at in prepared.roles.outputs
    title, faults = prepared.header.titles[at] or prepared.header.names[at], []
    if mark is None:
        cell, row = column.cells[column.two_way[0]], rows[column.two_way[0]]
        point, comma = (read_number(cell, each, signed=True) for each in ("point", "comma"))
        what = f"ambiguous: {point} with a decimal point, {comma} with a decimal comma"
        faults.append(Fault(row, what, title, cell_at(row, at), _NAME_MARK))
    signed = options.allow_negative and is_output
    values, unreadable = column.read(mark or "point", options.digits, _STAND_IN, signed=signed)
    if ("--prices", at) in prepared.roles.figures:
        zero = Unreadable("zero, but a price must be above zero")
        unreadable |= {position: zero for position, n in enumerate(values) if not n}
    for position, why in unreadable.items():
        row = rows[position]
        fault = Fault(row, why.reason, title, cell_at(row, at), why.advice)
        if why is NEGATIVE and is_output:
            fault = replace(fault, what="negative, which needs --allow-negative", remedy=_LOSSES)
        elif why is NEGATIVE and options.allow_negative:
            fault = replace(fault, what="negative, which only an output may be")
        elif why.advice == MISJUDGED_MARK and options.decimal:
            what = f"not written with a decimal {options.decimal}, the mark that was given"
            fault = replace(fault, what=what, advice="Correct these cells, or that mark.")
        faults.append(fault)
    return values, faults


def _with_plain_signs(cells: list[RawCell]) -> tuple[list[RawCell], RawCell | None]:
    """Give the cells with accountants' losses rewritten, and the first such loss as it was."""
    if not may_hold_losses("\n".join(cell for cell in cells if isinstance(cell, str))):
        return cells, None
    plain = [with_plain_minus(cell) if isinstance(cell, str) else cell for cell in cells]
    changed = (old for old, new in zip(cells, plain, strict=True) if old is not new and old != new)
    return plain, next(changed, None)


def _holds_durations(cells: Sequence[RawCell]) -> bool:
    """Whether the amounts are all durations or 0. Another number might be days or hours."""
    first = next((c for c in cells if is_duration(c) or (looks_numeric(c) and str(c) != "0")), "")
    return is_duration(first) and not any(looks_numeric(c) and str(c) != "0" for c in cells)


def _in_hours(cells: Sequence[RawCell]) -> tuple[list[RawCell], str | None]:
    """Give the cells with durations as hours, and a remark if one had to be rounded."""
    hours = {cell: hours_of(str(cell)) for cell in cells if is_duration(cell)}
    rounded = next((cell for cell, (_, exact) in hours.items() if not exact), None)
    rounding = None
    if rounded is not None:
        rounding = (
            f"{rounded} has to be rounded, to {hours[rounded][0]}, which can decide a tie. A "
            "column of whole minutes or seconds would be exact."
        )
    return [hours[cell][0] if cell in hours else cell for cell in cells], rounding
