"""Reads a panel from a file or a sheet for each period, against the same panel as a long table.

Its units come and go, so that most are absent from most periods. Each run reads and checks the
table, and scores nothing. The exit status is 1 if a layout needs too much more than the long table.
"""

import argparse
import random
import sys
import tempfile
from pathlib import Path

import xlsxwriter

from benchmarks.timing import Command, print_row, race, times
from benchmarks.versions import ROOT

UNITS = 20
NEWCOMERS = 10  # in each period
TITLES = "site", "staff", "area", "loans"
MOST_TIME, MOST_MEMORY = 2.5, 1.5  # as multiples of the long table's

_READ = """
import sys
from fdhcg.model.feedback import Silent
from fdhcg.model.read_options import ReadOptions, Wanted
from fdhcg.tables.reading import read_table

source, layout = sys.argv[1:]
options = ReadOptions(layout=layout, inputs=("staff", "area"), outputs=("loans",))
print(len(read_table(source, options, Silent(), Wanted(period="period")).names))
"""

Rows = list[tuple[object, ...]]


def panel(periods: int) -> dict[int, Rows]:
    chance = random.Random(periods)
    return {
        period: [
            (f"site {NEWCOMERS * period + unit}", *(chance.randint(50, 99) for _ in TITLES[1:]))
            for unit in range(UNITS)
        ]
        for period in range(1, periods + 1)
    }


def long_table(tables: dict[int, Rows]) -> Rows:
    body = [(*row, period) for period, rows in tables.items() for row in rows]
    return [(*TITLES, "period"), *body]


def write_csv(path: Path, rows: Rows) -> Path:
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return path


def write_workbook(path: Path, sheets: dict[str, Rows]) -> Path:
    with xlsxwriter.Workbook(path) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    return path


def write_panel(layout: str, periods: int, folder: Path) -> tuple[Path, Path]:
    """Return the source in that layout, and the long table in the same format of file."""
    tables = panel(periods)
    titled = {str(period): [TITLES, *rows] for period, rows in tables.items()}
    if layout == "sheet-per-period":
        long = write_workbook(folder / "long.xlsx", {"data": long_table(tables)})
        return write_workbook(folder / "sheets.xlsx", titled), long
    for period, rows in titled.items():
        write_csv(folder / f"period_{period}.csv", rows)
    return folder / "period_*.csv", write_csv(folder / "long.csv", long_table(tables))


def reading(source: Path, layout: str, repeats: int) -> Command:
    words = sys.executable, "-P", "-c", _READ, source, layout
    return Command(words, {"PYTHONPATH": str(ROOT)}, cap=120, repeats=repeats)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--files", type=int, default=500, help="the larger number of files")
    parser.add_argument("--sheets", type=int, default=600, help="the larger number of sheets")
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    titles = "layout", "periods", "seconds", "long", "ratio", "peak MB", "long", "ratio"
    print_row(*titles, heading=True)
    missed = False
    for layout, most in (("file-per-period", options.files), ("sheet-per-period", options.sheets)):
        for periods in (most // 10, most):
            with tempfile.TemporaryDirectory() as folder:
                sources = zip(
                    write_panel(layout, periods, Path(folder)), (layout, "long"), strict=True
                )
                ours, long = race([reading(*each, options.repeats) for each in sources], budget=20)
            if {ours.output.strip(), long.output.strip()} != {str(UNITS * periods)}:
                raise SystemExit(f"{layout}: not all rows of {periods} periods were read.")
            memory = ours.megabytes / long.megabytes
            sizes = round(ours.megabytes), round(long.megabytes), times(memory)
            print_row(layout, periods, ours.time, long.time, ours.ratio(long), *sizes)
            missed |= ours.seconds > MOST_TIME * long.seconds or memory > MOST_MEMORY
    sys.exit(missed)


if __name__ == "__main__":
    main()
