"""Refuses a table that has faults, or leaves their rows out. The remaining rows are the units."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from fdhcg.model.errors import FdhcgError
from fdhcg.model.read_options import ReadOptions
from fdhcg.model.table import LeftOut
from fdhcg.model.wording import plural, some
from fdhcg.tables.faults import Fault, listed, positions_without, refuse, refuse_uncalculated
from fdhcg.tables.header.columns import Header
from fdhcg.tables.numbers.columns import Numbers
from fdhcg.tables.prepared_table.left_out import SURROGATE
from fdhcg.tables.prepared_table.preparation import PreparedTable
from fdhcg.tables.prepared_table.roles import Roles
from fdhcg.tables.prepared_table.unit_names import Naming, names_by
from fdhcg.tables.sheet import RawRow, RawSheet, pick, texts_of


class Units(NamedTuple):
    """The accepted rows. `names`, `subjects` and each column run beside `rows`."""

    sheet: RawSheet
    header: Header
    roles: Roles
    options: ReadOptions
    naming: Naming
    rows: Sequence[RawRow]
    names: list[str]
    subjects: list[str]  # the names without their periods; empty unless a period is wanted
    values: dict[int, list[Decimal]]
    labels: dict[int, list[str]]
    copied: dict[int, list[str]]  # the columns of --keep, and those that the names join
    may_be_peer: list[bool]
    left_out: LeftOut
    dropped: list[str]  # a warning for each row that --drop-incomplete left out
    rows_combined: int

    def listing(self, positions: Sequence[int]) -> str:
        """Name some units, with their places, for a message."""
        return some([f"{self.names[at]!r} ({self.sheet.place(self.rows[at])})" for at in positions])


def accept_units(numbers: Numbers) -> Units:
    """Name the rows, and refuse in one message all faults that --drop-incomplete does not cure."""
    prepared = numbers.prepared
    sheet, rows, chosen = prepared.sheet, prepared.rows, prepared.chosen
    faults, idle = [*prepared.faults, *numbers.faults], _rows_without_input(numbers)
    naming = _name_rows(prepared, [*faults, *(Fault(row, "no input") for row in idle)])
    faults += _without_input(sheet, prepared.roles, rows, naming, idle)
    faults += _blanks(prepared.header, rows, chosen, naming, prepared.labels)
    dropped, kept = [], chosen
    if prepared.options.drop_incomplete:
        dropped = [fault for fault in faults if fault.advice is None]
        faults = [fault for fault in faults if fault.advice]
        kept = positions_without(rows, dropped)
    faults += prepared.namer.faults(naming, kept)
    used = [*prepared.roles.numbers, *prepared.roles.labels, *naming.columns]
    parts = [at for at in naming.columns if at != prepared.roles.period]
    joined = parts if parts[1:] and prepared.wanted.copies_name_parts else []
    copied = {at: texts_of(rows, at) for at in (*prepared.roles.copied, *joined)}
    faults += _broken_titles(sheet, prepared.header, used + prepared.roles.copied)
    others = [copied[at] for at in prepared.roles.copied if at not in used]
    faults += _broken_cells(rows, kept, [naming.names, *prepared.labels.values(), *others])
    if faults:
        raise refuse(sheet, faults)
    if not kept:
        raise FdhcgError(f"--drop-incomplete leaves no unit.\n{listed(sheet, dropped)}")
    may_be_peer = pick(prepared.may_be_peer, kept) if prepared.may_be_peer else []
    if may_be_peer and not any(may_be_peer):
        message = f"{sheet.label}: no unit meets --peers-where {prepared.options.peers_where}."
        raise FdhcgError("\n".join([message, *prepared.warnings]))
    among_chosen = positions_without(prepared.chosen_rows, dropped)
    prepared.left_out.add_incomplete(dropped)
    combined = prepared.left_out.combined
    return Units(
        sheet=sheet,
        header=prepared.header,
        roles=prepared.roles,
        options=prepared.options,
        naming=naming,
        rows=pick(rows, kept),
        names=pick(naming.names, kept),
        subjects=pick(naming.subjects, kept) if naming.subjects else [],
        values={at: pick(column, among_chosen) for at, column in numbers.columns.items()},
        labels={at: pick(column, kept) for at, column in prepared.labels.items()},
        copied={at: pick(column, kept) for at, column in copied.items()},
        may_be_peer=may_be_peer,
        left_out=prepared.left_out.listing(partial(_names, prepared, naming.columns)),
        dropped=list(_warn_of_dropped(prepared, naming.columns)),
        rows_combined=sum(len(combined[rows[at].line]) for at in kept) if combined else 0,
    )


def _names(
    prepared: PreparedTable, columns: list[int], rows: list[RawRow], positions: Iterable[int]
) -> list[str]:
    """Name rows that were left out, by the `columns` that name the units."""
    return names_by(prepared.fill(rows, columns), columns, positions, prepared.roles)


def _name_rows(prepared: PreparedTable, faults: list[Fault]) -> Naming:
    """Name all rows. Those that will be left out for their `faults` may repeat a name."""
    rows, options = prepared.rows, prepared.options
    sound = positions_without(rows, faults) if options.drop_incomplete else range(len(rows))
    naming = prepared.namer.name_units(sound, by_number=options.number_rows)
    # A column of names that are all uncalculated formulas looks empty, and so was not chosen.
    could_name = [] if options.number_rows else range(min(prepared.roles.variables))
    refuse_uncalculated(prepared.sheet, prepared.header.at, naming.columns or could_name)
    return naming


def _rows_without_input(numbers: Numbers) -> list[RawRow]:
    prepared = numbers.prepared
    inputs = [numbers.columns[at] for at in prepared.roles.inputs]
    if any(map(all, inputs)):
        return []
    by_row = zip(prepared.chosen_rows, *inputs, strict=True)
    return [row for row, *amounts in by_row if not any(amounts)]


def _without_input(
    sheet: RawSheet, roles: Roles, body: list[RawRow], naming: Naming, rows: list[RawRow]
) -> Iterator[Fault]:
    doubted = sheet.details.zero_formulas.intersection(roles.inputs)
    cause = ", perhaps since its formulas were never calculated" if doubted else ""
    lines = {row.line for row in rows}
    for row, name in zip(body, naming.names, strict=True) if rows else ():
        if row.line in lines:
            unit = f"the unit {name!r}" if name else "the unit"
            yield Fault(row, f"{unit} has no input above zero{cause}")


def _blanks(
    header: Header,
    body: list[RawRow],
    chosen: Sequence[int],
    naming: Naming,
    labels: dict[int, list[str]],
) -> Iterator[Fault]:
    """Find the chosen rows that lack a name, a group or a period."""
    if all(naming.names) and all(map(all, labels.values())):
        return
    for at in chosen:
        blank = [column for column, cells in labels.items() if not cells[at]]
        yield from (Fault(body[at], "missing", header.names[column], "") for column in blank)
        if not naming.names[at] and not set(blank) & set(naming.columns):
            yield Fault(body[at], "the unit has no name")


def _broken_titles(sheet: RawSheet, header: Header, used: Sequence[int]) -> Iterator[Fault]:
    for title in dict.fromkeys(header.titles[at] for at in used):
        if SURROGATE.search(title):
            yield _broken(sheet.rows[header.at], title)


def _broken_cells(
    body: list[RawRow], kept: Sequence[int], columns: list[list[str]]
) -> Iterator[Fault]:
    for texts in columns:
        if SURROGATE.search("".join(texts)):
            yield from (_broken(body[at], texts[at]) for at in kept if SURROGATE.search(texts[at]))


def _broken(row: RawRow, text: str) -> Fault:
    """Make the fault of a lone surrogate: half a character, which no file or terminal can take."""
    advice = "Mend the text, or decode its source with the right encoding."
    return Fault(row, "not valid text: it holds a lone surrogate", None, text, advice)


def _warn_of_dropped(prepared: PreparedTable, columns: list[int]) -> Iterator[str]:
    """Give a warning for each row that --drop-incomplete left out, with its first fault."""
    sheet, by_line = prepared.sheet, defaultdict(list)
    for fault in prepared.left_out.incomplete:
        by_line[fault.row.line].append(fault)
    if not by_line:
        return
    positions = [at for at, row in enumerate(prepared.left_out.rows) if row.line in by_line]
    rows = [prepared.left_out.rows[at] for at in positions]
    for row, name in zip(rows, _names(prepared, columns, rows, positions), strict=True):
        first, *others = by_line[row.line]
        more = f", and {plural(len(others), 'more problem')} in the row" if others else ""
        yield f"{sheet.label}: left out {name!r}, {first.describe(sheet)}{more}"
