"""verify --replay: draws a report's estimates again from its seed, and compares them."""

from collections.abc import Iterator, Sequence
from itertools import islice, zip_longest
from math import isclose
from pathlib import Path
from typing import Any

from fdhcg.analyses.estimates.estimation import joined_sheets
from fdhcg.analyses.inquiry import Inquiry
from fdhcg.certificates.stored_tables import read_csv
from fdhcg.commands.estimating.resampling import estimate
from fdhcg.commands.verify.report_files import MOST_FAILURES
from fdhcg.model.cells import spell, unguard
from fdhcg.model.feedback import Feedback
from fdhcg.model.findings import Column, Sheet
from fdhcg.model.option_numbers import is_number
from fdhcg.model.request import Resources

TOLERANCE = 1e-6  # relative
_NOISE = 1e-12  # Less than this share of a column's largest figure may be rounding alone.


def replay(
    folder: Path, inquiry: Inquiry, found: Sequence[Any], resources: Resources, feedback: Feedback
) -> Iterator[str]:
    """Yield each difference in the report's estimates. `found` are the lead's verified results."""
    assert inquiry.estimating
    estimates = estimate(inquiry.lead, found, inquiry.estimating, resources, feedback)
    for sheet in joined_sheets(estimates):
        path = folder / f"{sheet.name}.csv"
        yield from (
            f"{path.name}, {each}" for each in islice(_differences(path, sheet), MOST_FAILURES)
        )


def _differences(path: Path, sheet: Sheet) -> Iterator[str]:
    rows = ([unguard(cell) for cell in row] for row in read_csv(path))
    names = [column.name for column in sheet.columns]
    if next(rows) != names:
        yield f"line 1: its columns are not {', '.join(names):.400}"
        return
    drawn = zip(*map(spell, sheet.columns), strict=True)
    noises = list(map(_noise, sheet.columns))
    for line, (row, again) in enumerate(zip_longest(rows, drawn), 2):
        if row is None or again is None:
            yield f"line {line}: a row is {'missing' if row is None else 'one too many'}"
            return
        for name, given, text, noise in zip(names, row, again, noises, strict=True):
            if given != text and not _is_close(given, text, noise):
                yield (
                    f"line {line}, {again[0]!r:.200}: {name:.200} is {given!r:.200}, but the "
                    f"replay gives {text!r:.200}"
                )


def _noise(column: Column) -> float | None:
    """The difference that never counts in a column of numbers. Any other column has None."""
    if column.kind != "number":
        return None
    return _NOISE * max((abs(float(text)) for text in spell(column) if text), default=0)


def _is_close(given: str, text: str, noise: float | None) -> bool:
    if noise is None or not (is_number(given) and is_number(text)):
        return False
    return isclose(float(given), float(text), rel_tol=TOLERANCE, abs_tol=noise)
