"""Tables for the terminal. Names are always Text, so that they are never read as markup."""

import sys
from collections.abc import Sequence
from typing import IO

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from fdhcg.model.findings import Column
from fdhcg.model.presentation import Presentation
from fdhcg.model.text import printable
from fdhcg.reports.display import displayed

_ALL_ROWS_UP_TO = 50
_ROWS_SHOWN = 20
_VIEW_ROWS_SHOWN = 12
_LONGEST_PORTFOLIO = 120
_MOST_NUMBERS_WITH_EXACT, _MOST_NUMBERS = 2, 5  # side by side


class _Console(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError


def make_console(stream: IO[str] | None = None) -> Console:
    stream = stream or sys.stdout
    return _Console(
        file=stream, markup=False, highlight=False, emoji=False, force_terminal=stream.isatty()
    )


def plain(text: str, style: str = "") -> Text:
    return Text(printable(text), style=style)


def print_table(
    console: Console, columns: Sequence[Column], rows: Sequence[int] | None = None
) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    texts = []
    for at, column in enumerate(columns):
        if column.kind in ("text", "portfolio"):
            table.add_column(plain(column.name), overflow="fold", max_width=None if at else 28)
        else:
            table.add_column(plain(column.name), justify="right", overflow="fold")
        cells = displayed(
            column if rows is None else column._replace(cells=[column.cells[r] for r in rows])
        )
        if column.kind == "portfolio" and rows is not None:
            cells = [
                c if len(c) <= _LONGEST_PORTFOLIO else c[:_LONGEST_PORTFOLIO] + "..." for c in cells
            ]
        texts.append(cells)
    for row in zip(*texts, strict=True):
        table.add_row(
            *(plain(cell, "yellow" if cell in ("limit", "infeasible") else "") for cell in row)
        )
    for line in console.render_lines(table, pad=False):
        text = Text.assemble(*((part.text, part.style or "") for part in line))
        text.rstrip()
        console.print(text, soft_wrap=True)


def print_findings(findings: Presentation, *, all_rows: bool) -> None:
    console, ranking = make_console(), findings.ranking
    rows: Sequence[int] = range(findings.main.length)
    if ranking and len(rows) > _ALL_ROWS_UP_TO and not all_rows:
        of_all = f"of {len(rows):,} {ranking.noun} (--all-rows lists all)"
        console.print(f"The {_ROWS_SHOWN} {ranking.adjective} {of_all}:")
        rows = sorted(rows, key=ranking.keys.__getitem__)[:_ROWS_SHOWN]
    for at, columns in enumerate(_main_tables(findings)):
        if at:
            console.print()
        print_table(console, columns, rows if ranking else None)
    for view in findings.views:
        count = view.length
        if view.cases is None:
            wanted = list(range(count))[: None if all_rows else _VIEW_ROWS_SHOWN]
        else:
            places = {case: place for place, case in enumerate(rows)}
            cases = view.cases
            wanted = sorted(
                (r for r in range(count) if cases[r] in places), key=lambda r: places[cases[r]]
            )
        if wanted:
            console.print()
            if view.cases is None:
                part = f" (the first {len(wanted)} of {count:,})" if len(wanted) < count else ""
                console.print(plain(f"{view.name}{part}:"))
            print_table(console, view.columns, wanted)
    console.print()
    console.print(plain(findings.summary))


def _main_tables(findings: Presentation) -> list[list[Column]]:
    """An analysis whose numbers would crowd out the peers gets a table of its own."""

    def numbers(columns: Sequence[Column]) -> int:
        return sum(column.kind == "number" for column in columns)

    lead, *others = (summary.shown for summary in findings.summaries)
    split = 1 + max(at for at, column in enumerate(lead) if column.kind in ("number", "exact"))
    tables, closing = [list(lead[:split])], lead[split:]
    for shown in filter(None, others):
        if numbers(tables[-1]) + numbers(shown) > _MOST_NUMBERS:
            tables.append([lead[0]])
        tables[-1] += shown
    if numbers(tables[0]) > _MOST_NUMBERS_WITH_EXACT:
        tables[0] = [column for column in tables[0] if column.kind != "exact"]
    tables[0] += closing
    return tables
