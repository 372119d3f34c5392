"""Tells the results of formulas from the zeros that stand in for them.

A program that cannot calculate stores no result for a formula, or stores 0.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

from fdhcg.tables.sheet import SheetDetails


class Calculation(Enum):
    """What a workbook tells of whether its formulas were calculated."""

    DONE = auto()  # Excel saved it
    PASSED_ON = auto()  # LibreOffice or the like saved it, which may keep the results that it finds
    UNKNOWN = auto()
    PUT_OFF = auto()  # it asks to be calculated on loading


class Formula(NamedTuple):
    """The place of a formula, and its stored result if it has one."""

    line: int
    column: int
    result: float | str | None


def with_formulas(
    details: SheetDetails, formulas: Iterable[Formula], calculation: Calculation
) -> SheetDetails:
    """Add to a sheet's details the formulas with no result, and the columns of doubtful zeros."""
    columns = defaultdict(list)
    for formula in formulas:
        columns[formula.column].append(formula)
    blank = {at for at, found in columns.items() if not any(each.result for each in found)}
    refused = blank if calculation is Calculation.PUT_OFF else set()
    # One result proves nothing: LibreOffice always works out a cell such as =TODAY().
    worked = any(sum(bool(each.result) for each in found) > 1 for found in columns.values())
    doubted = calculation in (Calculation.UNKNOWN, Calculation.PUT_OFF) or (
        calculation is Calculation.PASSED_ON and not worked
    )
    return replace(
        details,
        uncalculated=[
            (line, column)
            for found in columns.values()
            for line, column, result in found
            if result is None or column in refused
        ],
        zero_formulas={
            at for at in blank if doubted and any(each.result == 0 for each in columns[at])
        },
    )
