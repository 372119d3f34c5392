"""The fourth stage: gives the columns their roles, derives columns, and chooses the rows."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback
from fdhcg.model.labels import split_names
from fdhcg.model.read_options import ReadOptions, Wanted
from fdhcg.model.table import Table
from fdhcg.tables import limits
from fdhcg.tables.faults import (
    Fault,
    positions_without,
    refuse_uncalculated,
    refuse_uncalculated_titles,
)
from fdhcg.tables.header.blocks import ragged_rows
from fdhcg.tables.header.columns import Header
from fdhcg.tables.header.finding import refuse_data_as_header, with_loose_marks
from fdhcg.tables.long_table.layouts import LongTable
from fdhcg.tables.prepared_table.draft import Draft
from fdhcg.tables.prepared_table.left_out import LeftOutRows
from fdhcg.tables.prepared_table.likely_roles import undecided_roles
from fdhcg.tables.prepared_table.number_reader import NumberReader
from fdhcg.tables.prepared_table.roles import (
    Roles,
    assign_roles,
    match_columns,
    resolve_spellings,
    wanted_by_name,
)
from fdhcg.tables.prepared_table.unit_names import Namer
from fdhcg.tables.sheet import RawRow, RawSheet, labels_of, pick

if TYPE_CHECKING:
    from fdhcg.tables.prepared_table.formulas import Formulas
    from fdhcg.tables.prepared_table.selection import Fill
    from fdhcg.tables.prepared_table.used_cells import Digest


class PreparedTable(NamedTuple):
    """The result of the fourth stage. The source's cells are still as it had them."""

    sheet: RawSheet
    header: Header
    options: ReadOptions
    wanted: Wanted
    like: Table | None  # the first table, if this is a second one
    roles: Roles
    spellings: dict[str, tuple[str, ...]]  # the columns that each spelling in `wanted` stands for
    rows: list[RawRow]  # the rows that the options have left
    chosen: Sequence[int]  # the positions of the rows whose numbers are to be read
    chosen_rows: list[RawRow]
    faults: list[Fault]  # why the other rows were not chosen
    labels: dict[int, list[str]]  # the columns of groups and periods, with a text for each row
    namer: Namer
    reader: NumberReader
    may_be_peer: list[bool]  # for each row, if --peers-where is given
    left_out: LeftOutRows
    fill: "Fill"  # This gives the rows that were left out any defined cells that name them.
    notes: list[str]
    warnings: list[str]
    used_cells: "Digest | None"


def prepare(
    table: LongTable, wanted: Wanted, feedback: Feedback, like: Table | None = None
) -> PreparedTable:
    """Settle the roles, apply the options that prepare the table, and choose the sound rows.

    A second table takes its roles from the table that it is `like`.
    """
    sheet, header, rows, options = table.sheet, table.header, table.rows, table.options
    if options.average_by and options.sum_by:
        raise FdhcgError("--average-by does not go with --sum-by. Give one of them.")
    wanted = wanted if like is None else wanted_by_name(wanted, like)
    if formulas := _parse_formulas(table, wanted, feedback, like):
        header = formulas.header
        if header.loose:  # The defined columns may have settled the roles.
            header = with_loose_marks(replace(header, loose=frozenset()), sheet, options)
    if like is not None:
        match_columns(sheet, header, like, feedback)
        if not all(map(header.select, options.id)):
            options = replace(options, id=())
    roles = _settle_roles(table, header, options, wanted, formulas)
    spellings = resolve_spellings(sheet, header, roles, wanted)
    if not 0 < len(rows) <= limits.UNITS:
        size = f"more than {limits.UNITS:,} units, the limit" if rows else "a header but no units"
        raise FdhcgError(f"{sheet.label}: the table has {size}.")
    used, variables = roles.in_file(roles.used + roles.consulted), roles.in_file(roles.variables)
    ragged = list(ragged_rows(sheet, table.header, rows, used=used or [0], variables=variables))
    if roles.defined or roles.keys:
        sheet = _placing_by_line(sheet, rows)
    sound = pick(rows, positions_without(rows, ragged))
    reader, everyone = NumberReader(sheet, header, options, roles, sound), range(len(rows))
    draft = Draft(
        sheet,
        header,
        options,
        roles,
        reader,
        LeftOutRows(rows, sheet.source_line),
        rows,
        everyone,
        ragged,
    )
    may_be_peer, fill = _apply_options(draft, wanted, formulas)
    chosen = positions_without(draft.rows, draft.faults)
    is_unchanged = draft.rows is rows and len(chosen) == len(sound)
    return PreparedTable(
        sheet=sheet,
        header=header,
        options=draft.options,
        wanted=wanted,
        like=like,
        roles=draft.roles,
        spellings=spellings,
        rows=draft.rows,
        chosen=chosen,
        chosen_rows=sound if is_unchanged else pick(draft.rows, chosen),
        faults=draft.faults,
        labels={at: labels_of(draft.rows, at) for at in roles.labels},
        namer=Namer(
            sheet, header, draft.roles, draft.rows, draft.positions, is_second=like is not None
        ),
        reader=reader,
        may_be_peer=may_be_peer,
        left_out=draft.left_out,
        fill=fill,
        notes=draft.notes,
        warnings=draft.warnings,
        used_cells=draft.used_cells,
    )


