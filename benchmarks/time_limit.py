"""Gives hard single units a short --time-limit S, and checks that each ends within 1.2 S + 1 s.

A unit's time runs from the start of presolve to its last answer. The time of the whole process
adds start-up, reading and the report. A case is a miss if it is late, if `verify` refuses its
report, or if the unit's own score ran out of time with no bound. Any miss makes the exit code 1.
"""

import argparse
import csv
import json
import random
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.generate import RECIPES, Recipe
from benchmarks.timing import Command, print_row
from benchmarks.versions import ROOT, Version
from fdhcg.analyses.catalogue import build_request
from fdhcg.certificates.record_format import Certificate, decode, scan_records
from fdhcg.commands.study import run_study
from fdhcg.model.answer import Answer
from fdhcg.model.feedback import Silent

_PATIENCE_SECONDS = 30  # beyond the limit, after which a process is killed
_SOLVERS: dict[str, dict[str, str]] = {
    "native": {},
    "cbc": {"solver": "cbc"},
    "branch-cut": {"method": "branch-cut"},
    "cuts": {"method": "cuts"},
}
# The tables that are read from --folder, with prices, and the outputs to make for each limit on
# copies. None stands for the table's totals.
_PLANS: dict[str, tuple[str, dict[int, tuple[int, ...] | None]]] = {
    "dairy": ("x1=1,x2=1,x3=1,x4=1,x5=1,x6=1", {2: None}),
    "pigs": (
        "x1=0.38,x2=0.034,x3=5.5,x4=0.22,x5=0.2,x6=0.083",
        {2: (2_360_000, 19_270_000), 1: (1_888_000, 15_420_000)},
    ),
    "hospitals": ("labor=4.5,capital=4.2", {2: (193_300, 553_800), 1: (154_600, 443_100)}),
}


class Case(NamedTuple):
    """`table` writes the file when it is first needed. `options` are as in the Python API."""

    name: str
    table: Callable[[], Path]
    options: dict[str, Any]
    command: str = "score"


class Stopwatch(Silent):
    """Times a run from its first stretch of work to the end of its last."""

    started: float | None = None
    seconds = 0.0

    def begin(self, activity: str, total: int) -> None:
        self.started = self.started or time.monotonic()

    def end(self) -> None:
        self.seconds = time.monotonic() - (self.started or time.monotonic())


def cases(scratch: Path, folder: Path) -> Iterator[Case]:
    yield from _whole_copies(scratch)
    yield from _wide_table(scratch)
    yield from _bounded_copies(scratch, folder)
    yield from _production_sets(scratch)


def _whole_copies(scratch: Path) -> Iterator[Case]:
    split, big = cache(lambda: _market_split(scratch / "split.csv")), {"dmu": "big"}
    costs, revenues = ([f"{role}{n}=1" for n in range(12)] for role in "xy")
    measures: dict[str, dict[str, Any]] = {
        "radial": {},
        "output": {"orientation": "output"},
        "directional": {"measure": "directional"},
        "sbm": {"measure": "sbm", "orientation": "both"},
        "cost": {"measure": "cost", "prices": costs},
        "revenue": {"measure": "revenue", "prices": revenues},
    }
    for solver, choice in _SOLVERS.items():
        for measure, options in measures.items():
            yield Case(f"frh {measure}, {solver}", split, big | options | choice)
    add_ons = dict.fromkeys(("slacks", "influence", "compare", "super"), True) | {"tolerance": "1%"}
    for solver in ("native", "cbc"):
        yield Case(f"frh add-ons, {solver}", split, big | add_ons | _SOLVERS[solver])
    yield Case("frh max-total", split, big | {"max_total": 40})
    yield Case("frh weights", split, big | {"weights": [f"x0/x{n}=0.5..2" for n in range(1, 6)]})
    yield Case("frontier", split, big, "frontier")
    yield Case("merge", split, {"units": ["big", "u0"]}, "merge")
    panel = {"id": "dmu", "period": "year"}
    yield Case("malmquist", lambda: _as_panel(split()), panel, "malmquist")
    for recipe in ("copies-10-columns", "generated-100k"):
        table = cache(lambda r=recipe: _with_big_unit(RECIPES[r].write(scratch / f"{r}.csv"), 200))
        for solver in ("native", "cbc"):
            yield Case(f"frh {recipe}, {solver}", table, big | _SOLVERS[solver])


