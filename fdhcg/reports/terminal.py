"""Tables for the terminal. Names are always Text, so that they are never read as markup."""

import sys
from collections.abc import Iterable, Sequence
from typing import IO

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from fdhcg.analysis.comparison import MODELS
from fdhcg.model.cells import printable
from fdhcg.reports.sheets import Findings, Row
from fdhcg.reports.summary import summarise

_ALL_ROWS_UP_TO = 50
_ROWS_SHOWN = 20
_LONGEST_PORTFOLIO = 120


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


def short(number: str) -> str:
    """A score to four decimals. One that is not exactly 1 never looks it."""
    if not number:
        return "-"
    value = float(number)
    if value and not 1e-4 <= abs(value) < 1e6:
        return f"{value:.3g}"
    text = f"{value:.4f}"
    return ("<1" if value < 1 else ">1") if text == "1.0000" and number != "1" else text


def print_table(
    console: Console, columns: Sequence[str], numeric: Iterable[str], rows: Iterable[Sequence[str]]
) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    numeric = set(numeric)
    for at, column in enumerate(columns):
        if column in numeric:
            table.add_column(plain(column), justify="right", overflow="fold")
        else:
            table.add_column(plain(column), overflow="fold", max_width=None if at else 28)
    for row in rows:
        table.add_row(
            *(plain(cell, "yellow" if cell in ("limit", "infeasible") else "") for cell in row)
        )
    for line in console.render_lines(table, pad=False):
        text = Text.assemble(*((part.text, part.style or "") for part in line))
        text.rstrip()
        console.print(text, soft_wrap=True)


def print_findings(findings: Findings, *, all_rows: bool) -> None:
    console, rows = make_console(), findings.scores.rows
    abridged = len(rows) > _ALL_ROWS_UP_TO and not all_rows
    shown = sorted(rows, key=_urgency)[:_ROWS_SHOWN] if abridged else rows
    if abridged:
        console.print(
            f"The {len(shown)} least efficient of {len(rows):,} units (--all-rows lists all):"
        )
    _print_scores(console, findings, shown)
    if findings.study.options.slacks:
        _print_slacks(console, findings, shown)
    if findings.study.technology:
        _print_designs(console, findings, {row["dmu"] for row in shown})
    if findings.study.options.influence:
        console.print(
            "\nThe most influential peers, and how their users' scores move without them:"
        )
        columns = "peer", "used_by", "changed", "infeasible", "mean_shift", "max_shift"
        lines = (
            [short(row[c]) if c.endswith("shift") else row[c] for c in columns]
            for row in findings.influence.rows[: None if all_rows else 10]
        )
        print_table(console, columns, columns[1:], lines)
    console.print("\n" + " ".join(summarise(findings)))


def _urgency(row: Row) -> float:
    return float(row["efficiency"] or "-1")


def _print_scores(console: Console, findings: Findings, rows: Sequence[Row]) -> None:
    options = findings.study.options
    numbers = {"score": "score"}
    if options.orientation == "output":
        numbers["efficiency"] = "efficiency"
    if any(row["status"] == "limit" for row in rows):
        numbers["bound"] = "bound"
    crowded = len(numbers) + options.super > 2
    if options.compare and not crowded:
        numbers |= {model: model for model in MODELS}
    with_exact = len(numbers) + options.super <= 2
    with_status = any(row["status"] != "optimal" for row in rows)

    def line(row: Row) -> dict[str, str]:
        cells = {"unit": row["dmu"], **{title: short(row[c]) for title, c in numbers.items()}}
        if with_exact:
            cells["exact"] = row["score_exact"] if len(row["score_exact"]) < 18 else "(long)"
        if options.super:
            optimal = row["super_status"] == "optimal"
            cells["super"] = short(row["super_score"]) if optimal else row["super_status"]
        if with_status:
            cells["status"] = row["status"]
        peers = row["peers"]
        cells["peers"] = (
            peers if len(peers) <= _LONGEST_PORTFOLIO else peers[:_LONGEST_PORTFOLIO] + "..."
        )
        return cells

    lines = list(map(line, rows))
    print_table(
        console,
        list(lines[0]),
        {*numbers, "exact", "super"},
        (list(each.values()) for each in lines),
    )
    if options.compare and crowded:
        console.print()
        others = ([row["dmu"], *(short(row[model]) for model in MODELS)] for row in rows)
        print_table(console, ["unit", *MODELS], MODELS, others)


def _print_slacks(console: Console, findings: Findings, rows: Sequence[Row]) -> None:
    def describe(row: Row) -> str:
        slacks = ((name, row[f"slack_{name}"]) for name in findings.study.table.measures)
        return ", ".join(f"{n} {float(s):.6g}" for n, s in slacks if s not in ("", "0")) or "none"

    console.print()
    lines = ([row["dmu"], row["efficiency_class"] or "-", describe(row)] for row in rows)
    print_table(console, ["unit", "class", "slacks"], (), lines)


def _print_designs(console: Console, findings: Findings, units: set[str]) -> None:
    designs: dict[tuple[str, str, str], list[str]] = {}
    for row in findings.designs.rows:
        if row["dmu"] in units and row["value"] != "0":
            key = row["dmu"], row["peer"], row["copies"]
            designs.setdefault(key, []).append(f"{row['variable']} {float(row['value']):.6g}")
    if designs:
        console.print()
        lines = ([*key, ", ".join(values)] for key, values in designs.items())
        print_table(console, ["unit", "designed peer", "copies", "design"], ["copies"], lines)
