"""Finds the few units that look far too good, as a slipped decimal point makes one look.

Such a unit becomes everyone's peer, so it spoils all scores and not just its own.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from heapq import nlargest
from math import inf, sqrt

from fdhcg.model.figures import significant
from fdhcg.tables.checks.cautions import Reading

_FEWEST_UNITS, _MOST_SLIPPED, _SAMPLE_ROWS = 4, 30, 1000
# How far they must lead the next best: in all columns together, and in any one alone.
_LEAD_IN_ALL, _LEAD_IN_ONE = 3, 6
_FEW_UNITS, _LEAD_AMONG_FEW = 10, 5  # a handful says little of what is usual


def slip_warnings(reading: Reading) -> Iterator[str]:
    if len(reading.rows) < _FEWEST_UNITS:
        return
    inputs, outputs = (
        {at: _relative(reading.values[at]) for at in side}
        for side in (reading.roles.inputs, reading.roles.outputs)
    )
    used, made = (list(map(sum, zip(*side.values(), strict=True))) for side in (inputs, outputs))
    names = reading.header.names
    views: list[tuple[Sequence[float], Sequence[float], int, str]] = [
        (made, used, _LEAD_IN_ALL, "output for the input")
    ]
    if len(outputs) > 1:
        views += (
            (ys, used, _LEAD_IN_ONE, f"{names[at]!r} for the input") for at, ys in outputs.items()
        )
    if len(inputs) > 1:
        views += (
            (made, xs, _LEAD_IN_ONE, f"output for the {names[at]!r}") for at, xs in inputs.items()
        )
    for tops, bottoms, least_lead, what in views:
        ratios = [top / bottom if bottom else 0 for top, bottom in zip(tops, bottoms, strict=True)]
        if 5 * ratios.count(0) > len(ratios) and least_lead == _LEAD_IN_ONE:
            continue  # a column that many units do without is a speciality
        if found := _far_ahead(ratios, least_lead):
            rows, lead = found
            yield (
                f"{reading.units(sorted(rows))} {'have' if rows[1:] else 'has'} "
                f"{significant(Decimal(lead), 2)} times as much {what} as any other unit. Others "
                "are scored against that, so check for a slipped decimal point or another unit of "
                "measure."
            )
            return


def _relative(column: Sequence[Decimal]) -> list[float]:
    """Each cell over the column's median, which a slip does not move."""
    cells = list(map(float, column))
    cells = cells if min(cells) >= 0 else [max(cell, 0) for cell in cells]
    usual = _median(cells) or 1
    return [cell / usual for cell in cells]


def _median(values: Sequence[float]) -> float:
    """Of those above zero, roughly."""
    sample = sorted(filter(None, values[:: len(values) // _SAMPLE_ROWS + 1]))
    return sample[len(sample) // 2] if sample else 0


def _far_ahead(ratios: list[float], least_lead: float) -> tuple[list[int], float] | None:
    most = min(_MOST_SLIPPED, (len(ratios) - ratios.count(0)) // 3)
    best, usual = nlargest(most + 1, ratios), _median(ratios)
    if len(ratios) < _FEW_UNITS:
        least_lead = max(least_lead, _LEAD_AMONG_FEW)
    for count in range(most, 0, -1):
        lead = best[count - 1] / best[count]
        # Where the others differ widely, a wide lead is ordinary too.
        if inf > lead >= max(least_lead, sqrt(best[count] / (usual or inf)) * least_lead / 2):
            return [row for row, ratio in enumerate(ratios) if ratio > best[count]], lead
    return None
