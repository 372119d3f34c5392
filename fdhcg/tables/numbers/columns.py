"""The fifth stage: reads the columns of numbers, with a fault for each cell that holds none."""

from decimal import Decimal
from typing import NamedTuple

from fdhcg.tables.faults import Fault
from fdhcg.tables.prepared_table.preparation import PreparedTable


class Numbers(NamedTuple):
    """The result of the fifth stage. Its notes and warnings are told once the table is accepted."""

    prepared: PreparedTable
    columns: dict[int, list[Decimal]]  # with a number for each chosen row
    faults: list[Fault]
    notes: list[str]
    warnings: list[str]


def read_numbers(prepared: PreparedTable) -> Numbers:
    """Read the chosen rows' inputs, outputs and other figures. A bad cell becomes a fault."""
    values, faults = {}, []
    for at in prepared.roles.numbers:
        values[at], found = prepared.reader.read_role(
            prepared.chosen_rows, at, prepared.options.digits
        )
        faults += found
    return Numbers(prepared, values, faults, *prepared.reader.finish())
