"""How cells read for people, on a terminal or a page."""

import os
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from fdhcg.model.cells import decimal_text, spell
from fdhcg.model.figures import score_cell, significant
from fdhcg.model.findings import Cell, Column, Findings, InFull, Listed
from fdhcg.model.wording import some

TIMES = " × "  # for a page, where the * of a terminal and a CSV file would look crude
_AMOUNT_DIGITS = 4
_MOST_COPIES_IN_FULL = 10**15


def short(cell: Cell) -> str:
    """Write one cell of a column of numbers for a table. A blank is written as a hyphen."""
    if isinstance(cell, (Fraction, Decimal)) and not isinstance(cell, InFull):
        return score_cell(cell)
    return "-" if cell is None else decimal_text(cell)


def are_numbered(portfolios: Sequence[Listed]) -> bool:
    """Tell whether any peer's name starts like a number, so that `spoken` needs `numbered`."""
    names = {name for peers in portfolios for name, _ in peers}
    return any(name[0].isdigit() or name[0] in "+-." for name in names)


def spoken(peers: Listed, *, numbered: bool, times: str = "*") -> str:
    """Write a portfolio for people, as "3*A + 1*B".

    With `numbered` it is written as "177 (3 copies), 851", since 3*177 + 1*851 would read as
    arithmetic.
    """
    if not numbered:
        return " + ".join([f"{_amount(copies, '')}{times}{name}" for name, copies in peers])
    return ", ".join([name + _in_brackets(copies) for name, copies in peers])


def _in_brackets(copies: int | Fraction) -> str:
    if copies == 1:
        return ""
    return f" ({_amount(copies, ',')}{' copies' if copies.denominator == 1 else ''})"


def _amount(copies: int | Fraction, form: str) -> str:
    if copies.denominator == 1 and copies < _MOST_COPIES_IN_FULL:
        return format(copies.numerator, form)
    return significant(Fraction(copies), _AMOUNT_DIGITS)


def displayed(column: Column, times: str = "*") -> list[str]:
    """Return a column's cells as people see them. `times` stands between copies and a name."""
    if column.kind == "number":
        return list(map(short, column.cells))
    if column.kind == "portfolio":
        portfolios: Sequence[Any] = column.cells
        numbered = are_numbered(portfolios)
        return [spoken(peers, numbered=numbered, times=times) for peers in portfolios]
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