def _wide_table(scratch: Path) -> Iterator[Case]:
    wide = Recipe(5_000, inputs=30, outputs=30, decimals=15)
    table = cache(lambda: wide.write(scratch / "wide.csv"))
    options = {"dmu": "u1", "measure": "sbm", "orientation": "both", "super": True, "slacks": True}
    for hull in ("frh", "fdh", "crs", "vrs", "nirs", "ndrs"):
        yield Case(f"{hull} super-sbm", table, options | {"hull": hull})
    for solver in ("native", "cbc"):
        radial = {"dmu": "u1", "hull": "vrs", "influence": True, "tolerance": "1%"}
        yield Case(f"vrs add-ons, {solver}", table, radial | _SOLVERS[solver])


def _bounded_copies(scratch: Path, folder: Path) -> Iterator[Case]:
    recipe = replace(RECIPES["generated-1k"], units=3_000, inputs=3, outputs=3)
    table = cache(lambda: _with_big_unit(recipe.write(scratch / "bounded.csv"), 1_500))
    variants: dict[str, dict[str, Any]] = {
        "influence": {"influence": True},
        "output": {"orientation": "output"},
        "sbm": {"measure": "sbm", "orientation": "both"},
        "cbc": _SOLVERS["cbc"],
        "branch-cut": _SOLVERS["branch-cut"],
    }
    for name, options in variants.items():
        yield Case(f"one copy, {name}", table, {"dmu": "big", "max_copies": 1} | options)
    for name, (prices, plans) in _PLANS.items():
        for reference in sorted(folder.rglob(f"{name}.csv"))[:1]:
            for copies, outputs in plans.items():
                plan = _plan(reference, outputs, scratch / f"{name}-{copies}.csv")
                options = {
                    "reference": str(reference),
                    "max_copies": copies,
                    "measure": "cost",
                    "prices": prices.split(","),
                }
                yield Case(f"{name}, at most {copies}", lambda plan=plan: plan, options)


def _production_sets(scratch: Path) -> Iterator[Case]:
    for widths in (40, 59):
        table, sets = _cutting_stock(scratch, widths)
        for orientation in ("input", "output"):
            options = {"technology": str(sets), "orientation": orientation}
            yield Case(f"technology, {widths} widths, {orientation}", lambda t=table: t, options)