def _parse_formulas(
    table: LongTable, wanted: Wanted, feedback: Feedback, like: Table | None
) -> "Formulas | None":
    options = table.options
    if not (options.define or options.where or options.peers_where is not None):
        return None
    # Most tables need no expressions, and start sooner without them.
    from fdhcg.tables.prepared_table.formulas import Formulas

    needs = None
    if like is not None:
        groups = [wanted.group, *split_names(wanted.group)] if wanted.group else []
        figures = (name for _, name in wanted.figures)
        needs = [*like.variables, *groups, wanted.period or "", *figures, *options.id]
    return Formulas(table.sheet, table.header, options, feedback, needs)


def _apply_options(
    draft: Draft, wanted: Wanted, formulas: "Formulas | None"
) -> tuple[list[bool], "Fill"]:
    """Apply the options in their order. Give the possible peers, and `PreparedTable.fill`.

    The result is that of defining columns first, but they are worked out only for the rows that
    need them.
    """
    calculator = None
    if formulas is not None:
        from fdhcg.tables.prepared_table.calculation import Calculator

        calculator = Calculator(formulas, draft)

    def fill(rows: list[RawRow], columns: Sequence[int]) -> list[RawRow]:
        return calculator.with_defined(rows, columns)[0] if calculator else rows

    if not (calculator or draft.options.exclude or draft.roles.keys):
        return [], fill
    from fdhcg.tables.prepared_table.selection import apply_exclude, apply_where, find_peers

    if calculator:
        apply_where(draft, calculator)
    if draft.options.exclude:
        apply_exclude(draft, fill)
    if calculator:
        faulty = {fault.row.line for fault in draft.faults}
        draft.rows, faults = calculator.with_defined(draft.rows, draft.roles.defined)
        draft.faults += (fault for fault in faults if fault.row.line not in faulty)
        draft.drop_incomplete()  # Rows that go must have no say in how the others are named.
    if calculator or draft.roles.keys:
        from fdhcg.tables.prepared_table.used_cells import digest_of_used_cells

        draft.used_cells = digest_of_used_cells(draft)
    if draft.roles.keys:
        from fdhcg.tables.prepared_table.combining import combine_rows

        combine_rows(draft, wanted, formulas)
    return find_peers(draft, calculator) if calculator else [], fill


def _placing_by_line(sheet: RawSheet, rows: Sequence[RawRow]) -> RawSheet:
    """Let a stacked panel say where a row came from, even if an option has rebuilt the row."""
    if (origin := sheet.origin) is None:
        return sheet
    by_line = {row.line: row for row in rows}
    return replace(sheet, origin=lambda row, column: origin(by_line.get(row.line, row), column))


def _settle_roles(
    table: LongTable,
    header: Header,
    options: ReadOptions,
    wanted: Wanted,
    formulas: "Formulas | None",
) -> Roles:
    """Assign the roles, refusing a table with no input or output, or with an unsound header."""
    sheet = table.sheet
    if not (options.inputs and options.outputs):
        refuse_uncalculated_titles(sheet, header.at)
    refuse_data_as_header(sheet, header, options)
    roles = assign_roles(sheet, header, options, wanted)
    if formulas:
        conditions = [*formulas.where, *filter(None, [formulas.peers_where])]
        tested = [at for condition in conditions for at in condition.columns.values()]
        roles = replace(roles, defined=formulas.sources, tested=tested)
    if not roles.inputs or not roles.outputs:
        refuse_uncalculated(sheet, header.at, range(len(header.titles)))
        raise undecided_roles(sheet, header, roles, options)
    refuse_uncalculated(sheet, header.at, roles.used + roles.consulted)
    return roles
