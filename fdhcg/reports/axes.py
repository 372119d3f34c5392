"""A chart's axes: round ticks that cover its values, and where each value is drawn."""

from collections.abc import Iterable, Sequence
from math import ceil, floor, log10
from typing import NamedTuple

_SMALLEST_SPAN = 1e-290
_MOST_LOG_TICKS = 8


class Axis(NamedTuple):
    """An axis with its ticks. `start` and `end` are where the first and the last tick are drawn."""

    ticks: Sequence[float]
    start: float = 0
    end: float = 1
    logarithmic: bool = False

    @classmethod
    def covering(cls, values: Sequence[float], *, whole: bool = False) -> "Axis":
        """Make a linear axis whose round ticks cover the values. With `whole`, all are integers."""
        low, high = min(values), max(values)
        if high - low <= max(abs(high) * 1e-7, _SMALLEST_SPAN):
            margin = abs(high) / 10 if abs(high) > _SMALLEST_SPAN else 1
            low, high = max(low - margin, min(low, 0)), high + margin
        power = 10.0 ** floor(log10((high - low) / 6))
        step = next(power * n for n in (1, 2, 5, 10, 20) if power * n * 6 >= high - low)
        step = max(step, 1.0) if whole else step
        first, last = floor(low / step + 1e-9), ceil(high / step - 1e-9)
        return cls([n * step for n in range(first, max(last, first + 1) + 1)])

    @classmethod
    def of_sizes(cls, values: Sequence[float]) -> "Axis":
        """Make an axis for sizes, which starts at 0 or is logarithmic.

        It is logarithmic if all values are positive and the largest is over 30 times the least.
        """
        low, high = min(values), max(values)
        if not (low > _SMALLEST_SPAN and high > 30 * low):
            return cls.covering([0, high])
        powers = range(floor(log10(low)), ceil(log10(high)) + 1)
        ticks = [n * 10.0**power for power in powers for n in (1, 3)]
        ticks = [t for t in ticks if low / 3.34 < t < high * 3.34]
        if len(ticks) > _MOST_LOG_TICKS:
            stride = ceil(len(powers) / _MOST_LOG_TICKS)
            ticks = [10.0 ** min(p, 308) for p in range(powers[0], powers[-1] + stride, stride)]
        return cls(ticks, logarithmic=True)

    def between(self, start: float, end: float) -> "Axis":
        """Return the same axis, drawn from the coordinate `start` to `end`."""
        return self._replace(start=start, end=end)

    def places(self, values: Iterable[float]) -> list[float]:
        """Return the coordinate at which each value is drawn."""
        first, last = self.ticks[0], self.ticks[-1]
        if self.logarithmic:
            first, last, values = log10(first), log10(last), map(log10, values)
        start, scale = self.start, (self.end - self.start) / (last - first)
        return [start + (value - first) * scale for value in values]

    def at(self, value: float) -> float:
        return self.places([value])[0]

    @property
    def labels(self) -> list[str]:
        """The labels of the ticks, all with the same number of decimals where that is short."""
        step, largest = self.ticks[1] - self.ticks[0], max(map(abs, self.ticks))
        if self.logarithmic or not (step > 0.9e-4 and largest < 1e6):
            return [figure(tick, 9) for tick in self.ticks]
        decimals = max(0, -floor(log10(step) + 1e-6))
        return [f"{tick:,.{decimals}f}".replace("-", "−") for tick in self.ticks]


def figure(value: float, digits: int = 4) -> str:
    """Write a number for a chart, with about `digits` significant digits and M for millions."""
    size = abs(value)
    if 1e6 <= size < 1e9:
        return f"{figure(value / 1e6, digits)}M"
    text = f"{value:,.0f}" if 10 ** (digits - 1) <= size < 1e6 else f"{value:,.{digits}g}"
    return text.replace("-", "−")
