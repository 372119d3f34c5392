"""The geometry of the charts. The templates draw it."""

from collections.abc import Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from math import ceil, floor, log10

Point = tuple[float, float]

WIDTH, HEIGHT = 560, 320
LEFT, RIGHT, TOP, BOTTOM = 64, 544, 16, 272

_MOST_STEPS = 1500
_MOST_SUMS = 300_000


@dataclass(frozen=True)
class Axis:
    title: str
    ticks: list[float]
    start: int
    end: int

    @classmethod
    def covering(
        cls, title: str, low: float, high: float, *, vertical: bool, whole: bool = False
    ) -> "Axis":
        span = (high - low) or abs(high) or 1.0
        power = 10.0 ** floor(log10(span / 6))
        step = next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor * 6 >= span)
        step = max(step, 1.0) if whole else step
        first = floor(low / step)
        ticks = [n * step for n in range(first, max(ceil(high / step - 1e-9), first + 1) + 1)]
        return cls(title, ticks, *((BOTTOM, TOP) if vertical else (LEFT, RIGHT)))

    def at(self, value: float) -> float:
        share = (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        return round(self.start + min(max(share, -100), 100) * (self.end - self.start), 1)


@dataclass(frozen=True)
class Plot:
    x: Axis
    y: Axis

    def path(self, points: Sequence[Point]) -> str:
        return " ".join(f"{self.x.at(x)},{self.y.at(y)}" for x, y in points)


def histogram(efficiencies: Sequence[float]) -> tuple[Plot, list[tuple[float, float, int]]]:
    """Bars (from, to, units) a twentieth wide. The last, past 1, holds the efficient units."""
    counts = [0] * 21
    for value in efficiencies:
        counts[20 if value >= 1 else min(int(value * 20 + 1e-9), 19)] += 1
    x = Axis("efficiency (1 = efficient)", [0, 0.2, 0.4, 0.6, 0.8, 1], LEFT, RIGHT - 24)
    y = Axis.covering("units", 0, max(*counts, 1), vertical=True, whole=True)
    return Plot(x, y), [(n / 20, (n + 1) / 20, count) for n, count in enumerate(counts) if count]


def undominated(points: Sequence[Point]) -> list[Point]:
    """The corners of the FDH: each makes more than any unit with no more input."""
    corners: list[Point] = []
    for x, y in sorted(points, key=lambda point: (point[0], -point[1])):
        if y > (corners[-1][1] if corners else 0):
            corners.append((x, y))
    return corners


def replicated(corners: Sequence[Point], reach: float) -> list[Point] | None:
    """The corners of the FRH up to an input of `reach`; None if there are too many to draw."""
    found: list[Point] = []
    parts: list[Point] = []
    sums = [(x, -y, True) for x, y in corners]
    for _ in range(_MOST_SUMS):
        if not sums or sums[0][0] > reach:
            return found
        x, minus_y, single = heappop(sums)
        if -minus_y > (found[-1][1] if found else 0) * (1 + 1e-12):
            found.append((x, -minus_y))
            if single:
                parts.append(found[-1])
            # Every corner is a smaller corner plus one unit that is itself a corner.
            for other_x, other_y in found if single else parts:
                if x + other_x <= reach:
                    heappush(sums, (x + other_x, minus_y - other_y, False))
            if len(found) > _MOST_STEPS:
                break
    return None


def stairs(corners: Sequence[Point], reach: float) -> list[Point]:
    path, height = [(0.0, 0.0)], 0.0
    for x, y in corners:
        path += (x, height), (x, y)
        height = y
    return [*path, (reach, height)]
