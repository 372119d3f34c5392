"""The findings on a terminal: the summary, one table that fits, and any targets."""

import os
import shutil
import sys
import textwrap
from collections.abc import Iterator, Sequence
from heapq import nsmallest
from itertools import takewhile
from typing import Any

import click
from rich.cells import cell_len

from fdhcg.model.figures import amount_text
from fdhcg.model.findings import Column, number, text
from fdhcg.model.presentation import Presentation, Targets, View
from fdhcg.model.text import printable
from fdhcg.model.wording import listed
from fdhcg.reports.text_table import TextColumn, table_rows, width_of

_ALL_ROWS_UP_TO = 50
_ROWS_SHOWN = 20
_MOST_UNITS_APART = 3
_LONGEST_EXACT = 13
_LONGEST_LINE_OF_PROSE = 100
_NOTABLE = "limit", "infeasible"

Table = list[TextColumn]


def print_findings(findings: Presentation, *, all_rows: bool, all_tables: bool) -> None:
    """Print the summary, the main table and any targets.

    A long ranked table is cut to 20 rows unless `all_rows` is set. Columns that do not fit, and
    most further tables, are printed only with `all_tables`.
    """
    for at, summary in enumerate(each for each in findings.summaries if each.sentences):
        print_prose(" ".join(summary.sentences), bold=None if at else True)
    print()
    rows: Sequence[int] = range(findings.main.length)
    if (ranking := findings.ranking) and len(rows) > _ALL_ROWS_UP_TO and not all_rows:
        of_all = f"of {len(rows):,} {ranking.noun} (--all-rows lists all)"
        print_prose(f"The {_ROWS_SHOWN} {ranking.adjective} {of_all}:")
        rows = nsmallest(_ROWS_SHOWN, rows, key=ranking.keys.__getitem__)
    key, (first, *further) = _tables(findings, rows)
    _print_table(_with_exact(key + first, findings, rows), whole=all_tables)
    for summary in findings.summaries:
        if summary.targets:
            _print_targets(summary.targets, key, rows)
    views = [(view, _rows_of(view, rows)) for view in findings.views]
    for view, shown in views:
        if shown and view.is_result:
            _print_view(view, shown)
    views = [(view, shown) for view, shown in views if shown and not view.is_result]
    if all_tables:
        for table in further:
            print()
            _print_table(key + table, whole=True)
        for view, shown in views:
            _print_view(view, shown)
    elif left_out := [c.heading for t in further for c in t] + [v.topic for v, _ in views]:
        print()
        print_prose(f"--all-tables also prints {listed(left_out)}.")


def _print_view(view: View, rows: Sequence[int]) -> None:
    print()
    print_prose(f"{view.name}:")
    print_table(view.columns, rows)


def print_table(columns: Sequence[Column], rows: Sequence[int]) -> None:
    """Print these rows of the columns, wrapping the text that does not fit."""
    _print_table([TextColumn.of(column, rows) for column in columns], whole=True)


def _print_targets(targets: Targets, key: Table, rows: Sequence[int]) -> None:
    """Print a table for each of a few units, or for more, one of targets and one of slacks."""
    if len(rows) <= _MOST_UNITS_APART:
        portfolios = TextColumn.of(targets.peers, rows).cells
        for row, name, peers in zip(rows, key[0].cells, portfolios, strict=True):
            print()
            _print_targets_of_one(targets, row, name, peers)
    else:
        for title, columns in (("Targets:", targets.targets), ("Slacks:", targets.slacks)):
            print()
            print_prose(title)
            amounts = [_amounts(each.name, [each.cells[row] for row in rows]) for each in columns]
            _print_in_parts(key, amounts)
    print()
    print_prose("A slack is the part of the way to a target that the score does not ask for.")


def _print_targets_of_one(targets: Targets, row: int, name: str, peers: str) -> None:
    if all(column.cells[row] is None for column in targets.targets):
        print_prose(f"{name} has no targets.")
        return
    print_prose(f"Targets of {name}, from {peers or 'the empty portfolio'}:")
    variables = text("column", (column.name for column in targets.actual))
    figures = {"actual": targets.actual, "target": targets.targets, "slack": targets.slacks}
    _print_in_parts(
        [TextColumn.of(variables, range(len(variables.cells)))],
        [
            _amounts(heading, [c.cells[row] for c in columns])
            for heading, columns in figures.items()
        ],
    )


