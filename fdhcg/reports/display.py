"""How cells read for people, on a terminal or a page."""

import os
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from fdhcg.model.cells import decimal_text, spell
from fdhcg.model.figures import all_significant, score_cell, score_cells, significant
from fdhcg.model.findings import Cell, Column, Findings, InFull, Listed
from fdhcg.model.packed import PeerList, Ratios, joined_in_runs, peer_names
from fdhcg.model.wording import some

TIMES = " × "  # for a page, where the * of a terminal and a CSV file would look crude
_AMOUNT_DIGITS = 4
_MOST_COPIES_IN_FULL = 10**15

_Copies = int | Fraction | str  # Text is a fraction that has been rounded already.


def short(cell: Cell) -> str:
    """Write one cell of a column of numbers for a table. A blank is written as a hyphen."""
    if isinstance(cell, (Fraction, Decimal)) and not isinstance(cell, InFull):
        return score_cell(cell)
    return "-" if cell is None else decimal_text(cell)


def are_numbered(portfolios: Sequence[Listed]) -> bool:
    """Tell whether any peer's name starts like a number, so that `spoken` needs `numbered`."""
    names = set(peer_names(portfolios))
    return any(name[0].isdigit() or name[0] in "+-." for name in names)


def spoken(portfolios: Sequence[Listed], *, numbered: bool, times: str = "*") -> list[str]:
    """Write each portfolio for people, as "3*A + 1*B".

    With `numbered` it is written as "177 (3 copies), 851", since 3*177 + 1*851 would read as
    arithmetic.
    """
    counts, names, copies = PeerList.of(portfolios)
    if isinstance(copies, Ratios):
        shorts = zip(*copies.lists, all_significant(copies, _AMOUNT_DIGITS), strict=True)
        copies = [short if top % bottom else top // bottom for top, bottom, short in shorts]
    peers = zip(names, copies, strict=True)
    if numbered:
        return joined_in_runs([name + _in_brackets(each) for name, each in peers], counts, ", ")
    return joined_in_runs(
        [f"{_amount(each, '')}{times}{name}" for name, each in peers], counts, " + "
    )


def _in_brackets(copies: _Copies) -> str:
    if copies == 1:
        return ""
    is_whole = not isinstance(copies, str) and copies.denominator == 1
    return f" ({_amount(copies, ',')}{' copies' if is_whole else ''})"


def _amount(copies: _Copies, form: str) -> str:
    if isinstance(copies, str):
        return copies
    if copies.denominator == 1 and copies < _MOST_COPIES_IN_FULL:
        return format(copies.numerator, form)
    return significant(Fraction(copies), _AMOUNT_DIGITS)


def displayed(column: Column, times: str = "*") -> list[str]:
    """Return a column's cells as people see them. `times` stands between copies and a name."""
    cells: Sequence[Any] = column.cells
    if column.kind == "number":
        return score_cells(cells, "-") if isinstance(cells, Ratios) else list(map(short, cells))
    if column.kind == "portfolio":
        return spoken(cells, numbered=are_numbered(cells), times=times)
    return [text or "-" for text in spell(column)]


def source_label(source: object) -> str:
    """Return a short name for where the data came from: files, standard input or a DataFrame."""
    if isinstance(source, list | tuple):
        return some(list(map(source_label, source)), 3)
    if not isinstance(source, str | os.PathLike):
        return "DataFrame"
    return "standard input" if source == "-" else Path(source).name


def study_facts(findings: Findings) -> list[tuple[str, str]]:
    """Return (heading, text) pairs that name the study's variables and its model."""
    table = findings.study.table
    facts = {
        "Inputs": table.inputs,
        "Outputs": table.outputs,
        "Bad outputs": table.bads,
        "Model": [findings.model],
    }
    return [(heading, ", ".join(parts)) for heading, parts in facts.items() if parts]
