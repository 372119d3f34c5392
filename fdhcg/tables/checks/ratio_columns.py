"""Finds the inputs and outputs that are rates, shares or averages, which copies do not add up."""

import re
from collections.abc import Iterator
from decimal import Decimal
from math import inf, log, sqrt

from fdhcg.model.read_options import Wanted
from fdhcg.tables.checks.cautions import Reading
from fdhcg.tables.roles.vocabulary import suggests
from fdhcg.tables.sheet import column_of, half_width

_SAMPLE_ROWS, _FEWEST_ROWS = 400, 5
# The growth of a column with size, as a slope between logarithms. An amount has about 1.
_FLAT, _GROWING = 0.2, 0.6
_LEAST_SPREAD = 0.35  # of the logarithm of size: among units of one size nothing can be told
_PER_SOMETHING = re.compile(r"[^\W\d]\s*/\s*[^\W\d]")
_PER_TIME = re.compile(
    r"(per|por|par|pro|/)[ _]*(y(ea)?r?|a|annum|an|a[ñn]o|jahr|month|mes|mois|monat|week|day|d)\b",
    re.IGNORECASE,
)


def ratio_warnings(reading: Reading, wanted: Wanted) -> Iterator[str]:
    if wanted.hull == "fdh":  # where nothing is added up
        return
    harm = "copies add them: two units at 45% would beat one at 88%"
    if wanted.hull != "frh":
        harm = "a mix treats them as amounts, whatever the size of its units"
    stride, variables = -(-len(reading.rows) // _SAMPLE_ROWS), reading.roles.variables
    logs = {at: [_log(x) for x in reading.values[at][::stride]] for at in variables}
    sums = [sum(filter(None, row)) for row in zip(*logs.values(), strict=True)]
    declared = [reading.header.select(n) for flag, n in wanted.variables if flag == "--ratio"]
    for at in sorted(set(variables).difference(*declared), key=variables.index):
        if len(set(logs[at])) < min(2, len(sums)):
            continue  # a column of ones counts the copies, on purpose
        points = [(s - own, own) for s, own in zip(sums, logs[at], strict=True) if own is not None]
        growth = _growth([(size / (len(variables) - 1), own) for size, own in points])
        if evidence := _evidence(reading, at, growth):
            yield (
                f"{reading.header.names[at]!r} looks like a rate, share or average, {evidence}. "
                f"Those do not add up, but {harm}. If it is one, name it with --ratio, or use the "
                "amount behind it."
            )


def _evidence(reading: Reading, at: int, growth: tuple[float, float] | None) -> str | None:
    title = _PER_TIME.sub("", reading.header.names[at])
    if "%" in half_width(title) or "‰" in title or suggests(title, "ratio"):
        return "by its title"
    if any(str(cell).endswith("%") for cell in column_of(reading.rows[:50], at)):
        return "by its % signs"
    least, most = growth or (-inf, inf)
    if least < _GROWING and (suggests(title, "perhaps a ratio") or _PER_SOMETHING.search(title)):
        return "by its title"
    # An amount can be unrelated to size too, but then it is neither steady nor out of a hundred.
    cells = sorted(reading.values[at][:_SAMPLE_ROWS]) if most < _FLAT else []
    if cells and (cells[-1] <= 100 or cells[-1 - len(cells) // 10] <= 3 * cells[len(cells) // 10]):
        return "since it does not grow with the units' size"
    return None


def _log(number: Decimal) -> float | None:
    return log(number) if number > 0 else None


def _growth(points: list[tuple[float, float]]) -> tuple[float, float] | None:
    """The slope of a column on size, less and plus three standard errors."""
    if (count := len(points)) < _FEWEST_ROWS:
        return None
    x_mean, y_mean = (sum(each) / count for each in zip(*points, strict=True))
    spread = sum((x - x_mean) ** 2 for x, _ in points)
    if spread < count * _LEAST_SPREAD**2:
        return None
    slope = sum((x - x_mean) * (y - y_mean) for x, y in points) / spread
    unexplained = sum((y - y_mean - slope * (x - x_mean)) ** 2 for x, y in points)
    margin = 3 * sqrt(unexplained / (count - 2) / spread)
    return slope - margin, slope + margin