def _amounts(heading: str, cells: Sequence[Any]) -> TextColumn:
    texts = (None if cell is None else amount_text(cell) for cell in cells)
    return TextColumn.of(number(heading, texts), range(len(cells)))


def _print_in_parts(key: Table, columns: Table) -> None:
    """Print the columns in order, in as many tables as the width needs, each led by the `key`."""
    part: Table = []
    for column in columns:
        if part and width_of([*key, *part, column]) > _width():
            _print_table(key + part, whole=True)
            print()
            part = []
        part.append(column)
    _print_table(key + part, whole=True)


def _rows_of(view: View, rows: Sequence[int]) -> Sequence[int]:
    """Return the view's rows that belong to the main table's `rows`, in the order of those."""
    if (cases := view.cases) is None:
        return range(view.length)
    places = {case: place for place, case in enumerate(rows)}
    return sorted((r for r, c in enumerate(cases) if c in places), key=lambda r: places[cases[r]])


def _tables(findings: Presentation, rows: Sequence[int]) -> tuple[Table, list[Table]]:
    """Return the columns that name a row, and the others, each in the first table that has room."""
    named = takewhile(lambda column: column.kind == "text", findings.summaries[0].shown)
    key = [TextColumn.of(column, rows) for column in named]
    tables: list[Table] = []
    for columns in _by_importance(findings, len(key)):
        group = [TextColumn.of(column, rows) for column in columns]
        group = [c for c in group if c.heading != "status" or set(c.cells) != {"optimal"}]
        home = next((t for t in tables if width_of(key + t + group) <= _width()), None)
        if home is None:
            tables.append(group)
        else:
            home += group
    order = {column.name: at for at, column in enumerate(findings.summaries[0].shown)}
    for table in tables:
        table.sort(key=lambda c: (c.source.kind == "portfolio", order.get(c.heading, len(order))))
    return key, tables or [[]]


def _by_importance(findings: Presentation, named: int) -> Iterator[Sequence[Column]]:
    """Yield groups of columns that stay together, the most important first.

    A score is never shown without its status. The first `named` columns name the row, and are
    skipped.
    """
    lead, *others = (summary.shown for summary in findings.summaries)
    figures = [column for column in lead[named:] if column.kind not in ("exact", "portfolio")]
    caveats = [column for column in figures[1:] if column.name in ("status", "bound")]
    yield [*figures[:1], *caveats]
    yield from ([column] for column in figures[1:] if column not in caveats)
    yield from filter(None, others)
    yield from ([column] for column in lead if column.kind == "portfolio")


def _with_exact(table: Table, findings: Presentation, rows: Sequence[int]) -> Table:
    """Add the exact fractions beside the scores, if all are short and they crowd out nothing."""
    for column in findings.summaries[0].shown:
        if column.kind == "exact":
            exact = TextColumn.of(column, rows)
            if (
                exact.width <= _LONGEST_EXACT
                and width_of([*table, exact], squeezed=False) <= _width()
            ):
                return [*table[:2], exact, *table[2:]]
    return table


def _print_table(columns: Table, *, whole: bool) -> None:
    headings, *rows = table_rows(columns, _width(), whole=whole)
    for line in headings:
        _print(line, bold=True)
    _print(_rule() * max(cell_len(line) for row in (headings, *rows) for line in row))
    for at, row in enumerate(rows):
        notable = any(column.cells[at] in _NOTABLE for column in columns[1:])
        for line in row:
            _print(line, fg="yellow" if notable else None)


def print_prose(prose: str, first: str = "", rest: str = "", **style: Any) -> None:
    """Print wrapped text, with `first` before its first line and `rest` before the others.

    `style` is that of `click.secho`, and applies only on a terminal.
    """
    width = min(_width(), _LONGEST_LINE_OF_PROSE)
    for line in textwrap.wrap(
        printable(prose),
        width,
        initial_indent=first,
        subsequent_indent=rest,
        break_on_hyphens=False,
    ):
        _print(line, **style)


def _print(line: str, **style: Any) -> None:
    if any(style.values()) and sys.stdout.isatty() and not os.environ.get("NO_COLOR"):
        click.secho(line, **style)
    else:
        print(line)


def _rule() -> str:
    return "─" if (sys.stdout.encoding or "utf").lower().startswith("utf") else "-"


def _width() -> int:
    return shutil.get_terminal_size().columns
