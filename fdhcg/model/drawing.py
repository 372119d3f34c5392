"""What an analysis offers for a page: charts of a few general kinds, details, and its method."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Literal, NamedTuple

from fdhcg.model.findings import Column, Listed
from fdhcg.model.mix import Holdings

Point = tuple[float, float]
Label = str | Listed  # a name, or a portfolio
DesignedPeer = tuple[str, int, Sequence[float]]  # its name, copies and amounts
Tone = Literal["main", "good", "contrast", "muted"]


class Series(NamedTuple):
    """A value for each of a chart's labels."""

    name: str
    values: Sequence[float | None]
    tone: Tone = "main"


class Histogram(NamedTuple):
    """How some `values` are spread.

    `apart` names and counts the cases that get a bar of their own, which comes last unless
    `apart_first` is set.
    """

    title: str
    note: str
    axes: tuple[str, str]
    values: Sequence[float]
    apart: tuple[str, int] | None = None
    covering: Sequence[float] = ()  # values that the axis must reach
    apart_first: bool = False


class Bars(NamedTuple):
    """A horizontal bar for each label and series."""

    title: str
    note: str
    axis: str
    labels: Sequence[str]
    series: Sequence[Series]
    stacked: bool = False


class Trend(NamedTuple):
    """Lines over labels in order, such as periods, about a `level` that means no change."""

    title: str
    note: str
    axes: tuple[str, str]
    labels: Sequence[str]
    series: Sequence[Series]
    level: float = 1


class Dots(NamedTuple):
    """One series of a scatter chart, with a label for each point."""

    name: str
    points: Sequence[Point]
    labels: Sequence[Label]
    tone: Tone = "main"


class Line(NamedTuple):
    """A line through some points of a scatter chart."""

    name: str
    points: Sequence[Point]
    tone: Tone = "main"


class Scatter(NamedTuple):
    """Dots, and perhaps lines, over two axes."""

    title: str
    note: str
    axes: tuple[str, str]
    dots: Sequence[Dots]
    lines: Sequence[Line] = ()
    covering: Point | None = None  # a point that the axes must reach, and that is marked on them
    is_size: bool = False  # the first axis is logarithmic if the dots span a wide range


class Interval(NamedTuple):
    """A labelled range with a mark at its `middle`. `core` is an inner range, drawn thicker."""

    label: str
    low: float
    middle: float
    high: float
    core: tuple[float, float] | None = None
    tone: Tone = "main"


class Intervals(NamedTuple):
    """Ranges beside each other on one axis."""

    title: str
    note: str
    axis: str
    spans: Sequence[Interval]
    legend: Sequence[tuple[str, Tone]] = ()
    level: float | None = None  # a value that means no effect, and is marked by a line


Chart = Histogram | Bars | Trend | Scatter | Intervals


class Passage(NamedTuple):
    """Sentences for the paragraph on the method, and the works that they cite."""

    text: str
    references: Sequence[str] = ()


class Pairing(NamedTuple):
    """Each row's units beside the portfolio that they are held against. The page adds them up."""

    title: str
    sides: tuple[str, str]
    units: Sequence[Sequence[int]]
    portfolios: Sequence[Holdings | None]
    designed: Mapping[int, Sequence[DesignedPeer]] | None = None  # by row: peers of no table


class Multipliers(NamedTuple):
    """For each variable, its multiplier in each row, or a blank."""

    note: str
    columns: Sequence[Sequence[Decimal | None]]


class Drawing(NamedTuple):
    """One analysis's part of the page.

    `details` lists what an opened row of the table shows, each as a heading and a column of the
    main sheet. A later analysis's `pairing` replaces an earlier one's.
    """

    charts: Sequence[Chart] = ()
    method: Sequence[Passage] = ()
    title: str = ""
    reading: str = ""  # how to read the figures
    headlines: Sequence[tuple[str, str]] = ()  # a figure, and what it is
    details: Sequence[tuple[str, str]] = ()
    further_details: Sequence[Column] = ()  # likewise, but of no sheet
    pairing: Pairing | None = None
    multipliers: Multipliers | None = None
    verdicts: Sequence[str] = ()  # for each row, a word that a search finds it by
    command: Sequence[str] = ()  # its name, and the words of the options that were given
