"""The fourth stage: gives the columns their roles, and chooses the rows that are to be read."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback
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
from fdhcg.tables.header.finding import refuse_data_as_header
from fdhcg.tables.long_table.layouts import LongTable
from fdhcg.tables.prepared_table.likely_roles import undecided_roles
from fdhcg.tables.prepared_table.roles import (
    Roles,
    assign_roles,
    match_columns,
    resolve_spellings,
    wanted_by_name,
)
from fdhcg.tables.prepared_table.unit_names import Namer
from fdhcg.tables.sheet import RawRow, RawSheet, labels_of


class PreparedTable(NamedTuple):
    """The result of the fourth stage. Its cells are still as the source had them."""

    sheet: RawSheet
    header: Header
    options: ReadOptions
    wanted: Wanted
    like: Table | None  # the first table, if this is a second one
    roles: Roles
    spellings: dict[str, tuple[str, ...]]  # the columns that each spelling in `wanted` stands for
    rows: list[RawRow]  # all rows of the long table
    chosen: Sequence[int]  # the positions of the rows whose numbers are to be read
    faults: list[Fault]  # why the other rows were not chosen
    labels: dict[int, list[str]]  # the columns of groups and periods, with a text for each row
    namer: Namer


def prepare(
    table: LongTable, wanted: Wanted, feedback: Feedback, like: Table | None = None
) -> PreparedTable:
    """Settle the roles, and choose the rows whose cells stand in their proper columns.

    A second table takes its roles from the table that it is `like`.
    """
    sheet, header, rows, options = table
    if like is not None:
        match_columns(sheet, header, like, feedback)
        wanted = wanted_by_name(wanted, like)
        if not all(map(header.select, options.id)):
            options = replace(options, id=())
    roles = _settle_roles(sheet, header, options, wanted)
    spellings = resolve_spellings(sheet, header, roles, wanted)
    if not 0 < len(rows) <= limits.UNITS:
        size = f"more than {limits.UNITS:,} units, the limit" if rows else "a header but no units"
        raise FdhcgError(f"{sheet.label}: the table has {size}.")
    ragged = list(ragged_rows(sheet, header, rows, used=roles.used, variables=roles.variables))
    return PreparedTable(
        sheet=sheet,
        header=header,
        options=options,
        wanted=wanted,
        like=like,
        roles=roles,
        spellings=spellings,
        rows=rows,
        chosen=positions_without(rows, ragged),
        faults=ragged,
        labels={at: labels_of(rows, at) for at in roles.labels},
        namer=Namer(sheet, header, roles, rows),
    )


def _settle_roles(sheet: RawSheet, header: Header, options: ReadOptions, wanted: Wanted) -> Roles:
    """Assign the roles, refusing a table with no input or output, or with an unsound header."""
    if not (options.inputs and options.outputs):
        refuse_uncalculated_titles(sheet, header.at)
    refuse_data_as_header(sheet, header, options)
    roles = assign_roles(sheet, header, options, wanted)
    if not roles.inputs or not roles.outputs:
        refuse_uncalculated(sheet, header.at, range(len(header.titles)))
        raise undecided_roles(sheet, header, roles, options)
    refuse_uncalculated(sheet, header.at, roles.used)
    return roles
