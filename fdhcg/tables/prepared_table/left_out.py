"""Records which rows of the long table the options leave out, and why."""

import re
from array import array
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import compress

from fdhcg.model.table import LeftOut
from fdhcg.tables.faults import Fault
from fdhcg.tables.header.blocks import Block
from fdhcg.tables.notation.marks import bare_name
from fdhcg.tables.sheet import RawRow

SURROGATE = re.compile("[\ud800-\udfff]")
_FLAGS = "--where", "--exclude", "--drop-incomplete"


class LeftOutRows:
    """The reasons for which some of these `rows` are left out. Equal reasons share one string."""

    def __init__(self, rows: Sequence[RawRow], source_line: Callable[[RawRow], int]) -> None:
        self.rows, self._source_line = rows, source_line
        self._reasons: list[str] = []  # Once a row has gone, there is one for each, mostly empty.
        self._counts: Counter[str] = Counter()
        self._unstacked: list[RawRow] = []
        self.incomplete: list[Fault] = []  # the faults for which --drop-incomplete left rows out
        self.combined: dict[int, list[int]] = {}  # the rows of each combined unit, by its line

    def add(self, positions: Iterable[int], flag: str, reason: str) -> None:
        """Record that the option `flag` leaves out these rows. A row keeps its first reason."""
        reasons = self._reasons = self._reasons or [""] * len(self.rows)
        new = [at for at in positions if not reasons[at]]
        for at in new:
            reasons[at] = reason
        self._counts[flag] += len(new)

    def add_incomplete(self, faults: Sequence[Fault]) -> None:
        """Record the rows that --drop-incomplete leaves out, each for its first fault."""
        self.incomplete += faults
        first = {fault.row.line: fault for fault in reversed(faults)}
        by_reason: dict[str, list[int]] = {}
        for at, row in enumerate(self.rows) if first else ():
            if fault := first.get(row.line):
                by_reason.setdefault(reason_of(fault), []).extend(self.combined.get(row.line, [at]))
        for reason, positions in by_reason.items():
            self.add(positions, "--drop-incomplete", reason)

    def add_unstacked(self, blocks: Iterable[Block]) -> None:
        """Record the ragged rows that --drop-incomplete left out before a panel was stacked."""
        for block in blocks:
            if len(below := block.sheet.rows[block.header.at + 1 :]) > len(block.rows):
                lines = {row.line for row in block.rows}
                self._unstacked += (row for row in below if row.line not in lines)
        self._counts["--drop-incomplete"] += len(self._unstacked)

    def listing(self, name: Callable[[list[RawRow], Iterable[int]], list[str]]) -> LeftOut:
        """List the rows in their order. `name` names some rows, given them and their positions."""
        rows = list(compress(self.rows, self._reasons))
        if not rows and not self._unstacked:
            return LeftOut()
        names = name(rows, compress(range(len(self.rows)), self._reasons))
        reasons = list(filter(None, self._reasons))
        lines = array("q", map(self._source_line, rows))
        for row in self._unstacked:
            lines.append(row.line)
            names.append(str(row.cells[0]))
            reasons.append("incomplete: the row has too few or too many cells")
        if SURROGATE.search("".join(names)):
            names = [SURROGATE.sub("\ufffd", each) for each in names]
        return LeftOut(
            names,
            lines,
            reasons,
            tuple((flag, self._counts[flag]) for flag in _FLAGS if self._counts[flag]),
        )


def reason_of(fault: Fault) -> str:
    """Say why --drop-incomplete leaves a row out, as in "incomplete: staff is missing"."""
    subject = f"{bare_name(fault.column)} is " if fault.column and fault.value is not None else ""
    return f"incomplete: {subject}{fault.what}"