def _market_split(path: Path) -> Path:
    """The unit `big` is to be matched in twelve variables at once, which no bound prunes."""
    draw = random.Random(0)
    parts = [[draw.randrange(1, 1000) for _ in range(12)] for _ in range(150)]
    demand = [sum(variable) // 5 for variable in zip(*parts, strict=True)]
    header = ["dmu", *(f"{role}{n}" for role in ("(I)x", "(O)y") for n in range(12))]
    rows = [[f"u{number}", *part, *part] for number, part in enumerate(parts)]
    return _write(path, [header, *rows, ["big", *(a * 11 // 10 for a in demand), *demand]])


def _as_panel(table: Path) -> Path:
    """Only the last unit is in both years, so it alone has an index."""
    header, *rows, last = _read(table)
    years = [
        [f"{name}-{year}", year, *cells] for year in (1, 2) for name, *cells in rows[year - 1 :: 2]
    ]
    both = [[last[0], year, *last[1:]] for year in (1, 2)]
    return _write(table.with_stem("panel"), [["dmu", "year", *header[1:]], *years, *both])


def _with_big_unit(table: Path, parts: int) -> Path:
    """Add the unit `big`, which is the sum of the first so many."""
    header, *rows = _read(table)
    return _write(table, [header, *rows, ["big", *_totals(rows[:parts])]])


def _plan(reference: Path, outputs: Sequence[int] | None, path: Path) -> Path:
    """One unit with the total inputs of the reference, and its total outputs or these."""
    header, *rows = _read(reference)
    totals: list[Any] = _totals(rows)
    if outputs:
        totals[-len(outputs) :] = outputs
    return _write(path, [header, ["plan", *totals]])


def _cutting_stock(scratch: Path, count: int) -> tuple[Path, Path]:
    """An order for pieces of so many widths, and the set of all ways to cut a roll."""
    draw = random.Random(count)
    widths = draw.sample(range(10_000, 45_000), count)
    pieces = [draw.randrange(1, 9) for _ in widths]
    header = ["order", "(I)rolls", *(f"(O)w{width}" for width in widths)]
    table = _write(scratch / f"order-{count}.csv", [header, ["order", sum(pieces), *pieces]])
    variables = {"rolls": 1} | {f"w{width}": "integer" for width in widths}
    fit = " + ".join(f"{width} w{width}" for width in widths) + " <= 100000"
    sets = table.with_suffix(".yaml")
    sets.write_text(json.dumps({"sets": {"roll": {"variables": variables, "constraints": [fit]}}}))
    return table, sets


def _totals(rows: Sequence[Sequence[str]]) -> list[Decimal]:
    columns = list(zip(*rows, strict=True))[1:]
    return [sum(map(Decimal, column), Decimal(0)) for column in columns]


def _read(path: Path) -> list[list[str]]:
    with path.open(newline="") as file:
        return list(csv.reader(file))


def _write(path: Path, rows: Sequence[Sequence[object]]) -> Path:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    return path


def _certificates(report: Path) -> list[Certificate]:
    with (path := report / "certificates.bin").open("rb") as file:
        records = scan_records(file, path, path.stat().st_size)
        return [decode(fields, b"") for fields, _, _ in records if "case" in fields]


def measure(case: Case, limit: float, report: Path) -> bool:
    """Run a case in a process of its own, print its row, and return whether it kept the promise."""
    allowed = 1.2 * limit + 1
    options = case.options | {"time_limit": limit, "out": str(report)}
    job = json.dumps([case.command, str(case.table()), options])
    words = sys.executable, "-m", "benchmarks.time_limit", "--job", job
    run = Command(words, {"PYTHONPATH": str(ROOT)}, allowed + _PATIENCE_SECONDS).run()
    if run.code:
        print_row(case.name, "", f"{allowed:.1f}", run.time, *[""] * 5, "MISS")
        print(run.errors[-1000:], file=sys.stderr)
        return False
    records = _certificates(report)
    # `malmquist` allows the limit for a unit in each of its periods.
    seconds = float(run.output) / len({record.case for record in records})
    own = [record.answer for record in records if record.topic == records[0].topic]
    shown = next((answer for answer in own if answer.status == "limit"), own[0])
    bounded = shown.status != "limit" or shown.bound is not None
    stopped = sum(record.answer.status == "limit" for record in records)
    verified = not Version("fdhcg", ROOT).fdhcg("verify", report).run().code
    kept = seconds <= allowed and bounded and verified
    print_row(
        case.name,
        f"{seconds:.2f}",
        f"{allowed:.1f}",
        run.time,
        f"{stopped:,} of {len(records):,}",
        *("yes" if each else "no" for each in (bounded, shown.portfolio is not None)),
        _gap(shown),
        "yes" if verified else "no",
        "" if kept else "MISS",
    )
    return kept


def _gap(answer: Answer) -> str:
    """Between the portfolio's t and the bound."""
    if answer.status != "limit" or answer.value is None or answer.bound is None:
        return ""
    return f"{float(answer.value - answer.bound):.2g}"


def run_job(command: str, table: str, options: dict[str, Any]) -> None:
    """Print the seconds of one study."""
    stopwatch = Stopwatch()
    run_study(table, build_request(command, options), stopwatch)
    print(stopwatch.seconds)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("words", nargs="*", help="run only the cases whose name holds one of these")
    add("--seconds", type=float, default=1, help="the time limit S")
    add("--folder", type=Path, default=ROOT.parent / "shared/datasets", help="of tables, by name")
    add("--job", type=json.loads, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.job:
        run_job(*options.job)
        return 0
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        Version("fdhcg", ROOT).warm(scratch)
        chosen = [
            case
            for case in cases(scratch, options.folder)
            if any(word in case.name for word in options.words or [""])
        ]
        if not chosen:
            parser.error("no case has such a name")
        titles = "unit s", "allowed", "process s", "questions stopped", "bound", "portfolio", "gap"
        print_row("case", *titles, "verified", "", heading=True)
        kept = [
            measure(case, options.seconds, scratch / f"report-{number}")
            for number, case in enumerate(chosen)
        ]
    print(f"\n{sum(kept)} of {len(kept)} cases kept the limit.")
    return 0 if all(kept) else 1


if __name__ == "__main__":
    sys.exit(main())
