"""Reads the numbers in some rows of a column, in the spelling of the whole table."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cached_property

from fdhcg.model.read_options import DecimalMark, ReadOptions
from fdhcg.tables.faults import Fault, Remedy
from fdhcg.tables.header.columns import Header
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
from fdhcg.tables.prepared_table.roles import Roles
from fdhcg.tables.sheet import RawCell, RawRow, RawSheet, cell_at, column_of, labels_of

_NAME_MARK = "Say which mark the file uses: --decimal point or --decimal comma."
_LOSSES = Remedy(
    "If they are true losses, and no codes for a missing figure", {"allow_negative": True}
)
_STAND_IN = Decimal(1)  # for a faulty cell, whose row is refused or left out


class NumberReader:
    """Reads every number of one table, so that formulas, conditions and scores agree on them.

    `rows` are all rows whose cells stand in their proper columns. Those that an option leaves out
    still show which decimal mark the file has.
    """

    def __init__(
        self,
        sheet: RawSheet,
        header: Header,
        options: ReadOptions,
        roles: Roles,
        rows: Sequence[RawRow],
    ) -> None:
        self._sheet, self._header, self._options = sheet, header, options
        self._roles, self._rows = roles, rows
        self._whole_columns: dict[int, NumberColumn] = {}
        self._marks: dict[int, DecimalMark | None] = {}
        # Each remark is made once, by its column and its subject.
        self._notes: dict[tuple[int, str], str] = {}
        self._warnings: dict[int, str] = {}

    def read_role(
        self, rows: Sequence[RawRow], at: int, digits: int | None
    ) -> tuple[list[Decimal], list[Fault]]:
        """Read a variable or a figure, rounded to `digits`. Its role decides which signs pass."""
        signed = self._options.allow_negative and at in self._roles.outputs
        column = self._column(rows, at, tells_of_losses=signed)
        mark = self._mark(at, column)
        faults = [] if mark else [self._ambiguity(rows, at, column, column.two_way[0])]
        values, unreadable = column.read(mark or "point", digits, _STAND_IN, signed=signed)
        if ("--prices", at) in self._roles.figures:
            zero = Unreadable("zero, but a price must be above zero")
            unreadable |= {position: zero for position, n in enumerate(values) if not n}
        return values, faults + [self._fault(rows[k], at, why) for k, why in unreadable.items()]

    def read_any(self, rows: Sequence[RawRow], at: int) -> tuple[list[Decimal], dict[int, Fault]]:
        """Read numbers of either sign, unrounded, with the faults by their positions in `rows`."""
        column = self._column(rows, at, tells_of_losses=True)
        mark = self._mark(at, column)
        values, unreadable = column.read(mark or "point", None, _STAND_IN, signed=True)
        faults = {k: self._fault(rows[k], at, why) for k, why in unreadable.items()}
        if mark is None:
            faults |= {k: self._ambiguity(rows, at, column, k) for k in column.two_way}
        return values, faults

    def spell_plainly(self, rows: Sequence[RawRow], at: int) -> list[str]:
        """Give a column as text in which equal numbers are spelt alike. Other cells stay."""
        from fdhcg.tables.expressions.arithmetic import EXACT  # Most tables start without it.

        cells = column_of(rows, at)
        examples = dict(zip(cells, rows, strict=True))
        numbers, faults = self.read_any(list(examples.values()), at)
        texts = [str(number.normalize(EXACT)) for number in numbers]
        for position, fault in faults.items():
            texts[position] = labels_of([fault.row], at)[0]
        if len(texts) == len(cells):
            return texts
        return list(map(dict(zip(examples, texts, strict=True)).__getitem__, cells))

    def finish(self) -> tuple[list[str], list[str]]:
        """Give the notes and the warnings on all that was read, and let go of the cells."""
        self._whole_columns.clear()
        notes = [self._notes[key] for key in sorted(self._notes, key=lambda key: key[1] == "mark")]
        return notes, list(self._warnings.values())

    def _column(self, rows: Sequence[RawRow], at: int, *, tells_of_losses: bool) -> NumberColumn:
        """Give a column with durations as hours and losses with a minus, and remark on that."""
        label, name, cells = self._sheet.label, self._header.names[at], column_of(rows, at)
        if _holds_durations(cells):
            cells, rounding = _in_hours(cells)
            remark = f"{label}: the durations in {name!r} are read as hours."
            if rounding:
                self._warnings.setdefault(at, f"{remark} {rounding}")
            else:
                self._notes.setdefault((at, "durations"), remark)
        cells, loss = _with_plain_signs(cells)
        if loss and tells_of_losses:
            remark = f"{label}: in {name!r}, cells such as {loss!r} are read as negative."
            self._notes.setdefault((at, "losses"), remark)
        if rows is not self._rows:
            return NumberColumn(cells)
        if at not in self._whole_columns:
            self._whole_columns[at] = NumberColumn(cells)
        return self._whole_columns[at]

    def _whole(self, at: int) -> NumberColumn:
        return self._whole_columns.get(at) or self._column(self._rows, at, tells_of_losses=False)

    def _mark(self, at: int, column: NumberColumn) -> DecimalMark | None:
        """Settle the decimal mark for these cells of a column. None if it stays in doubt."""
        if self._options.decimal:
            return self._options.decimal
        if not column.two_way and len(column.evidence) < 2:  # Each cell has only one reading.
            return next(iter(column.evidence), "point")
        if at not in self._marks:
            whole = self._whole(at)
            self._marks[at] = whole.choose_mark(self._marks_in_file, self._sheet.delimiter)
        return self._marks[at]

    @cached_property
    def _marks_in_file(self) -> set[DecimalMark]:
        """The marks that the variables show, or else a witness, if some column needs one."""
        roles, delimiter = self._roles, self._sheet.delimiter
        shown = {mark for at in roles.in_file(roles.variables) for mark in self._whole(at).evidence}
        others = *roles.defined, *roles.tested, *(roles.copied if roles.keys else ())
        columns = map(self._whole, roles.in_file([*roles.numbers, *others]))
        if shown or all(column.choose_mark(shown, delimiter) for column in columns):
            return shown
        if (witness := find_witness(self._header, roles, self._rows, delimiter)) is None:
            return set()
        self._notes[witness.column, "mark"] = (
            f"{self._sheet.label}: numbers are read with a decimal {witness.mark}, as the column "
            f"{self._header.names[witness.column]!r} shows. If that is wrong, set --decimal."
        )
        return {witness.mark}

    def _title(self, at: int) -> str:
        return self._header.titles[at] or self._header.names[at]

    def _ambiguity(
        self, rows: Sequence[RawRow], at: int, column: NumberColumn, position: int
    ) -> Fault:
        cell, row = column.cells[position], rows[position]
        point, comma = (read_number(cell, each, signed=True) for each in ("point", "comma"))
        what = f"ambiguous: {point} with a decimal point, {comma} with a decimal comma"
        return Fault(row, what, self._title(at), cell_at(row, at), _NAME_MARK)

    def _fault(self, row: RawRow, at: int, why: Unreadable) -> Fault:
        options = self._options
        fault = Fault(row, why.reason, self._title(at), cell_at(row, at), why.advice)
        if why is NEGATIVE and at in self._roles.outputs:
            return replace(fault, what="negative, which needs --allow-negative", remedy=_LOSSES)
        if why is NEGATIVE and options.allow_negative:
            return replace(fault, what="negative, which only an output may be")
        if why.advice == MISJUDGED_MARK and options.decimal:
            what = f"not written with a decimal {options.decimal}, the mark that was given"
            return replace(fault, what=what, advice="Correct these cells, or that mark.")
        return fault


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
