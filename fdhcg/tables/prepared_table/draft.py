"""The table while options prepare it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from fdhcg.model.errors import FdhcgError
from fdhcg.model.read_options import ReadOptions
from fdhcg.tables.faults import Fault, listed, positions_without
from fdhcg.tables.header.columns import Header
from fdhcg.tables.prepared_table.left_out import LeftOutRows
from fdhcg.tables.prepared_table.number_reader import NumberReader
from fdhcg.tables.prepared_table.roles import Roles
from fdhcg.tables.sheet import RawRow, RawSheet

if TYPE_CHECKING:
    from fdhcg.tables.prepared_table.used_cells import Digest


@dataclass(eq=False, repr=False)
class Draft:
    """The rows that remain, which each option changes in its turn. No row's cells are changed.

    A row with a fault stays among the `rows`, since a later option may still leave it out.
    """

    sheet: RawSheet
    header: Header
    options: ReadOptions
    roles: Roles
    reader: NumberReader
    left_out: LeftOutRows
    rows: list[RawRow]
    positions: Sequence[int]  # where each row stood in the long table
    faults: list[Fault]
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    used_cells: "Digest | None" = None

    def keep(self, kept: Sequence[int]) -> None:
        """Keep only the rows at these positions in `rows`, and only their faults."""
        self.rows = [self.rows[at] for at in kept]
        self.positions = [self.positions[at] for at in kept]
        if self.faults:
            lines = {row.line for row in self.rows}
            self.faults = [fault for fault in self.faults if fault.row.line in lines]

    def drop_incomplete(self) -> Sequence[int]:
        """Leave out the rows whose faults --drop-incomplete cures. Give the others' positions."""
        dropped = [fault for fault in self.faults if fault.advice is None]
        if not (dropped and self.options.drop_incomplete):
            return range(len(self.rows))
        lasting = {fault.row.line for fault in self.faults if fault.advice}
        dropped = [fault for fault in dropped if fault.row.line not in lasting]
        if not (kept := positions_without(self.rows, dropped)):
            raise FdhcgError(f"--drop-incomplete leaves no unit.\n{listed(self.sheet, dropped)}")
        self.left_out.add_incomplete(dropped)
        self.keep(kept)
        return kept
