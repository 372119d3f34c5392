"""Finds the inputs and outputs that are rates, shares or scores, which copies do not add up."""

import re
from collections.abc import Iterator
from decimal import Decimal
from math import inf, log, sqrt

from fdhcg.model.feedback import Feedback
from fdhcg.model.read_options import Wanted
from fdhcg.tables.checks.units import Units
from fdhcg.tables.notation.vocabulary import suggests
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


def ratio_warnings(units: Units, wanted: Wanted, feedback: Feedback) -> Iterator[str]:
    """Warn of each variable that looks like a ratio, but is not declared with --ratio."""
    if wanted.hull == "fdh":  # where nothing is added up
        return
    harm = "copies add them: two units at 45% would beat one at 88%"
    if wanted.hull != "frh":
        harm = "a mix treats them as amounts, whatever the size of its units"
    stride, variables = -(-len(units.rows) // _SAMPLE_ROWS), units.roles.variables
    logs = {at: [_log(x) for x in units.values[at][::stride]] for at in variables}
    sums = [sum(filter(None, row)) for row in zip(*logs.values(), strict=True)]
    declared, suspects = _named_by(units, wanted, "--ratio"), {}
    for at in (each for each in variables if each not in declared):
        if len(set(logs[at])) < min(2, len(sums)):
            continue  # a column of ones counts the copies, on purpose
        points = [(s - own, own) for s, own in zip(sums, logs[at], strict=True) if own is not None]
        growth = _growth([(size / (len(variables) - 1), own) for size, own in points])
        if evidence := _evidence(units, at, growth):
            suspects[at] = evidence
    for at, evidence in suspects.items():
        advice = "use the amount behind it"
        if feedback.takes_ratios():
            advice = _advice(units, wanted, at, {*declared, *suspects}) or advice
        yield (
            f"{units.header.names[at]!r} looks like a rate, share or average, or a score, "
            f"{evidence}. Those do not add up, but {harm}. If it is one, {advice}."
        )


def _named_by(units: Units, wanted: Wanted, *flags: str) -> set[int]:
    names = (name for flag, name in wanted.variables if flag in flags)
    return {at for name in names for at in units.header.select(name)}


def _advice(units: Units, wanted: Wanted, column: int, ratios: set[int]) -> str | None:
    """Say how to declare the column beside the other `ratios`. None if that would be refused."""
    roles = units.roles
    if column in _named_by(units, wanted, "--weights", "--prices", "--direction"):
        return None
    fixed = _named_by(units, wanted, "--fixed")
    fixed |= {at for at in roles.variables if (mark := units.header.marks[at]) and mark.fixed}
    is_input = column in roles.inputs
    side = set(roles.inputs if is_input else roles.outputs if column in roles.outputs else ())
    amounts = [units.values[at] for at in roles.inputs if at not in ratios]
    adds_up = not is_input or all(map(any, zip(*amounts, strict=True)))
    how = "add it to those of --ratio" if _named_by(units, wanted, "--ratio") else None
    if not side or (side - ratios - fixed and adds_up):
        return f"{how or 'name it with --ratio'}, or use the amount behind it"
    if wanted.period is not None:  # the Malmquist index adds units up on every hull
        return None
    return "use the amount behind it, or score on --hull fdh, which adds nothing up"


def _evidence(units: Units, at: int, growth: tuple[float, float] | None) -> str | None:
    """Say why a column looks like a ratio, given bounds on its `growth`. Otherwise None."""
    title = _PER_TIME.sub("", units.header.names[at])
    least, most = growth or (-inf, inf)
    cells = sorted(units.values[at][:_SAMPLE_ROWS])
    whole = all(cell == cell.to_integral_value() for cell in cells)
    # Large whole numbers that keep pace with size are a count, as of "flat rate parcels".
    counts = whole and cells[-1] > 100 and least >= _GROWING
    if "%" in half_width(title) or "‰" in title or (suggests(title, "ratio") and not counts):
        return "by its title"
    if any(str(cell).endswith("%") for cell in column_of(units.rows[:50], at)):
        return "by its % signs"
    if least < _GROWING and (suggests(title, "perhaps a ratio") or _PER_SOMETHING.search(title)):
        return "by its title"
    if whole and suggests(title, "count"):
        return None
    if least < _GROWING and cells[-1] <= 100 and suggests(title, "perhaps a scale"):
        return "by its title"
    # An amount can be unrelated to size too, but then it is neither steady nor out of a hundred.
    if most < _FLAT and (
        cells[-1] <= 100 or cells[-1 - len(cells) // 10] <= 3 * cells[len(cells) // 10]
    ):
        return "since it does not grow with the units' size"
    return None


def _log(number: Decimal) -> float | None:
    return log(number) if number > 0 else None


def _growth(points: list[tuple[float, float]]) -> tuple[float, float] | None:
    """Bound the slope of a column on size, by three standard errors. None if it cannot be told."""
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
