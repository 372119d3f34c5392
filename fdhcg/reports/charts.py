"""Draws each kind of chart as SVG."""

from collections import Counter
from collections.abc import Sequence
from functools import singledispatch
from itertools import groupby
from math import ceil, floor, log10
from typing import Any

from fdhcg.model.drawing import (
    Bars,
    Chart,
    Dots,
    Histogram,
    Interval,
    Intervals,
    Scatter,
    Tone,
    Trend,
)
from fdhcg.model.findings import portfolios
from fdhcg.reports.axes import Axis, figure
from fdhcg.reports.canvas import (
    COLOURS,
    FAINT,
    INK,
    RIGHT,
    WIDTH,
    Canvas,
    fitted,
    picture,
    text_width,
    wrapped,
)
from fdhcg.reports.display import TIMES, displayed
from fdhcg.reports.markup import Markup, safe, tag

# Lines differ in more than colour, for print.
_DASHES: dict[Tone, str] = {"main": "none", "good": "9 3", "contrast": "5 4", "muted": "2 3"}
_MOST_NAMED_DOTS, _MOST_HINTED_DOTS = 25, 1000
_MOST_SPANS = 300
_MOST_VALUED_BARS = 36


def drawn(chart: Chart) -> Canvas:
    """Draw a chart, and return the canvas, whose `svg` method gives the image."""
    canvas = Canvas(chart.title)
    _draw(chart, canvas)
    return canvas


def stacked(charts: Sequence[Chart]) -> Markup:
    """Draw several charts as one SVG image, each under its title and its note."""
    parts: list[Markup] = []
    y = 0
    for chart in charts:
        y += 6
        for line in wrapped(chart.title, WIDTH / 1.3):
            y += 18
            parts.append(tag("text", line, x=2, y=y, font_size=14, font_weight="bold", fill=INK))
        for line in wrapped(chart.note, WIDTH):
            y += 16
            parts.append(tag("text", line, x=2, y=y, fill=FAINT))
        canvas = drawn(chart)
        parts.append(canvas.svg(y=y + 10))
        y += 10 + canvas.height
    return picture(charts[0].title if charts else "", max(y, 1), parts)


@singledispatch
def _draw(chart: Any, canvas: Canvas) -> None:
    raise NotImplementedError(type(chart))


@_draw.register
def _histogram(chart: Histogram, canvas: Canvas) -> None:
    x = Axis.covering([*chart.values, *chart.covering])
    bins = (len(x.ticks) - 1) * (4 if len(chart.values) > 30 else 2)
    places = x.between(0, bins).places(chart.values)
    counts = Counter(min(int(place + 1e-9), bins - 1) for place in places)
    name, apart = chart.apart or ("", 0)
    y = Axis.covering([0, 1, apart, *counts.values()], whole=True)
    left, y = canvas.upright(y, chart.axes)
    room, leads = 62 * bool(name), chart.apart_first
    x = x.between(left + room * leads, RIGHT - room * (not leads))
    width, step = (x.end - x.start) / bins, (x.ticks[-1] - x.ticks[0]) / bins

    def bar(start: float, width: float, count: int, tone: Tone, hint: str) -> None:
        top, hinted = y.at(count), tag("title", f"{hint}: {count:,}")
        canvas.add(
            "rect", hinted, x=start, y=top, width=width, height=y.start - top, fill=COLOURS[tone]
        )

    for at, count in sorted(counts.items()):
        low, high = (figure(round(x.ticks[0] / step + n) * step) for n in (at, at + 1))
        bar(x.start + at * width + 0.5, width - 1, count, "main", f"{low} to {high}")
    canvas.foot(x.labels, x.places(x.ticks))
    if name:
        middle = left + 18 if leads else RIGHT - 12
        bar(middle - 12, 24, apart, "good", name)
        canvas.text(name, middle, canvas.bottom + 17)


