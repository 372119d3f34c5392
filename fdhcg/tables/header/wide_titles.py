"""Splits the titles of a wide panel into measures and periods.

They may share a title, as in staff_2019, or stand in two rows of titles.
"""

import re
from collections import Counter
from itertools import chain

from fdhcg.tables.header.columns import Header, Split
from fdhcg.tables.notation.kinds import (
    DATE_IN_TITLE,
    holds_periods,
    holds_text,
    is_amount,
    is_name_title,
)
from fdhcg.tables.notation.period_order import likely_order
from fdhcg.tables.sheet import RawRow, RawSheet, column_of, fold, labels_of, without_blank_end

_AROUND_A_PERIOD = re.compile(r"[\s_.,:'-]*(?:\(\0\)|\[\0\]|'?\0'?)[\s_.,:-]*")
_PAIR = re.compile(r"\('?(.*?)'?, '?(.*?)'?\)")  # as a DataFrame's two levels of titles read
_LAST_WORD, _FIRST_WORD = re.compile(r"(.+)[ _.-]([^ _.-]+)"), re.compile(r"([^ _.-]+)[ _.-](.+)")
_MEASURES_TITLE = re.compile(r"(measure|variable|var|indicator|metric|item)s?", re.IGNORECASE)
_SAMPLE_ROWS = 100


def split_header(sheet: RawSheet, header: Header, *, dates_only: bool) -> tuple[Header, Split]:
    """Give the header of a wide panel, and the measure and period of each column that has them.

    `header` is the row that looks most like one; the result may take in a row beside it. With
    `dates_only`, periods must be dates. The split is empty unless there are several measures and
    several periods.
    """
    # The upper pair comes first, since a row of figures under the titles may pass for periods.
    for lower in (header.at, header.at + 1):
        if 0 < lower < len(sheet.rows) - 1 and (found := _two_rows(sheet, lower, dates_only)):
            return found
    titles = dict(enumerate(header.titles))
    if pairs := {
        at: (m[1], m[2]) for at, t in titles.items() if (m := _PAIR.fullmatch(t)) and m[2]
    }:
        bare = [m[1] if (m := _PAIR.fullmatch(t)) and not m[2] else t for t in header.titles]
        return Header.of(header.at, RawRow(0, [*bare])), _oriented(pairs, dates_only)
    dated = {at: _without(t, m) for at, t in titles.items() if (m := DATE_IN_TITLE.search(t))}
    if _is_grid(dated) or dates_only:
        return header, dated if _is_grid(dated) else {}
    ends = {at: (m[1], m[2]) for at, t in titles.items() if (m := _LAST_WORD.fullmatch(t))}
    starts = {at: (m[2], m[1]) for at, t in titles.items() if (m := _FIRST_WORD.fullmatch(t))}
    grids = [grid for grid in map(_repeated, (ends, starts)) if _is_grid(grid)]
    return header, max(grids, key=_is_ordered, default={})


def _without(title: str, date: re.Match[str]) -> tuple[str, str]:
    """Split a title into its measure and the date that was found in it."""
    marked = f"{title[: date.start()]}\0{title[date.end() :]}"
    return _AROUND_A_PERIOD.sub(" ", marked).strip(), date[0]


def _two_rows(sheet: RawSheet, lower: int, dates_only: bool) -> tuple[Header, Split] | None:
    """Read the row at `lower` and the one above it as one header. None if they are not."""
    rows, width = (
        sheet.rows[lower - 1 : lower + 1],
        max(len(row.cells) for row in sheet.rows[lower - 1 : lower + 2]),
    )
    above, below = ([labels_of([row], at)[0] for at in range(width)] for row in rows)
    spread = _spread(sheet, lower, above, below)
    pairs = _repeated(
        {at: (spread[at], below[at]) for at in range(width) if spread[at] and below[at]}
    )
    # A row of data would repeat under every title only by chance, but not in an order of periods.
    if (
        not (split := _oriented(pairs, dates_only))
        or len(set(split.values())) < len(split)
        or not _is_ordered(split)
    ):
        return None
    if any(is_amount(below[at]) for at in range(width) if at not in split) or any(
        is_amount(m) for m, _ in split.values()
    ):
        return None
    titles = [" ".join(split[at]) if at in split else below[at] or above[at] for at in range(width)]
    if index_names := _index_names(sheet, lower, min(split), (above, below)):
        titles[: len(index_names)] = index_names
        lower += 1
    return Header.of(lower, RawRow(0, [*titles])), split


def _index_names(
    sheet: RawSheet, lower: int, first_figure: int, titles: tuple[list[str], list[str]]
) -> list[str]:
    """Give the titles of the columns of names, if pandas wrote them in a third row.

    A unit with no figures looks alike. But above such titles pandas writes nothing, or else what
    each row of titles holds, such as `year`.
    """
    names = list(map(str, without_blank_end(sheet.rows[lower + 1].cells)))
    if len(names) > first_figure or lower + 2 >= len(sheet.rows):
        return []
    corner = [{row[at] for row in titles} - {""} for at in range(len(names))]
    names_levels = any(len(column) == 2 for column in corner) or any(
        holds_periods(title, []) or _MEASURES_TITLE.fullmatch(title) for title in chain(*corner)
    )
    return names if not any(corner) or names_levels or is_name_title(names[-1]) else []


def _spread(sheet: RawSheet, lower: int, above: list[str], below: list[str]) -> list[str]:
    """Repeat each title of the upper row over its merged range, or else up to the next title."""
    line, body = sheet.rows[lower - 1].line, sheet.rows[lower + 1 :][:_SAMPLE_ROWS]
    ends = {
        each.right for each in sheet.details.merged if each.top == line and each.right > each.left
    }
    spread, counts = above.copy(), Counter(below)
    for at in range(1, len(above)):
        if above[at] or at - 1 in ends:
            continue
        # Text under a title that comes only once, such as a region, belongs to no period.
        if counts[below[at]] > 1 or not holds_text(column_of(body, at)):
            spread[at] = spread[at - 1]
    return spread


def _oriented(pairs: Split, dates_only: bool) -> Split:
    """Turn the pairs so that the period comes second. It is the part with dates or an order."""
    ways = pairs, {at: (second, first) for at, (first, second) in pairs.items()}
    dated = [
        way for way in ways if all(DATE_IN_TITLE.fullmatch(period) for _, period in way.values())
    ]
    grids = [way for way in (dated if dated or dates_only else ways) if _is_grid(way)]
    return max(grids, key=_is_ordered, default={})


def _repeated(split: Split) -> Split:
    """Drop the titles whose two parts each come only once, as those of `branch name` do."""
    counts = Counter(part for pair in split.values() for part in enumerate(pair))
    return {
        at: pair for at, pair in split.items() if max(counts[part] for part in enumerate(pair)) > 1
    }


def _is_grid(split: Split) -> bool:
    """Whether there are several measures and several periods, and some measure comes twice."""
    measures, periods = {fold(m) for m, _ in split.values()}, {p for _, p in split.values()}
    return "" not in measures and 1 < len(measures) < len(split) and len(periods) > 1


def _is_ordered(split: Split) -> bool:
    return likely_order(list(dict.fromkeys(period for _, period in split.values()))).is_sure
