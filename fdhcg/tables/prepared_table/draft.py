"""The table while options prepare it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from fdhcg.model.read_options import ReadOptions
from fdhcg.tables.faults import Fault
from fdhcg.tables.header.columns import Header
from fdhcg.tables.prepared_table.left_out import LeftOutRows
from fdhcg.tables.prepared_table.number_reader import NumberReader
from fdhcg.tables.prepared_table.roles import Roles
from fdhcg.tables.sheet import RawRow, RawSheet


@dataclass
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
    warnings: list[str] = field(default_factory=list)
    rows_combined: int = 0

    def keep(self, kept: Sequence[int]) -> None:
        """Keep only the rows at these positions in `rows`, and only their faults."""
        self.rows = [self.rows[at] for at in kept]
        self.positions = [self.positions[at] for at in kept]
        if self.faults:
            lines = {row.line for row in self.rows}
            self.faults = [fault for fault in self.faults if fault.row.line in lines]