@_draw.register
def _bars(chart: Bars, canvas: Canvas) -> None:
    canvas.legend([(each.name, each.tone, None) for each in chart.series])
    rows = list(zip(*(each.values for each in chart.series), strict=True))
    ends = [[value for value in row if value is not None] for row in rows]
    ends = [[sum(row)] for row in ends] if chart.stacked else ends
    values, lanes = [end for row in ends for end in row], 1 if chart.stacked else len(chart.series)
    axis = Axis.covering([0, *values], whole=all(isinstance(each, int) for each in values))
    valued = len(values) <= _MOST_VALUED_BARS
    x, middles, pitch = canvas.sideways(axis, chart.axis, chart.labels, 8 + 12 * lanes, 30 * valued)
    thickness, zero = min(max(pitch - 8, 0.7 * pitch) / lanes, 20), x.at(0)
    for label, row, middle in zip(chart.labels, rows, middles, strict=True):
        start: float = 0
        for lane, (series, value) in enumerate(zip(chart.series, row, strict=True)):
            if value is None:
                continue
            y = middle + thickness * (lane % lanes - lanes / 2)
            left, right = sorted(x.places([start, start + value]))
            hint, fill = f"{label}, {series.name}: {figure(value)}", COLOURS[series.tone]
            size = {"width": right - left, "height": 0.92 * thickness}
            canvas.add("rect", tag("title", hint), x=left, y=y, fill=fill, **size)
            is_last = all(later is None for later in row[lane + 1 :])
            if valued and (is_last or not chart.stacked):
                canvas.text(
                    _rounded(start + value, max(map(abs, values))),
                    right + 4,
                    y + thickness / 2 + 4,
                    "start",
                )
            start += value * chart.stacked
    canvas.line(zero, canvas.top, zero, canvas.bottom, FAINT)


def _rounded(value: float, largest: float) -> str:
    """Write a value with the decimals that give the largest value of its chart three digits."""
    if isinstance(value, int) or not 0.01 <= largest < 100:
        return figure(value, 3)
    return f"{value:z.{2 - floor(log10(largest))}f}".replace("-", "−")


@_draw.register
def _trend(chart: Trend, canvas: Canvas) -> None:
    canvas.legend([(each.name, each.tone, _DASHES[each.tone]) for each in chart.series])
    values = [value for each in chart.series for value in each.values if value is not None]
    left, y = canvas.upright(Axis.covering([chart.level, *values]), chart.axes)
    count = len(chart.labels)
    xs = Axis([0, count - 1], left + 20, RIGHT - 20).places(range(count))
    canvas.foot(chart.labels, xs)
    canvas.line(left, y.at(chart.level), RIGHT, y.at(chart.level), FAINT)
    for series in reversed(chart.series):
        marks = zip(xs, series.values, chart.labels, strict=True)
        for _, run in groupby(marks, key=lambda mark: mark[1] is None):
            known = [(x, value, label) for x, value, label in run if value is not None]
            _polyline(canvas, [(x, y.at(value)) for x, value, _ in known], series.tone)
            for x, value, label in known if count <= 60 else ():
                hint = tag("title", f"{label}, {series.name}: {figure(value)}")
                canvas.add("circle", hint, cx=x, cy=y.at(value), r=3, fill=COLOURS[series.tone])


def _polyline(canvas: Canvas, points: Sequence[tuple[float, float]], tone: Tone) -> None:
    if len(points) > 1:
        canvas.add(
            "polyline",
            points=" ".join(f"{x:.1f},{y:.1f}" for x, y in points),
            fill="none",
            stroke=COLOURS[tone],
            stroke_width=2.5 if tone == "main" else 1.6,
            stroke_dasharray=_DASHES[tone],
        )


