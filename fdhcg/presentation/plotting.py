"""Exact cells as floats for charts, and the few rows that a chart can name."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from heapq import nlargest
from operator import add

from fdhcg.model.figures import to_floats
from fdhcg.model.findings import Cell
from fdhcg.model.packed import Ratios
from fdhcg.model.study import Study
from fdhcg.model.wording import to_float
from fdhcg.presentation.averages import float_mean

MOST_BARS = 10


def floats(cells: Iterable[Cell]) -> list[float | None]:
    """Return the cells as floats, with None for a blank, a word or infinity."""
    if isinstance(cells, Ratios):
        return to_floats(cells)
    return [to_float(cell) if isinstance(cell, (Fraction, Decimal)) else None for cell in cells]


def largest(values: Sequence[float | None]) -> list[int]:
    """Return the places of the largest values above zero, largest first, at most MOST_BARS."""
    positive = {at: value for at, value in enumerate(values) if value and value > 0}
    return nlargest(MOST_BARS, positive, key=positive.__getitem__)


def sizes(study: Study, units: Sequence[int]) -> tuple[str, list[float]]:
    """Return the title of an axis of size, and the size of each of the `units`.

    Inputs that are ratios do not count. One input is itself the size. With several, it is the mean
    of the unit's inputs, each as a share of its mean over `units`, so that the sizes tell nothing
    of any other unit.
    """
    table, totals = study.table, [0.0] * len(units)
    rows = [table.rows[unit] for unit in units]
    inputs = [at for at in range(len(table.inputs)) if at not in study.variables.ratios] or [0]
    for at in inputs:
        column = [float(row[at]) for row in rows]
        column = column if max(column) < 1e300 else [min(each, 1e300) for each in column]
        if len(inputs) == 1:
            return f"size ({table.inputs[at]})", column
        whole = float_mean(column) * len(inputs) or 1
        totals = list(map(add, totals, [each / whole for each in column]))
    average_unit = "average unit" if len(units) == len(table.rows) else "average chosen unit"
    return f"size (inputs; the {average_unit} is 1)", totals
