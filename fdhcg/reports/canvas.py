"""What every chart is drawn on: its legend, axes and labels.

A picture carries all of its styles as attributes, so it is the same on the page, in a notebook
and as a file.
"""

from collections.abc import Sequence
from unicodedata import east_asian_width

from fdhcg.model.drawing import Tone
from fdhcg.reports.axes import Axis
from fdhcg.reports.markup import Content, Markup, tag

# A chart is as wide as a phone or half a printed page, so that neither shrinks its text much.
WIDTH, RIGHT = 360, 342
INK, FAINT, GRID = "#1c2530", "#55616f", "#e3e7ec"
COLOURS: dict[Tone, str] = {
    "main": "#1f6fb2",
    "good": "#2a9d78",
    "contrast": "#d9701f",
    "muted": "#8a95a1",
}
FONT = "Helvetica, Arial, sans-serif"

_PLOT_HEIGHT = 220
_LABEL_ROOM = 140
_MOST_NAMED_ROWS = 45
_WIDTHS = {
    letter: width
    for letters, width in ((" .,:;'()ijlftrI", 4.3), ("abcdeghknopqsuvxyz", 7.2), ("mwMW%…", 11.5))
    for letter in letters
}


def text_width(text: str) -> float:
    """Estimate the width of a text in pixels, generously, since the reader's font is not known."""
    return sum(_WIDTHS.get(c) or (12 if east_asian_width(c) in "WF" else 8) for c in text)


def fitted(text: str, room: float) -> str:
    """Shorten a text to `room` pixels.

    It is cut in the middle, as names often differ at the end.
    """
    kept, short = min(len(text), int(room / 4)), text
    while kept > 2 and text_width(short) > room:
        kept -= 1
        short = f"{text[: kept - kept // 2]}…{text[-(kept // 2) :]}"
    return short


def wrapped(text: str, room: float) -> list[str]:
    """Break a text into lines of `room` pixels. A word that is too long for a line is cut."""
    lines: list[str] = []
    for word in text.split():
        if lines and text_width(f"{lines[-1]} {word}") <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(fitted(word, room))
    return lines


class Canvas:
    """The SVG elements of one chart, as they are drawn.

    `top` and `bottom` are the edges of the plot. Draw the legend first, which moves `top` down, and
    then the axes with `upright` or `sideways`, which set `bottom`.
    """

    def __init__(self, title: str) -> None:
        self._title = title
        self._parts: list[Content] = []
        self.top, self.bottom = 10.0, 0.0

    def add(self, element: str, /, *children: Content, **attributes: str | float | None) -> None:
        self._parts.append(tag(element, *children, **attributes))

    def text(self, text: str, x: float, y: float, anchor: str = "middle", ink: str = FAINT) -> None:
        self.add("text", text, x=x, y=y, text_anchor=anchor, fill=ink)

    def line(self, x1: float, y1: float, x2: float, y2: float, colour: str = GRID) -> None:
        self.add("line", x1=x1, y1=y1, x2=x2, y2=y2, stroke=colour)

    def legend(self, entries: Sequence[tuple[str, Tone, str | None]]) -> None:
        """Draw a legend, if there is more than one entry.

        Each entry is a name, its tone, and the dashes of its line if it has one.
        """
        x, y = 2.0, 10
        for name, tone, dashes in entries if len(entries) > 1 else ():
            shown, length = fitted(name, WIDTH - 40), 10 if dashes is None else 22
            if x > 2 and x + length + 6 + text_width(shown) > WIDTH:
                x, y = 2, y + 18
            self.add(
                "path",
                d=f"M{x:.0f} {y}h{length}",
                stroke=COLOURS[tone],
                stroke_width=10 if dashes is None else 2,
                stroke_dasharray=dashes,
            )
            self.text(shown, x + length + 5, y + 4, "start", INK)
            x, self.top = x + length + 18 + text_width(shown), y + 22

    def upright(self, y: Axis, titles: tuple[str, str]) -> tuple[float, Axis]:
        """Draw the vertical axis and both titles. Return the plot's left edge, and that axis."""
        labels = y.labels
        left, self.bottom = 28 + max(map(text_width, labels)), self.top + _PLOT_HEIGHT
        y = y.between(self.bottom, self.top)
        for label, place in zip(labels, y.places(y.ticks), strict=True):
            self.line(left, place, RIGHT, place)
            self.text(label, left - 6, place + 4, "end")
        turn = f"translate(12 {(self.top + self.bottom) / 2 + 8:.0f}) rotate(-90)"
        title = fitted(titles[1], _PLOT_HEIGHT + 30)
        self.add("text", title, transform=turn, text_anchor="middle", fill=INK)
        self._name_foot(titles[0], left)
        return left, y

    def sideways(
        self, x: Axis, title: str, labels: Sequence[str], pitch: float, margin: float = 0
    ) -> tuple[Axis, list[float], float]:
        """Draw a row for each label. Return the axis, each row's middle, and the rows' pitch."""
        left = 24.0
        if named := len(labels) <= _MOST_NAMED_ROWS:
            left = 12 + min(max(map(text_width, labels)), _LABEL_ROOM)
            pitch = max(pitch, min(_PLOT_HEIGHT / len(labels), 2 * pitch))
        else:
            pitch = 1.4 * _PLOT_HEIGHT / len(labels)
        self.bottom, x = self.top + pitch * len(labels), x.between(left, RIGHT - margin)
        middles = [self.top + pitch * (row + 0.5) for row in range(len(labels))]
        for label, y in zip(labels, middles, strict=True) if named else ():
            shown = fitted(label, _LABEL_ROOM)
            hint = tag("title", label) if shown != label else None
            self.add("text", shown, hint, x=left - 8, y=y + 4, text_anchor="end", fill=INK)
        for place in x.places(x.ticks):
            self.line(place, self.top, place, self.bottom)
        self.foot(x.labels, x.places(x.ticks))
        self._name_foot(title, left)
        return x, middles, pitch

    def foot(self, labels: Sequence[str], places: Sequence[float]) -> None:
        """Label the horizontal axis, leaving out labels evenly where they would collide."""
        shown = [fitted(label, 100) for label in labels]
        gap = (places[-1] - places[0]) / (len(places) - 1)
        stride = int((max(map(text_width, shown)) + 4) // gap) + 1
        for label, place in zip(shown[::stride], places[::stride], strict=True):
            self.text(label, min(place, WIDTH - text_width(label) / 2), self.bottom + 17)

    def _name_foot(self, title: str, left: float) -> None:
        shown = fitted(title, WIDTH - 10)
        middle = min((left + RIGHT) / 2, WIDTH - text_width(shown) / 2)
        self.text(shown, middle, self.bottom + 37, ink=INK)

    @property
    def height(self) -> int:
        return round(self.bottom) + 44

    def svg(self, **attributes: str | float) -> Markup:
        return picture(self._title, self.height, self._parts, **attributes)


def picture(title: str, height: int, content: Content, **attributes: str | float) -> Markup:
    """Wrap the content in an SVG image with a white ground. `title` is for screen readers."""
    return tag(
        "svg",
        tag("desc", title),
        tag("rect", width=WIDTH, height=height, fill="#fff"),
        content,
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {WIDTH} {height}",
        width=WIDTH,
        height=height,
        font_family=FONT,
        font_size=12,
        role="img",
        aria_label=title,
        **attributes,
    )