@_draw.register
def _scatter(chart: Scatter, canvas: Canvas) -> None:
    dots = [each for each in chart.dots if each.points]
    canvas.legend(
        [
            *((each.name, each.tone, _DASHES[each.tone]) for each in chart.lines),
            *((each.name, each.tone, None) for each in dots),
        ]
    )
    points = [point for each in dots for point in each.points]
    count = len(points)
    points += (point for line in chart.lines for point in line.points)
    xs, ys = zip(*points, *filter(None, [chart.covering]), strict=True)
    left, y = canvas.upright(Axis.covering(ys), chart.axes)
    x = (Axis.of_sizes(xs) if chart.is_size else Axis.covering(xs)).between(left + 10, RIGHT - 6)
    canvas.foot(x.labels, x.places(x.ticks))
    if chart.covering:
        across, up = x.at(chart.covering[0]), y.at(chart.covering[1])
        canvas.line(left, up, RIGHT, up, FAINT)
        canvas.line(across, canvas.top, across, canvas.bottom, FAINT)

    def placed(points: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
        xs, ys = zip(*points, strict=True)
        return list(zip(x.places(xs), y.places(ys), strict=True))

    for line in reversed(chart.lines):
        _polyline(canvas, placed(line.points), line.tone)
    for each in dots:
        _dots(canvas, each, placed(each.points), count)
    if count <= _MOST_NAMED_DOTS:
        _name_dots(canvas, [p for d in dots for p in zip(d.labels, placed(d.points), strict=True)])


def _dots(canvas: Canvas, dots: Dots, places: list[tuple[float, float]], count: int) -> None:
    colour = COLOURS[dots.tone]
    if count > _MOST_HINTED_DOTS:
        # Many dots are drawn as one path, with a dot for each pixel that is taken.
        pixels = dict.fromkeys((int(x + 0.5), int(y + 0.5)) for x, y in places)
        path = "".join(f"M{x} {y}h0" for x, y in pixels)
        canvas.add("path", d=path, stroke=colour, stroke_width=2, stroke_linecap="round")
        return
    labels: Any = dots.labels
    hints = labels if isinstance(labels[0], str) else displayed(portfolios("", labels), TIMES)
    r = 4 if count <= 60 else 3 if count <= 300 else 2.2
    # Dots in the contrasting tone are squares, so that they stand out in print too.
    marks = (
        f'<rect x="{x - r:.1f}" y="{y - r:.1f}" width="{2 * r}" height="{2 * r}">'
        f"<title>{safe(hint)}</title></rect>"
        if dots.tone == "contrast"
        else f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{r}"><title>{safe(hint)}</title></circle>'
        for (x, y), hint in zip(places, hints, strict=True)
    )
    canvas.add("g", Markup("".join(marks)), fill=colour, fill_opacity=0.8)


def _name_dots(canvas: Canvas, dots: Sequence[tuple[object, tuple[float, float]]]) -> None:
    """Write each name below its dot, where it covers nothing and cannot be another dot's."""
    taken = [(x - 4, x + 4, y) for _, (x, y) in dots]
    for label, (x, y) in dots:
        near = sum(abs(x - a) < 14 and abs(y - b) < 14 for _, (a, b) in dots)
        if isinstance(label, str) and near == 1:
            name = fitted(label, 90)
            start = min(x - text_width(name) / 2, WIDTH - text_width(name))
            end, y = start + text_width(name), y + (12 if y + 18 < canvas.bottom else -12)
            if not any(a < end and start < b and abs(y - other) < 11 for a, b, other in taken):
                taken.append((start - 4, end + 4, y))
                canvas.text(name, (start + end) / 2, y + 4)


@_draw.register
def _spans(chart: Intervals, canvas: Canvas) -> None:
    tones = {span.tone for span in chart.spans}
    canvas.legend([(name, tone, None) for name, tone in chart.legend if tone in tones])
    stride = ceil(len(chart.spans) / _MOST_SPANS)
    spans = [_merged(chart.spans[at : at + stride]) for at in range(0, len(chart.spans), stride)]
    levels = [] if chart.level is None else [chart.level]
    axis = Axis.covering([*levels, *(end for span in spans for end in span[1:4])])
    x, middles, pitch = canvas.sideways(axis, chart.axis, [span.label for span in spans], 15)
    for place in x.places(levels):
        canvas.line(place, canvas.top, place, canvas.bottom, FAINT)
    for span, y in zip(spans, middles, strict=True):
        colour, thickness = COLOURS[span.tone], min(pitch * 0.6, 18 if span.core else 9)
        low, middle, high = (round(place, 1) for place in x.places(span[1:4]))
        start, end = x.places(span.core) if span.core else (low, high)
        whisker = f'<path d="M{low} {y:.1f}H{high}" stroke="{colour}"/>' if span.core else ""
        hint = f"{span.label}: {figure(span.middle)}, {figure(span.low)} to {figure(span.high)}"
        marks = (
            f"<title>{safe(hint)}</title>{whisker}"
            f'<path d="M{start - 0.5:.1f} {y:.1f}H{end + 0.5:.1f}" '
            f'stroke="{colour}" stroke-width="{max(thickness, 1):.1f}"/>'
            f'<path d="M{middle - 1:.1f} {y:.1f}h2" stroke="{INK if high > low else colour}" '
            f'stroke-width="{min(pitch, thickness + 4):.1f}"/>'
        )
        canvas.add("g", Markup(marks))


def _merged(spans: Sequence[Interval]) -> Interval:
    """Merge neighbours that share a line of pixels into one span that covers them all."""
    if len(spans) == 1:
        return spans[0]
    _, lows, middles, highs, _, tones = zip(*spans, strict=True)
    label = f"{spans[0].label} and {len(spans) - 1} more"
    tone: Tone = "contrast" if "contrast" in tones else tones[0]
    return Interval(label, min(lows), middles[len(spans) // 2], max(highs), None, tone)
